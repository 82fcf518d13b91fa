//! Where the ego may come to rest: in nobody's way, and across no lane that crosses or joins its own.

use std::{f64::consts::FRAC_1_SQRT_2, ops::Range};

use super::{
    crossings::{LATER, across, crossed_later, merged},
    diagram::Diagram,
    orders::{SPARE, firm_stopping_distance},
    rollout::Rollout,
    way::{Cell, Way},
};
use crate::{
    checks::Scene,
    geometry::{Rect, Vec2},
    map::{Lane, Lanes},
    scene::{ObjectKind, Origin, Tracked, Vehicle},
};

/// Traffic on a lane covers this share of its width.
const USED_WIDTH: f64 = 0.7;
/// A junction begins with the ego's lanelet, if that starts within this many vehicle lengths of the first crossing.
/// Others take a vehicle past that point to have claimed the junction.
const ENTRY_WITHIN: f64 = 2.5;
/// A vehicle that turns into the ego's road cuts the corner by up to this many of its lengths.
const ROOM_TO_TURN: f64 = 1.5;
/// A vehicle that stands is left this many of its lengths to set off in.
const ROOM_TO_SET_OFF: f64 = 2.5;

/// A stretch is near from this long before the ego would have to brake for it, in s. The ego is well through it if
/// that is this long before the horizon.
const SOON: f64 = 2.0;

/// The time between frames, in s.
const USUAL_PERIOD: f64 = 0.1;

pub(super) const KINDS: usize = 4;

/// The stretches of the line that are no place to wait, of four kinds. Those of one kind are in order and apart.
pub(super) struct NoWaiting {
    traffic: Vec<Range<f64>>,
    /// Those across lanes again, from where their junction begins. An ego that is past that still stays out of the lanes.
    /// Without lanes, what a crossing vehicle may sweep if it turns.
    junctions: Vec<Range<f64>>,
    /// Before a vehicle that stands: if it waits for the ego there, and the ego for it, they wait for ever.
    blocking: Vec<Range<f64>>,
    /// What sent paths will really cover after the horizon. An ego that is within their margins, or in the way of
    /// someone who has passed by then, still stays out of that.
    covered: Vec<Range<f64>>,
}

impl NoWaiting {
    pub fn new(scene: &Scene, diagram: &Diagram) -> Self {
        let Diagram { params, horizon, .. } = *diagram;
        let mut zones = used_by_traffic(scene, diagram);
        let lanes = scene.map.and_then(|map| map.road.as_ref()).map(|road| &road.lanes);
        let crossing = |ground: Rect| across(scene, diagram, ground);
        let mut junctions = Vec::new();
        if let Some(lanes) = lanes.filter(|_| params.keep_junctions_clear) {
            let Nearby { grounds, lanelet_starts } = Nearby::lanes(scene, diagram, lanes);
            let reach = ENTRY_WITHIN * scene.plan.body.length();
            let from_entry = |zone: Range<f64>| {
                let entries = lanelet_starts.iter().filter(|&&start| start <= zone.start && start > zone.start - reach);
                entries.copied().reduce(f64::max).unwrap_or(zone.start)..zone.end
            };
            let across_lanes = merged(grounds.into_iter().filter_map(crossing).collect());
            junctions.extend(across_lanes.iter().cloned().map(from_entry));
            zones.extend(across_lanes);
        } else if params.keep_junctions_clear {
            junctions.extend(diagram.ways.iter().filter_map(|way| swept_by_a_turn(scene, way)));
        }
        let blocking = ahead_of_standing_vehicles(scene, diagram).into_iter().filter_map(crossing).collect();
        let joined = diagram.ways.iter().filter_map(|way| way.joining.as_ref()?.driven_later(scene, way, horizon));
        let covered = joined.chain(crossed_later(scene, diagram).by_sent_paths.iter().cloned()).collect();
        Self {
            traffic: merged(zones),
            junctions: merged(junctions),
            blocking: merged(blocking),
            covered: merged(covered),
        }
    }

    /// For each kind, the start of the stretch that holds a place.
    pub fn starts_around(&self, distance: f64) -> [Option<f64>; KINDS] {
        let holds = |zone: &&Range<f64>| zone.start < distance && distance < zone.end;
        [&self.traffic, &self.junctions, &self.blocking, &self.covered]
            .map(|zones| zones.iter().find(holds).map(|zone| zone.start))
    }
}

/// Whether the ego is about to enter a stretch where it cannot wait, and is not well through it by the horizon.
/// Only sent paths are worth following farther than that.
pub(super) fn hides_an_exit(scene: &Scene, diagram: &Diagram, rollout: &Rollout) -> bool {
    let is_sent = |object: Tracked| object.predicted_courses().any(|course| course.path.origin == Origin::Sent);
    if !diagram.params.extrapolate || !scene.objects().any(is_sent) {
        return false;
    }
    let speed = rollout.speed_at(SOON).max(scene.plan.braking.speed);
    let near = speed * SOON + speed * speed / (2.0 * scene.vehicle.comfortable_deceleration);
    let far = rollout.end() - speed * SOON;
    merged(used_by_traffic(scene, diagram)).iter().any(|zone| zone.start < near && zone.end > far)
}

