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

/// The figures that a score has, each as its name and its value.
pub(crate) fn score_in_words(score: &proto::Score) -> Vec<(&'static str, String)> {
    let amount = |value: Option<f64>, unit: &str| value.map(|value| format!("{value:.2} {unit}"));
    let contact = score.contact_time.map(|time| {
        let fault = if score.at_fault() { "at fault" } else { "not at fault" };
        format!("in {time:.2} s with {} at {:.1} m/s ({fault})", score.contact_object_id(), score.impact_speed())
    });
    let clearance = score.clearance.filter(|_| contact.is_none()).map(|distance| {
        format!("{distance:.2} m to {} in {:.2} s", score.clearance_object_id(), score.clearance_time())
    });
    let figures = [
        ("contact", contact),
        ("clearance", clearance),
        ("time margin", amount(score.time_margin, "s")),
        ("required deceleration", amount(score.required_deceleration, "m/s²")),
        ("RSS margin", amount(score.rss_margin, "m")),
        ("edge clearance", amount(score.edge_clearance, "m")),
        ("progress", amount(score.progress, "m")),
        ("peak acceleration", amount(score.peak_acceleration, "m/s²")),
        ("peak deceleration", amount(score.peak_deceleration, "m/s²")),
        ("peak lateral acceleration", amount(score.peak_lateral_acceleration, "m/s²")),
        ("peak jerk", amount(score.peak_jerk, "m/s³")),
        ("peak curvature", score.peak_curvature.map(|curvature| format!("{curvature:.4} 1/m"))),
        ("wrong way", amount(score.wrong_way_distance.filter(|distance| *distance > 0.0), "m")),
        ("red light", score.runs_red_light().then(|| "run".to_owned())),
    ];
    figures.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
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
