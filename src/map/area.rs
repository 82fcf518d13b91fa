//! Ground that is road but no lane.

use geo::{LineString, Polygon, TriangulateEarcut};

use super::Strip;
use crate::geometry::Vec2;

/// Ear clipping can take quadratic time.
pub const MOST_CORNERS: usize = 10_000;

/// Strips that together cover a polygon. `outline` and each hole have three corners or more.
pub fn area_strips(outline: &[Vec2], holes: &[Vec<Vec2>]) -> Vec<Strip> {
    let origin = outline[0];
    let ring =
        |corners: &[Vec2]| -> LineString { corners.iter().map(|&it| it - origin).map(|it| (it.x, it.y)).collect() };
    let polygon = Polygon::new(ring(outline), holes.iter().map(|hole| ring(hole)).collect());
    let strip = |triangle: geo::Triangle| {
        let [a, b, c] = triangle.to_array().map(|corner| origin + Vec2::new(corner.x, corner.y));
        Strip::new(vec![a], vec![b, c])
    };
    polygon.earcut_triangles().into_iter().map(strip).collect()
}
