//! A place and a heading.

use super::Vec2;

/// The heading is a unit vector, which keeps trigonometry off the per-frame path.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pose {
    pub position: Vec2,
    pub heading: Vec2,
}

impl Pose {
    pub fn new(x: f64, y: f64, yaw: f64) -> Self {
        Self { position: Vec2::new(x, y), heading: Vec2::from_angle(yaw) }
    }

    pub fn to_world(self, local: Vec2) -> Vec2 {
        self.position + local.rotated(self.heading)
    }

    pub fn to_local(self, world: Vec2) -> Vec2 {
        (world - self.position).unrotated(self.heading)
    }

    /// Moved straight ahead.
    pub fn advanced(self, distance: f64) -> Self {
        Self { position: self.position + self.heading * distance, ..self }
    }

    /// Turned about, if `about` holds.
    pub fn turned_about_if(self, about: bool) -> Self {
        if about { Self { heading: -self.heading, ..self } } else { self }
    }

    /// The position moves straight, and the heading turns evenly the short way round.
    #[inline]
    pub fn lerp(self, to: Self, fraction: f64) -> Self {
        Self { position: self.position.lerp(to.position, fraction), heading: turn(self.heading, to.heading, fraction) }
    }
}

#[inline]
fn turn(from: Vec2, to: Vec2, fraction: f64) -> Vec2 {
    // Up to 0.2 rad the chord is within 0.0002 rad of an even turn.
    if from.dot(to) < 0.98 {
        return turn_widely(from, to, fraction);
    }
    let chord = from.lerp(to, fraction);
    // The series of 1/√x about 1, good to 1e-6 here, saves a root and a division.
    let short = 1.0 - chord.length_squared();
    chord * (1.0 + short * (0.5 + 0.375 * short))
}

#[cold]
fn turn_widely(from: Vec2, to: Vec2, fraction: f64) -> Vec2 {
    from.rotated(Vec2::from_angle(from.angle_to(to) * fraction))
}
