//! Bounds on the size of input, so that no frame can take unbounded time or memory.

use std::fmt::Display;

use super::error::InputError;

const DEFAULT_STEPS: usize = 100_000_000;
/// A candidate in a dense crowd takes up to a five-hundredth of the default steps.
const CANDIDATES_PER_MAX_STEPS: usize = 256;

/// The largest input that is accepted. Start from [`Limits::default`] and set fields.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Points in one trajectory or one predicted path.
    pub max_points: usize,
    /// Points in all predicted paths and outlines of one frame, and in all candidates of one call.
    pub max_total_points: usize,
    /// Objects in one frame, and red signals.
    pub max_objects: usize,
    /// Predicted paths of one object.
    pub max_paths: usize,
    /// Length of one trajectory or one predicted path, in m.
    pub max_trajectory_length: f64,
    /// Size of any coordinate, in m.
    pub max_coordinate: f64,
    /// Trajectories in one call of `check_candidates`.
    pub max_candidates: usize,
    /// Steps of geometry for one frame, or for each 256 candidates of a call; each takes some tens of nanoseconds. A
    /// value below the default bounds the whole call.
    pub max_steps: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_points: 100_000,
            max_total_points: 2_000_000,
            max_objects: 2_000,
            max_paths: 64,
            max_trajectory_length: 30_000.0,
            max_coordinate: 1e8,
            max_candidates: 10_000,
            max_steps: DEFAULT_STEPS,
        }
    }
}

impl Limits {
    /// For a call with so many candidates. Whoever has lowered `max_steps` wants every call to be short.
    pub(super) fn steps_for(&self, candidates: usize) -> usize {
        let batches = if self.max_steps < DEFAULT_STEPS { 1 } else { candidates.div_ceil(CANDIDATES_PER_MAX_STEPS) };
        self.max_steps.saturating_mul(batches.max(1))
    }

    /// Timers outlast their objects, so there may be more of them.
    pub(super) fn max_timers(&self) -> usize {
        self.max_objects.saturating_mul(4)
    }
}

/// Refuses `value` above `limit`, and names the limit.
#[inline]
pub(super) fn at_most<T: PartialOrd + Display>(
    field: &str,
    value: T,
    unit: &str,
    (name, limit): (&str, T),
) -> Result<(), InputError> {
    if value <= limit {
        return Ok(());
    }
    Err(InputError::new(field, format!("{value:.0} {unit} is past {}", the_limit(name, limit))))
}

/// A limit in the words of a refusal. One that is called `max_…` can be set, and the words say how.
pub(crate) fn the_limit(name: &str, value: impl Display) -> String {
    if name.starts_with("max_") {
        format!("the limit {name} of {value} (--{} raises it)", name.replace('_', "-"))
    } else {
        format!("the limit {name} of {value}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_candidates_get_more_steps_unless_the_limit_was_lowered() {
        assert_eq!([0, 256, 257].map(|count| Limits::default().steps_for(count) / 100_000_000), [1, 1, 2]);
        assert_eq!(Limits { max_steps: 1000, ..Limits::default() }.steps_for(8192), 1000);
    }
}
