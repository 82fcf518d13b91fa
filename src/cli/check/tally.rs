//! How many frames got each action and each kind of finding.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use crate::{
    proto::{self, Action, Check, Reason},
    report::{check_title, word},
};

#[derive(Default)]
pub(in crate::cli) struct Tally {
    proceed: usize,
    pub(super) slowdown: usize,
    pub(super) stop: usize,
    /// Among those that proceed.
    pub(super) unsafe_proceed: usize,
    /// Among the stops.
    pub(super) refused: usize,
    pub(super) first_error: String,
    /// The first of each kind.
    pub(super) warnings: Vec<proto::Warning>,
    findings: BTreeMap<(Check, Reason), usize>,
}

impl Tally {
    pub(super) fn frames(&self) -> usize {
        self.proceed + self.slowdown + self.stop
    }

    pub(in crate::cli) fn add(&mut self, number: u64, decision: &proto::Decision) {
        match decision.action() {
            Action::Proceed => self.proceed += 1,
            Action::Slowdown => self.slowdown += 1,
            Action::Stop | Action::Unspecified => self.stop += 1,
        }
        self.unsafe_proceed += usize::from(decision.action() == Action::Proceed && !decision.safe);
        if !decision.error.is_empty() {
            if self.refused == 0 {
                self.first_error = format!("Frame {number}: {}", decision.error);
            }
            self.refused += 1;
        }
        for warning in &decision.warnings {
            if self.warnings.iter().all(|known| known.kind != warning.kind) {
                self.warnings.push(warning.clone());
            }
        }
        for kind in decision.findings.iter().map(|finding| (finding.check(), finding.reason())).collect::<BTreeSet<_>>()
        {
            *self.findings.entry(kind).or_default() += 1;
        }
    }

    /// The count of each action, on one line.
    pub(in crate::cli) fn actions(&self) -> String {
        let among = |count, what| if count == 0 { String::new() } else { format!(" ({count} {what})") };
        let Self { proceed, slowdown, stop, .. } = self;
        let (not_safe, refused) = (among(self.unsafe_proceed, "unsafe"), among(self.refused, "refused"));
        format!("{}: {proceed} proceed{not_safe}, {slowdown} slowdown, {stop} stop{refused}", frames(self.frames()))
    }

    pub(super) fn merge(&mut self, other: &Self) {
        if self.refused == 0 {
            self.first_error.clone_from(&other.first_error);
        }
        self.proceed += other.proceed;
        self.slowdown += other.slowdown;
        self.stop += other.stop;
        self.unsafe_proceed += other.unsafe_proceed;
        self.refused += other.refused;
        for (&kind, frames) in &other.findings {
            *self.findings.entry(kind).or_default() += frames;
        }
    }
}

/// `1 frame`, `2 frames`.
pub(super) fn frames(count: usize) -> String {
    format!("{count} frame{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ((check, reason), count) in &self.findings {
            writeln!(f, "  {}: {} in {}", check_title(*check), word(reason.as_str_name()), frames(*count))?;
        }
        write!(f, "  {}", self.actions())
    }
}
