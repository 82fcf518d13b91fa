//! The ego's future, as RSS sees it.

use std::{
    borrow::Cow,
    cell::{Cell, OnceCell},
    ops::Range,
};

use super::Params;
use crate::{
    checks::Scene,
    geometry::{Effort, Knot, Motion, Moving, Pose, Rect, Sweep, Vec2, Walk, greater, lerp, lesser},
    scene::{Plan, time},
};

/// An overrun trajectory goes on this far past the minimum stopping distance, in m, at least this fast, in m/s.
const OVERRUN_DISTANCE: f64 = 5.0;
const LEAST_OVERRUN_SPEED: f64 = 1.0;
/// A trajectory that falls short by less is not overrun, in m, so that a creeping ego may stand.
const OVERRUN_SLACK: f64 = 0.01;

pub(super) struct EgoFuture<'a> {
    plan: &'a Plan,
    knots: Cow<'a, [Knot]>,
    arc_lengths: Cow<'a, [f64]>,
    top_speed: f64,
    horizon: f64,
    braking: OnceCell<Vec<Knot>>,
    /// The motion is known, and within the horizon, until this time.
    pub until: f64,
    pub speeds: Range<f64>,
    /// The ego at every multiple of the time resolution.
    pub samples: Vec<Sample>,
}

pub(super) struct Sample {
    pub time: f64,
    pub pose: Pose,
    pub speed: f64,
    pub arc_length: f64,
    /// The first knot after it.
    next_knot: usize,
    nose: Cell<Option<f64>>,
}

impl Sample {
    /// The arc length of the middle of the front edge.
    pub fn nose(&self, scene: &Scene) -> f64 {
        let nose =
            self.nose.get().unwrap_or_else(|| scene.project(self.pose.to_world(scene.plan.body.nose())).arc_length);
        self.nose.set(Some(nose));
        nose
    }
}

impl<'a> EgoFuture<'a> {
    pub fn new(plan: &'a Plan, params: &Params) -> Self {
        let (mut knots, mut arc_lengths) = (Cow::from(&plan.knots), Cow::from(&plan.arc_lengths));
        let overruns = params.extrapolate && plan.line.length() < plan.stopping_distance - OVERRUN_SLACK;
        if overruns {
            overrun(plan, knots.to_mut(), arc_lengths.to_mut());
        }
        let known = if plan.stays() && !overruns { f64::INFINITY } else { knots[knots.len() - 1].at };
        let until = known.min(params.time_horizon);
        let mut top_speed = 0.0;
        for (pair, arcs) in knots.windows(2).zip(arc_lengths.windows(2)).take_while(|(pair, _)| pair[0].at <= until) {
            top_speed = greater(top_speed, (arcs[1] - arcs[0]) / (pair[1].at - pair[0].at));
        }
        let mut ego = Self {
            plan,
            knots,
            arc_lengths,
            top_speed,
            horizon: params.time_horizon,
            braking: OnceCell::new(),
            until,
            speeds: 0.0..0.0,
            samples: Vec::new(),
        };
        ego.samples = ego.sampled(params.time_resolution);
        ego.speeds = ego
            .samples
            .iter()
            .fold(f64::INFINITY..0.0, |all, it| lesser(all.start, it.speed)..greater(all.end, it.speed));
        ego
    }

    pub fn motion(&self) -> Motion<'_> {
        Motion { knots: &self.knots, shift: 0.0, tail: Vec2::ZERO, top_speed: self.top_speed }
    }

    pub fn arc_length_at(&self, time: f64) -> f64 {
        self.arc_length(&self.motion().walk_from(time), time)
    }

    /// A rectangle around the ego from the first of some samples until the time `to`, at most that of the next.
    pub fn bounds(&self, samples: Range<usize>, to: f64, effort: &Effort) -> Rect {
        let (body, first) = (self.plan.body, &self.samples[samples.start]);
        let Some(next) = self.samples.get(samples.end) else {
            return Sweep { body, motion: self.motion(), from: first.time, to }.bounds(effort);
        };
        body.bounds_through(first.pose, &self.knots[first.next_knot..next.next_knot], next.pose)
    }

    /// An ego that brakes along the line from now on, as hard as it can.
    pub fn braking_motion(&self) -> Motion<'_> {
        /// Chords this short keep to a tight curve, and to the braking, within 2 cm.
        const MOST_DISTANCE: f64 = 0.5;
        const MOST_TIME: f64 = 0.1;
        const MOST_KNOTS: f64 = 2_000.0;
        let braking = &self.plan.braking;
        let duration = braking.duration().min(self.horizon);
        let knots = self.braking.get_or_init(|| {
            let needed = (duration / MOST_TIME).max(2.0 * braking.distance_after(duration) / MOST_DISTANCE);
            let steps = needed.ceil().clamp(1.0, MOST_KNOTS);
            let times = (0..=steps as usize).map(|step| duration.max(time::SLACK) * step as f64 / steps);
            times.map(|at| Knot { at, pose: self.plan.line.pose_at(braking.distance_after(at)), speed: 0.0 }).collect()
        });
        let speeds =
            knots.windows(2).map(|it| it[0].pose.position.distance(it[1].pose.position) / (it[1].at - it[0].at));
        Motion { knots, shift: 0.0, tail: Vec2::ZERO, top_speed: speeds.fold(0.0, greater) }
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
                arc_length: self.arc_length(&walk, time),
                next_knot: walk.progress(time).0 + 1,
                nose: Cell::new(None),
            }
        };
        (0..=((self.until + time::SLACK) / resolution) as usize).map(sample).collect()
    }

    fn arc_length(&self, walk: &Walk, time: f64) -> f64 {
        match walk.progress(time) {
            (index, Some(fraction)) => lerp(self.arc_lengths[index], self.arc_lengths[index + 1], fraction),
            (index, None) => self.arc_lengths[index],
        }
    }
}

/// Continues a trajectory that the ego cannot stop on.
fn overrun(plan: &Plan, knots: &mut Vec<Knot>, arc_lengths: &mut Vec<f64>) {
    // It cannot wait at the end either, and a wait would push the overrun past the horizon.
    let arrival = arc_lengths.partition_point(|&along| along < arc_lengths[arc_lengths.len() - 1] - OVERRUN_SLACK);
    knots.truncate(arrival + 1);
    arc_lengths.truncate(arrival + 1);
    let (last, length) = (knots[knots.len() - 1], arc_lengths[arc_lengths.len() - 1]);
    let (speed, rest) =
        (plan.braking.speed.max(LEAST_OVERRUN_SPEED), plan.stopping_distance + OVERRUN_DISTANCE - length);
    let start = (last.at + time::SLACK / 2.0).max(last.at.next_up());
    let end = (last.at + rest / speed).max(start.next_up());
    knots.extend([Knot { at: start, pose: last.pose, speed }, Knot { at: end, pose: last.pose.advanced(rest), speed }]);
    arc_lengths.extend([length, length + rest]);
}
