//! Stopping at a red line, or going on where it turned red too late.

use super::red_lines::{self, AT_THE_LINE, Crossing};
use crate::{
    checks::{
        Action, Finding, Reason, Scene, Tenths,
        evidence::{About, ShapeKind},
    },
    map::Road,
};

/// An ego that was told to stop still waits when it has overrun the line by this share of its length.
const OVERRUN: f64 = 0.5;

/// Returns the signal that the ego is to stop for. `awaited` is that of the previous frame.
pub(super) fn check(scene: &Scene, road: &Road, awaited: Option<&str>, findings: &mut Vec<Finding>) -> Option<String> {
    let (plan, at_the_line) = (scene.plan, AT_THE_LINE * scene.vehicle.scale);
    let crossings = red_lines::crossings(road, scene.red_signals, plan, -OVERRUN * plan.body.length(), scene.effort);
    for Crossing { distance, signal_id, line } in crossings {
        let stops = awaited == Some(signal_id) || plan.stopping_distance <= distance + at_the_line;
        if !stops && distance < 0.0 {
            continue;
        }
        let distance = distance.max(0.0);
        scene.explain(|evidence, _| {
            let about = About::finding(Reason::RedLight, "");
            evidence.shape(about, ShapeKind::RedStopLine, line.points.clone());
            evidence.compare(about, "distance to the line, against braking", distance, plan.stopping_distance, "m");
        });
        let [place, braking] = [distance, plan.stopping_distance].map(Tenths);
        if stops {
            let message = format!("Signal {signal_id} is red: stop in {place} m");
            findings.push(Finding::on(plan, Reason::RedLight, Action::Stop, distance, message));
            return Some(signal_id.to_owned());
        }
        let message = format!("Signal {signal_id} is red in {place} m, but braking takes {braking} m: go on");
        let finding = Finding::on(plan, Reason::RedLight, Action::Proceed, distance, message);
        findings.push(Finding { cannot_stop_in_time: true, ..finding });
    }
    None
}
