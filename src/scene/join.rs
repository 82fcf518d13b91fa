//! Joins the ego's real state to its plan: it is where it is, at the speed that it has.

use super::{Braking, STANDING, Vehicle, schedule::Schedule};
use crate::geometry::{Knot, Pose, Vec2};

/// An ego this near its plan is on it: in m/s, m and rad.
const SAME_SPEED: f64 = 0.1;
const SAME_POSITION: f64 = 0.02;
const SAME_HEADING: f64 = 0.01;
/// A plan that starts no more than this ahead of a car, in m, starts at it.
const A_STEP_AHEAD: f64 = 0.5;
/// A config may allow any deviation. From farther than this, in m, there is no way back to work out.
const FARTHEST: f64 = 100.0;
/// Steering back takes this long, in s, and this many times the offset in distance.
const TIME_TO_JOIN: f64 = 1.5;
const LENGTH_PER_OFFSET: f64 = 4.0;
/// A car this far beside its plan, in m, may not be steering back at all.
const ADRIFT: f64 = 0.15;
/// How far past its comfortable stop an ego that is adrift is followed, in m for a car.
const PAST_THE_STOP: f64 = 3.0;
const PARTS: u32 = 12;

/// No slower than the declared brakes allow, and from a lower speed no faster than the ego catches up.
pub(super) fn speed(schedule: &mut Schedule, braking: &Braking, vehicle: &Vehicle) {
    let (own, planned) = (braking.speed, schedule.knots[0].speed);
    // A plan that starts at the ego's speed may count on braking that has already begun.
    let lag = if own > planned + SAME_SPEED { braking.lag_distance() } else { 0.0 };
    let least = |along: f64| (own * own - 2.0 * vehicle.max_deceleration * (along - lag).max(0.0)).max(0.0).sqrt();
    let can_be_met = |(knot, &along): (&Knot, &f64)| knot.speed + SAME_SPEED >= least(along);
    let within_braking = schedule.arc_lengths.partition_point(|&along| along <= braking.distance());
    let lags = own < planned - SAME_SPEED;
    if !lags && schedule.knots.iter().zip(&schedule.arc_lengths).take(within_braking).all(can_be_met) {
        return;
    }
    let to_catch_up = (planned * planned - own * own) / (2.0 * vehicle.catch_up_acceleration);
    let plan = schedule.refined(if lags { to_catch_up } else { braking.distance() }, PARTS);
    *schedule = Schedule::with_capacity(plan.knots.len());
    schedule.push(0.0, 0.0, plan.knots[0].pose, own);
    let mut most_squared = if lags { own * own } else { f64::INFINITY };
    for ([from, to], &[start, end]) in plan.knots.array_windows().zip(plan.arc_lengths.array_windows()) {
        most_squared +=
            (2.0 * vehicle.catch_up_acceleration * (end - start)).max(to.speed.powi(2) - from.speed.powi(2));
        let speed = to.speed.min(most_squared.sqrt()).max(least(end));
        if speed >= to.speed {
            most_squared = f64::INFINITY;
        }
        let last = schedule.last();
        let mean = last.speed.midpoint(speed);
        let is_as_planned = (last.speed, speed) == (from.speed, to.speed) || mean < STANDING;
        let duration = if is_as_planned { to.at - from.at } else { (end - start) / mean };
        schedule.push(end, last.at + duration, to.pose, speed);
    }
}

/// Starts at the ego's pose, and steers smoothly back.
pub(super) fn pose(schedule: &mut Schedule, ego: Pose, speed: f64, vehicle: &Vehicle) {
    let Some(Deviation { offset, turn }) = Deviation::of(ego, schedule, vehicle) else { return };
    let length = (TIME_TO_JOIN * speed).max(LENGTH_PER_OFFSET * offset.length()).max(vehicle.length());
    *schedule = shifted(&schedule.refined(length, PARTS), |along| {
        // The cubic that starts with the ego's offset and slope, and ends with neither.
        let done = (along / length).min(1.0);
        let left = 1.0 - done;
        let swing = Vec2::new(0.0, turn.sin() * length * done * left * left);
        Deviation {
            offset: offset * (left * left * (1.0 + 2.0 * done)) + swing,
            turn: turn * left * (1.0 - 3.0 * done) - (6.0 * offset.y * done * left / length).atan(),
        }
    });
}

/// The way of an ego that keeps its distance from the plan, or closes it only as fast as it is doing now.
pub(super) fn adrift(schedule: &Schedule, ego: Pose, braking: &Braking, vehicle: &Vehicle) -> Option<Schedule> {
    let Deviation { offset, turn } = Deviation::of(ego, schedule, vehicle)?;
    if offset.y.abs() < ADRIFT * vehicle.scale {
        return None;
    }
    let comfortable = braking.speed.powi(2) / (2.0 * vehicle.comfortable_deceleration);
    let length = comfortable.max(braking.distance() + TIME_TO_JOIN * braking.speed) + PAST_THE_STOP * vehicle.scale;
    let mut near = schedule.refined(length, PARTS);
    near.truncate(near.arc_lengths.partition_point(|&along| along < length) + 1);
    Some(shifted(&near, |along| {
        let aside = (offset.y + turn.sin() * along).clamp(offset.y.min(0.0), offset.y.max(0.0));
        let is_closing = aside != 0.0 && aside != offset.y;
        Deviation { offset: Vec2::new(offset.x, aside), turn: if is_closing || along == 0.0 { turn } else { 0.0 } }
    }))
}

/// Of a pose from the plan's, in the frame of that.
struct Deviation {
    offset: Vec2,
    turn: f64,
}

impl Deviation {
    fn of(ego: Pose, schedule: &Schedule, vehicle: &Vehicle) -> Option<Self> {
        let place = schedule.knots[0].pose;
        let mut offset = place.to_local(ego.position);
        // A plan often starts a step ahead of the ego. Distances from there err on the safe side.
        if (-A_STEP_AHEAD * vehicle.scale..0.0).contains(&offset.x) {
            offset.x = 0.0;
        }
        let is_off =
            offset.length() > SAME_POSITION * vehicle.scale || place.heading.cross(ego.heading).abs() > SAME_HEADING;
        (is_off && offset.length() < FARTHEST).then(|| Self { offset, turn: place.heading.angle_to(ego.heading) })
    }
}

/// With each pose moved by the deviation at its arc length. Speeds stay, so lengths and times change.
fn shifted(plan: &Schedule, deviation: impl Fn(f64) -> Deviation) -> Schedule {
    let moved = |knot: &Knot, along: f64| {
        let Deviation { offset, turn } = deviation(along);
        let heading = if turn == 0.0 { knot.pose.heading } else { knot.pose.heading.rotated(Vec2::from_angle(turn)) };
        Pose { position: knot.pose.to_world(offset), heading }
    };
    let mut schedule = Schedule::with_capacity(plan.knots.len());
    schedule.push(0.0, 0.0, moved(&plan.knots[0], 0.0), plan.knots[0].speed);
    for ([from, to], &[start, end]) in plan.knots.array_windows().zip(plan.arc_lengths.array_windows()) {
        let (last, pose) = (schedule.last(), moved(to, end));
        let length = last.pose.position.distance(pose.position);
        let stretch = if end - start > SAME_POSITION { length / (end - start) } else { 1.0 };
        schedule.push(schedule.length() + length, last.at + (to.at - from.at) * stretch, pose, to.speed);
    }
    schedule
}