/// The stretches that others use, within the horizon or after it.
fn used_by_traffic(scene: &Scene, diagram: &Diagram) -> Vec<Range<f64>> {
    let doubt = doubt_of_rest(scene.vehicle);
    let used_by = |way: &Way| {
        let ends = way.cells.iter().map(|cell| way.with_margins(cell).end + doubt);
        way.entry..ends.chain(end_after(diagram.horizon, way, scene, diagram)).fold(0.0, f64::max)
    };
    let moving = diagram.ways.iter().filter(|way| !way.stands() && !way.cells.is_empty());
    moving.map(used_by).chain(crossed_later(scene, diagram).by_anyone.iter().cloned()).collect()
}

/// The junction of a vehicle that crosses. With no lanes to tell, it may turn into the ego's road instead.
fn swept_by_a_turn(scene: &Scene, way: &Way) -> Option<Range<f64>> {
    let may_turn = way.object.kind() == ObjectKind::Vehicle && !way.is_sent() && !way.stands();
    let crosses = |cell: &Cell| cell.touches() && cell.alignment.abs() < FRAC_1_SQRT_2;
    (may_turn && way.cells.iter().any(crosses)).then(|| {
        let room = (ROOM_TO_TURN * way.object.body().length()).min(ENTRY_WITHIN * scene.plan.body.length());
        // Its edge is a guess, so part of that room is better than none.
        let soonest = firm_stopping_distance(scene) + SPARE * scene.vehicle.scale;
        (way.entry - room).max(soonest).min(way.entry)..way.exit()
    })
}

/// Slow brakes overshoot a limit, and each frame aims anew to make up for it. So over this much before its place of rest
/// the ego may be later than its roll-out, and must not count on being out of someone's way in time.
fn doubt_of_rest(vehicle: &Vehicle) -> f64 {
    let lag = vehicle.comfortable_deceleration / vehicle.max_jerk + USUAL_PERIOD;
    2.0 * vehicle.comfortable_deceleration * lag * lag
}

/// How far along the line a sent path leads that is still on it at the horizon. An ego that waits ahead of someone who
/// joins its lane would be run into.
fn end_after(horizon: f64, way: &Way, scene: &Scene, diagram: &Diagram) -> Option<f64> {
    let last = way.cells.last().filter(|last| way.is_sent() && last.during.end >= horizon - 1e-6)?;
    let ground = way.course.sweep(way.object.body(), horizon, horizon + LATER).bounds(scene.effort);
    let straight_on = diagram.corridor.last_touch(way.ego, (&ground.body(), ground.pose), last.wide.start);
    // One who comes in at a slant will not go straight on across the line, but along it.
    let along = if last.alignment > FRAC_1_SQRT_2 { way.course.state_at(horizon).1 * LATER } else { 0.0 };
    Some(straight_on.max(last.wide.end + along))
}

/// Of those that stand in the ego's way.
fn ahead_of_standing_vehicles(scene: &Scene, diagram: &Diagram) -> Vec<Rect> {
    let standing = diagram.ways.iter().filter(|way| way.stands() && way.object.kind() == ObjectKind::Vehicle);
    let strips = standing.filter_map(|way| {
        let body = way.object.body();
        let poses = (scene.way_kept_by)(way.object, ROOM_TO_SET_OFF * body.length())?;
        Some(poses.into_iter().skip(1).map(move |pose| body.rect_at(pose)))
    });
    strips.flatten().collect()
}

/// What the lanes near the line mean for it.
#[derive(Default)]
struct Nearby {
    /// What traffic covers on lanes that are not the ego's and do not branch off from it.
    grounds: Vec<Rect>,
    /// Where the ego's front gets to the start of the others.
    lanelet_starts: Vec<f64>,
}

impl Nearby {
    fn lanes(scene: &Scene, diagram: &Diagram, lanes: &Lanes) -> Self {
        let mut nearby = Self::default();
        lanes.visit(diagram.corridor.bounds, scene.effort, |stretch| {
            let lane = &lanes.all[stretch.lane];
            let half_width = Vec2::new(0.0, USED_WIDTH * lane.half_width);
            let all = stretch.segments.clone().map(|number| lane.centre.segment(number).rect());
            let widened = all.map(|rect| rect.grown(half_width));
            let mut near = widened.filter(|ground| diagram.corridor.may_touch(ground)).peekable();
            if near.peek().is_some() {
                match start_on_the_line(scene, lane) {
                    Some(start) => nearby.lanelet_starts.push(start - scene.plan.front()),
                    None => nearby.grounds.extend(near),
                }
            }
        });
        nearby
    }
}

fn start_on_the_line(scene: &Scene, lane: &Lane) -> Option<f64> {
    let first = lane.centre.segment(0);
    let place = scene.plan.line.project(first.start, scene.effort);
    let heading = scene.plan.line.pose_at(place.arc_length).heading;
    let leads_its_way = first.span().unit().is_some_and(|it| it.dot(heading) > 0.8);
    (place.lateral_distance() < lane.half_width && leads_its_way).then_some(place.arc_length)
}
