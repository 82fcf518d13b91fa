//! Where the ego's footprints meet an object's immediate path.

use super::Params;
use crate::{
    checks::Scene,
    geometry::{Pose, Rect, Segment, Vec2, polygon::Clipper},
    scene::Tracked,
};

/// The strip that an object is about to cover, as a row of rectangles, and the ego's collision point with it.
pub(super) fn immediate_path(
    scene: &Scene,
    params: &Params,
    object: Tracked,
    stop_is_active: bool,
) -> (Vec<Rect>, Option<Vec2>) {
    let extra_width = params.extra_object_width + if stop_is_active { 2.0 * params.hysteresis } else { 0.0 };
    let length = object.speed() * params.time_horizon;
    let straight = strip_ahead(object, length, extra_width);
    let point = collision_point(scene, params, &straight);
    // One that keeps to its lane or its curve is not about to go straight on.
    let Some(poses) = point.and_then(|_| (scene.way_kept_by)(object, length)) else {
        return (vec![straight], point.map(|(_, point)| point));
    };
    let noses: Vec<Vec2> = poses.iter().map(|pose| pose.to_world(object.body().nose())).collect();
    let widened = |rect: Rect| Rect { half: Vec2::new(rect.half.x, straight.half.y), ..rect };
    let strip: Vec<Rect> = Segment::chain(&noses).map(|segment| widened(segment.rect())).collect();
    let points = strip.iter().filter_map(|part| collision_point(scene, params, part));
    let nearest = points.min_by(|a, b| a.0.total_cmp(&b.0));
    (strip, nearest.map(|(_, point)| point))
}

/// A rectangle from the object's front edge on.
pub(super) fn strip_ahead(object: Tracked, length: f64, extra_width: f64) -> Rect {
    let (pose, body) = (object.pose(), object.body());
    let nose = Pose { position: pose.to_world(body.nose()), ..pose };
    Rect { pose: nose.advanced(length / 2.0), half: Vec2::new(length, body.width() + extra_width) * 0.5 }
}

/// The least arc length and its corner, of the overlaps of `path` with the footprints that face it.
fn collision_point(scene: &Scene, params: &Params, path: &Rect) -> Option<(f64, Vec2)> {
    let (body, stations) = (&scene.plan.body, scene.plan.stations());
    // No corner of a footprint lies farther back along the line than this, unless the line doubles back beside it.
    let lag = body.length() - scene.plan.front() + body.width();
    let (mut best, mut least, mut onward) = (None::<Vec2>, f64::INFINITY, Vec2::ZERO);
    let mut clipper = Clipper::default();
    scene.effort.spend(stations.len() / 4);
    for station in stations.iter().filter(|station| station.pose.heading.dot(path.pose.heading) < params.opposed_cosine)
    {
        if station.arc_length - lag > least || scene.effort.is_spent() {
            break;
        }
        let footprint = body.rect_at(station.pose);
        if !footprint.overlaps(path) {
            continue;
        }
        for &corner in clipper.clip(&footprint.corners(), path) {
            let corner = path.pose.to_world(corner);
            // What lies ahead of the best corner, along the line there, is farther along.
            if best.is_some_and(|best| (corner - best).dot(onward) > 0.1 * corner.distance(best) || corner == best) {
                continue;
            }
            let pass = station.arc_length - 2.0 * body.radius()..station.arc_length + 2.0 * body.radius();
            let arc_length = scene.plan.line.project_within(corner, pass, scene.effort).arc_length;
            if arc_length < least {
                let [before, after] = [-0.01, 0.01].map(|step| scene.plan.line.pose_at(arc_length + step).position);
                (best, least, onward) = (Some(corner), arc_length, (after - before).unit().unwrap_or(Vec2::ZERO));
            }
        }
    }
    best.map(|point| (least, point))
}
