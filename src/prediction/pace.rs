//! How far a vehicle gets along its way, by time.

use super::track::{Belief, ROLLS};
use crate::geometry::{greater, lesser};

/// How long what is seen now is expected to last, in s.
const SPEEDS_UP_FOR: f64 = 2.0;
const BRAKES_FOR: f64 = 3.0;
/// A vehicle that presses on stops braking within this time, or speeds up for this long, in s.
const LETS_GO_IN: f64 = 0.3;
const PRESSES_ON_FOR: f64 = 4.0;
/// A car that crawls, or has slowed to look, may drive on after all: at this rate, in m/s², up to this speed, in m/s.
const DRIVES_ON_AT: f64 = 2.5;
const DRIVES_ON_TO: f64 = 7.0;
pub(super) const CAR_LENGTH: f64 = 4.5;
/// Where no limit is known, pressing on ends at this speed, in m/s.
const TOWN_SPEED: f64 = 14.0;
/// How hard a driver brakes for something known, in m/s².
pub(super) const USUAL_BRAKING: f64 = 2.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Restraint {
    RedLight,
    RightOfWay,
    Bend,
}

/// A speed that a vehicle will be down to by some distance.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cap {
    pub distance: f64,
    pub speed: f64,
    pub why: Restraint,
}

impl Cap {
    /// The steady braking that meets it from a speed.
    pub fn braking_from(&self, speed: f64) -> f64 {
        (speed * speed - self.speed * self.speed) / (2.0 * self.distance.max(0.1))
    }

    /// The speed from which usual braking meets it.
    pub fn allows_now(&self) -> f64 {
        (self.speed * self.speed + 2.0 * USUAL_BRAKING * self.distance.max(0.0)).sqrt()
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    speed: f64,
    acceleration: f64,
    lasts: f64,
    top_speed: f64,
    /// Unless it brakes, it speeds up to this.
    least_speed: f64,
    pub cap: Option<Cap>,
}

impl Pace {
    pub fn expected(belief: &Belief, cap: Option<Cap>) -> Self {
        let Belief { speed, acceleration, .. } = *belief;
        let lasts = if acceleration < 0.0 { BRAKES_FOR } else { SPEEDS_UP_FOR };
        Self { speed, acceleration, lasts, top_speed: f64::INFINITY, least_speed: 0.0, cap }
    }

    /// The fastest that is still plausible.
    pub fn pressing_on(belief: &Belief, cap: Option<Cap>, speed_limit: Option<f64>) -> Self {
        let Belief { speed, acceleration, .. } = *belief;
        let lasts = if acceleration < 0.0 { LETS_GO_IN } else { PRESSES_ON_FOR };
        let top_speed = speed_limit.unwrap_or(TOWN_SPEED).max(speed + acceleration.max(0.0) * SPEEDS_UP_FOR);
        Self { speed, acceleration, lasts, top_speed, least_speed: 0.0, cap }
    }

    /// The same, for a vehicle of this length in traffic. A bicycle or a model car is slower than a car.
    pub fn driving_on(self, length: f64) -> Self {
        let usual = DRIVES_ON_TO * lesser(length / CAR_LENGTH, 1.0).sqrt();
        Self { least_speed: if self.speed > ROLLS { lesser(usual, self.top_speed) } else { 0.0 }, ..self }
    }

    pub fn is_steady(&self) -> bool {
        self.acceleration == 0.0 && self.cap.is_none()
    }

    pub fn drives_on(&self) -> bool {
        self.speed < self.least_speed
    }

    pub fn top_speed(&self) -> f64 {
        greater(lesser(self.speed + self.acceleration.max(0.0) * self.lasts, self.top_speed), self.least_speed)
    }

    /// Refills `distances` with one for every `step` from 0 to `horizon`. A vehicle that brakes comes to rest.
    pub fn distances(&self, step: f64, horizon: f64, distances: &mut Vec<f64>) {
        let braking = self.cap.map_or(0.0, |cap| greater(cap.braking_from(self.speed), USUAL_BRAKING));
        let (mut distance, mut speed) = (0.0, self.speed);
        distances.clear();
        distances.push(0.0);
        for number in 0..(horizon / step).ceil() as usize {
            let during = (self.lasts - number as f64 * step).clamp(0.0, step);
            let mut next = lesser(speed + self.acceleration * during, self.top_speed);
            if self.least_speed > 0.0 && (self.acceleration >= 0.0 || during < step) {
                next = greater(next, lesser(speed + DRIVES_ON_AT * step, self.least_speed));
            }
            if let Some(cap) = self.cap {
                let left = greater(cap.distance - distance - speed * step, 0.0);
                next = lesser(next, greater((cap.speed.powi(2) + 2.0 * braking * left).sqrt(), speed - braking * step));
            }
            distance +=
                if next < 0.0 { speed * speed / (speed - next) * during / 2.0 } else { speed.midpoint(next) * step };
            speed = greater(next, 0.0);
            distances.push(distance);
        }
    }
}
