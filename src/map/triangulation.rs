//! Cutting a strip into triangles.

use geo::{LineString, Polygon, TriangulateEarcut};

use crate::geometry::{Vec2, polygon::signed_area};

/// Ear clipping can take quadratic time.
const MOST_CORNERS_FOR_EAR_CLIPPING: usize = 2_000;
/// A triangle with less area has no orientation to speak of, in m².
pub(super) const FLAT: f64 = 1e-9;

pub(super) type Triangle = [usize; 3];

/// Triangles that cover a counter-clockwise ring whose first `first_bound` corners are one bound.
///
/// If all are counter-clockwise they cover exactly what the ring winds around, also where a track crosses itself.
/// Only a ring that twists yields clockwise ones.
pub(super) fn triangulate(ring: &[Vec2], first_bound: usize) -> Vec<Triangle> {
    let folded = |triangles: &[Triangle]| -> f64 { triangles.iter().map(|&it| (-area(ring, it)).max(0.0)).sum() };
    let span = |triangle: Triangle, ends: [usize; 2]| ring[triangle[ends[0]]].distance(ring[triangle[ends[1]]]);
    let mut best = zip_bounds(ring.len(), first_bound, |on_first, on_second| {
        match (area(ring, on_first) >= -FLAT, area(ring, on_second) >= -FLAT) {
            (first, second) if first != second => first,
            _ => span(on_first, [1, 2]) <= span(on_second, [0, 1]),
        }
    });
    if folded(&best) <= FLAT {
        return best;
    }
    let second_bound = ring.len() - first_bound;
    let in_step = zip_bounds(ring.len(), first_bound, |[first, _, second], _| {
        first * second_bound <= (ring.len() - 1 - second) * first_bound
    });
    if folded(&in_step) < folded(&best) {
        best = in_step;
    }
    if folded(&best) > FLAT
        && let Some(ears) = clip_ears(ring)
    {
        return ears;
    }
    best
}

pub(super) fn area(ring: &[Vec2], triangle: Triangle) -> f64 {
    signed_area(&triangle.map(|corner| ring[corner]))
}

/// Walks both bounds from their starts. `prefers_first` picks between the triangles that a step on each would add.
fn zip_bounds(corners: usize, first_bound: usize, prefers_first: impl Fn(Triangle, Triangle) -> bool) -> Vec<Triangle> {
    let (mut first, mut second) = (0, corners - 1);
    let mut triangles = Vec::with_capacity(corners);
    while first + 1 < second {
        let (on_first, on_second) = ([first, first + 1, second], [first, second - 1, second]);
        if second == first_bound || (first + 1 < first_bound && prefers_first(on_first, on_second)) {
            triangles.push(on_first);
            first += 1;
        } else {
            triangles.push(on_second);
            second -= 1;
        }
    }
    triangles
}

/// `None` unless the triangles add up to the ring, which they do not if it twists.
fn clip_ears(ring: &[Vec2]) -> Option<Vec<Triangle>> {
    if ring.len() > MOST_CORNERS_FOR_EAR_CLIPPING {
        return None;
    }
    let outline: LineString = ring.iter().map(|&corner| corner - ring[0]).map(|near| (near.x, near.y)).collect();
    let corners = Polygon::new(outline, Vec::new()).earcut_triangulation().triangle_indices;
    let triangles = corners.chunks_exact(3).map(|corners| {
        let [a, b, c] = [0, 1, 2].map(|corner| corners[corner] % ring.len());
        if area(ring, [a, b, c]) < 0.0 { [a, c, b] } else { [a, b, c] }
    });
    let triangles: Vec<Triangle> = triangles.collect();
    let covered: f64 = triangles.iter().map(|&triangle| area(ring, triangle)).sum();
    ((covered - signed_area(ring)).abs() < 1e-6).then_some(triangles)
}
