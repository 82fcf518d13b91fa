//! One stretch of time of the broad phase.

use std::ops::Range;

use crate::geometry::Pose;

/// About how long a short window is, in s, and how many make a long one.
const SHORT: f64 = 0.3;
pub(super) const SHORT_IN_LONG: usize = 3;
pub(super) const GROUP: usize = 1 + SHORT_IN_LONG;

pub(super) fn steps_in_short(resolution: f64) -> usize {
    ((SHORT / resolution).round() as usize).max(1)
}

/// The ego stays within `travel` of this pose, and at each step within the angle `turn`.
#[derive(Clone, Copy)]
pub struct Whereabouts {
    pub pose: Pose,
    pub travel: f64,
    pub turn: f64,
}

pub struct Window {
    /// The same stretch of time has the same number for any ego.
    pub number: usize,
    pub steps: Range<usize>,
    pub from: f64,
    /// Where it ends, and where it would if the ego's motion did not end first.
    pub to: f64,
    pub full_end: f64,
    pub ego: Whereabouts,
}
