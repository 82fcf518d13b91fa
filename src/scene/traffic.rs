//! The objects of one frame and their predicted motion.

use std::{f64::consts::FRAC_PI_2, ops::Range};

use super::AT_REST;
use crate::geometry::{Body, Knot, Motion, Pose, Sweep, Vec2, greater, lesser};

/// A shorter step tells no heading, in m.
const LEAST_STEP: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ObjectKind {
    Vehicle,
    /// A pedestrian, or anything else.
    Other,
}

/// A reversing object is stored turned about, so every heading is the way that it moves.
#[derive(Debug, Clone)]
pub struct Object {
    id: String,
    kind: ObjectKind,
    pose: Pose,
    speed: f64,
    reversing: bool,
    bounds: Body<'static>,
    outline: Vec<Vec2>,
    /// The first keeps its speed and heading. The rest are predicted.
    paths: Range<usize>,
}

impl Object {
    pub fn new(id: String, kind: ObjectKind, pose: Pose, velocity: f64, body: Body, mut outline: Vec<Vec2>) -> Self {
        let reversing = velocity < 0.0;
        if reversing {
            outline.iter_mut().for_each(|corner| *corner = -*corner);
        }
        let bounds = if outline.is_empty() { body } else { Body::of_outline(&outline) }.with_outline(&[]);
        let pose = pose.turned_about_if(reversing);
        Self { id, kind, pose, speed: velocity.abs(), reversing, bounds, outline, paths: 0..0 }
    }
}

#[derive(Debug, Clone)]
struct Path {
    confidence: f64,
    knots: Range<usize>,
    tail_speed: f64,
    speeds: Range<f64>,
    top_turn_rate: f64,
}

/// All paths share one buffer of knots.
#[derive(Debug, Clone, Default)]
pub struct Traffic {
    objects: Vec<Object>,
    paths: Vec<Path>,
    knots: Vec<Knot>,
}

impl Traffic {
    pub fn with_capacity(objects: usize, paths: usize, points: usize) -> Self {
        Self {
            objects: Vec::with_capacity(objects),
            paths: Vec::with_capacity(objects + paths),
            knots: Vec::with_capacity(objects + points),
        }
    }

    pub fn add_object(&mut self, object: Object) {
        let (speed, knots) = (object.speed, self.knots.len()..self.knots.len() + 1);
        self.knots.push(Knot { at: 0.0, pose: object.pose, speed });
        self.objects.push(Object { paths: self.paths.len()..self.paths.len() + 1, ..object });
        self.paths.push(Path { confidence: 1.0, knots, tail_speed: speed, speeds: speed..speed, top_turn_rate: 0.0 });
    }

    /// Adds a path to the last object, and returns its length. Without `yaws`, each pose faces the next.
    pub fn add_path(&mut self, confidence: f64, time_step: f64, (x, y): (&[f64], &[f64]), yaws: &[f64]) -> f64 {
        let Some(object) = self.objects.last_mut().filter(|_| x.len() > 1) else { return 0.0 };
        let (first, rate) = (self.knots.len(), 1.0 / time_step);
        let (mut heading, mut time, mut length) = (object.pose.heading, 0.0, 0.0);
        let mut speeds = f64::INFINITY..0.0;
        self.knots.extend(x.windows(2).zip(y.windows(2)).map(|(x, y)| {
            let step = Vec2::new(x[1] - x[0], y[1] - y[0]);
            let distance = step.length();
            // The slack keeps a step of exactly 0.1 m from hanging on rounding.
            if distance >= LEAST_STEP - 1e-7 {
                heading = step * (1.0 / distance);
            }
            let knot =
                Knot { at: time, pose: Pose { position: Vec2::new(x[0], y[0]), heading }, speed: distance * rate };
            speeds = lesser(speeds.start, knot.speed)..greater(speeds.end, knot.speed);
            time += time_step;
            length += distance;
            knot
        }));
        let speed = self.knots[self.knots.len() - 1].speed;
        let position = Vec2::new(x[x.len() - 1], y[y.len() - 1]);
        self.knots.push(Knot { at: time, pose: Pose { position, heading }, speed });
        let knots = &mut self.knots[first..];
        for (knot, &yaw) in knots.iter_mut().zip(yaws) {
            knot.pose = Pose { heading: Vec2::from_angle(yaw), ..knot.pose }.turned_about_if(object.reversing);
        }
        let chord = |pair: &[Knot]| (pair[1].pose.heading - pair[0].pose.heading).length_squared();
        let top_turn_rate = knots.windows(2).map(chord).fold(0.0, greater).sqrt() * FRAC_PI_2 * rate;
        let tail_speed = if speed < AT_REST { 0.0 } else { speed };
        speeds.start = speeds.start.min(tail_speed);
        self.paths.push(Path { confidence, knots: first..self.knots.len(), tail_speed, speeds, top_turn_rate });
        object.paths.end += 1;
        length
    }

    pub fn point_count(&self) -> usize {
        self.knots.len()
    }

    /// The objects as they are `age` seconds after they were sent.
    pub fn aged(&self, age: f64) -> impl Iterator<Item = Tracked<'_>> + Clone {
        self.objects.iter().map(move |object| Tracked { traffic: self, object, age })
    }
}

/// An object at the present frame's time.
#[derive(Clone, Copy)]
pub struct Tracked<'a> {
    traffic: &'a Traffic,
    object: &'a Object,
    age: f64,
}

impl<'a> Tracked<'a> {
    pub fn id(self) -> &'a str {
        &self.object.id
    }

    pub fn kind(self) -> ObjectKind {
        self.object.kind
    }

    pub fn pose(self) -> Pose {
        self.object.pose.advanced(self.object.speed * self.age)
    }

    pub fn speed(self) -> f64 {
        self.object.speed
    }

    pub fn body(self) -> Body<'a> {
        self.object.bounds.with_outline(&self.object.outline)
    }

    /// On at its speed and heading, known without end.
    pub fn steady_course(self) -> Course<'a> {
        Course { known_until: f64::INFINITY, ..self.course(&self.traffic.paths[self.object.paths.start]) }
    }

    pub fn predicted_courses(self) -> impl Iterator<Item = Course<'a>> + Clone {
        self.traffic.paths[self.object.paths.clone()][1..].iter().map(move |path| self.course(path))
    }

    fn course(self, path: &Path) -> Course<'a> {
        let knots = &self.traffic.knots[path.knots.clone()];
        let motion = Motion { knots, shift: self.age, tail_speed: path.tail_speed, top_speed: path.speeds.end };
        Course {
            motion,
            confidence: path.confidence,
            known_until: if path.tail_speed == 0.0 { f64::INFINITY } else { motion.last_knot() },
            least_speed: path.speeds.start,
            top_turn_rate: path.top_turn_rate,
        }
    }
}

/// One possible future of an object, by time from the present frame.
#[derive(Clone, Copy)]
pub struct Course<'a> {
    pub motion: Motion<'a>,
    pub confidence: f64,
    /// The motion after this is extrapolated. Infinite for an object that stays at its path's end.
    pub known_until: f64,
    pub least_speed: f64,
    pub top_turn_rate: f64,
}

impl<'a> Course<'a> {
    pub fn sweep(&self, body: Body<'a>, from: f64, to: f64) -> Sweep<'a> {
        Sweep { body, motion: self.motion, from, to }
    }

    /// Its positions from now until a finite time.
    pub fn trace(&self, until: f64) -> Vec<Vec2> {
        self.motion.poses(0.0, until.max(0.0)).map(|(_, pose)| pose.position).collect()
    }
}
