//! Where to stop or slow down before a conflict.

use super::{
    areas::{Footprints, LEAST_AREA},
    conflict::Conflict,
    hold::{Found, Hold},
};
use crate::{
    checks::{Action, Name, Tenths},
    geometry::{
        Body, Effort, Rect, Vec2,
        polygon::{Clipper, signed_area},
    },
};

pub(super) fn place(footprints: &Footprints, conflict: &Conflict) -> Found {
    let (scene, params) = (footprints.scene, footprints.params);
    let station = footprints.stations[conflict.station];
    let action = if station.arc_length < params.stop_distance - 1e-6 { Action::Stop } else { Action::Slowdown };
    let before = footprints.stations[conflict.station.saturating_sub(1)].arc_length;
    let distance = first_clear_place(footprints, station.arc_length).unwrap_or(before);
    let (object_id, lanelet_id) = (conflict.object_id.to_owned(), footprints.road.id(conflict.lanelet).to_owned());
    let [after, ego_time, object_time] = [station.arc_length, station.arrival, conflict.time].map(Tenths);
    let name = Name(&object_id);
    let cause = format!(
        "After {after} m, in {ego_time} s, the ego reaches into lanelet {lanelet_id}, where {name} is in {object_time} s"
    );
    let hold = Hold { action, pose: scene.plan.reported_pose(distance), last_found: scene.now, object_id, lanelet_id };
    Found { hold, distance, cause }
}

/// Steps back from `conflict` with three footprints in turn, each smaller than the one before.
fn first_clear_place(footprints: &Footprints, conflict: f64) -> Option<f64> {
    let (plan, params, effort) = (footprints.scene.plan, footprints.params, footprints.scene.effort);
    let steps = ((conflict - plan.stopping_distance + 1e-6) / params.precision) as usize;
    if steps == 0 {
        return None;
    }
    let buffered = footprints.body.grown(params.buffers);
    let region = plan.line.sweep(buffered, plan.stopping_distance.min(conflict), conflict).bounds(effort);
    let mut others = OtherLanelets {
        triangles: footprints.triangles_of_other_lanelets(&region),
        clipper: Clipper::default(),
        witness: 0,
    };
    let places = (1..=steps).map(|step| (conflict - step as f64 * params.precision).max(0.0));
    let mut first_clear = |body: &Body| {
        let mut affordable = places.clone().take_while(|_| !effort.is_spent());
        affordable.find(|&place| !others.overlap(&body.rect_at(plan.line.pose_at(place)), effort))
    };
    [buffered, footprints.body, plan.body].iter().find_map(&mut first_clear)
}

struct OtherLanelets {
    /// Ordered by lanelet.
    triangles: Vec<(usize, [Vec2; 3])>,
    clipper: Clipper,
    /// The triangle that last made an area. A step back, it mostly still does.
    witness: usize,
}

impl OtherLanelets {
    fn overlap(&mut self, footprint: &Rect, effort: &Effort) -> bool {
        let mut size_of = |corners: &[Vec2; 3]| signed_area(self.clipper.clip(corners, footprint));
        effort.spend(2);
        if self.triangles.get(self.witness).is_some_and(|(_, corners)| size_of(corners) > LEAST_AREA) {
            return true;
        }
        effort.spend(self.triangles.len());
        let (mut lanelet, mut area, mut largest) = (usize::MAX, 0.0, 0.0);
        let mut found = false;
        for (index, (owner, corners)) in self.triangles.iter().enumerate() {
            let size = size_of(corners);
            area = if *owner == lanelet { area + size } else { size };
            lanelet = *owner;
            found |= area > LEAST_AREA;
            if size > largest {
                (largest, self.witness) = (size, index);
            }
        }
        found
    }
}
