//! The error for bad input, and the decision that stands in for a refused frame.

use std::fmt::Display;

use crate::proto;

/// Why a frame, config, map or snapshot was refused. It reads `field: cause`.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{field}: {cause}")]
pub struct InputError {
    field: String,
    cause: String,
    kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Invalid,
    /// The same input may pass with more steps.
    OutOfSteps,
}

impl InputError {
    pub(crate) fn new(field: impl Display, cause: impl Display) -> Self {
        Self { field: field.to_string(), cause: cause.to_string(), kind: Kind::Invalid }
    }

    pub(crate) fn out_of_steps(limit: impl Display) -> Self {
        Self { kind: Kind::OutOfSteps, ..Self::new("frame", format_args!("checking it goes past {limit}")) }
    }

    pub(crate) fn is_out_of_steps(&self) -> bool {
        self.kind == Kind::OutOfSteps
    }

    /// Paths are built on the way out, so that valid input pays nothing for them.
    pub(crate) fn within(self, parent: impl Display) -> Self {
        let field = if self.field.is_empty() { parent.to_string() } else { format!("{parent}.{}", self.field) };
        Self { field, ..self }
    }

    /// The path of the field at fault, such as `objects.items[3].length`.
    pub fn field(&self) -> &str {
        &self.field
    }
}

impl proto::Decision {
    /// The answer to a frame that could not be decided: stop now, and why.
    pub fn refusal(time: f64, error: impl Display) -> Self {
        Self {
            time: if time.is_finite() { time } else { 0.0 },
            action: proto::Action::Stop.into(),
            velocity_limit: Some(0.0),
            error: error.to_string(),
            ..Self::default()
        }
    }
}
