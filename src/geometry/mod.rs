//! Points, shapes, motions and lines in the plane. Nothing here knows of driving.
//!
//! Every formula works on differences of coordinates, so UTM-sized ones lose nothing that matters.

mod aabb;
mod body;
mod chords;
mod contact;
mod directions;
mod effort;
mod motion;
mod nearest;
pub mod polygon;
mod polyline;
mod pose;
#[cfg(test)]
pub mod random;
mod rect;
mod rects;
mod segment;
mod sweep;
#[cfg(test)]
mod tests;
mod touches;
mod vec2;

pub use aabb::Aabb;
pub use body::{Body, Extent};
pub use chords::Chords;
pub use contact::first_contact;
pub use directions::directions;
pub use effort::Effort;
pub use motion::{Knot, Motion, Moving, Walk};
pub use nearest::{Approach, Passage, boundary};
pub use polyline::{Polyline, Projection};
pub use pose::Pose;
pub use rect::Rect;
pub(crate) use rects::vectorised;
pub use rects::{BATCH, Column, Loaded, Rects};
pub use segment::Segment;
pub use sweep::Sweep;
pub use touches::{LONGEST_TOUCH, Touches};
pub use vec2::Vec2;

/// The value `fraction` of the way from `from` to `to`.
pub fn lerp(from: f64, to: f64, fraction: f64) -> f64 {
    from + (to - from) * fraction
}

/// `f64::min` without its care for NaN, which validation has ruled out: one instruction, and it vectorises.
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The counterpart of [`lesser`].
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// No less than the squared angle between two unit vectors, from their squared distance, and nearly that for small angles.
fn squared_turn_of_chord(chord_squared: f64) -> f64 {
    chord_squared * (1.0 + 0.143 * chord_squared).powi(2)
}
