//! Where to stop or slow down before a conflict.

use super::{
    areas::{Footprints, LEAST_AREA, Triangle},
    conflict::Conflict,
    hold::{Found, Hold},
};
use crate::{
    checks::{Action, Name, Tenths},
    geometry::{
        Body, Effort, Rect, Segment, Vec2,
        polygon::{Clipper, signed_area},
    },
};

pub(super) fn place(footprints: &Footprints, conflict: &Conflict) -> Found {
    let (scene, params) = (footprints.scene, footprints.params);
    let station = footprints.stations[conflict.station];
    let action = if station.arc_length < params.stop_distance - 1e-6 { Action::Stop } else { Action::Slowdown };
    let before = footprints.stations[conflict.station.saturating_sub(1)].arc_length;
    let distance = first_clear_place(footprints, station.arc_length).unwrap_or(before);
    let distance =
        if params.use_map_stop_lines { first_stop_line(footprints, distance).unwrap_or(distance) } else { distance };
    let (object_id, lanelet_id) = (conflict.object_id.to_owned(), footprints.road.id(conflict.lanelet).to_owned());
    let [after, ego_time, object_time] = [station.arc_length, station.arrival, conflict.time].map(Tenths);
    let name = Name(&object_id);
    let cause = format!(
        "After {after} m, in {ego_time} s, the ego reaches into lanelet {lanelet_id}, where {name} is in {object_time} s"
    );
    let hold = Hold {
        action,
        pose: scene.plan.reported_pose(distance),
        last_found: scene.now,
        object_id,
        lanelet_id,
        waiting_since: None,
        is_pending: false,
    };
    Found { hold, distance, cause }
}

/// The first place before `place`, and within the ego's reach, at which its nose is on a stop line of the map.
fn first_stop_line(footprints: &Footprints, place: f64) -> Option<f64> {
    /// The plan is followed in chords of this length, in m.
    const CHORD: f64 = 0.5;
    let (scene, plan) = (footprints.scene, footprints.scene.plan);
    let nose = |arc_length: f64| plan.line.pose_at(arc_length + plan.front()).position;
    let (start, reach) = (nose(plan.stopping_distance), place - plan.stopping_distance);
    let lines = scene.map?.waiting_lines.iter().take_while(|_| scene.effort.spend(1));
    let near: Vec<_> = lines.filter(|part| part.distance_squared(start) <= reach * reach).collect();
    let chords = (0..(reach / CHORD).ceil() as usize).map(|index| plan.stopping_distance + index as f64 * CHORD);
    let crossing = chords.take_while(|_| scene.effort.spend(1 + near.len())).find_map(|from| {
        let chord = Segment::new(nose(from), nose(from + CHORD));
        near.iter().filter_map(|part| chord.crossing(**part)).reduce(f64::min).map(|share| from + share * CHORD)
    });
    crossing.filter(|crossing| *crossing < place)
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
    let mut others =
        OtherLanelets { triangles: footprints.triangles_of_other_lanelets(&region), ..OtherLanelets::default() };
    let places = (1..=steps).map(|step| (conflict - step as f64 * params.precision).max(0.0));
    let mut first_clear = |body: &Body| {
        let mut affordable = places.clone().take_while(|_| !effort.is_spent());
        affordable.find(|&place| !others.overlap(&body.rect_at(plan.line.pose_at(place)), effort))
    };
    [buffered, footprints.body, plan.body].iter().find_map(&mut first_clear)
}

/// A disc of this radius is larger than the least area, in m.
const DISC: f64 = 0.01;

#[derive(Default)]
struct OtherLanelets {
    /// Ordered by lanelet.
    triangles: Vec<Triangle>,
    clipper: Clipper,
    /// What last made an area, and a step back mostly still does: a triangle, and the centre of a disc inside it.
    witness: usize,
    disc: Option<Vec2>,
}

impl OtherLanelets {
    fn overlap(&mut self, footprint: &Rect, effort: &Effort) -> bool {
        effort.spend(2);
        let covers = |centre: Vec2| {
            let local = footprint.pose.to_local(centre);
            local.x.abs() + DISC < footprint.half.x && local.y.abs() + DISC < footprint.half.y
        };
        if self.disc.is_some_and(covers)
            || (self.witness < self.triangles.len() && self.size_of(self.witness, footprint) > LEAST_AREA)
        {
            return true;
        }
        effort.spend(self.triangles.len());
        let (mut lanelet, mut area) = (usize::MAX, 0.0);
        (0..self.triangles.len()).any(|index| {
            let (owner, size) = (self.triangles[index].0, self.size_of(index, footprint));
            area = if owner == lanelet { area + size } else { size };
            (lanelet, self.witness) = (owner, index);
            area > LEAST_AREA
        })
    }

    /// Of one triangle's overlap with `footprint`. It also looks for a disc there.
    fn size_of(&mut self, triangle: usize, footprint: &Rect) -> f64 {
        let corners = &self.triangles[triangle].1;
        if !footprint.may_overlap(corners) {
            return 0.0;
        }
        let piece = self.clipper.clip(corners, footprint);
        let size = signed_area(piece);
        if size > LEAST_AREA {
            let centre = footprint
                .pose
                .to_world(piece.iter().fold(Vec2::ZERO, |sum, &it| sum + it) * (1.0 / piece.len() as f64));
            self.disc =
                Segment::ring(corners).all(|side| side.distance_squared(centre) > DISC * DISC).then_some(centre);
        }
        size
    }
}
