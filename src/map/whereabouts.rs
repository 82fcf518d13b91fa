//! What of the map lies under a point, or near it.

use super::{Map, Road};
use crate::geometry::{Aabb, Effort, Pose, Segment, Vec2};

/// A way that crosses a lanelet squarely runs neither with it nor against it.
const SQUARELY: f64 = 0.01;

impl Road {
    pub fn lanelets_at(&self, point: Vec2, effort: &Effort) -> Vec<usize> {
        let mut found = Vec::new();
        self.surface.visit(Aabb::around([point]), effort, |_, patch| {
            let holds = |corners: [Vec2; 3]| Segment::new(point, point).part_inside(&corners).is_some();
            if let Some(lanelet) = patch.lanelet.filter(|lanelet| !found.contains(lanelet))
                && self.surface.triangles(patch).any(holds)
            {
                found.push(lanelet);
            }
        });
        found
    }

    /// The cosine between a way of travel and the nearest direction that a lanelet allows there.
    pub fn alignment(&self, lanelet: usize, travel: Pose, effort: &Effort) -> f64 {
        let cosine = self.lanes.all[lanelet].centre.direction_near(travel.position, effort).dot(travel.heading);
        let opposite_lanes = &self.lanes.all[self.links.len()..];
        if opposite_lanes.binary_search_by_key(&lanelet, |lane| lane.lanelet).is_ok() { cosine.abs() } else { cosine }
    }

    /// Whether there are lanelets under a pose, and all run against it.
    pub fn runs_against(&self, travel: Pose, effort: &Effort) -> bool {
        let under = self.lanelets_at(travel.position, effort);
        !under.is_empty() && under.iter().all(|&lanelet| self.alignment(lanelet, travel, effort) < -SQUARELY)
    }
}

impl Map {
    /// From a point to the nearest layer: 0 on one. `None` if there is no layer.
    pub fn distance_from(&self, point: Vec2, effort: &Effort) -> Option<f64> {
        let surfaces = [self.tracks.as_ref(), self.road.as_ref().map(|road| &road.surface)].into_iter().flatten();
        let from_surfaces = surfaces.filter_map(|surface| {
            if surface.covers(point, 0.0, effort) {
                Some(0.0)
            } else {
                Some(surface.point_near(point)?.distance(point))
            }
        });
        let from_grid = self.grid.as_ref().map(|grid| {
            let extent = grid.extent();
            Aabb::centred(Vec2::ZERO, extent.half).distance_squared(extent.pose.to_local(point)).sqrt()
        });
        from_surfaces.chain(from_grid).reduce(f64::min)
    }
}
