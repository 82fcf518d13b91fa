//! How decisions are named and told apart, on the page and in the terminal alike.

use crate::proto::{self, Action, Check, Reason};

/// An enum value's name in lower-case words, without its prefix: `REASON_OFF_ROAD` is `off road`.
pub(crate) fn word(name: &str) -> String {
    let name = name.split_once("_KIND_").or(name.split_once('_')).map_or(name, |(_, rest)| rest);
    name.to_lowercase().replace('_', " ")
}

pub(crate) fn check_title(check: Check) -> String {
    if check == Check::Rss { "RSS".into() } else { word(check.as_str_name()) }
}

/// What makes a finding the same one in another frame or run.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FindingKey {
    check: Check,
    reason: Reason,
    object_id: String,
    action: Action,
}

impl FindingKey {
    pub(crate) fn of(finding: &proto::Finding) -> Self {
        let object_id = finding.object_id.clone();
        Self { check: finding.check(), reason: finding.reason(), object_id, action: finding.action() }
    }

    /// Whether the two differ in their action at most.
    pub(crate) fn has_the_cause_of(&self, other: &Self) -> bool {
        (self.check, self.reason, &self.object_id) == (other.check, other.reason, &other.object_id)
    }

    /// The keys of a decision's findings, in an order that does not depend on their distances.
    pub(crate) fn all(decision: &proto::Decision) -> Vec<Self> {
        let mut keys: Vec<Self> = decision.findings.iter().map(Self::of).collect();
        keys.sort();
        keys
    }
}

impl std::fmt::Display for FindingKey {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", check_title(self.check), word(self.reason.as_str_name()))?;
        if self.object_id.is_empty() { Ok(()) } else { write!(f, " ({})", self.object_id) }
    }
}
