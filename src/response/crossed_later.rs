//! The stretches of the line that others cross after the horizon, if they go on as they do.

use std::ops::Range;

use super::{
    clear_places::{across, merged},
    diagram::Diagram,
};
use crate::{
    checks::Scene,
    geometry::Extent,
    scene::{Course, ObjectKind, Origin},
};

/// Those who would cross up to this long after the horizon are still not waited in front of, in s.
pub(super) const LATER: f64 = 8.0;

pub(super) struct CrossedLater {
    /// With the margin before them, in order and apart.
    pub by_anyone: Vec<Range<f64>>,
    /// With no margin.
    pub by_sent_paths: Vec<Range<f64>>,
}

impl CrossedLater {
    pub fn of<'a>(scene: &Scene, diagram: &'a Diagram) -> &'a Self {
        diagram.crossed_later.get_or_init(|| Self::new(scene, diagram))
    }

    fn new(scene: &Scene, diagram: &Diagram) -> Self {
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
        Self { by_anyone: merged(by_anyone), by_sent_paths }
    }
}
