//! A predicted path: what one quick pass tells of it, and its poses, which are derived only if it comes near.

use std::{ops::Range, sync::OnceLock};

use super::AT_REST;
use crate::geometry::{Knot, Pose, Vec2, greater, lesser, turn_of_chord};

/// A shorter step tells no heading, in m. The slack keeps a step of exactly 0.1 m from hanging on rounding.
const LEAST_STEP: f64 = 0.1 - 1e-7;

/// A path as it was sent. It has a pose every `time_step` from 0, and columns of equal length.
#[derive(Clone, Copy)]
pub struct Prediction<'a> {
    pub confidence: f64,
    pub time_step: f64,
    pub x: &'a [f64],
    pub y: &'a [f64],
    /// Empty: each pose faces the next.
    pub yaws: &'a [f64],
}

#[derive(Debug, Clone)]
pub struct Path {
    pub confidence: f64,
    pub speeds: Range<f64>,
    pub(super) time_step: f64,
    pub(super) steps_per_second: f64,
    /// It is not known to stay at its end, or to go on for good.
    pub(super) ends: bool,
    /// Where its columns start in the shared buffer, and their lengths.
    pub(super) start: usize,
    pub(super) poses: usize,
    pub(super) yaws: usize,
    pub(super) derived: OnceLock<Derived>,
}

#[derive(Debug, Clone)]
pub(super) struct Derived {
    pub knots: Vec<Knot>,
    /// The velocity after the last knot.
    pub tail: Vec2,
    pub top_turn_rate: f64,
    /// The greatest speed across its own heading.
    pub top_drift: f64,
}

impl Path {
    /// On at one speed and heading. Appends its one position to `columns`.
    pub(super) fn steady(position: Vec2, speed: f64, columns: &mut Vec<f64>) -> Self {
        let (start, derived) = (columns.len(), OnceLock::new());
        columns.extend([position.x, position.y]);
        let (time_step, steps_per_second) = (1.0, 1.0);
        Self {
            confidence: 1.0,
            speeds: speed..speed,
            time_step,
            steps_per_second,
            ends: false,
            start,
            poses: 1,
            yaws: 0,
            derived,
        }
    }

    /// Of two poses or more. Appends them to `columns`. If a position is not finite, neither is the top speed.
    pub(super) fn predicted(
        &Prediction { confidence, time_step, x, y, yaws }: &Prediction,
        columns: &mut Vec<f64>,
    ) -> Self {
        let (start, rate, last) = (columns.len(), 1.0 / time_step, x.len() - 1);
        [x, y, yaws].into_iter().for_each(|column| columns.extend_from_slice(column));
        let steps = squared_steps(x, y);
        let ends = Vec2::new(x[last] - x[last - 1], y[last] - y[last - 1]).length_squared()
            >= (AT_REST * time_step).powi(2) * (1.0 - 1e-6);
        Self {
            confidence,
            speeds: (if ends { steps.start.sqrt() * rate } else { 0.0 })..steps.end.sqrt() * rate,
            time_step,
            steps_per_second: rate,
            ends,
            start,
            poses: x.len(),
            yaws: yaws.len(),
            derived: OnceLock::new(),
        }
    }

    /// `heading` is the object's own.
    pub(super) fn derive(&self, [x, y, yaws]: [&[f64]; 3], mut heading: Vec2, reversing: bool) -> Derived {
        let (rate, mut position) = (self.steps_per_second, Vec2::new(x[0], y[0]));
        let mut knots = Vec::with_capacity(x.len());
        let (mut at, mut length, mut drift) = (0.0, 0.0, 0.0);
        for (&x, &y) in x[1..].iter().zip(&y[1..]) {
            let step = Vec2::new(x, y) - position;
            length = step.length();
            if length >= LEAST_STEP {
                heading = step * (1.0 / length);
            } else {
                drift = greater(drift, heading.cross(step).abs());
            }
            knots.push(Knot { at, pose: Pose { position, heading }, speed: length * rate });
            (at, position) = (at + self.time_step, Vec2::new(x, y));
        }
        if knots.is_empty() {
            knots.push(Knot { at, pose: Pose { position, heading }, speed: self.speeds.end });
            return Derived { knots, tail: heading * self.speeds.end, top_turn_rate: 0.0, top_drift: 0.0 };
        }
        knots.push(Knot { at, pose: Pose { position, heading }, speed: length * rate });
        if !yaws.is_empty() {
            for (knot, &yaw) in knots.iter_mut().zip(yaws) {
                heading = Vec2::from_angle(yaw) * if reversing { -1.0 } else { 1.0 };
                knot.pose.heading = heading;
            }
            let aside = |[from, to]: &[Knot; 2]| from.pose.heading.cross(to.pose.position - from.pose.position).abs();
            drift = knots.array_windows().map(aside).fold(0.0, greater);
        }
        let chord = |[from, to]: &[Knot; 2]| (to.pose.heading - from.pose.heading).length_squared();
        let widest_chord = knots.array_windows().map(chord).fold(0.0, greater);
        let widest_turn = turn_of_chord(widest_chord);
        let onward = if yaws.is_empty() && length < LEAST_STEP { last_direction(&knots) } else { None };
        let tail = if self.ends { onward.unwrap_or(heading) * (length * rate) } else { Vec2::ZERO };
        let top_drift = greater(drift * rate + self.speeds.end * widest_turn, heading.cross(tail).abs());
        Derived { knots, tail, top_turn_rate: widest_turn * rate, top_drift }
    }
}

/// The least and the greatest squared step. The lanes are spelt out because the compiler may not reorder floats.
fn squared_steps(x: &[f64], y: &[f64]) -> Range<f64> {
    const LANES: usize = 4;
    let (mut least, mut most, mut total) = ([f64::INFINITY; LANES], [0.0; LANES], [0.0; LANES]);
    let mut note = |lane: usize, step: Vec2| {
        let squared = step.length_squared();
        (least[lane], most[lane]) = (lesser(least[lane], squared), greater(most[lane], squared));
        total[lane] += squared;
    };
    let [from_x, from_y, to_x, to_y] =
        [&x[..x.len() - 1], &y[..x.len() - 1], &x[1..], &y[1..x.len()]].map(<[f64]>::as_chunks::<LANES>);
    for (((from_x, from_y), to_x), to_y) in from_x.0.iter().zip(from_y.0).zip(to_x.0).zip(to_y.0) {
        (0..LANES).for_each(|lane| note(lane, Vec2::new(to_x[lane] - from_x[lane], to_y[lane] - from_y[lane])));
    }
    for rest in 0..from_x.1.len() {
        note(0, Vec2::new(to_x.1[rest] - from_x.1[rest], to_y.1[rest] - from_y.1[rest]));
    }
    // Comparisons lose a NaN, and the sum keeps it.
    least.into_iter().fold(f64::INFINITY, lesser)..most.into_iter().fold(0.0, greater) + 0.0 * total.iter().sum::<f64>()
}

/// Where a path of short steps was going at its end. Its heading does not tell, since short steps never change that.
fn last_direction(knots: &[Knot]) -> Option<Vec2> {
    let end = knots[knots.len() - 1].pose.position;
    let earlier = knots.iter().rev().find(|knot| knot.pose.position.distance(end) >= LEAST_STEP).unwrap_or(&knots[0]);
    (end - earlier.pose.position).unit()
}
