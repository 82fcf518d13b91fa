//! Boxes and their motions, compared at many moments. Nothing here is the library's own geometry.

use haltline::proto::{Object, PredictedPath, Trajectory};

pub type Point = (f64, f64);

/// The time between two poses, and the time of the ego's last, in s.
pub const STEP: f64 = 0.1;
pub const PLAN_TIME: f64 = 5.0;

#[derive(Debug, Clone, Copy, Default)]
pub struct State {
    pub x: f64,
    pub y: f64,
    pub yaw: f64,
    pub speed: f64,
}

impl State {
    pub fn point(self, ahead: f64, left: f64) -> Point {
        let (sin, cos) = self.yaw.sin_cos();
        (self.x + ahead * cos - left * sin, self.y + ahead * sin + left * cos)
    }

    pub fn towards(self, other: Self, share: f64) -> Self {
        let mix = |from: f64, to: f64| from + (to - from) * share;
        Self {
            x: mix(self.x, other.x),
            y: mix(self.y, other.y),
            yaw: mix(self.yaw, other.yaw),
            speed: mix(self.speed, other.speed),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Mover {
    pub front: f64,
    pub rear: f64,
    pub width: f64,
    /// One for each step.
    pub states: Vec<State>,
}

impl Mover {
    /// With the size that `scenes::config` declares.
    pub fn ego(state_at: impl FnMut(f64) -> State) -> Self {
        Self { front: 4.0, rear: 1.0, width: 2.0, states: sampled(PLAN_TIME, state_at) }
    }

    /// Known for as long as a time margin looks past the plan's end.
    pub fn object(length: f64, width: f64, state_at: impl FnMut(f64) -> State) -> Self {
        Self { front: length / 2.0, rear: length / 2.0, width, states: sampled(PLAN_TIME + 5.5, state_at) }
    }

    pub fn at(&self, time: f64) -> State {
        let index = ((time / STEP) as usize).min(self.states.len() - 2);
        self.states[index].towards(self.states[index + 1], time / STEP - index as f64)
    }

    pub fn footprint(&self, state: State, grown: f64) -> Footprint {
        let (front, rear, side) = (self.front + grown, -self.rear - grown, self.width / 2.0 + grown);
        Footprint {
            corners: [(front, side), (rear, side), (rear, -side), (front, -side)].map(|(x, y)| state.point(x, y)),
            centre: state.point(front.midpoint(rear), 0.0),
            radius: side.hypot((front - rear) / 2.0),
        }
    }

    pub fn footprint_at(&self, time: f64, grown: f64) -> Footprint {
        self.footprint(self.at(time), grown)
    }

    pub fn trajectory(&self) -> Trajectory {
        Trajectory {
            x: self.column(|state| state.x),
            y: self.column(|state| state.y),
            yaw: self.column(|state| state.yaw),
            velocity: self.column(|state| state.speed),
            time_from_start: (0..self.states.len()).map(|step| step as f64 * STEP).collect(),
        }
    }

    pub fn as_object(&self, id: usize) -> Object {
        let (State { x, y, yaw, speed }, columns) = (self.states[0], self.trajectory());
        let path = PredictedPath { time_step: STEP, x: columns.x, y: columns.y, yaw: columns.yaw, confidence: None };
        Object {
            id: id.to_string(),
            x,
            y,
            yaw,
            velocity: speed,
            length: self.front + self.rear,
            width: self.width,
            paths: vec![path],
            ..Default::default()
        }
    }

    fn column(&self, of: fn(&State) -> f64) -> Vec<f64> {
        self.states.iter().map(of).collect()
    }
}

fn sampled(until: f64, state_at: impl FnMut(f64) -> State) -> Vec<State> {
    moments(until, STEP).map(state_at).collect()
}

pub fn moments(until: f64, step: f64) -> impl Iterator<Item = f64> + Clone {
    (0..=(until / step + 1e-6) as u32).map(move |count| f64::from(count) * step)
}

pub fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

#[derive(Clone, Copy)]
pub struct Footprint {
    /// Counter-clockwise from the front left.
    pub corners: [Point; 4],
    pub centre: Point,
    pub radius: f64,
}

impl Footprint {
    pub fn touches(&self, other: &Self) -> bool {
        let (dx, dy) = (self.centre.0 - other.centre.0, self.centre.1 - other.centre.1);
        let is_beyond =
            |a: &Self, b: &Self| a.sides().iter().any(|side| b.corners.iter().all(|it| turn(*side, *it) < 0.0));
        dx * dx + dy * dy <= (self.radius + other.radius).powi(2) && !is_beyond(self, other) && !is_beyond(other, self)
    }

    pub fn distance(&self, other: &Self) -> f64 {
        if self.touches(other) { 0.0 } else { least(other.sides().into_iter().map(|side| self.distance_to_line(side))) }
    }

    pub fn distance_to_line(&self, line: [Point; 2]) -> f64 {
        least(self.sides().into_iter().map(|side| between_lines(side, line)))
    }

    pub fn sides(&self) -> [[Point; 2]; 4] {
        [0, 1, 2, 3].map(|corner| [self.corners[corner], self.corners[(corner + 1) % 4]])
    }
}

pub fn apart(a: Point, b: Point) -> f64 {
    ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt()
}

/// Positive if the point lies to the left.
fn turn([from, to]: [Point; 2], point: Point) -> f64 {
    (to.0 - from.0) * (point.1 - from.1) - (to.1 - from.1) * (point.0 - from.0)
}

fn between_lines(a: [Point; 2], b: [Point; 2]) -> f64 {
    let straddles = |a, b: [Point; 2]| turn(a, b[0]) * turn(a, b[1]) < 0.0;
    let to_line = |point: Point, [from, to]: [Point; 2]| {
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let share = (((point.0 - from.0) * dx + (point.1 - from.1) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        apart(point, (from.0 + share * dx, from.1 + share * dy))
    };
    let ends = to_line(a[0], b).min(to_line(a[1], b)).min(to_line(b[0], a)).min(to_line(b[1], a));
    if straddles(a, b) && straddles(b, a) { 0.0 } else { ends }
}
