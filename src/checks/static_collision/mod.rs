//! Static collision: the swept footprint against tracks, lanelets and the grid.

mod hit;
mod leaving;

use hit::{Hit, Search};

use super::{
    Action, Finding, Reason, Scene, Tenths,
    evidence::{About, Evidence, ShapeKind},
};
use crate::{
    geometry::{Extent, Pose, Rect, Vec2},
    map::{Grid, Map, Surface},
    scene::Plan,
};

/// An ego this far from a layer is probably in another coordinate frame, in m.
const FAR_FROM_MAP: f64 = 50.0;
/// Lanelets may join with a gap of 1 cm, which is no edge of the road.
const LEAST_ROAD_OVERHANG: f64 = 0.012;

#[derive(Debug, Clone)]
pub struct Params {
    pub margin: f64,
    pub stop_distance_buffer: f64,
    pub unknown_is_occupied: bool,
    pub road_overhang: f64,
}

pub fn check(scene: &Scene, params: &Params) -> Option<Finding> {
    let map = scene.map?;
    let hits = scene.plan.variants().filter_map(|plan| Some((plan, first_hit(scene, params, map, plan)?)));
    let (plan, hit) = hits.min_by(|a, b| a.1.arc_length.total_cmp(&b.1.arc_length))?;
    let footprint = plan.body.grown(Extent::all_round(params.margin));
    let distance = (hit.arc_length - params.stop_distance_buffer).max(0.0);
    scene.explain(|evidence, scene| {
        explain(evidence, scene, &hit, footprint.rect_at(plan.line.pose_at(hit.arc_length)))
    });
    let message = far_from_map(map, &hit, plan.line.pose_at(0.0)).unwrap_or_else(|| describe(&hit, params, distance));
    Some(Finding::on(plan, hit.reason, Action::Stop, distance, message))
}

fn first_hit(scene: &Scene, params: &Params, map: &Map, plan: &Plan) -> Option<Hit> {
    let search = |margins: Extent, from: f64, to: f64| {
        let mut search = Search::new(plan.line.sweep(plan.body.grown(margins), from, to), scene.effort);
        if let Some(tracks) = &map.tracks {
            search.leaving(tracks, 0.0, Reason::TrackBound);
        }
        if let Some(grid) = &map.grid {
            search.touching(grid, params.unknown_is_occupied);
        }
        if let Some(road) = &map.road {
            search.leaving(&road.surface, params.road_overhang.max(LEAST_ROAD_OVERHANG), Reason::OffRoad);
        }
        search.earliest
    };
    let (size, end) = ((plan.body.length(), plan.body.width()), plan.line.length());
    match search(Extent::all_round(params.margin), 0.0, end)? {
        hit if hit.arc_length == 0.0 => leaving::hit_after_leaving(hit, params.margin, size, end, search),
        hit => Some(hit),
    }
}

fn describe(hit: &Hit, params: &Params, stop: f64) -> String {
    let what = match hit.reason {
        Reason::TrackBound => "is over the track's bound".to_owned(),
        Reason::OffRoad => format!("is more than {} m off the road", params.road_overhang),
        _ if hit.obstacle.is_some_and(|cells| cells.half.y > 0.0) => "touches an occupied or unknown cell".to_owned(),
        _ => "is outside the grid".to_owned(),
    };
    if hit.arc_length > 0.0 {
        format!("After {} m the ego {what}: stop in {} m", Tenths(hit.arc_length), Tenths(stop))
    } else {
        format!("The ego {what} already: stop now")
    }
}

/// The commonest mistake is a map and a trajectory in different frames.
fn far_from_map(map: &Map, hit: &Hit, ego: Pose) -> Option<String> {
    if hit.obstacle.is_some() {
        return None;
    }
    let ego = ego.position;
    let surfaces = [map.tracks.as_ref(), map.road.as_ref().map(|road| &road.surface)].into_iter().flatten();
    let on_surfaces = surfaces.filter_map(|surface: &Surface| surface.point_near(ego));
    let on_grid = map.grid.as_ref().map(|grid| nearest_in(grid, ego));
    let nearest = on_surfaces.chain(on_grid).min_by(|a, b| a.distance(ego).total_cmp(&b.distance(ego)))?;
    let [x, y, map_x, map_y, apart] = [ego.x, ego.y, nearest.x, nearest.y, nearest.distance(ego)].map(Tenths);
    (apart.0 > FAR_FROM_MAP).then(|| {
        format!(
            "The ego at ({x}, {y}) is far from all of the map, whose nearest part is {apart} m away at \
             ({map_x}, {map_y}); the two are probably in different coordinate frames: stop now"
        )
    })
}

fn nearest_in(grid: &Grid, point: Vec2) -> Vec2 {
    let Rect { pose, half } = grid.extent();
    let local = pose.to_local(point);
    pose.to_world(Vec2::new(local.x.clamp(-half.x, half.x), local.y.clamp(-half.y, half.y)))
}

fn explain(evidence: &mut Evidence, scene: &Scene, hit: &Hit, footprint: Rect) {
    let about = About::finding(hit.reason, "");
    evidence.shape(about, ShapeKind::EgoFootprint, footprint.corners());
    evidence.compare(about, "distance to the hit, against braking", hit.arc_length, scene.plan.stopping_distance, "m");
    match (hit.obstacle, scene.map.and_then(|map| map.grid.as_ref())) {
        (Some(run), Some(grid)) if run.half.y > 0.0 => {
            let deepest =
                grid.cells_of(&run).min_by(|a, b| a.separation(&footprint).0.total_cmp(&b.separation(&footprint).0));
            evidence.shape(about, ShapeKind::Cell, deepest.unwrap_or(run).corners());
        }
        (Some(edge), _) => {
            evidence.shape(
                about,
                ShapeKind::Bound,
                [-edge.half.x, edge.half.x].map(|end| edge.pose.advanced(end).position),
            );
        }
        (None, _) => {}
    }
}
