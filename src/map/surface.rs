//! A union of strips, as triangles in an R-tree.

use std::ops::{ControlFlow, Range};

use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{
    Strip,
    rim_cache::RimCache,
    triangulation::{FLAT, Triangle, area, triangulate},
};
use crate::geometry::{Aabb, Effort, Segment, Vec2, polygon};

const TRIANGLES_IN_PATCH: usize = 8;

pub struct Surface {
    pub(super) patches: Vec<Patch>,
    pub(super) rims: RimCache,
    /// The counter-clockwise ring of each strip, one after another.
    corners: Vec<Vec2>,
    triangles: Vec<[u32; 3]>,
    index: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

/// A few neighbouring triangles of one strip.
pub struct Patch {
    pub bounds: Aabb,
    /// Absent for a track, and for the continuation of an open end.
    pub lanelet: Option<usize>,
    triangles: Range<usize>,
    ring: Range<usize>,
}

#[derive(Default)]
pub(super) struct SurfaceBuilder {
    patches: Vec<Patch>,
    corners: Vec<Vec2>,
    triangles: Vec<[u32; 3]>,
}

impl SurfaceBuilder {
    /// Returns the strip's patches. A strip of no area has none.
    pub fn add(&mut self, strip: &Strip, lanelet: Option<usize>) -> Range<usize> {
        let ring_of = |first: &[Vec2], second: &[Vec2]| -> (Vec<Vec2>, usize) {
            (first.iter().chain(second.iter().rev()).copied().collect(), first.len())
        };
        let (mut ring, mut first_bound) = ring_of(&strip.right, &strip.left);
        if polygon::signed_area(&ring) < 0.0 {
            (ring, first_bound) = ring_of(&strip.left, &strip.right);
        }
        let (folded, proper): (Vec<_>, Vec<_>) =
            triangulate(&ring, first_bound).into_iter().partition(|&triangle| area(&ring, triangle) < -FLAT);
        let first_patch = self.patches.len();
        if proper.iter().any(|&triangle| area(&ring, triangle) > FLAT) {
            self.add_ring(&ring, &proper, lanelet);
        }
        // Any side of a folded triangle may be an edge of the ground, so each becomes a ring of its own.
        for [a, b, c] in folded {
            self.add_ring(&[ring[a], ring[c], ring[b]], &[[0, 1, 2]], lanelet);
        }
        first_patch..self.patches.len()
    }

    fn add_ring(&mut self, ring: &[Vec2], triangles: &[Triangle], lanelet: Option<usize>) {
        let first = self.corners.len();
        self.corners.extend_from_slice(ring);
        let triangles = with_every_side(triangles, ring.len());
        for patch in triangles.chunks(TRIANGLES_IN_PATCH) {
            let start = self.triangles.len();
            self.triangles.extend(patch.iter().map(|triangle| triangle.map(|corner| (first + corner) as u32)));
            let bounds = Aabb::around(patch.iter().flatten().map(|&corner| ring[corner]));
            let (triangles, ring) = (start..self.triangles.len(), first..self.corners.len());
            self.patches.push(Patch { bounds, lanelet, triangles, ring });
        }
    }

    pub fn finish(self) -> Surface {
        let entry = |(number, patch): (usize, &Patch)| GeomWithData::new(envelope(patch.bounds).into(), number);
        let index = RTree::bulk_load(self.patches.iter().enumerate().map(entry).collect());
        Surface {
            patches: self.patches,
            corners: self.corners,
            triangles: self.triangles,
            index,
            rims: RimCache::default(),
        }
    }
}

impl Surface {
    /// Visits each patch whose bounds overlap `region`, with its number.
    pub fn visit(&self, region: Aabb, effort: &Effort, mut visitor: impl FnMut(usize, &Patch)) {
        effort.spend(8);
        let _ = self.index.locate_in_envelope_intersecting_int(envelope(region), |entry| {
            visitor(entry.data, &self.patches[entry.data]);
            if effort.spend(TRIANGLES_IN_PATCH) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }

    /// Counter-clockwise, and none flat.
    pub fn triangles(&self, patch: &Patch) -> impl Iterator<Item = [Vec2; 3]> {
        let triangles = self.triangles[patch.triangles.clone()].iter();
        let triangles = triangles.map(|corners| corners.map(|corner| self.corners[corner as usize]));
        triangles.filter(|[a, b, c]| (*b - *a).cross(*c - *a) > 2.0 * FLAT)
    }

    /// The sides of the strip that belong to this patch, each with the direction of the side after it.
    pub(super) fn sides(&self, patch: &Patch) -> impl Iterator<Item = (Segment, Vec2)> {
        let ring = patch.ring.clone();
        let next = move |corner: usize| if corner + 1 == ring.end { ring.start } else { corner + 1 };
        let pairs = self.triangles[patch.triangles.clone()].iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        pairs.map(|(from, to)| (from as usize, to as usize)).filter_map(move |(from, to)| {
            let side = Segment::new(self.corners[from], self.corners[to]);
            (next(from) == to && side.span().unit().is_some()).then(|| {
                // The two bounds may share their end points.
                let onward = [next(to), next(next(to))].map(|corner| (self.corners[corner] - side.end).unit());
                (side, onward[0].or(onward[1]).unwrap_or(-side.span()))
            })
        })
    }

    /// Whether `point` is on it, or no more than `margin` outside.
    pub fn covers(&self, point: Vec2, margin: f64, effort: &Effort) -> bool {
        let mut covered = false;
        self.visit(Aabb::around([point]).grown(margin), effort, |_, patch| {
            covered = covered
                || self.triangles(patch).any(|corners| Segment::new(point, point).part_inside(&corners).is_some())
                || self.sides(patch).any(|(side, _)| side.distance_squared(point) <= margin * margin);
        });
        covered
    }

    /// A point of its edge that is among the nearest to `point`.
    pub fn point_near(&self, point: Vec2) -> Option<Vec2> {
        let patch = &self.patches[self.index.nearest_neighbor([point.x, point.y])?.data];
        let nearest = self.sides(patch).map(|(side, _)| side.at(side.nearest(point)));
        nearest.min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
    }

    /// The outline of the strip that a patch belongs to.
    pub fn outline(&self, patch: &Patch) -> &[Vec2] {
        &self.corners[patch.ring.clone()]
    }

    /// An estimate that leaves room for the index and for one rim.
    pub fn memory_bytes(&self) -> usize {
        size_of_val(&*self.corners) * 2 + size_of_val(&*self.triangles) + size_of_val(&*self.patches) * 2
    }
}

/// A side of the ring belongs to the patch whose triangle has it. Ear clipping skips repeated and collinear corners, so
/// a side that no triangle has gets a flat one. Without it the rim would have a hole.
fn with_every_side(triangles: &[Triangle], corners: usize) -> Vec<Triangle> {
    let (next, mut owned) = (|corner: usize| (corner + 1) % corners, vec![false; corners]);
    for (from, to) in triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
        owned[from] |= next(from) == to;
    }
    let flat = (0..corners).filter(|&corner| !owned[corner]).map(|corner| [corner, next(corner), next(corner)]);
    triangles.iter().copied().chain(flat).collect()
}

pub(super) fn envelope(bounds: Aabb) -> AABB<[f64; 2]> {
    AABB::from_corners([bounds.min.x, bounds.min.y], [bounds.max.x, bounds.max.y])
}
