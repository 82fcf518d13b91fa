//! Which objects of a fleet's scene can matter to one member.
//!
//! The bound is wide on purpose. An object may go any way, since a prediction may follow a lane round a bend, and every
//! distance that any check adds is counted. A check that comes to look farther must widen it.

use crate::{
    geometry::{Segment, Vec2},
    monitor::{Frame, Monitor},
    proto,
    scene::{Braking, Tracked, Trajectory},
};

/// Out of lane follows an object without paths this long, in s.
const LANE_HORIZON: f64 = 10.0;
/// An object may come this much early, in s, and get this much faster, in m/s.
const EARLY: f64 = 1.0;
const SPEED_GAIN: f64 = 8.0;
/// Covers the overrun of a short plan, and small margins, in m.
const SLACK: f64 = 10.0;

/// A rectangle along the axes around some points.
#[derive(Clone, Copy)]
struct Bounds {
    low: Vec2,
    high: Vec2,
}

impl Bounds {
    fn around(first: Vec2, rest: impl IntoIterator<Item = Vec2>) -> Self {
        rest.into_iter().fold(Self { low: first, high: first }, |Self { low, high }, point| Self {
            low: Vec2::new(low.x.min(point.x), low.y.min(point.y)),
            high: Vec2::new(high.x.max(point.x), high.y.max(point.y)),
        })
    }

    fn distance_squared(&self, other: &Self) -> f64 {
        let (before, after) = (self.low - other.high, other.low - self.high);
        Vec2::new(before.x.max(after.x).max(0.0), before.y.max(after.y).max(0.0)).length_squared()
    }
}

/// Where an object is or is said to go, and how fast.
pub(super) struct ObjectReach {
    places: Bounds,
    radius: f64,
    top_speed: f64,
}

impl ObjectReach {
    pub(super) fn new(object: Tracked, paths: &[proto::PredictedPath]) -> Self {
        let points = paths.iter().flat_map(|path| path.x.iter().zip(&path.y)).map(|(&x, &y)| Vec2::new(x, y));
        let speeds = object.predicted_courses().map(|course| course.path.speeds.end);
        Self {
            places: Bounds::around(object.pose().position, points),
            radius: object.body().radius(),
            top_speed: speeds.fold(object.speed(), f64::max) + SPEED_GAIN,
        }
    }
}

/// Whether an object can cause or change a finding in `frame`, whose plan is `plan`.
pub(super) fn can_matter(monitor: &Monitor, frame: &Frame, plan: &Trajectory) -> impl Fn(&ObjectReach) -> bool + use<> {
    let params = &monitor.params;
    let vehicle = &params.vehicle;
    let profile = frame.profile;
    let way = Bounds::around(frame.ego.map_or(plan.points[0], |ego| ego.pose.position), plan.points.iter().copied());
    let ego_speed = top_speed(plan).max(frame.ego.map_or(0.0, |ego| ego.velocity.abs())).max(1.0);
    let stopping = Braking::new(vehicle, ego_speed, frame.ego.map_or(0.0, |ego| ego.acceleration.abs())).distance();
    let mut margin = SLACK + stopping + vehicle.front.max(vehicle.rear) + vehicle.width + vehicle.lateral_offset.abs();
    let mut horizon = 0.0_f64;
    let mut factor = 1.0_f64;
    if let Some(rss) = &params.rss {
        horizon = rss.time_horizon;
        factor = factor.max(profile.hysteresis_factor.unwrap_or(rss.hysteresis_factor));
    }
    if let Some(stop) = &params.dynamic_obstacle_stop {
        horizon = horizon.max(stop.time_horizon);
        margin += stop.extra_object_width + stop.hysteresis;
    }
    if let Some(lane) = params.out_of_lane.as_ref().filter(|_| monitor.map.as_ref().is_some_and(|it| it.road.is_some()))
    {
        let offsets = lane.extra_offsets;
        horizon = horizon.max(LANE_HORIZON);
        margin += offsets.front.max(offsets.rear) + offsets.left.max(offsets.right) + lane.extra_object_width;
    }
    move |object| {
        let kept_apart = profile.required_distance(ego_speed.max(object.top_speed), 0.0) + profile.lateral_distance;
        // Twice the radius, since a strip or an extension starts from the corners of the box around an outline.
        let reach = margin + 2.0 * object.radius + object.top_speed * (horizon + EARLY) + factor * kept_apart;
        way.distance_squared(&object.places) <= reach * reach
    }
}

fn top_speed(plan: &Trajectory) -> f64 {
    let timed = Segment::chain(&plan.points).zip(plan.times.windows(2)).filter(|(_, times)| times[1] > times[0]);
    let implied = timed.map(|(step, times)| step.span().length() / (times[1] - times[0]));
    implied
        .chain(plan.velocities.iter().map(|velocity| velocity.abs()))
        .fold(0.0, f64::max)
        .min(crate::scene::MAX_SPEED)
}
