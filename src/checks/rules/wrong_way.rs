//! Driving against the lanes.

use std::ops::Range;

use crate::{
    checks::{Action, Finding, Reason, Scene, Tenths, evidence::About},
    geometry::{Effort, boundary},
    map::Road,
    scene::Plan,
};

/// The line is looked at in steps of this share of the vehicle's length, and a change is placed to this many m.
const STEP: f64 = 0.1;
const EXACT: f64 = 0.005;

/// The stretches of a plan, up to the arc length `end`, where every lanelet under its point runs against it.
pub fn stretches(road: &Road, plan: &Plan, end: f64, effort: &Effort) -> Vec<Range<f64>> {
    let is_wrong = |along: f64| road.runs_against(plan.line.pose_at(along), effort);
    let (mut found, mut start, mut before) = (Vec::new(), is_wrong(0.0).then_some(0.0), 0.0);
    while before < end && !effort.is_spent() {
        let along = end.min(before + (STEP * plan.body.length()).max(EXACT));
        match (start, is_wrong(along)) {
            (None, true) => start = Some(boundary(before, along, EXACT, is_wrong)),
            (Some(_), false) => found.extend(start.take().map(|from| from..boundary(along, before, EXACT, is_wrong))),
            _ => {}
        }
        before = along;
    }
    found.extend(start.map(|from| from..end));
    found
}

pub fn length_of(stretches: &[Range<f64>]) -> f64 {
    stretches.iter().fold(0.0, |length, stretch| length + stretch.end - stretch.start)
}

pub(super) fn check(scene: &Scene, road: &Road, sent: &Plan, most: f64) -> Option<Finding> {
    let stretches = stretches(road, sent, sent.line.length(), scene.effort);
    let (first, length) = (stretches.first()?, Some(length_of(&stretches)).filter(|length| *length > most)?);
    scene.explain(|evidence, _| {
        let about = About::finding(Reason::WrongWay, "");
        evidence.compare(about, "distance against the lanes, against the most", length, most, "m");
    });
    let [after, length, most] = [first.start, length, most].map(Tenths);
    let message =
        format!("After {after} m the plan drives against its lanes, for {length} m where {most} m are allowed");
    let under = road.lanelets_at(sent.line.pose_at(first.start).position, scene.effort);
    Some(Finding {
        lanelet_id: under.iter().min().map(|&lanelet| road.id(lanelet).to_owned()).unwrap_or_default(),
        ..Finding::on(scene.plan, Reason::WrongWay, Action::Proceed, first.start, message)
    })
}
