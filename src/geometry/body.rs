//! A rigid shape in its own frame.

use super::{Aabb, Effort, Knot, Pose, Rect, Vec2, greater, polygon, squared_turn_of_chord};

/// How far a box reaches from its reference point.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Extent {
    pub front: f64,
    pub rear: f64,
    pub left: f64,
    pub right: f64,
}

impl Extent {
    pub fn all_round(margin: f64) -> Self {
        Self { front: margin, rear: margin, left: margin, right: margin }
    }

    pub fn ahead_and_aside(front: f64, side: f64) -> Self {
        Self { front, rear: 0.0, left: side, right: side }
    }
}

/// A box, or a polygon with the box around it.
#[derive(Debug, Clone, Copy)]
pub struct Body<'a> {
    centre: Vec2,
    half: Vec2,
    radius: f64,
    /// Empty for a box.
    outline: &'a [Vec2],
}

/// How far apart two bodies are at least. 0 or less: they overlap.
pub(super) struct Gap {
    pub distance: f64,
    /// A direction in which their boxes are that far apart, if there is one.
    pub axis: Option<Vec2>,
}

impl<'a> Body<'a> {
    pub(super) fn boxed(centre: Vec2, half: Vec2) -> Self {
        let radius = Vec2::new(centre.x.abs() + half.x, centre.y.abs() + half.y).length();
        Self { centre, half, radius, outline: &[] }
    }

    pub fn of_extent(extent: Extent) -> Self {
        Self::boxed(Vec2::ZERO, Vec2::ZERO).grown(extent)
    }

    /// The polygon may be concave.
    pub fn of_outline(outline: &'a [Vec2]) -> Self {
        let bounds = Aabb::around(outline.iter().copied());
        Self::boxed(bounds.centre(), bounds.half()).with_outline(outline)
    }

    /// `outline` must fit the box. It lets an owner keep the box and the corners apart.
    pub fn with_outline(self, outline: &[Vec2]) -> Body<'_> {
        Body { centre: self.centre, half: self.half, radius: self.radius, outline }
    }

    /// Its box, grown.
    pub fn grown(&self, by: Extent) -> Body<'static> {
        let shift = Vec2::new(by.front - by.rear, by.left - by.right) * 0.5;
        Body::boxed(self.centre + shift, self.half + Vec2::new(by.front + by.rear, by.left + by.right) * 0.5)
    }

    /// Its box, seen from the opposite heading.
    pub fn turned_about(&self) -> Body<'static> {
        Body { centre: -self.centre, half: self.half, radius: self.radius, outline: &[] }
    }

    pub fn is_box(&self) -> bool {
        self.outline.is_empty()
    }

    pub fn length(&self) -> f64 {
        2.0 * self.half.x
    }

    pub fn width(&self) -> f64 {
        2.0 * self.half.y
    }

    /// The middle of its box's front edge.
    pub fn nose(&self) -> Vec2 {
        Vec2::new(self.centre.x + self.half.x, self.centre.y)
    }

    /// No part is farther than this from the reference point.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// How far its box reaches from the reference point, along and across.
    pub fn farthest_corner(&self) -> Vec2 {
        Vec2::new(self.centre.x.abs() + self.half.x, self.centre.y.abs() + self.half.y)
    }

    /// How far its box reaches from the reference point along a unit vector of its own frame.
    #[inline]
    pub(super) fn reach_along(&self, axis: Vec2) -> f64 {
        self.centre.dot(axis) + self.half.x * axis.x.abs() + self.half.y * axis.y.abs()
    }

    #[inline]
    pub fn rect_at(&self, pose: Pose) -> Rect {
        Rect { pose: Pose { position: pose.to_world(self.centre), ..pose }, half: self.half }
    }

    /// A rectangle around all that it covers on the way from `first` through `knots` to `last`.
    pub fn bounds_through(&self, first: Pose, knots: &[Knot], last: Pose) -> Rect {
        let frame = knots.get(knots.len() / 2).map_or(first, |middle| middle.pose);
        let in_frame = |pose: Pose| {
            let heading = pose.heading.unrotated(frame.heading);
            let (cos, sin) = (heading.x.abs(), heading.y.abs());
            let half = Vec2::new(self.half.x * cos + self.half.y * sin, self.half.x * sin + self.half.y * cos);
            Aabb::centred(frame.to_local(pose.position) + self.centre.rotated(heading), half)
        };
        let (mut bounds, mut before, mut widest_chord) = (in_frame(first).joined(in_frame(last)), first.heading, 0.0);
        for knot in knots {
            bounds = bounds.joined(in_frame(knot.pose));
            widest_chord = greater(widest_chord, (knot.pose.heading - before).length_squared());
            before = knot.pose.heading;
        }
        widest_chord = greater(widest_chord, (last.heading - before).length_squared());
        // Between two poses a corner swings out by at most radius · turn² / 8.
        Rect::in_frame(frame, bounds.grown(self.radius * squared_turn_of_chord(widest_chord) / 8.0))
    }

    /// Bounds in `frame` of all that it covers through `knots`: looser than `bounds_through`, and cheaper.
    #[inline]
    pub fn rough_bounds(&self, frame: Pose, knots: &[Knot]) -> Aabb {
        let places = Aabb::around(knots.iter().map(|knot| frame.to_local(knot.pose.position)));
        let headings = Aabb::around(knots.iter().map(|knot| knot.pose.heading));
        let (mean, half) = (headings.centre().unrotated(frame.heading), headings.half());
        // Between two knots a heading swings past their chord by under the square of half of that.
        let spread = half.x + half.y + half.length_squared();
        let along = Vec2::new(
            mean.x.abs() * self.half.x + mean.y.abs() * self.half.y,
            mean.y.abs() * self.half.x + mean.x.abs() * self.half.y,
        );
        let body = Aabb::centred(self.centre.rotated(mean), along).grown(self.radius * spread);
        Aabb { min: places.min + body.min, max: places.max + body.max }
    }

    pub fn corners_at(&self, pose: Pose) -> Vec<Vec2> {
        if self.is_box() {
            return self.rect_at(pose).corners().to_vec();
        }
        self.outline.iter().map(|&corner| pose.to_world(corner)).collect()
    }

    #[inline]
    pub fn overlaps(&self, pose: Pose, other: &Body, other_pose: Pose, effort: &Effort) -> bool {
        self.gap(pose, other, other_pose, effort).distance <= 0.0
    }

    #[inline(always)]
    pub(super) fn gap(&self, pose: Pose, other: &Body, other_pose: Pose, effort: &Effort) -> Gap {
        let (distance, axis) = self.rect_at(pose).separation(&other.rect_at(other_pose));
        if distance > 0.0 || (self.is_box() && other.is_box()) {
            return Gap { distance, axis: Some(axis) };
        }
        Gap { distance: self.exact_distance(pose, other, other_pose, effort), axis: None }
    }

    #[inline(never)]
    fn exact_distance(&self, pose: Pose, other: &Body, other_pose: Pose, effort: &Effort) -> f64 {
        if !effort.spend(self.outline.len().max(4) * other.outline.len().max(4)) {
            return 0.0;
        }
        polygon::distance(&self.corners_at(pose), &other.corners_at(other_pose))
    }
}

impl Rect {
    /// Its shape, to stand at `self.pose`.
    pub fn body(&self) -> Body<'static> {
        Body::boxed(Vec2::ZERO, self.half)
    }
}
