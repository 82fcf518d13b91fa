//! Which frames of a recording are decided differently now.

use std::fmt;

use super::{tally::frames, timeline::Span};
use crate::{
    cli::output::printable,
    proto::{Decision, Finding},
    report::{FindingKey, word},
};

/// In m and m/s. Another machine's arithmetic may differ by less.
const SLACK: f64 = 0.01;

#[derive(Default)]
pub(super) struct Changes {
    compared: usize,
    changed: usize,
    other_action: usize,
    /// Frames that changed in the same way, with the differences of the first.
    spans: Vec<(Span, Vec<Difference>)>,
}

struct Difference {
    what: String,
    /// The figures, which vary from frame to frame while the difference stays the same.
    by: String,
}

impl Changes {
    /// Says in words how `now` differs, if it does. A message's wording does not count.
    pub(super) fn compare(&mut self, number: u64, recorded: &Decision, now: &Decision) -> Option<String> {
        self.compared += 1;
        let differences = differences(recorded, now);
        if differences.is_empty() {
            return None;
        }
        self.changed += 1;
        self.other_action += usize::from(recorded.action != now.action);
        let words = in_words(&differences);
        let is_more_of_the_same = self.spans.last_mut().is_some_and(|(span, first)| {
            first.iter().map(|it| &it.what).eq(differences.iter().map(|it| &it.what)) && span.extend(number, now.time)
        });
        if !is_more_of_the_same {
            self.spans.push((Span::at(number, now.time), differences));
        }
        Some(words)
    }

    /// `None` if nothing had a recorded decision.
    pub(super) fn summary(&self) -> Option<String> {
        let Self { compared, changed, other_action, .. } = *self;
        match (compared, changed) {
            (0, _) => None,
            (_, 0) => Some(format!("Same decisions as recorded, in {}.", frames(compared))),
            _ => Some(format!("{changed} of {} changed, {other_action} to another action.", frames(compared))),
        }
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(summary) = self.summary() else { return Ok(()) };
        writeln!(f, "{summary}")?;
        for (span, differences) in &self.spans {
            writeln!(f, "{span} {}", printable(&in_words(differences)))?;
        }
        writeln!(f)
    }
}

fn in_words(differences: &[Difference]) -> String {
    differences.iter().map(|Difference { what, by }| format!("{what}{by}")).collect::<Vec<_>>().join("; ")
}

fn differences(recorded: &Decision, now: &Decision) -> Vec<Difference> {
    let plain = |what: String| Difference { what, by: String::new() };
    let mut found = Vec::new();
    if recorded.action != now.action {
        let [was, is] = [recorded, now].map(|decision| word(decision.action().as_str_name()).to_uppercase());
        found.push(plain(format!("{was} -> {is}")));
    }
    if recorded.error.is_empty() != now.error.is_empty() {
        found.push(plain(if now.error.is_empty() { "no longer refused" } else { "now refused" }.into()));
    }
    let mut unmatched: Vec<&Finding> = recorded.findings.iter().collect();
    for finding in &now.findings {
        let key = FindingKey::of(finding);
        match unmatched.iter().position(|old| FindingKey::of(old).has_the_cause_of(&key)) {
            Some(place) => found.extend(finding_difference(unmatched.remove(place), finding)),
            None => found.push(plain(format!("{key} is new"))),
        }
    }
    found.extend(unmatched.into_iter().map(|old| plain(format!("{} is gone", FindingKey::of(old)))));
    if let (true, Some(was), Some(is)) = (found.is_empty(), recorded.velocity_limit, now.velocity_limit) {
        found.extend(figure("limit".into(), was, is, "m/s"));
    }
    found
}

fn finding_difference(old: &Finding, new: &Finding) -> Option<Difference> {
    let key = FindingKey::of(new);
    let flags = |finding: &Finding| {
        let flags = [(finding.held, ", held"), (finding.cannot_stop_in_time, ", too late")];
        let set: String = flags.into_iter().filter_map(|(is_set, name)| is_set.then_some(name)).collect();
        word(finding.action().as_str_name()) + &set
    };
    let (was, is) = (flags(old), flags(new));
    figure(format!("{key} at"), old.distance, new.distance, "m")
        .or_else(|| figure(format!("{key} to"), old.velocity, new.velocity, "m/s"))
        .or_else(|| (was != is).then(|| Difference { what: format!("{key} {was} -> {is}"), by: String::new() }))
}

fn figure(what: String, was: f64, is: f64, unit: &str) -> Option<Difference> {
    ((was - is).abs() > SLACK).then(|| Difference { what, by: format!(" {was:.2} -> {is:.2} {unit}") })
}
