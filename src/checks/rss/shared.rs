//! The objects' side of the broad phase, worked out once for all candidates of a call.

use std::cell::OnceCell;

use super::{
    Params,
    encounter::Encounter,
    windows::{Window, Windows},
};
use crate::{
    geometry::{Rect, greater, turn_of_chord},
    scene::Traffic,
};

/// More would take over 6 MB.
const MOST_ENTRIES: usize = 100_000;

/// For each course and window, the object's bounds and the most that it turns away from them. They cost more than the
/// estimate that a single frame uses, and are tighter.
pub struct SharedBounds {
    windows: usize,
    entries: Vec<OnceCell<(Rect, f64)>>,
}

impl SharedBounds {
    pub fn new(traffic: &Traffic, params: &Params) -> Option<Self> {
        let windows = Windows::count_within(params);
        let entries = traffic.course_count() * windows;
        (entries <= MOST_ENTRIES).then(|| Self { windows, entries: vec![OnceCell::new(); entries] })
    }

    #[inline]
    pub(super) fn of(&self, encounter: &Encounter, window: &Window) -> (Rect, f64) {
        *self.entries[encounter.course.number * self.windows + window.number].get_or_init(|| {
            // A candidate that ends early cuts its last window short, so take the whole.
            let sweep = encounter.course.sweep(encounter.body, window.from, window.full_end);
            let bounds = sweep.bounds(encounter.scene.effort);
            let poses = sweep.motion.poses(sweep.from, sweep.to);
            let chord = poses.map(|(_, pose)| (pose.heading - bounds.pose.heading).length_squared()).fold(0.0, greater);
            // A wide turn may go round by the far side.
            (bounds, if chord < 2.0 { turn_of_chord(chord) } else { std::f64::consts::PI })
        })
    }
}
