//! A rectangle at any angle.

use super::{Aabb, Pose, Vec2};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rect {
    /// Its centre, and the direction of its length.
    pub pose: Pose,
    /// Half its length and half its width.
    pub half: Vec2,
}

impl Rect {
    /// The rectangle that `local` is in the frame of `pose`.
    pub fn in_frame(pose: Pose, local: Aabb) -> Self {
        Self { pose: Pose { position: pose.to_world(local.centre()), ..pose }, half: local.half() }
    }

    pub fn of_aabb(bounds: Aabb) -> Self {
        Self { pose: Pose { position: bounds.centre(), heading: Vec2::X }, half: bounds.half() }
    }

    /// By `by.x` at each end and `by.y` at each side.
    #[inline]
    pub fn grown(self, by: Vec2) -> Self {
        Self { half: self.half + by, ..self }
    }

    /// False if one of its sides has the whole triangle beyond it.
    #[inline]
    pub fn may_overlap(&self, &[a, b, c]: &[Vec2; 3]) -> bool {
        let local = [self.pose.to_local(a), self.pose.to_local(b), self.pose.to_local(c)];
        Aabb::around(local).overlaps(Aabb::centred(Vec2::ZERO, self.half))
    }

    /// Counter-clockwise.
    pub fn corners(&self) -> [Vec2; 4] {
        let Vec2 { x, y } = self.half;
        [(x, y), (-x, y), (-x, -y), (x, -y)].map(|(x, y)| self.pose.to_world(Vec2::new(x, y)))
    }

    /// Half its size along the unit vector `axis`.
    pub fn half_along(&self, axis: Vec2) -> f64 {
        self.half.x * self.pose.heading.dot(axis).abs() + self.half.y * self.pose.heading.cross(axis).abs()
    }

    pub fn aabb(&self) -> Aabb {
        Aabb::centred(self.pose.position, Vec2::new(self.half_along(Vec2::X), self.half_along(Vec2::X.left())))
    }

    /// Its bounds in the frame of `pose`.
    pub fn aabb_in(&self, pose: Pose) -> Aabb {
        let half = Vec2::new(self.half_along(pose.heading), self.half_along(pose.heading.left()));
        Aabb::centred(pose.to_local(self.pose.position), half)
    }

    /// The widest gap along any side's normal, and that normal, pointing at `other`.
    /// The gap is never more than the true distance, and 0 or less exactly when the two overlap.
    #[inline]
    pub fn separation(&self, other: &Self) -> (f64, Vec2) {
        let (own, theirs) = (self.pose.heading, other.pose.heading);
        let between = other.pose.position - self.pose.position;
        let (cos, sin) = (own.dot(theirs).abs(), own.cross(theirs).abs());
        let along = |axis: Vec2, halves: f64| (between.dot(axis).abs() - halves, axis);
        let wider = |a: (f64, Vec2), b: (f64, Vec2)| if b.0 > a.0 { b } else { a };
        let (gap, axis) = wider(
            wider(
                along(own, self.half.x + other.half.x * cos + other.half.y * sin),
                along(own.left(), self.half.y + other.half.x * sin + other.half.y * cos),
            ),
            wider(
                along(theirs, other.half.x + self.half.x * cos + self.half.y * sin),
                along(theirs.left(), other.half.y + self.half.x * sin + self.half.y * cos),
            ),
        );
        (gap, axis * 1.0_f64.copysign(between.dot(axis)))
    }

    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        let turn = other.pose.heading.unrotated(self.pose.heading);
        let (between, cos, sin) = (other.pose.position - self.pose.position, turn.x.abs(), turn.y.abs());
        let meet = |a: &Self, b: &Self| {
            let local = between.unrotated(a.pose.heading);
            (local.x.abs() <= a.half.x + b.half.x * cos + b.half.y * sin)
                & (local.y.abs() <= a.half.y + b.half.x * sin + b.half.y * cos)
        };
        meet(self, other) & meet(other, self)
    }
}
