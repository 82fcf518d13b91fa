//! One possible future of an object, by time from the present frame.

use super::{
    Object,
    path::{Derived, Path},
};
use crate::geometry::{Aabb, Body, Effort, Motion, Pose, Rect, Sweep, Vec2, greater, lerp};

#[derive(Clone, Copy)]
pub struct Course<'a> {
    pub path: &'a Path,
    /// Tells it from every other course of the same traffic.
    pub number: usize,
    pub(super) object: &'a Object,
    /// The path's x, y and yaws, one after another.
    pub(super) columns: &'a [f64],
    /// How long ago the path was sent.
    pub(super) age: f64,
}

impl<'a> Course<'a> {
    #[inline]
    pub fn motion(&self) -> Motion<'a> {
        let Derived { knots, tail, .. } = self.derived();
        Motion { knots, shift: self.age, tail: *tail, top_speed: self.path.speeds.end }
    }

    /// The time of its last pose.
    pub fn last_pose(&self) -> f64 {
        (self.path.poses - 1) as f64 * self.path.time_step - self.age
    }

    /// The motion after this is extrapolated. Infinite for an object that stays at its path's end.
    pub fn known_until(&self) -> f64 {
        if self.path.ends { self.last_pose() } else { f64::INFINITY }
    }

    pub fn sweep(&self, body: Body<'a>, from: f64, to: f64) -> Sweep<'a> {
        Sweep { body, motion: self.motion(), from, to }
    }

    /// The pose and speed at a time.
    #[inline(always)]
    pub fn state_at(&self, time: f64) -> (Pose, f64) {
        let ((index, fraction), Derived { knots, tail, .. }) = (self.locate(time), self.derived());
        match knots.get(index..) {
            Some([from, to, ..]) => (from.pose.lerp(to.pose, fraction), lerp(from.speed, to.speed, fraction)),
            _ => (Pose { position: self.past_the_end(time), ..knots[knots.len() - 1].pose }, tail.length()),
        }
    }

    /// It keeps its speed and heading.
    pub fn is_steady(&self) -> bool {
        self.path.poses == 1
    }

    /// All that `body` covers on a steady course from now until a time.
    #[inline]
    pub fn steady_ground(&self, body: &Body, until: f64) -> Rect {
        let travel = self.object.speed * until / 2.0;
        let rect = body.rect_at(self.object.pose.advanced(self.object.speed * self.age + travel));
        rect.grown(Vec2::new(travel, 0.0))
    }

    /// About how many of its poses fall in so long a time.
    pub fn poses_in(&self, duration: f64) -> usize {
        ((duration * self.path.steps_per_second) as usize).min(self.path.poses)
    }

    /// Around its reference point from now until a time, or longer. It derives nothing.
    #[inline]
    pub fn reach(&self, until: f64) -> Aabb {
        if self.is_steady() {
            return self.path.bounds.joined(Aabb::around([self.past_the_end(until)]));
        }
        let beyond = if self.path.ends { greater(until - self.last_pose(), 0.0) } else { 0.0 };
        self.path.bounds.grown(self.path.speeds.end * beyond)
    }

    /// Before the end of the path, this derives nothing.
    #[inline(always)]
    pub fn position_at(&self, time: f64) -> Vec2 {
        let ((index, fraction), poses) = (self.locate(time), self.path.poses);
        if index + 1 >= poses {
            return self.past_the_end(time);
        }
        let (x, y) = (&self.columns[index..index + 2], &self.columns[poses + index..poses + index + 2]);
        Vec2::new(lerp(x[0], x[1], fraction), lerp(y[0], y[1], fraction))
    }

    /// A time from `from` to `to` before which its reference point is not within `radius` of `point`.
    /// `None` if it never is. The broad phase before anything is derived.
    #[inline]
    pub fn earliest_near(&self, point: Vec2, radius: f64, (mut from, to): (f64, f64), effort: &Effort) -> Option<f64> {
        let seconds_per_metre = 1.0 / self.path.speeds.end;
        while from <= to && effort.spend(1) {
            let apart = self.position_at(from).distance(point) - radius;
            if apart < 0.1 * radius + 0.1 {
                return Some(from);
            }
            from += apart * seconds_per_metre;
        }
        None
    }

    /// Around the poses that were given.
    pub fn bounds(&self) -> Aabb {
        self.path.bounds
    }

    /// Its positions from now until a finite time.
    pub fn trace(&self, until: f64) -> Vec<Vec2> {
        self.motion().poses(0.0, until.max(0.0)).map(|(_, pose)| pose.position).collect()
    }

    /// The step that holds a time, and how far through it. Even spacing needs no search.
    #[inline]
    fn locate(&self, time: f64) -> (usize, f64) {
        let place = (time + self.age) * self.path.steps_per_second;
        let index = place as u32;
        (index as usize, place - f64::from(index))
    }

    #[inline(always)]
    fn past_the_end(&self, time: f64) -> Vec2 {
        let poses = self.path.poses;
        let tail = if self.is_steady() { self.object.pose.heading * self.object.speed } else { self.derived().tail };
        Vec2::new(self.columns[poses - 1], self.columns[2 * poses - 1]) + tail * (time - self.last_pose())
    }

    #[inline]
    fn derived(&self) -> &'a Derived {
        self.path.derived.get_or_init(|| {
            let (x, rest) = self.columns.split_at(self.path.poses);
            let (y, yaws) = rest.split_at(self.path.poses);
            self.path.derive([x, y, yaws], self.object).into()
        })
    }
}
