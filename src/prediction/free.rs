//! The way of an object that follows no lane.

use std::f64::consts::FRAC_PI_2;

use super::track::Belief;
use crate::geometry::{Pose, Vec2};

/// A slower vehicle's turn rate tells no curve, in m/s.
const LEAST_SPEED: f64 = 0.5;
/// A turn is expected to go on for this long, in s, and for this many times as long as it has lasted: a swerve is short.
const TURNS_FOR: f64 = 1.0;
const TURNS_ON: f64 = 4.0;
/// A tighter curve than this, in 1/m, is a corner, and ends with a quarter turn in all, or a little more than so far.
const CORNER: f64 = 1.0 / 16.0;
const LEAST_TURN: f64 = 0.3;

/// An arc, and straight on after it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Curve {
    curvature: f64,
    length: f64,
}

impl Curve {
    pub const STRAIGHT: Self = Self { curvature: 0.0, length: 0.0 };

    /// Its present curve for a quarter turn, if it is turning.
    pub fn kept(belief: &Belief) -> Option<Self> {
        let curvature = belief.turn_rate / belief.speed;
        (belief.turn_rate != 0.0 && belief.speed > LEAST_SPEED)
            .then(|| Self { curvature, length: FRAC_PI_2 / curvature.abs() })
    }

    /// As much of that as its history makes likely.
    pub fn expected(belief: &Belief) -> Option<Self> {
        let Self { curvature, length } = Self::kept(belief)?;
        let turned = belief.turn_rate.abs() * belief.turning_for;
        let is_a_corner = curvature.abs() > CORNER && turned < 1.5 * FRAC_PI_2;
        let length = if is_a_corner { (FRAC_PI_2 - turned).max(LEAST_TURN) / curvature.abs() } else { length };
        Some(Self { curvature, length: length.min(belief.speed * (TURNS_FOR + TURNS_ON * belief.turning_for)) })
    }

    /// The pose after a distance. The body keeps its angle to the way that it moves.
    pub fn pose_at(self, belief: &Belief, distance: f64) -> Pose {
        let direction = Vec2::new(belief.speed, belief.lateral_speed).unit().unwrap_or(Vec2::X);
        let on_the_arc = distance.min(self.length);
        let turn = Vec2::from_angle(self.curvature * on_the_arc);
        let arc = if on_the_arc > 0.0 { Vec2::new(turn.y, 1.0 - turn.x) * (1.0 / self.curvature) } else { Vec2::ZERO };
        let step = (arc + turn * (distance - on_the_arc)).rotated(direction);
        Pose { position: belief.pose.to_world(step), heading: belief.pose.heading.rotated(turn) }
    }
}
