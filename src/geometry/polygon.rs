//! Polygons as slices of corners, without the first repeated.

use super::{Rect, Segment, Vec2, lesser};

/// Positive when the corners run counter-clockwise.
pub fn signed_area(corners: &[Vec2]) -> f64 {
    Segment::chain(corners).map(|side| (side.start - corners[0]).cross(side.span())).sum::<f64>() / 2.0
}

/// Whether the sides wind around `point`. They may be concave or cross each other.
pub fn contains(corners: &[Vec2], point: Vec2) -> bool {
    let winding = |side: Segment| match (side.start.y <= point.y, side.end.y <= point.y) {
        (true, false) => i32::from(side.span().cross(point - side.start) > 0.0),
        (false, true) => -i32::from(side.span().cross(point - side.start) < 0.0),
        _ => 0,
    };
    Segment::ring(corners).map(winding).sum::<i32>() != 0
}

/// The distance between two polygons of any shape; 0 if they overlap, also when one lies wholly inside the other.
pub fn distance(a: &[Vec2], b: &[Vec2]) -> f64 {
    let holds = |outer: &[Vec2], inner: &[Vec2]| inner.first().is_some_and(|&corner| contains(outer, corner));
    if holds(a, b) || holds(b, a) {
        return 0.0;
    }
    let mut least = f64::INFINITY;
    for one in Segment::ring(a) {
        for other in Segment::ring(b) {
            if one.crossing(other).is_some() {
                return 0.0;
            }
            least = lesser(least, lesser(one.distance_squared(other.start), other.distance_squared(one.start)));
        }
    }
    least.sqrt()
}

/// Cuts polygons down to rectangles, and keeps its buffers from one to the next.
pub struct Clipper {
    kept: Vec<Vec2>,
    spare: Vec<Vec2>,
}

impl Default for Clipper {
    /// With room for what a rectangle leaves of a rectangle.
    fn default() -> Self {
        Self { kept: Vec::with_capacity(8), spare: Vec::with_capacity(8) }
    }
}

impl Clipper {
    /// The part of a polygon inside `window`, in the window's frame; empty if there is none.
    /// A concave polygon's parts stay joined by slivers of no area.
    pub fn clip(&mut self, corners: &[Vec2], window: &Rect) -> &[Vec2] {
        self.kept.clear();
        self.kept.extend(corners.iter().map(|&corner| window.pose.to_local(corner)));
        let half = window.half;
        self.keep(|point| half.y - point.y);
        self.keep(|point| half.y + point.y);
        self.keep(|point| half.x - point.x);
        self.keep(|point| half.x + point.x);
        &self.kept
    }

    fn keep(&mut self, depth: impl Fn(Vec2) -> f64) {
        let Some(mut before) = self.kept.last().copied() else { return };
        if self.kept.iter().all(|&corner| depth(corner) >= 0.0) {
            return;
        }
        self.spare.clear();
        for &corner in &self.kept {
            let (from, to) = (depth(before), depth(corner));
            if (from < 0.0) != (to < 0.0) {
                self.spare.push(before.lerp(corner, from / (from - to)));
            }
            if to >= 0.0 {
                self.spare.push(corner);
            }
            before = corner;
        }
        std::mem::swap(&mut self.kept, &mut self.spare);
    }
}
