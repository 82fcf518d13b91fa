//! The objects of one frame and their predicted motion.

use std::sync::Arc;

use super::{
    Course, Object, ObjectKind,
    path::{Columns, Origin, Path, Prediction},
};
use crate::geometry::{Body, Pose, Vec2, greater};

/// A path that starts this far from its object, in m, and two steps more, is in another coordinate frame.
const DETACHED: f64 = 10.0;
/// One that starts nearer is moved onto the object, and finds back to where it was sent by this much for each metre.
const EASING: f64 = 0.05;
const ON_THE_OBJECT: f64 = 0.01;

/// All paths that were sent share one buffer of columns.
#[derive(Debug, Clone, Default)]
pub struct Traffic {
    objects: Vec<Object>,
    paths: Vec<Path>,
    columns: Vec<f64>,
    /// Of the paths whose columns are not in that buffer.
    shared_points: usize,
    top_speed: f64,
    /// The number of its first course.
    first_number: usize,
}

impl Traffic {
    pub fn with_capacity(objects: usize, paths: usize, points: usize) -> Self {
        Self {
            objects: Vec::with_capacity(objects),
            paths: Vec::with_capacity(objects + paths),
            columns: Vec::with_capacity(2 * (objects + points)),
            ..Self::default()
        }
    }

    /// Empty, for objects whose courses are numbered on from those of `self`.
    pub fn continuation(&self) -> Self {
        let pathless = self.objects.iter().filter(|object| object.paths.len() == 1).count();
        Self { first_number: self.course_count(), ..Self::with_capacity(pathless, 2 * pathless, 0) }
    }

    pub fn add_object(&mut self, object: Object) {
        self.top_speed = greater(self.top_speed, object.speed);
        self.paths.push(Path::steady(object.pose.position, object.speed, &mut self.columns));
        self.objects.push(Object { paths: self.paths.len() - 1..self.paths.len(), ..object });
    }

    /// Adds a path to the last object, and returns a bound on its length. A path of one pose is dropped, and so is a
    /// detached one.
    /// The bound is not finite if a position may not be. If one is not, this traffic must be discarded.
    pub fn add_path(&mut self, prediction: &Prediction) -> f64 {
        let Some(object) = self.objects.last_mut().filter(|_| prediction.x.len() > 1) else { return 0.0 };
        let offset = object.pose.position - Vec2::new(prediction.x[0], prediction.y[0]);
        if is_detached(offset, object.velocity.abs(), prediction.time_step) {
            return f64::INFINITY;
        }
        let path = if offset.length_squared() > ON_THE_OBJECT * ON_THE_OBJECT {
            let [x, y] = moved_by(offset, prediction);
            Path::predicted(&Prediction { x: &x, y: &y, ..*prediction }, &mut self.columns)
        } else {
            Path::predicted(prediction, &mut self.columns)
        };
        let path = self.paths.push_mut(path);
        object.paths.end += 1;
        self.top_speed = greater(self.top_speed, path.speeds.end);
        path.speeds.end * path.time_step * path.poses as f64
    }

    /// Adds a path of the monitor's own to the last object: two poses or more, which face the way of travel.
    pub fn add_poses(&mut self, origin: Origin, confidence: f64, time_step: f64, poses: &[Pose]) {
        let Some(object) = self.objects.last_mut() else { return };
        let path = self.paths.push_mut(Path::of_poses(origin, confidence, time_step, poses));
        self.shared_points += poses.len();
        object.paths.end += 1;
        self.top_speed = greater(self.top_speed, path.speeds.end);
    }

    /// The objects at these indexes, with their paths.
    pub fn subset(&self, indexes: &[usize]) -> Self {
        let mut subset = Self::with_capacity(indexes.len(), 0, 0);
        indexes.iter().for_each(|&index| subset.add_copy(self, index));
        subset
    }

    /// Adds the object of other traffic that has this index, with its paths.
    pub fn add_copy(&mut self, other: &Self, index: usize) {
        let (object, first) = (&other.objects[index], self.paths.len());
        for path in &other.paths[object.paths.clone()] {
            self.top_speed = greater(self.top_speed, path.speeds.end);
            if let Columns::InBuffer(start) = &mut self.paths.push_mut(path.clone()).columns {
                *start = self.columns.len();
                self.columns.extend_from_slice(path.columns(&other.columns));
            } else {
                self.shared_points += path.poses;
            }
        }
        self.objects.push(Object { paths: first..self.paths.len(), ..object.clone() });
    }

    pub fn object_count(&self) -> usize {
        self.objects.len()
    }

    /// About how much it holds on the heap, with the poses that have been derived so far.
    pub fn bytes(&self) -> usize {
        let objects = self.objects.iter().map(|it| size_of::<Object>() + it.id.len() + size_of_val(&it.outline[..]));
        let derived = self.paths.iter().filter_map(|path| path.derived.get()).map(|it| size_of_val(&it.knots[..]));
        objects.chain(derived).sum::<usize>() + size_of_val(&self.paths[..]) + self.point_count() * size_of::<Vec2>()
    }

    /// Every course's number is below this.
    pub fn course_count(&self) -> usize {
        self.first_number + self.paths.len()
    }

    /// No object is faster, on any path.
    pub fn top_speed(&self) -> f64 {
        self.top_speed
    }

    pub fn point_count(&self) -> usize {
        self.columns.len() / 2 + self.shared_points
    }

    /// The objects as they are `age` seconds after they were sent.
    pub fn aged(&self, age: f64) -> impl DoubleEndedIterator<Item = Tracked<'_>> + Clone {
        self.objects.iter().map(move |object| Tracked { traffic: self, object, age })
    }
}

/// Whether a path that starts this far from its object is too far off to be its own.
pub fn is_detached(offset: Vec2, speed: f64, time_step: f64) -> bool {
    offset.length_squared() > (DETACHED + 2.0 * speed * time_step).powi(2)
}

/// The columns of a path whose start is moved by `offset`. The move fades with the distance travelled.
fn moved_by(offset: Vec2, path: &Prediction) -> [Vec<f64>; 2] {
    let (mut share, mut before) = (1.0, Vec2::new(path.x[0], path.y[0]));
    let fading = EASING / offset.length();
    let moved = path.x.iter().zip(path.y).map(|(&x, &y)| {
        let point = Vec2::new(x, y);
        share = greater(share - fading * point.distance(std::mem::replace(&mut before, point)), 0.0);
        (x + offset.x * share, y + offset.y * share)
    });
    let (x, y) = moved.unzip();
    [x, y]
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

    pub fn shared_id(self) -> Arc<str> {
        Arc::clone(&self.object.id)
    }

    /// The object as it was sent.
    pub fn sent(self) -> &'a Object {
        self.object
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
        self.object.body()
    }

    /// On at its speed and heading, known without end.
    pub fn steady_course(self) -> Course<'a> {
        self.course(self.object.paths.start)
    }

    pub fn predicted_courses(self) -> impl Iterator<Item = Course<'a>> + Clone {
        (self.object.paths.start + 1..self.object.paths.end).map(move |number| self.course(number))
    }

    #[inline]
    fn course(self, number: usize) -> Course<'a> {
        let path = &self.traffic.paths[number];
        let columns = path.columns(&self.traffic.columns);
        Course { path, number: self.traffic.first_number + number, object: self.object, columns, age: self.age }
    }
}
