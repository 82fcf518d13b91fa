//! Where the ego may come to rest: in nobody's way, and across no lane that crosses or joins its own.

use std::ops::Range;

use super::{Params, diagram::Diagram};
use crate::{
    checks::Scene,
    geometry::{Rect, Vec2},
    map::{Lane, Lanes},
    scene::{ObjectKind, Origin},
};

/// A lane crosses the line where the cosine between them is below this, either way.
const CROSSES: f64 = 0.93;
/// Traffic on a lane covers this share of its width.
const USED_WIDTH: f64 = 0.7;
/// Those who would cross up to this long after the horizon are still not waited in front of, in s.
const LATER: f64 = 8.0;

/// The stretches of the line that are no place to wait, in order and apart.
pub(super) struct NoWaiting(Vec<Range<f64>>);

impl NoWaiting {
    pub fn new(scene: &Scene, params: &Params, diagram: &Diagram, horizon: f64) -> Self {
        let mut zones = Vec::new();
        for way in diagram.ways.iter().filter(|way| !way.stands() && !way.cells.is_empty()) {
            let ends = way.cells.iter().map(|cell| way.end_of_margin(cell, &diagram.corridor));
            zones.push(way.entry()..ends.fold(0.0, f64::max));
        }
        let lanes = scene.map.and_then(|map| map.road.as_ref()).map(|road| &road.lanes);
        let crossing = |ground: Rect| across(scene, params, diagram, ground);
        for object in scene.objects().filter(|_| params.extrapolate) {
            let is_on_lanes = lanes.is_some() && object.kind() == ObjectKind::Vehicle;
            let courses = scene.courses_or_steady(object, params.min_confidence, true);
            let straight_on =
                courses.filter(|it| it.path.speeds.start > 0.0 && !(is_on_lanes && it.path.origin != Origin::Sent));
            let later = straight_on.map(|course| course.sweep(object.body(), horizon, horizon + LATER));
            zones.extend(later.filter_map(|sweep| crossing(sweep.bounds(scene.effort))));
        }
        if let Some(lanes) = lanes.filter(|_| params.keep_junctions_clear) {
            zones.extend(other_lanes(scene, diagram, lanes).into_iter().filter_map(crossing));
        }
        zones.sort_by(|a, b| a.start.total_cmp(&b.start));
        zones.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            kept.end = if joins { kept.end.max(next.end) } else { kept.end };
            joins
        });
        Self(zones)
    }

    /// The start of the stretch that holds a place.
    pub fn start_around(&self, distance: f64) -> Option<f64> {
        self.0.iter().find(|zone| zone.start < distance && distance < zone.end).map(|zone| zone.start)
    }
}

/// The stretch on which the ego is within its margin of some ground that lies across the line.
fn across(scene: &Scene, params: &Params, diagram: &Diagram, ground: Rect) -> Option<Range<f64>> {
    let (ego, place) = (&scene.plan.body, (&ground.body(), ground.pose));
    let start = diagram.corridor.first_touch(ego, place, 0.0..f64::INFINITY)?;
    let end = diagram.corridor.last_touch(ego, place, start);
    let heading = scene.plan.line.pose_at(start.midpoint(end)).heading;
    (heading.dot(ground.pose.heading).abs() < CROSSES).then_some(start - params.longitudinal_margin..end)
}

/// The ground that traffic covers near the line, on lanes that are not the ego's and do not branch off from it.
fn other_lanes(scene: &Scene, diagram: &Diagram, lanes: &Lanes) -> Vec<Rect> {
    let mut grounds = Vec::new();
    lanes.visit(diagram.corridor.bounds, scene.effort, |stretch| {
        let lane = &lanes.all[stretch.lane];
        let half_width = Vec2::new(0.0, USED_WIDTH * lane.half_width);
        let all = stretch.segments.clone().map(|number| lane.centre.segment(number).rect());
        let widened = all.map(|rect| Rect { half: rect.half + half_width, ..rect });
        let mut near = widened.filter(|ground| diagram.corridor.may_touch(ground, f64::INFINITY)).peekable();
        if near.peek().is_some() && !starts_on_the_line(scene, lane) {
            grounds.extend(near);
        }
    });
    grounds
}

fn starts_on_the_line(scene: &Scene, lane: &Lane) -> bool {
    let first = lane.centre.segment(0);
    let place = scene.plan.line.project(first.start, scene.effort);
    let heading = scene.plan.line.pose_at(place.arc_length).heading;
    place.lateral_distance() < lane.half_width && first.span().unit().is_some_and(|it| it.dot(heading) > 0.8)
}
