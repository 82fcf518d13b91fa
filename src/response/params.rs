//! The response's parameters.

use crate::scene::{Braking, ObjectKind, Vehicle};

/// No roll-out is longer, in s, unless the config asks for that.
const LONGEST_HORIZON: f64 = 40.0;

#[derive(Debug, Clone)]
pub struct Params {
    pub time_horizon: f64,
    pub early_margin: f64,
    pub late_margin: f64,
    pub lateral_margin: f64,
    pub longitudinal_margin: f64,
    pub pedestrian_margin: f64,
    pub passing_velocity: f64,
    pub keep_junctions_clear: bool,
    /// Which paths count, as for RSS.
    pub min_confidence: f64,
    pub extrapolate: bool,
}

impl Params {
    /// The margin to each side of the ego.
    pub(super) fn room_beside(&self, kind: ObjectKind) -> f64 {
        if kind == ObjectKind::Pedestrian { self.pedestrian_margin } else { self.lateral_margin }
    }
}

/// At least `least`, and long enough to see a stop before comfortable braking must begin, and the end of the hardest.
pub fn horizon_for(least: f64, vehicle: &Vehicle, braking: &Braking) -> f64 {
    let to_see = braking.speed / (2.0 * vehicle.comfortable_deceleration);
    least.max((to_see.max(braking.duration()) + 1.0).min(LONGEST_HORIZON))
}
