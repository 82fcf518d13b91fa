//! Motions and lines along a circle, on which lengths and curvatures are plain arithmetic.

use std::f64::consts::PI;

use fastrand::Rng;
use haltline::proto::Line;

use super::{
    among,
    brute_force::{Mover, Point, State, moments},
};

#[derive(Clone, Copy)]
pub struct Ring {
    /// At its start, heading along it.
    pub start: State,
    /// Negative if it bends to the right.
    pub radius: f64,
}

impl Ring {
    pub fn draw(rng: &mut Rng) -> Self {
        let start =
            State { x: among(rng, -900.0..900.0), y: among(rng, -900.0..900.0), yaw: among(rng, -PI..PI), speed: 0.0 };
        Self { start, radius: among(rng, 35.0..150.0) * if rng.bool() { 1.0 } else { -1.0 } }
    }

    pub fn at(self, along: f64, left: f64, speed: f64) -> State {
        let (angle, radius) = (along / self.radius, self.radius - left);
        let (x, y) = self.start.point(radius * angle.sin(), self.radius - radius * angle.cos());
        State { x, y, yaw: self.start.yaw + angle, speed }
    }

    /// How far along it, and how far to its left.
    pub fn place_of(self, (x, y): Point) -> (f64, f64) {
        let ((sin, cos), (dx, dy)) = (self.start.yaw.sin_cos(), (x - self.start.x, y - self.start.y));
        let (ahead, inward) = (dx * cos + dy * sin, self.radius - (dy * cos - dx * sin));
        let sign = self.radius.signum();
        (ahead.atan2(inward * sign) * self.radius.abs(), self.radius - sign * ahead.hypot(inward))
    }

    /// From 20 m before its start to 100 m after.
    pub fn line(self, left: impl Fn(f64) -> f64) -> Line {
        let points = moments(120.0, 2.0).map(|along| self.at(along - 20.0, left(along - 20.0), 0.0));
        let (x, y) = points.map(|it| (it.x, it.y)).unzip();
        Line { x, y }
    }

    /// An ego that swings about a line to the ring's left.
    pub fn weaving(self, rng: &mut Rng, left: f64, most_swing: f64) -> Mover {
        let (speed, swing, rate) = (among(rng, 6.0..14.0), among(rng, 0.0..most_swing), among(rng, 0.5..1.3));
        let at = |time: f64| self.at(speed * time, left + swing * (rate * time).sin(), speed);
        Mover::ego(|time| {
            let (here, next) = (at(time), at(time + 1e-4));
            let sideways = (self.place_of((next.x, next.y)).1 - self.place_of((here.x, here.y)).1) / 1e-4;
            State { yaw: here.yaw + sideways.atan2(speed), ..here }
        })
    }
}

/// A motion with a steady jerk, which never comes to rest within a plan.
#[derive(Clone, Copy)]
pub struct Pace {
    pub speed: f64,
    pub acceleration: f64,
    pub jerk: f64,
}

impl Pace {
    pub fn draw(rng: &mut Rng) -> Self {
        Self { speed: among(rng, 9.0..14.0), acceleration: among(rng, -1.0..1.0), jerk: among(rng, -0.25..0.25) }
    }

    pub fn along(self, time: f64) -> f64 {
        time * (self.speed + time * (self.acceleration / 2.0 + time * self.jerk / 6.0))
    }

    pub fn speed_at(self, time: f64) -> f64 {
        self.speed + time * (self.acceleration + time * self.jerk / 2.0)
    }

    pub fn ego_on(self, ring: Ring) -> Mover {
        Mover::ego(|time| ring.at(self.along(time), 0.0, self.speed_at(time)))
    }
}
