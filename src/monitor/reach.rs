//! Which objects can matter to a plan. The rest are neither tracked nor checked, and a fleet's member is not handed them.
//!
//! The bound is wide on purpose. An object may go any way, since a prediction may follow a lane round a bend, and every
//! distance that any check adds is counted. A check that comes to look farther must widen it.

use std::collections::BTreeMap;

use super::{Frame, Params};
use crate::{
    checks::rss::Profile,
    geometry::{Aabb, Segment},
    map::Map,
    response,
    scene::{Braking, Tracked, Traffic, Trajectory},
};

/// Out of lane follows an object without paths this long, in s.
const LANE_HORIZON: f64 = 10.0;
/// An object may come this much early, in s, and get this much faster, in m/s.
const EARLY: f64 = 1.0;
const SPEED_GAIN: f64 = 8.0;
/// Covers the overrun of a short plan, and small margins, in m.
const SLACK: f64 = 10.0;
/// The side of a neighbourhood, in m.
const NEIGHBOURHOOD: f64 = 200.0;

/// Where an object is or is said to go, and how fast.
#[derive(Clone, Copy)]
struct ObjectReach {
    places: Aabb,
    radius: f64,
    top_speed: f64,
}

impl ObjectReach {
    fn new(object: Tracked) -> Self {
        object.predicted_courses().fold(Self::of_box(object), |reach, course| Self {
            places: reach.places.joined(course.bounds()),
            top_speed: reach.top_speed.max(course.path.speeds.end + SPEED_GAIN),
            ..reach
        })
    }

    fn of_box(object: Tracked) -> Self {
        let places = Aabb::around([object.pose().position]);
        Self { places, radius: object.body().radius(), top_speed: object.speed() + SPEED_GAIN }
    }
}

/// Objects by their neighbourhood, so that a fleet's member dismisses a whole one at once.
pub struct Neighbourhoods(Vec<(ObjectReach, Vec<(usize, ObjectReach)>)>);

impl Neighbourhoods {
    pub fn new(traffic: &Traffic) -> Self {
        let mut by_square = BTreeMap::new();
        for (index, object) in traffic.aged(0.0).enumerate() {
            let (reach, place) = (ObjectReach::new(object), object.pose().position);
            let square = [place.x, place.y].map(|metres| (metres / NEIGHBOURHOOD).floor() as i64);
            let (all, each) = by_square.entry(square).or_insert((reach, Vec::new()));
            *all = ObjectReach {
                // Grown, so that rounding dismisses nobody.
                places: all.places.joined(reach.places.grown(1.0)),
                radius: all.radius.max(reach.radius),
                top_speed: all.top_speed.max(reach.top_speed),
            };
            each.push((index, reach));
        }
        Self(by_square.into_values().collect())
    }

    /// The indexes of the objects within `reach`, or else of all, in order.
    pub fn within(&self, reach: Option<&Reach>) -> Vec<usize> {
        let holds = |object: &ObjectReach| reach.is_none_or(|reach| reach.holds(object));
        let near = self.0.iter().filter(|(all, _)| holds(all)).flat_map(|(_, each)| each);
        let mut indexes: Vec<usize> = near.filter(|(_, object)| holds(object)).map(|(index, _)| *index).collect();
        indexes.sort_unstable();
        indexes
    }
}

/// How far the checks of one frame look.
pub struct Reach {
    way: Aabb,
    profile: Profile,
    ego_speed: f64,
    margin: f64,
    horizon: f64,
    factor: f64,
}

impl Reach {
    pub fn new(params: &Params, map: Option<&Map>, frame: &Frame, plan: &Trajectory) -> Self {
        let vehicle = &params.vehicle;
        let way = Aabb::around(plan.points.iter().copied().chain(frame.ego.map(|ego| ego.pose.position)));
        let ego_speed = top_speed(plan).max(frame.ego.map_or(0.0, |ego| ego.velocity.abs())).max(1.0);
        let braking = Braking::new(vehicle, ego_speed, frame.ego.map_or(0.0, |ego| ego.acceleration.abs()));
        let mut margin =
            SLACK + braking.distance() + vehicle.front.max(vehicle.rear) + vehicle.width + vehicle.lateral_offset.abs();
        let mut horizon = 0.0_f64;
        let mut factor = 1.0_f64;
        if let Some(rss) = &params.rss {
            horizon = rss.time_horizon;
            factor = factor.max(frame.profile.hysteresis_factor.unwrap_or(rss.hysteresis_factor));
        }
        if let Some(stop) = &params.dynamic_obstacle_stop {
            horizon = horizon.max(stop.time_horizon);
            margin += stop.extra_object_width + stop.hysteresis;
        }
        if let Some(lane) = params.out_of_lane.as_ref().filter(|_| map.is_some_and(|map| map.road.is_some())) {
            let offsets = lane.extra_offsets;
            horizon = horizon.max(LANE_HORIZON);
            margin += offsets.front.max(offsets.rear) + offsets.left.max(offsets.right) + lane.extra_object_width;
        }
        if let Some(response) = &params.response {
            horizon = horizon.max(response::horizon_for(response.time_horizon, vehicle, &braking));
            margin += response.longitudinal_margin + response.lateral_margin.max(response.pedestrian_margin);
        }
        Self { way, profile: frame.profile.with_brakes_of(vehicle), ego_speed, margin, horizon, factor }
    }

    /// Whether an object can cause or change a finding.
    #[inline]
    fn holds(&self, object: &ObjectReach) -> bool {
        let Self { profile, ego_speed, .. } = self;
        let kept_apart = || profile.required_distance(ego_speed.max(object.top_speed), 0.0) + profile.lateral_distance;
        // Twice the radius, since a strip or an extension starts from the corners of the box around an outline.
        let own = 2.0 * object.radius + object.top_speed * (self.horizon + EARLY);
        let (squared, least) = (self.way.gap_squared(object.places), self.margin + own);
        squared <= least * least || squared <= (least + self.factor * kept_apart()).powi(2)
    }

    /// Whether it can on any of its paths.
    pub fn holds_object(&self, object: Tracked) -> bool {
        self.holds(&ObjectReach::new(object))
    }

    /// Whether it can without its paths.
    pub fn holds_box_of(&self, object: Tracked) -> bool {
        self.holds(&ObjectReach::of_box(object))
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
