//! A box along the axes, for broad phases.

use super::{Vec2, greater, lesser};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Aabb {
    pub min: Vec2,
    pub max: Vec2,
}

impl Aabb {
    /// Holds nothing and overlaps nothing.
    pub const EMPTY: Self =
        Self { min: Vec2::new(f64::INFINITY, f64::INFINITY), max: Vec2::new(f64::NEG_INFINITY, f64::NEG_INFINITY) };

    pub fn around(points: impl IntoIterator<Item = Vec2>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.joined(Self { min: point, max: point }))
    }

    pub fn centred(centre: Vec2, half: Vec2) -> Self {
        Self { min: centre - half, max: centre + half }
    }

    pub fn joined(self, other: Self) -> Self {
        Self {
            min: Vec2::new(lesser(self.min.x, other.min.x), lesser(self.min.y, other.min.y)),
            max: Vec2::new(greater(self.max.x, other.max.x), greater(self.max.y, other.max.y)),
        }
    }

    pub fn grown(self, margin: f64) -> Self {
        let margin = Vec2::new(margin, margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn centre(self) -> Vec2 {
        self.min.lerp(self.max, 0.5)
    }

    pub fn half(self) -> Vec2 {
        (self.max - self.min) * 0.5
    }

    pub fn overlaps(self, other: Self) -> bool {
        (self.min.x <= other.max.x)
            & (other.min.x <= self.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.y <= self.max.y)
    }

    /// 0 if they overlap.
    pub fn gap_squared(self, other: Self) -> f64 {
        Self::centred(self.centre(), self.half() + other.half()).distance_squared(other.centre())
    }

    /// 0 inside.
    pub fn distance_squared(self, point: Vec2) -> f64 {
        let (below, above) = (self.min - point, point - self.max);
        Vec2::new(greater(greater(below.x, above.x), 0.0), greater(greater(below.y, above.y), 0.0)).length_squared()
    }
}
