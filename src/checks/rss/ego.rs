//! The ego's future, as RSS sees it.

use std::{
    cell::{Cell, OnceCell},
    ops::Range,
};

use super::{Params, arrival};
use crate::{
    geometry::{Effort, Knot, Motion, Moving, Pose, Vec2, greater, lesser},
    scene::{Plan, time},
};

pub(super) struct EgoFuture<'a> {
    pub plan: &'a Plan,
    top_speed: f64,
    horizon: f64,
    /// With its top speed.
    braking: OnceCell<(Vec<Knot>, f64)>,
    /// The motion is known, and within the horizon, until this time.
    pub until: f64,
    /// It may be at its plan's end this much sooner.
    pub earliness: Option<f64>,
    pub speeds: Range<f64>,
    /// The ego at every multiple of the time resolution.
    pub samples: Vec<Sample>,
    samples_per_second: f64,
    /// How far it gets by `until`.
    pub length: f64,
}

pub(super) struct Sample {
    pub time: f64,
    pub pose: Pose,
    pub speed: f64,
    pub arc_length: f64,
    nose: Cell<Option<f64>>,
}

impl Sample {
    /// The arc length of the middle of the front edge.
    pub fn nose(&self, plan: &Plan, effort: &Effort) -> f64 {
        let nose = self.nose.get().unwrap_or_else(|| {
            let around = 2.0 * plan.body.radius();
            let pass = self.arc_length - around..self.arc_length + around;
            plan.line.project_within(self.pose.to_world(plan.body.nose()), pass, effort).arc_length
        });
        self.nose.set(Some(nose));
        nose
    }
}

impl<'a> EgoFuture<'a> {
    pub fn new(plan: &'a Plan, params: &Params) -> Self {
        let Plan { knots, arc_lengths, .. } = plan;
        let known = if plan.stays() { f64::INFINITY } else { knots[knots.len() - 1].at };
        let until = known.min(params.time_horizon);
        let mut top_speed = 0.0;
        for (pair, arcs) in knots.windows(2).zip(arc_lengths.windows(2)).take_while(|(pair, _)| pair[0].at <= until) {
            top_speed = greater(top_speed, (arcs[1] - arcs[0]) / (pair[1].at - pair[0].at));
        }
        let mut ego = Self {
            plan,
            top_speed,
            horizon: params.time_horizon,
            braking: OnceCell::new(),
            until,
            earliness: arrival::earliness(plan, params.time_horizon),
            speeds: 0.0..0.0,
            samples: Vec::new(),
            samples_per_second: 1.0 / params.time_resolution,
            length: 0.0,
        };
        ego.length = ego.arc_length_at(until);
        ego.samples = ego.sampled(params.time_resolution);
        ego.speeds = ego
            .samples
            .iter()
            .fold(f64::INFINITY..0.0, |all, it| lesser(all.start, it.speed)..greater(all.end, it.speed));
        ego
    }

    pub fn motion(&self) -> Motion<'_> {
        Motion { top_speed: self.top_speed, ..self.plan.motion() }
    }

    pub fn arc_length_at(&self, time: f64) -> f64 {
        self.plan.arc_length(&self.motion().walk_from(time), time)
    }

    /// The number of the first sample that is not before a time.
    #[inline]
    pub fn samples_before(&self, time: f64) -> usize {
        ((((time - time::SLACK) * self.samples_per_second) + 1.0) as u32 as usize).min(self.samples.len())
    }

    /// The centre and radius of a circle that holds its reference point between two times.
    pub fn circle(&self, from: f64, to: f64) -> (Vec2, f64) {
        let (first, next) = (self.samples_before(from).saturating_sub(1), self.samples_before(to));
        let end = self.samples.get(next).map_or(self.length, |sample| sample.arc_length);
        let middle = &self.samples[first.midpoint(next).min(self.samples.len() - 1)];
        (middle.pose.position, greater(middle.arc_length - self.samples[first].arc_length, end - middle.arc_length))
    }

    /// An ego that brakes along the line from now on, as hard as it can.
    pub fn braking_motion(&self) -> Motion<'_> {
        /// Chords this short keep to a tight curve, and to the braking, within 2 cm.
        const MOST_DISTANCE: f64 = 0.5;
        const MOST_TIME: f64 = 0.1;
        const MOST_KNOTS: f64 = 2_000.0;
        let braking = &self.plan.braking;
        let duration = braking.duration().min(self.horizon);
        let (knots, top_speed) = self.braking.get_or_init(|| {
            let needed = (duration / MOST_TIME).max(2.0 * braking.distance_after(duration) / MOST_DISTANCE);
            let steps = needed.ceil().clamp(1.0, MOST_KNOTS);
            let mut walk = self.plan.line.motion().walk();
            let knot = |step: u32| {
                let at = duration.max(time::SLACK) * f64::from(step) / steps;
                let distance = braking.distance_after(at);
                walk.seek(distance);
                Knot { at, pose: walk.pose(distance), speed: 0.0 }
            };
            let knots: Vec<Knot> = (0..=steps as u32).map(knot).collect();
            let speed = |[from, to]: &[Knot; 2]| from.pose.position.distance(to.pose.position) / (to.at - from.at);
            let top_speed = knots.array_windows().map(speed).fold(0.0, greater);
            (knots, top_speed)
        });
        Motion { knots, shift: 0.0, tail: Vec2::ZERO, top_speed: *top_speed }
    }

    fn sampled(&self, resolution: f64) -> Vec<Sample> {
        let mut walk = self.motion().walk();
        let sample = |step: usize| {
            let time = step as f64 * resolution;
            walk.seek(time);
            let speed = walk.speed(time);
            Sample {
                time,
                pose: walk.pose(time),
                speed,
                arc_length: self.plan.arc_length(&walk, time),
                nose: Cell::new(None),
            }
        };
        (0..=((self.until + time::SLACK) / resolution) as usize).map(sample).collect()
    }
}
