//! Slips of units that one frame shows: in a plan's columns, and between an object and its path.

use super::slip::{Claim, Leg, Slip};
use crate::{geometry::Vec2, proto};

/// A plan is judged by this many legs of this length, in m, among this many points.
const LEGS: usize = 3;
const LEG_LENGTH: f64 = 1.0;
const MOST_POINTS: usize = 64;
/// This many objects are compared with their paths. Each is this fast, in m/s, and its path's first step this long, in m.
const MOST_OBJECTS: usize = 4;
const LEAST_SPEED: f64 = 5.0;
const LEAST_STEP: f64 = 0.1;
/// A path whose second step is less than this share of its first may have halted within the first.
const GOES_ON: f64 = 0.5;
/// An ego that faces away from its plan by more than the angle of this cosine is not just steering.
const FACES_AWAY: f64 = 0.5;
/// A plan that starts this near starts at the ego, in m.
const AT_THE_EGO: f64 = 1.0;

/// A plan's yaws against its points, and its speeds against its times.
pub(super) fn of_plan(plan: &proto::Trajectory) -> impl Iterator<Item = proto::Warning> {
    let (has_yaws, has_speeds) = (!plan.yaw.is_empty(), !plan.velocity.is_empty());
    let has_times = has_speeds && !plan.time_from_start.is_empty();
    let claim = |index: usize| Claim {
        time: plan.time_from_start.get(index).copied().unwrap_or(0.0),
        position: Vec2::new(plan.x[index], plan.y[index]),
        yaw: plan.yaw.get(index).copied().unwrap_or(0.0),
        velocity: plan.velocity.get(index).copied().unwrap_or(1.0),
    };
    let (mut legs, mut done) = ([Leg::default(); LEGS], 0);
    for index in (1..plan.x.len().min(MOST_POINTS)).take_while(|_| has_yaws || has_times) {
        legs[done].add(&claim(index - 1), &claim(index));
        done += usize::from(legs[done].moved.length() >= LEG_LENGTH);
        if done == LEGS {
            break;
        }
    }
    let applies = move |slip: &Slip| match slip {
        Slip::Degrees => has_yaws,
        // Without speeds, a yaw that faces away from the points is reversing.
        Slip::Mirrored => has_yaws && (has_speeds || legs[0].moved.unit().is_some_and(|way| way.x.abs() > FACES_AWAY)),
        Slip::KilometresAnHour | Slip::Milliseconds => has_times,
    };
    let shown = Slip::ALL.into_iter().filter(applies).filter(move |slip| slip.is_shown_by(&legs[..done]));
    shown.map(|slip| slip.warning("trajectory", "trajectory.time_from_start"))
}

/// The ego's yaw against the way that its plan leads.
pub(super) fn of_ego(ego: &proto::Ego, plan: &proto::Trajectory) -> Option<proto::Warning> {
    let mut points = plan.x.iter().zip(&plan.y).map(|(&x, &y)| Vec2::new(x, y));
    let start = points.next().filter(|start| start.distance(Vec2::new(ego.x, ego.y)) < AT_THE_EGO)?;
    let onward = points.take(MOST_POINTS).find(|point| point.distance(start) >= LEG_LENGTH)?;
    let from = Claim { time: 0.0, position: start, yaw: ego.yaw, velocity: ego.velocity };
    let mut leg = Leg::default();
    leg.add(&from, &Claim { position: onward, ..from });
    let faces_away = Vec2::from_angle(ego.yaw).dot(leg.moved.unit()?) < FACES_AWAY && ego.velocity > 0.0;
    let slip = [Slip::Degrees, Slip::Mirrored].into_iter().find(|slip| faces_away && slip.is_shown_by(&[leg]))?;
    Some(slip.warning("ego", "time"))
}

/// Objects' yaws and speeds against the first steps of their paths.
pub(super) fn of_paths(items: &[proto::Object]) -> Vec<proto::Warning> {
    let leg_of = |(index, item): (usize, &proto::Object)| {
        let path = item.paths.first().filter(|_| item.velocity.abs() >= LEAST_SPEED && item.rolls())?;
        let (&[x, next_x, ..], &[y, next_y, ..]) = (&path.x[..], &path.y[..]) else { return None };
        let from = Claim { position: Vec2::new(x, y), ..item.claim(0.0) };
        let mut leg = Leg::default();
        leg.add(&from, &Claim { time: path.time_step, position: Vec2::new(next_x, next_y), ..from });
        (leg.moved.length() >= LEAST_STEP).then_some((index, leg))
    };
    let (indexes, legs): (Vec<_>, Vec<_>) = items.iter().enumerate().filter_map(leg_of).take(MOST_OBJECTS).unzip();
    let warning = |slip: Slip| {
        // Halting early in the step covers as little way as a speed in km/h does.
        let has_no_other_cause = |index: usize| slip != Slip::KilometresAnHour || goes_on(&items[index].paths[0]);
        let shows_it = |(&index, leg): (&usize, &Leg)| leg.shows(slip) == Some(true) && has_no_other_cause(index);
        let first = indexes.iter().zip(&legs).position(shows_it).filter(|_| slip.is_shown_by(&legs))?;
        let owner = format!("objects.items[{}]", indexes[first]);
        Some(slip.warning(&owner, &format!("{owner}.paths[0].time_step")))
    };
    Slip::ALL.into_iter().filter_map(warning).collect()
}

fn goes_on(path: &proto::PredictedPath) -> bool {
    let point = |index: usize| Vec2::new(path.x[index], path.y[index]);
    path.x.len() > 2 && point(1).distance(point(2)) >= GOES_ON * point(0).distance(point(1))
}
