//! A motion along the line, and the limits that shape it.

use crate::geometry::{greater, lerp, lesser};

/// A speed to be down to by some distance.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cap {
    pub distance: f64,
    pub velocity: f64,
    pub deceleration: f64,
    /// It is lifted at this time.
    pub until: f64,
    /// Later frames will aim so that the ego rests by here. A roll-out must not count on getting past someone beyond it.
    pub rests_by: f64,
}

impl Cap {
    /// A stop that is never lifted.
    pub fn stop(distance: f64, deceleration: f64) -> Self {
        Self { distance, velocity: 0.0, deceleration, until: f64::INFINITY, rests_by: f64::INFINITY }
    }

    #[inline]
    fn squared_at(&self, distance: f64) -> f64 {
        self.velocity * self.velocity + 2.0 * self.deceleration * greater(self.distance - distance, 0.0)
    }

    pub fn limit_now(&self) -> f64 {
        self.squared_at(0.0).sqrt()
    }
}

/// The nearest leader at one step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lead {
    /// Where the ego would touch it.
    pub distance: f64,
    pub speed: f64,
    /// Its number among the diagram's ways.
    pub way: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Rollout {
    pub step: f64,
    steps_per_second: f64,
    /// At every step from 0 on.
    pub distances: Vec<f64>,
    /// Where a limit or a leader brings the ego to rest, maybe after the last step.
    pub rest: Option<f64>,
}

impl Rollout {
    pub fn new(step: f64, distances: Vec<f64>, rest: Option<f64>) -> Self {
        Self { step, steps_per_second: 1.0 / step, distances, rest }
    }

    /// Past its last step it is held to that, or to its place of rest.
    #[inline]
    pub fn at(&self, time: f64) -> f64 {
        sampled(&self.distances, time * self.steps_per_second)
    }

    pub fn end(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    pub fn duration(&self) -> f64 {
        self.step * (self.distances.len() - 1) as f64
    }

    pub fn is_same_motion(&self, other: &Self) -> bool {
        self.rest == other.rest && self.distances.iter().rev().eq(other.distances.iter().rev())
    }

    pub fn speed_at(&self, time: f64) -> f64 {
        let from = lesser(time, self.step * (self.distances.len() - 2) as f64);
        (self.at(from + self.step) - self.at(from)) / self.step
    }

    /// When it first gets that far, to a step.
    pub fn time_at(&self, distance: f64) -> f64 {
        self.distances.partition_point(|&at| at < distance) as f64 * self.step
    }
}

/// The limit that `caps` set at a distance and a time.
#[inline]
pub(super) fn lowest_of(caps: &[Cap], distance: f64, time: f64) -> f64 {
    let in_force = caps.iter().filter(|cap| time < cap.until);
    in_force.map(|cap| cap.squared_at(distance)).fold(f64::INFINITY, lesser).sqrt()
}

/// Between the values at whole numbers, and held to the last.
#[inline]
fn sampled(values: &[f64], at: f64) -> f64 {
    let index = at as u32;
    match values.get(index as usize..) {
        Some([from, to, ..]) => lerp(*from, *to, at - f64::from(index)),
        _ => values[values.len() - 1],
    }
}
