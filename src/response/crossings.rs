//! The stretches of the line that some ground lies across, such as what others will cover after the horizon.

use std::ops::Range;

use super::diagram::{CrossedLater, Diagram};
use crate::{
    checks::Scene,
    geometry::{Extent, Rect},
    scene::{Course, ObjectKind, Origin},
};

/// Ground lies across the line where the cosine between them is below this, either way.
const CROSSES: f64 = 0.93;
/// Those who would cross up to this long after the horizon are still not waited in front of, in s.
pub(super) const LATER: f64 = 8.0;

/// By those who go on as they do.
pub(super) fn crossed_later<'a>(scene: &Scene, diagram: &'a Diagram) -> &'a CrossedLater {
    diagram.crossed_later.get_or_init(|| {
        let Diagram { params, horizon, .. } = *diagram;
        let has_lanes = scene.map.is_some_and(|map| map.road.is_some());
        let (mut by_anyone, mut by_sent_paths) = (Vec::new(), Vec::new());
        for object in scene.objects().filter(|_| params.extrapolate) {
            let (body, is_on_lanes) = (object.body(), has_lanes && object.kind() == ObjectKind::Vehicle);
            let goes_on = |course: &Course| match course.path.origin {
                Origin::Sent => course.path.speeds.end > 0.0,
                _ => course.path.speeds.start > 0.0 && !is_on_lanes,
            };
            for course in scene.courses_or_steady(object, params.min_confidence, true).filter(goes_on) {
                let (onward, is_sent) = (course.path.speeds.end * LATER, course.path.origin == Origin::Sent);
                if !course.reach(horizon).grown(onward + body.radius()).overlaps(diagram.corridor.bounds) {
                    continue;
                }
                let ground = course.sweep(body, horizon, horizon + LATER).bounds(scene.effort);
                // One who is slow by then may go on as fast as it came.
                let (pose, speed) = course.state_at(horizon);
                let is_slow = is_sent && speed < course.path.speeds.end / 2.0;
                let ahead = is_slow.then(|| body.grown(Extent::ahead_and_aside(onward, 0.0)).rect_at(pose));
                for zone in ahead.into_iter().chain([ground]).filter_map(|it| across(scene, diagram, it)) {
                    by_sent_paths.extend(is_sent.then_some(zone.start + params.longitudinal_margin..zone.end));
                    by_anyone.push(zone);
                }
            }
        }
        CrossedLater { by_anyone: merged(by_anyone), by_sent_paths }
    })
}

/// The stretch on which the ego is within its margin of some ground that lies across the line.
pub(super) fn across(scene: &Scene, diagram: &Diagram, ground: Rect) -> Option<Range<f64>> {
    let (ego, place) = (&scene.plan.body, (&ground.body(), ground.pose));
    let start = diagram.corridor.first_touch(ego, place, 0.0..f64::INFINITY)?;
    let end = diagram.corridor.last_touch(ego, place, start);
    let heading = scene.plan.line.pose_at(start.midpoint(end)).heading;
    (heading.dot(ground.pose.heading).abs() < CROSSES).then_some(start - diagram.params.longitudinal_margin..end)
}

pub(super) fn merged(mut zones: Vec<Range<f64>>) -> Vec<Range<f64>> {
    zones.sort_by(|a, b| a.start.total_cmp(&b.start));
    zones.dedup_by(|next, kept| {
        let joins = next.start <= kept.end;
        kept.end = if joins { kept.end.max(next.end) } else { kept.end };
        joins
    });
    zones
}
