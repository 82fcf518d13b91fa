//! The hardest stop that the ego can make.

use super::{Ego, Vehicle};

/// The acceleration falls at the greatest jerk to the greatest deceleration, and stays there until the ego stands.
#[derive(Debug, Clone, Copy)]
pub struct Braking {
    /// The speed at the start.
    pub speed: f64,
    acceleration: f64,
    jerk: f64,
    deceleration: f64,
    /// How long the acceleration falls. The ego may stand before it reaches the limit.
    ramp: f64,
}

impl Braking {
    /// `acceleration` is along the direction of travel.
    pub fn new(vehicle: &Vehicle, speed: f64, acceleration: f64) -> Self {
        let (jerk, deceleration) = (vehicle.max_jerk, vehicle.max_deceleration);
        let acceleration = acceleration.max(-deceleration);
        let until_limit = (acceleration + deceleration) / jerk;
        let until_standing = (acceleration + (acceleration * acceleration + 2.0 * jerk * speed).sqrt()) / jerk;
        Self { speed, acceleration, jerk, deceleration, ramp: until_limit.min(until_standing).max(0.0) }
    }

    /// A standing ego is taken to set off the way that its plan leads.
    pub fn of_ego(vehicle: &Vehicle, ego: &Ego, plan_reverses: bool) -> Self {
        let backward = if ego.velocity == 0.0 { plan_reverses } else { ego.velocity < 0.0 };
        Self::new(vehicle, ego.velocity.abs(), if backward { -ego.acceleration } else { ego.acceleration })
    }

    /// At the start, along the direction of travel.
    pub fn acceleration(&self) -> f64 {
        self.acceleration
    }

    pub fn duration(&self) -> f64 {
        self.ramp + self.speed_after_ramp() / self.deceleration
    }

    /// The minimum stopping distance.
    pub fn distance(&self) -> f64 {
        self.distance_after(self.duration())
    }

    pub fn distance_after(&self, time: f64) -> f64 {
        let ramp = time.min(self.ramp);
        let steady = time.min(self.duration()) - ramp;
        let on_ramp = self.speed * ramp + self.acceleration * ramp.powi(2) / 2.0 - self.jerk * ramp.powi(3) / 6.0;
        on_ramp + self.speed_after_ramp() * steady - self.deceleration * steady.powi(2) / 2.0
    }

    /// What the time that braking takes to build up adds to the distance.
    pub(super) fn lag_distance(&self) -> f64 {
        (self.distance() - self.speed.powi(2) / (2.0 * self.deceleration)).max(0.0)
    }

    fn speed_after_ramp(&self) -> f64 {
        (self.speed + self.acceleration * self.ramp - self.jerk * self.ramp.powi(2) / 2.0).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distance_agrees_with_stepping_the_motion() {
        let vehicle = Vehicle { max_deceleration: 5.0, max_jerk: 3.0, ..Vehicle::CAR };
        for (start_speed, start_acceleration) in [(10.0, 0.0), (0.5, 0.0), (0.0, 2.0), (20.0, -9.0), (3.0, -2.0)] {
            let (mut speed, mut acceleration, mut distance) = (start_speed, f64::max(start_acceleration, -5.0), 0.0);
            while speed >= 0.0 {
                acceleration = (acceleration - 3.0 * 1e-5).max(-5.0);
                speed += acceleration * 1e-5;
                distance += speed * 1e-5;
            }
            let computed = Braking::new(&vehicle, start_speed, start_acceleration).distance();
            assert!((computed - distance).abs() < 1e-3, "{computed} against {distance} from {start_speed} m/s");
        }
    }
}
