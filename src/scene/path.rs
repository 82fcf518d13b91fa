//! A predicted path: what one quick pass tells of it, and its poses, which are derived only if it comes near.

use std::{
    f64::consts::{FRAC_1_SQRT_2, PI},
    ops::Range,
    sync::{Arc, OnceLock},
};

use super::{AT_REST, Object};
use crate::geometry::{Aabb, Knot, Pose, Vec2, greater, lesser};

/// A shorter step tells no heading, in m. The slack keeps a step of exactly 0.1 m from hanging on rounding.
const LEAST_STEP: f64 = 0.1 - 1e-7;

/// A vehicle turns on no smaller radius than this share of its length.
const TIGHTEST_TURN: f64 = 0.5;
/// A step that points back by more than the angle of this cosine is driven in reverse.
const BACKWARD: f64 = -0.7;

/// Where a path comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Sent,
    /// The monitor expects it.
    Predicted,
    /// The monitor thinks it possible. The checks pass it over, and the response stays able to stop for it.
    Unlikely,
}

/// A path with a pose every `time_step` from 0, as columns of equal length.
#[derive(Clone, Copy)]
pub struct Prediction<'a> {
    pub origin: Origin,
    pub confidence: f64,
    pub time_step: f64,
    pub x: &'a [f64],
    pub y: &'a [f64],
    /// Empty: each pose faces the next.
    pub yaws: &'a [f64],
}

#[derive(Debug, Clone)]
pub struct Path {
    pub origin: Origin,
    pub confidence: f64,
    pub speeds: Range<f64>,
    /// Around its positions.
    pub(super) bounds: Aabb,
    pub(super) time_step: f64,
    pub(super) steps_per_second: f64,
    /// It is not known to stay at its end, or to go on for good.
    pub(super) ends: bool,
    pub(super) columns: Columns,
    /// The lengths of its columns.
    pub(super) poses: usize,
    pub(super) yaws: usize,
    /// Shared, since each member of a fleet gets a copy of the path.
    pub(super) derived: OnceLock<Arc<Derived>>,
}

/// Where its x, y and yaw are, one column after the other.
#[derive(Debug, Clone)]
pub(super) enum Columns {
    /// From this index on in the traffic's buffer, which spares a sent path an allocation.
    InBuffer(usize),
    /// The monitor's own paths are handed to many members of a fleet.
    Shared(Arc<[f64]>),
}

#[derive(Debug)]
pub(super) struct Derived {
    pub knots: Vec<Knot>,
    /// The velocity after the last knot.
    pub tail: Vec2,
}

impl Path {
    /// On at one speed and heading. Appends its one position to `columns`.
    pub(super) fn steady(position: Vec2, speed: f64, columns: &mut Vec<f64>) -> Self {
        let (start, derived) = (columns.len(), OnceLock::new());
        columns.extend([position.x, position.y]);
        let (time_step, steps_per_second) = (1.0, 1.0);
        Self {
            origin: Origin::Predicted,
            confidence: 1.0,
            speeds: speed..speed,
            bounds: Aabb::around([position]),
            time_step,
            steps_per_second,
            ends: false,
            columns: Columns::InBuffer(start),
            poses: 1,
            yaws: 0,
            derived,
        }
    }

    /// Of two poses or more. Appends them to `columns`. If a position is not finite, neither is the top speed.
    pub(super) fn predicted(
        &Prediction { origin, confidence, time_step, x, y, yaws }: &Prediction,
        columns: &mut Vec<f64>,
    ) -> Self {
        let start = columns.len();
        [x, y, yaws].into_iter().for_each(|column| columns.extend_from_slice(column));
        Self { yaws: yaws.len(), ..Self::through([x, y], Columns::InBuffer(start), (origin, confidence, time_step)) }
    }

    /// Of two poses or more, whose headings are right.
    pub(super) fn of_poses(origin: Origin, confidence: f64, time_step: f64, poses: &[Pose]) -> Self {
        let positions = poses.iter().map(|pose| pose.position);
        let columns: Arc<[f64]> = positions.clone().map(|it| it.x).chain(positions.map(|it| it.y)).collect();
        let (x, y) = columns.split_at(poses.len());
        let path = Self::through([x, y], Columns::Shared(Arc::clone(&columns)), (origin, confidence, time_step));
        let mut knots = Vec::with_capacity(poses.len());
        let (mut velocity, mut speed) = (Vec2::ZERO, 0.0);
        for ([from, to], step) in poses.array_windows().zip(0_u32..) {
            velocity = (to.position - from.position) * path.steps_per_second;
            speed = velocity.length();
            knots.push(Knot { at: f64::from(step) * time_step, pose: *from, speed });
        }
        knots.push(Knot { at: knots.len() as f64 * time_step, pose: poses[poses.len() - 1], speed });
        Self { derived: Arc::new(path.going_on(knots, velocity)).into(), ..path }
    }

