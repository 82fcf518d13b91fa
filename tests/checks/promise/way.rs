//! Poses, boxes and curves. Nothing here is the library's own geometry.

use geo::{Intersects, LineString, Polygon};

const SPACING: f64 = 0.25;

#[derive(Debug, Clone, Copy, Default)]
pub struct Place {
    pub x: f64,
    pub y: f64,
    pub yaw: f64,
}

impl Place {
    pub fn moved(self, ahead: f64, left: f64) -> Self {
        let (sin, cos) = self.yaw.sin_cos();
        Self { x: self.x + ahead * cos - left * sin, y: self.y + ahead * sin + left * cos, ..self }
    }

    pub fn turned(self, angle: f64) -> Self {
        Self { yaw: self.yaw + angle, ..self }
    }

    pub fn distance(self, other: Self) -> f64 {
        (other.x - self.x).hypot(other.y - self.y)
    }

    /// How far `other` lies ahead.
    pub fn lead_of(self, other: Self) -> f64 {
        (other.x - self.x) * self.yaw.cos() + (other.y - self.y) * self.yaw.sin()
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Footprint {
    pub centre: Place,
    pub length: f64,
    pub width: f64,
}

impl Footprint {
    pub fn grown(self, margin: f64) -> Self {
        Self { length: self.length + 2.0 * margin, width: self.width + 2.0 * margin, ..self }
    }

    pub fn touches(self, other: Self) -> bool {
        let reach = (self.length.hypot(self.width) + other.length.hypot(other.width)) / 2.0;
        self.centre.distance(other.centre) <= reach && self.polygon().intersects(&other.polygon())
    }

    fn polygon(self) -> Polygon {
        let corners = [(0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)].map(|(ahead, left)| {
            let corner = self.centre.moved(ahead * self.length, left * self.width);
            (corner.x, corner.y)
        });
        Polygon::new(LineString::from(corners.to_vec()), vec![])
    }
}

/// A curve by distance, which goes straight on past both ends.
pub struct Way(Vec<Place>);

impl Way {
    pub fn straight(start: Place) -> Self {
        Self(vec![start])
    }

    pub fn winding(start: Place, length: f64, curvature_at: impl Fn(f64) -> f64) -> Self {
        let mut places = vec![start];
        for step in 0..(length / SPACING) as usize {
            let half_turn = curvature_at(step as f64 * SPACING) * SPACING / 2.0;
            places.push(places[step].turned(half_turn).moved(SPACING, 0.0).turned(half_turn));
        }
        Self(places)
    }

    pub fn at(&self, distance: f64) -> Place {
        let index = ((distance / SPACING) as usize).min(self.0.len() - 1);
        let (from, rest) = (self.0[index], distance - index as f64 * SPACING);
        let turn = self.0.get(index + 1).map_or(0.0, |to| (to.yaw - from.yaw) * rest.max(0.0) / SPACING);
        from.turned(turn / 2.0).moved(rest, 0.0).turned(turn / 2.0)
    }
}
