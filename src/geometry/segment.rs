//! A straight piece of line.

use std::ops::Range;

use super::{Aabb, Pose, Rect, Vec2};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment {
    pub start: Vec2,
    pub end: Vec2,
}

impl Segment {
    pub fn new(start: Vec2, end: Vec2) -> Self {
        Self { start, end }
    }

    /// The segments between consecutive `points`.
    pub fn chain(points: &[Vec2]) -> impl Iterator<Item = Self> + Clone {
        points.windows(2).map(|pair| Self::new(pair[0], pair[1]))
    }

    pub fn chain_length(points: &[Vec2]) -> f64 {
        Self::chain(points).map(|segment| segment.span().length()).sum()
    }

    /// The sides of a polygon.
    pub fn ring(corners: &[Vec2]) -> impl Iterator<Item = Self> + Clone {
        Self::chain(corners).chain(corners.last().map(|&last| Self::new(last, corners[0])))
    }

    pub fn span(self) -> Vec2 {
        self.end - self.start
    }

    pub fn at(self, fraction: f64) -> Vec2 {
        self.start.lerp(self.end, fraction)
    }

    pub fn aabb(self) -> Aabb {
        Aabb::around([self.start, self.end])
    }

    /// As a rectangle of no width.
    pub fn rect(self) -> Rect {
        let pose = Pose { position: self.at(0.5), heading: self.span().unit().unwrap_or(Vec2::X) };
        Rect { pose, half: Vec2::new(self.span().length() / 2.0, 0.0) }
    }

    /// How far along it the point nearest to `point` is, from 0 to 1.
    pub fn nearest(self, point: Vec2) -> f64 {
        let (along, whole) = ((point - self.start).dot(self.span()), self.span().length_squared());
        if along <= 0.0 {
            0.0
        } else if along >= whole {
            1.0
        } else {
            along / whole
        }
    }

    pub fn distance_squared(self, point: Vec2) -> f64 {
        (point - self.start - self.span() * self.nearest(point)).length_squared()
    }

    /// How far along it `other` crosses. Parallel segments never cross.
    pub fn crossing(self, other: Self) -> Option<f64> {
        let (turn, between) = (self.span().cross(other.span()), other.start - self.start);
        let (own, theirs) = (between.cross(other.span()) / turn, between.cross(self.span()) / turn);
        let within = |fraction: f64| (-1e-9..=1.0 + 1e-9).contains(&fraction);
        (within(own) && within(theirs)).then(|| own.clamp(0.0, 1.0))
    }

    /// The part inside a convex, counter-clockwise polygon, as fractions of the length.
    pub fn part_inside(self, convex: &[Vec2]) -> Option<Range<f64>> {
        let mut part = 0.0_f64..1.0_f64;
        for side in Self::ring(convex) {
            // The hair of slack puts a segment along the seam of two polygons inside both, not inside neither.
            let slack = 1e-7 * (side.span().x.abs() + side.span().y.abs());
            let [first, last] = [self.start, self.end].map(|point| side.span().cross(point - side.start) + slack);
            match (first < 0.0, last < 0.0) {
                (true, true) => return None,
                (true, false) => part.start = part.start.max(first / (first - last)),
                (false, true) => part.end = part.end.min(first / (first - last)),
                (false, false) => {}
            }
        }
        (part.start <= part.end).then_some(part)
    }

    /// The part within `radius` of `other`, as fractions of the length.
    pub fn part_near(self, other: Self, radius: f64) -> Option<Range<f64>> {
        let beside = other.span().unit().and_then(|along| {
            let out = along.left() * radius;
            self.part_inside(&[other.start - out, other.end - out, other.end + out, other.start + out])
        });
        // The whole is convex, so its three parts join up.
        [beside, self.part_in_disc(other.start, radius), self.part_in_disc(other.end, radius)]
            .into_iter()
            .flatten()
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    fn part_in_disc(self, centre: Vec2, radius: f64) -> Option<Range<f64>> {
        let (to_centre, whole) = (centre - self.start, self.span().length_squared());
        let half_squared = radius * radius * whole - self.span().cross(to_centre).powi(2);
        if half_squared <= 0.0 {
            return None;
        }
        let (middle, half) = (self.span().dot(to_centre) / whole, half_squared.sqrt() / whole);
        let part = (middle - half).max(0.0)..(middle + half).min(1.0);
        (part.start <= part.end).then_some(part)
    }
}