    fn through([x, y]: [&[f64]; 2], columns: Columns, (origin, confidence, time_step): (Origin, f64, f64)) -> Self {
        let (rate, last) = (1.0 / time_step, x.len() - 1);
        let steps = squared_steps(x, y);
        let (across, up) = (extent(x), extent(y));
        let ends = Vec2::new(x[last] - x[last - 1], y[last] - y[last - 1]).length_squared()
            >= (AT_REST * time_step).powi(2) * (1.0 - 1e-6);
        Self {
            origin,
            confidence,
            speeds: (if ends { steps.start.sqrt() * rate } else { 0.0 })..steps.end.sqrt() * rate,
            bounds: Aabb { min: Vec2::new(across.start, up.start), max: Vec2::new(across.end, up.end) },
            time_step,
            steps_per_second: rate,
            ends,
            columns,
            poses: x.len(),
            yaws: 0,
            derived: OnceLock::new(),
        }
    }

    /// `buffer` is that of its traffic.
    #[inline]
    pub(super) fn columns<'a>(&'a self, buffer: &'a [f64]) -> &'a [f64] {
        match &self.columns {
            Columns::InBuffer(start) => &buffer[*start..][..2 * self.poses + self.yaws],
            Columns::Shared(columns) => columns,
        }
    }

    /// Its first pose has the object's own heading.
    pub(super) fn derive(&self, [x, y, yaws]: [&[f64]; 3], object: &Object) -> Derived {
        let (rate, own) = (self.steps_per_second, object.pose.heading);
        let mut knots = Vec::with_capacity(x.len());
        let mut position = Vec2::new(x[0], y[0]);
        let (mut at, mut step, mut length) = (0.0, Vec2::ZERO, 0.0);
        // At first each pose faces the next. A short step leaves that as it was.
        let mut facing = own;
        for (&x, &y) in x[1..].iter().zip(&y[1..]) {
            step = Vec2::new(x, y) - position;
            length = step.length();
            if length >= LEAST_STEP {
                facing = step * (1.0 / length);
            }
            knots.push(Knot { at, pose: Pose { position, heading: facing }, speed: length * rate });
            at += self.time_step;
            position = Vec2::new(x, y);
        }
        if knots.is_empty() {
            knots.push(Knot { at, pose: Pose { position, heading: own }, speed: self.speeds.end });
            return Derived { knots, tail: own * self.speeds.end };
        }
        knots.push(Knot { at, pose: Pose { position, heading: facing }, speed: length * rate });
        if yaws.is_empty() {
            turn_as_a_vehicle_can(&mut knots, object);
        } else {
            for (knot, &yaw) in knots.iter_mut().zip(yaws) {
                knot.pose.heading = Vec2::from_angle(yaw) * if object.reversing { -1.0 } else { 1.0 };
            }
            knots[0].pose.heading = first_heading(object, knots[1].pose.heading);
        }
        let heading = knots[knots.len() - 1].pose.heading;
        let onward = match yaws {
            [_, ..] if heading.dot(step) > FRAC_1_SQRT_2 * length => heading,
            _ if length < LEAST_STEP => last_direction(&knots).unwrap_or(heading),
            _ => facing,
        };
        self.going_on(knots, onward * (length * rate))
    }

    /// `velocity` is that after the last knot, unless the path stays there.
    fn going_on(&self, knots: Vec<Knot>, velocity: Vec2) -> Derived {
        Derived { knots, tail: if self.ends { velocity } else { Vec2::ZERO } }
    }
}

/// The object's own heading. A box is the same box turned about, so it may face the way that its path leads.
fn first_heading(object: &Object, onward: Vec2) -> Vec2 {
    let own = object.pose.heading;
    if object.body().is_box() && own.dot(onward) < BACKWARD { -own } else { own }
}

/// Holds the headings to what rolling on from the object's own allows: sliding sideways does not turn a body, and nor
/// does backing up.
fn turn_as_a_vehicle_can(knots: &mut [Knot], object: &Object) {
    let turn_per_metre = 1.0 / (TIGHTEST_TURN * object.body().length());
    let mut before = Pose { heading: first_heading(object, knots[0].pose.heading), ..knots[0].pose };
    for knot in knots {
        let most = before.heading.dot(knot.pose.position - before.position).abs() * turn_per_metre;
        // Most poses need no change, and then no pose waits for the one before.
        if (knot.pose.heading - before.heading).length_squared() > lesser(most * most, 1.0) {
            let wanted = knot.pose.heading * if before.heading.dot(knot.pose.heading) < BACKWARD { -1.0 } else { 1.0 };
            knot.pose.heading = if (wanted - before.heading).length_squared() <= most * most || most > PI {
                wanted
            } else {
                before.heading.rotated(Vec2::from_angle(most.copysign(before.heading.cross(wanted))))
            };
        }
        before = knot.pose;
    }
}

/// The least and the greatest of at least one value.
fn extent(values: &[f64]) -> Range<f64> {
    let (fours, rest) = values.as_chunks::<4>();
    let (mut least, mut most) = ([values[0]; 4], [values[0]; 4]);
    for four in fours {
        least = std::array::from_fn(|index| lesser(least[index], four[index]));
        most = std::array::from_fn(|index| greater(most[index], four[index]));
    }
    least.iter().chain(rest).copied().fold(values[0], lesser)..most.iter().chain(rest).copied().fold(values[0], greater)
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
