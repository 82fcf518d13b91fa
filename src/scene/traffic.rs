//! The objects of one frame and their predicted motion.

use std::ops::Range;

use super::{
    Course,
    path::{Path, Prediction},
};
use crate::geometry::{Body, Pose, Vec2, greater};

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
    pub(super) pose: Pose,
    pub(super) speed: f64,
    pub(super) reversing: bool,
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

/// All paths share one buffer of columns.
#[derive(Debug, Clone, Default)]
pub struct Traffic {
    objects: Vec<Object>,
    paths: Vec<Path>,
    columns: Vec<f64>,
    top_speed: f64,
}

impl Traffic {
    pub fn with_capacity(objects: usize, paths: usize, points: usize) -> Self {
        Self {
            objects: Vec::with_capacity(objects),
            paths: Vec::with_capacity(objects + paths),
            columns: Vec::with_capacity(2 * (objects + points)),
            top_speed: 0.0,
        }
    }

    pub fn add_object(&mut self, object: Object) {
        self.top_speed = greater(self.top_speed, object.speed);
        self.paths.push(Path::steady(object.pose.position, object.speed, &mut self.columns));
        self.objects.push(Object { paths: self.paths.len() - 1..self.paths.len(), ..object });
    }

    /// Adds a path to the last object, and returns a bound on its length. A path of one pose is dropped.
    /// The bound is not finite if a position is not, and this traffic must then be discarded.
    pub fn add_path(&mut self, prediction: &Prediction) -> f64 {
        let Some(object) = self.objects.last_mut().filter(|_| prediction.x.len() > 1) else { return 0.0 };
        let path = self.paths.push_mut(Path::predicted(prediction, &mut self.columns));
        object.paths.end += 1;
        self.top_speed = greater(self.top_speed, path.speeds.end);
        path.speeds.end * path.time_step * path.poses as f64
    }

    /// The objects at these indexes, with their paths.
    pub fn subset(&self, indexes: &[usize]) -> Self {
        let mut subset = Self::with_capacity(indexes.len(), 0, 0);
        for object in indexes.iter().map(|&index| &self.objects[index]) {
            let first = subset.paths.len();
            for path in &self.paths[object.paths.clone()] {
                subset.top_speed = greater(subset.top_speed, path.speeds.end);
                subset.paths.push(Path { start: subset.columns.len(), ..path.clone() });
                subset.columns.extend_from_slice(&self.columns[path.start..][..2 * path.poses + path.yaws]);
            }
            subset.objects.push(Object { paths: first..subset.paths.len(), ..object.clone() });
        }
        subset
    }

    /// Every course's number is below this.
    pub fn course_count(&self) -> usize {
        self.paths.len()
    }

    /// No object is faster, on any path.
    pub fn top_speed(&self) -> f64 {
        self.top_speed
    }

    pub fn point_count(&self) -> usize {
        self.columns.len() / 2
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
        self.course(self.object.paths.start)
    }

    /// Whether `course` starts far from the object, as a path in another coordinate frame does.
    pub fn is_detached_from(self, course: &Course) -> bool {
        const FAR: f64 = 10.0;
        let start = Vec2::new(course.columns[0], course.columns[course.path.poses]);
        (start - self.object.pose.position).length_squared()
            > (FAR + 2.0 * self.speed() * course.path.time_step).powi(2)
    }

    pub fn predicted_courses(self) -> impl Iterator<Item = Course<'a>> + Clone {
        (self.object.paths.start + 1..self.object.paths.end).map(move |number| self.course(number))
    }

    #[inline]
    fn course(self, number: usize) -> Course<'a> {
        let path = &self.traffic.paths[number];
        let columns = &self.traffic.columns[path.start..path.start + 2 * path.poses + path.yaws];
        Course { path, number, object: self.object, columns, age: self.age }
    }
}
