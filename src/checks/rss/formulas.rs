//! The distances and speeds of Responsibility-Sensitive Safety.

use std::ops::Range;

use crate::{geometry::greater, scene::Vehicle};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PolygonPolicy {
    Rectangle,
    AlongPath,
}

/// Decelerations are positive.
#[derive(Debug, Clone, Copy)]
pub struct Profile {
    /// In place of the check's own.
    pub yaw_threshold_cosine: Option<f64>,
    pub hysteresis_factor: Option<f64>,
    pub front_deceleration: f64,
    pub rear_deceleration: f64,
    /// The rear vehicle's reaction time and its margin.
    pub response_time: f64,
    /// The rear vehicle may speed up this hard until it responds.
    pub response_acceleration: f64,
    pub lateral_distance: f64,
    pub least_distance: f64,
    pub velocity_delta_time: f64,
    pub policy: PolygonPolicy,
}

impl Profile {
    /// For when the ego is the rear vehicle: it brakes no harder and no sooner than it has declared.
    pub fn with_brakes_of(&self, vehicle: &Vehicle) -> Self {
        let rear_deceleration = self.rear_deceleration.min(vehicle.max_deceleration);
        let build_up = rear_deceleration / (2.0 * vehicle.max_jerk);
        Self { rear_deceleration, response_time: self.response_time.max(build_up), ..*self }
    }

    /// The distance that the rear vehicle needs.
    #[inline]
    pub fn required_distance(&self, rear_speed: f64, front_speed: f64) -> f64 {
        let gain = self.response_acceleration * self.response_time;
        let to_brake = (rear_speed + gain / 2.0) * self.response_time
            + braking_distance(rear_speed + gain, self.rear_deceleration)
            - braking_distance(front_speed, self.front_deceleration);
        greater(to_brake, self.least_distance + self.velocity_delta_time * greater(rear_speed, front_speed))
    }

    /// The most that the rear vehicle needs, at any speeds in these ranges.
    pub fn most_required(&self, rear: &Range<f64>, front: &Range<f64>) -> f64 {
        greater(
            self.required_distance(rear.end, front.start),
            self.least_distance + self.velocity_delta_time * front.end,
        )
    }

    /// The rear vehicle's speed at which `gap` is just enough.
    pub fn safe_speed(&self, gap: f64, front_speed: f64) -> f64 {
        let gain = self.response_acceleration * self.response_time;
        let room =
            (gap + braking_distance(front_speed, self.front_deceleration)).max(0.0) + gain * self.response_time / 2.0;
        let lost_while_responding = self.rear_deceleration * self.response_time;
        let speed =
            (lost_while_responding.powi(2) + 2.0 * self.rear_deceleration * room).sqrt() - lost_while_responding;
        let by_delta_time = if self.velocity_delta_time > 0.0 { gap / self.velocity_delta_time } else { f64::INFINITY };
        (speed - gain).min(by_delta_time).max(0.0)
    }
}

#[inline]
fn braking_distance(speed: f64, deceleration: f64) -> f64 {
    speed * speed / (2.0 * deceleration)
}
