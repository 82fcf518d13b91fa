//! The objects' side of the broad phase, worked out once for all candidates of a call.

use std::cell::OnceCell;

use super::window::{GROUP, SHORT_IN_LONG, Window, steps_in_short};
use crate::{
    geometry::{Body, Effort, Rect, greater, turn_of_chord},
    scene::Course,
};

/// More would take over 6 MB.
const MOST_ENTRIES: usize = 100_000;

/// For each course and window, the object's bounds and the most that it turns away from them. They cost more than the
/// estimate that a single frame uses, and are tighter.
pub struct SharedBounds {
    resolution: f64,
    windows: usize,
    entries: Vec<OnceCell<(Rect, f64)>>,
}

impl SharedBounds {
    pub fn new(courses: usize, horizon: f64, resolution: f64) -> Option<Self> {
        let steps = (horizon / resolution) as usize + 2;
        let windows = steps.div_ceil(steps_in_short(resolution) * SHORT_IN_LONG) * GROUP;
        let entries = courses * windows;
        (entries <= MOST_ENTRIES).then(|| Self { resolution, windows, entries: vec![OnceCell::new(); entries] })
    }

    /// `None` for a window that it has no room for.
    #[inline]
    pub(super) fn of(
        &self,
        body: &Body,
        course: &Course,
        (window, resolution): (&Window, f64),
        effort: &Effort,
    ) -> Option<(Rect, f64)> {
        if window.number >= self.windows || resolution != self.resolution {
            return None;
        }
        Some(*self.entries[course.number * self.windows + window.number].get_or_init(|| {
            // A candidate that ends early cuts its last window short, so take the whole.
            let sweep = course.sweep(*body, window.from, window.full_end);
            let bounds = sweep.bounds(effort);
            let poses = sweep.motion.poses(sweep.from, sweep.to);
            let chord = poses.map(|(_, pose)| (pose.heading - bounds.pose.heading).length_squared()).fold(0.0, greater);
            // A wide turn may go round by the far side.
            (bounds, if chord < 2.0 { turn_of_chord(chord) } else { std::f64::consts::PI })
        }))
    }
}
