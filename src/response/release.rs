//! Findings of the checks that no longer guard anything, or that would lead to harm.

use super::{diagram::Diagram, harm::Harm};
use crate::checks::{Action, Finding, Name, Reason};

/// A stop this near is where the ego is, in m.
const HERE: f64 = 0.05;

/// Why the ego need not obey a finding, whatever else it does. `going_on` are the harms of obeying none.
pub(super) fn why_idle(finding: &Finding, diagram: &Diagram, going_on: &[Harm]) -> Option<&'static str> {
    let id = finding.object_id.as_str();
    if going_on.iter().any(|harm| diagram.ways[harm.way].object.id() == id) {
        return None;
    }
    if diagram.followers.contains(&id) {
        return Some("it comes from behind in the ego's own lane, so braking would not help");
    }
    is_out_of_reach(finding).then_some("the stop is out of reach, and going on keeps every margin")
}

/// Whether `why_idle` can hold, which spares most frames the diagram of the whole line.
pub(super) fn may_be_idle(finding: &Finding, diagram: &Diagram) -> bool {
    is_out_of_reach(finding) || diagram.followers.contains(&finding.object_id.as_str())
}

fn is_out_of_reach(finding: &Finding) -> bool {
    match finding.reason {
        // A contact that RSS sees now is exact, and the diagram is not.
        Reason::Collision => finding.held && finding.cannot_stop_in_time,
        Reason::LaneOverlap => finding.cannot_stop_in_time || finding.distance < HERE,
        _ => finding.cannot_stop_in_time,
    }
}

pub(super) fn release(finding: &mut Finding, why: &str) {
    finding.action = Action::Proceed;
    finding.velocity = 0.0;
    finding.released = true;
    finding.message += &format!(" Released: {why}.");
}

pub(super) fn for_harm(finding: &mut Finding, blamed: Option<&str>) {
    let whom = blamed.map_or("others".to_owned(), |id| Name(id).to_string());
    release(finding, &format!("obeying it would leave the ego in the way of {whom}, and going on does less harm"));
}
