//! One point of a trajectory, with every column.

use crate::geometry::{Pose, Vec2, lerp};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Waypoint {
    /// With the vehicle's true yaw.
    pub pose: Pose,
    /// Negative when reversing.
    pub velocity: f64,
    pub time: f64,
    /// The arc length from the first point.
    pub along: f64,
}

impl Waypoint {
    /// The position at an arc length, which is held to the ends of `points`.
    pub(super) fn position_at(points: &[Self], along: f64) -> Vec2 {
        let next = points.partition_point(|point| point.along < along).min(points.len() - 1);
        let (from, to) = (&points[next.saturating_sub(1)], &points[next]);
        if along < to.along && from.along < to.along {
            return from.pose.position.lerp(to.pose.position, (along - from.along) / (to.along - from.along));
        }
        to.pose.position
    }

    pub fn lerp(&self, to: &Self, fraction: f64) -> Self {
        Self {
            pose: self.pose.lerp(to.pose, fraction),
            velocity: lerp(self.velocity, to.velocity, fraction),
            time: lerp(self.time, to.time, fraction),
            along: lerp(self.along, to.along, fraction),
        }
    }
}
