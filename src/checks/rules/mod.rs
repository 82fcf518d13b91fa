//! Rules: the plan's own faults. Each is off until it is asked for.

mod bends;
mod red_light;
pub mod red_lines;
mod speed_limit;
pub mod wrong_way;

use super::{
    Action, Finding, Reason, Scene, Tenths,
    evidence::{About, ShapeKind},
};
use crate::scene::Plan;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Params {
    pub red_light: bool,
    pub max_wrong_way_distance: Option<f64>,
    pub speed_limits: bool,
    pub max_lateral_acceleration: Option<f64>,
    pub min_turning_radius: Option<f64>,
    pub safe_end_state: bool,
}

/// `sent` is the plan as it was sent. `awaited` is the signal that the ego was stopping for in the previous frame, and
/// the result that of this one.
pub fn check(
    scene: &Scene,
    params: &Params,
    sent: &Plan,
    awaited: Option<&str>,
    findings: &mut Vec<Finding>,
) -> Option<String> {
    let (first, mut awaits) = (findings.len(), None);
    if let Some(road) = scene.map.and_then(|map| map.road.as_ref()) {
        if params.red_light {
            awaits = red_light::check(scene, road, awaited, findings);
        }
        if params.speed_limits {
            speed_limit::check(scene, road, findings);
        }
        findings.extend(params.max_wrong_way_distance.and_then(|most| wrong_way::check(scene, road, sent, most)));
    }
    if params.max_lateral_acceleration.or(params.min_turning_radius).is_some() {
        scene.effort.spend(4 * sent.knots.len());
        let curves = sent.curves();
        findings.extend(params.max_lateral_acceleration.and_then(|grip| bends::too_fast(scene, &curves, grip)));
        findings.extend(params.min_turning_radius.and_then(|radius| bends::too_tight(scene, &curves, radius)));
    }
    if params.safe_end_state {
        findings.extend(no_safe_end(scene, sent));
    }
    scene.explain(|evidence, Scene { plan, .. }| {
        for finding in &findings[first..] {
            let footprint = plan.body.corners_at(plan.line.pose_at(finding.distance));
            evidence.shape(About::finding(finding.reason, ""), ShapeKind::EgoFootprint, footprint);
        }
    });
    awaits
}

fn no_safe_end(scene: &Scene, sent: &Plan) -> Option<Finding> {
    let (length, last_speed) = (sent.line.length(), sent.knots[sent.knots.len() - 1].speed);
    let cause = match sent.stays() {
        true if scene.plan.stopping_distance <= length + red_lines::AT_THE_LINE * scene.vehicle.scale => return None,
        true => "The ego is too fast for its plan's stop".to_owned(),
        false => format!("The plan ends at {} m/s, not at rest", Tenths(last_speed)),
    };
    scene.explain(|evidence, scene| {
        let about = About::finding(Reason::NoSafeEnd, "");
        evidence.compare(about, "the plan's length, against braking", length, scene.plan.stopping_distance, "m");
    });
    let message = format!("{cause}: stop in {} m", Tenths(length));
    Some(Finding::on(scene.plan, Reason::NoSafeEnd, Action::Stop, length, message))
}
