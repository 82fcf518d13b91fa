//! Where the ego's front crosses a red line that governs it.

use crate::{
    geometry::{Aabb, Effort, Segment, Vec2, lerp},
    map::{Road, StopLine},
    scene::Plan,
};

/// A car's front that is no more than this past a line is still at it, in m.
pub const AT_THE_LINE: f64 = 0.3;
/// The lanelet that a front comes from is looked for this far before the line, in m.
const JUST_BEFORE: f64 = 0.05;
/// A way is followed through a junction in steps of this, and this far, in m.
const STEP: f64 = 0.5;
const THROUGH_A_JUNCTION: f64 = 150.0;

pub struct Crossing<'a> {
    /// The arc length of the ego's reference point.
    pub distance: f64,
    pub signal_id: &'a str,
    pub line: &'a StopLine,
}

/// The crossings of a plan from the arc length `from`, which may be negative, on. Nearest first.
pub fn crossings<'a>(road: &'a Road, red: &'a [String], plan: &Plan, from: f64, effort: &Effort) -> Vec<Crossing<'a>> {
    if red.is_empty() {
        return Vec::new();
    }
    let stations = plan.stations().iter().map(|station| (station.arc_length, station.pose));
    let poses = std::iter::once((from, plan.line.pose_at(from))).chain(stations);
    let (arcs, fronts): (Vec<f64>, Vec<Vec2>) = poses.map(|(at, pose)| (at, pose.to_world(plan.body.nose()))).unzip();
    let bounds = Aabb::around(fronts.iter().copied()).grown(1e-6);
    let mut found = Vec::new();
    for (signal_id, line) in lines(road, red).take_while(|_| effort.spend(1)) {
        if !line.bounds.overlaps(bounds) || !effort.spend(fronts.len() / 4 + line.size()) {
            continue;
        }
        found.extend(Segment::chain(&fronts).enumerate().find_map(|(index, step)| {
            let share = crosses(road, line, step, effort)?;
            let distance = lerp(arcs[index], arcs[index + 1], share);
            leads_toward(road, &line.toward, &fronts[index..], effort).then_some(Crossing { distance, signal_id, line })
        }));
    }
    found.sort_by(|a, b| a.distance.total_cmp(&b.distance).then(a.signal_id.cmp(b.signal_id)));
    found
}

/// Each line of these signals, with its signal.
pub fn lines<'a>(road: &'a Road, signals: &'a [String]) -> impl Iterator<Item = (&'a str, &'a StopLine)> {
    signals.iter().flat_map(|id| road.all_stop_lines(id).unwrap_or_default().iter().map(move |it| (id.as_str(), it)))
}

/// How far along a step of the front it crosses the line. A line may reach across lanelets that it does not govern.
pub fn crosses(road: &Road, line: &StopLine, step: Segment, effort: &Effort) -> Option<f64> {
    let share = line.crossed_by(step)?;
    let under = road.lanelets_at(step.at(share) - step.span().unit()? * JUST_BEFORE, effort);
    let governs = |lanelet: &usize| line.lanelets.contains(lanelet);
    // A line is often drawn a little past the end of its lanelet.
    let is_governed = |lanelet: &usize| governs(lanelet) || road.links[*lanelet].predecessors.iter().any(governs);
    (under.is_empty() || under.iter().any(is_governed)).then_some(share)
}

/// Whether a way goes through one of these lanelets to its end, or ends on one. No lanelets stand for all.
pub fn leads_toward(road: &Road, lanelets: &[usize], way: &[Vec2], effort: &Effort) -> bool {
    if lanelets.is_empty() {
        return true;
    }
    let points = Segment::chain(way).flat_map(|step| {
        let parts = (step.span().length() / STEP).ceil();
        (1..=parts as usize).map(move |part| step.at(part as f64 / parts))
    });
    let mut is_on_one = false;
    for point in points.take((THROUGH_A_JUNCTION / STEP) as usize) {
        let mut under = road.lanelets_at(point, effort);
        under.retain(|lanelet| lanelets.contains(lanelet));
        is_on_one = !under.is_empty();
        // The branches of a fork overlap at first, so only a branch's end tells that it was taken.
        let ends_here = |lanelet: usize| {
            let lane = &road.lanes.all[lanelet];
            lane.centre.point_at(f64::INFINITY).distance(point) < lane.half_width + STEP
        };
        if under.into_iter().any(ends_here) {
            return true;
        }
    }
    is_on_one
}
