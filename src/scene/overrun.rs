//! Prolongs a short plan as far as the ego can still get.

use std::f64::consts::FRAC_PI_2;

use super::{Braking, SAME_PLACE, STANDING, Vehicle, Waypoint, headings, schedule::Schedule, trajectory::Leg};
use crate::geometry::{Pose, Vec2};

/// A plan goes on past the minimum stopping distance by this much, in m for a car, or by what the ego covers in this
/// time, in s, so that nothing comes into sight too late between two frames.
const PAST_THE_STOP: f64 = 5.0;
const BETWEEN_FRAMES: f64 = 0.25;
/// No plan is prolonged by more, in m, whatever the speed and the brakes.
const LONGEST: f64 = 5_000.0;
const LEAST_SPEED: f64 = 1.0;
/// A plan that ends at rest and falls short by less is not overrun, in m, so that a creeping ego may stand.
const SLACK: f64 = 0.01;
/// A bend must leave its chord by this much, in m for a car, and by this many times the jitter, to count as one.
const LEAST_BULGE: f64 = 0.06;
const BULGE_PER_JITTER: f64 = 4.0;
/// No more of a plan than this many vehicle lengths tells how it goes on.
const LONGEST_STRETCH: f64 = 8.0;
/// A bend goes on in steps of this angle, in rad.
const STEP: f64 = 0.04;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    AsSent,
    /// The ego cannot stop on what was sent.
    Overrun,
    /// It can, and from this time on the plan is prolonged only to see ahead.
    GuessedFrom(f64),
}

/// `last_stop` is how far off the previous frame's stop was. It stays in sight, or an ego that has braked for it would
/// speed up again.
pub(super) fn prolong(
    schedule: &mut Schedule,
    leg: &Leg,
    braking: &Braking,
    last_stop: f64,
    vehicle: &Vehicle,
) -> Ending {
    // The ego may let go of its brakes at any moment.
    let from_rolling = Braking::new(vehicle, braking.speed, 0.0).distance();
    let reach = braking.distance().max(from_rolling).max(last_stop)
        + (PAST_THE_STOP * vehicle.scale).max(BETWEEN_FRAMES * braking.speed);
    let reach = reach.min(schedule.length() + LONGEST);
    let is_overrun = schedule.length() < braking.distance() - SLACK;
    let ends_at_rest = leg.turns_back || schedule.last().speed < STANDING;
    if !is_overrun && (ends_at_rest || schedule.length() >= reach) {
        return Ending::AsSent;
    }
    let ending = if is_overrun { Ending::Overrun } else { Ending::GuessedFrom(schedule.last().at) };
    let speed = if is_overrun { braking.speed } else { schedule.last().speed }.max(LEAST_SPEED);
    // It cannot wait at the end either, and a wait would push the overrun past the horizon.
    let arrival = schedule.arc_lengths.partition_point(|&along| along < schedule.length() - SLACK);
    schedule.truncate(arrival + 1);
    let go_to = |schedule: &mut Schedule, pose: Pose| {
        let last = schedule.last();
        let length = last.pose.position.distance(pose.position);
        schedule.push(schedule.length() + length, last.at + length / speed, pose, speed);
    };
    go_to(schedule, schedule.last().pose);
    for point in leg.beyond {
        let (from, to) = (schedule.last().pose, point.pose.turned_about_if(leg.reversing));
        let (room, length) = (reach - schedule.length(), from.position.distance(to.position));
        if room > SLACK && length > SAME_PLACE && from.heading.dot(to.position - from.position) > 0.0 {
            go_to(schedule, from.lerp(to, (room / length).min(1.0)));
        }
    }
    let mut pose = schedule.last().pose;
    let is_at_the_legs_end = leg.beyond.is_empty();
    let bend = is_at_the_legs_end.then(|| Bend::at_the_end(leg.waypoints, vehicle)).flatten();
    let Bend { direction, curvature } = bend.unwrap_or(Bend { direction: pose.heading, curvature: 0.0 });
    pose.heading = direction;
    // A bend is not taken to last for more than a quarter turn.
    let turn = (curvature.abs() * (reach - schedule.length())).min(FRAC_PI_2);
    let steps = (turn / STEP).ceil();
    for _ in 0..steps as usize {
        let half = Vec2::from_angle((turn / steps / 2.0).copysign(curvature));
        pose = Pose { heading: pose.heading.rotated(half), ..pose }.advanced(turn / steps / curvature.abs());
        pose.heading = pose.heading.rotated(half);
        go_to(schedule, pose);
    }
    if reach - schedule.length() > SLACK {
        go_to(schedule, pose.advanced(reach - schedule.length()));
    }
    ending
}

struct Bend {
    direction: Vec2,
    curvature: f64,
}

impl Bend {
    /// The circle through three points of the shortest last stretch that bends by more than noise does. `None` for a
    /// leg that is too short to tell.
    fn at_the_end(points: &[Waypoint], vehicle: &Vehicle) -> Option<Self> {
        let end = &points[points.len() - 1];
        let whole = end.along - points[0].along;
        if whole < vehicle.length() / 4.0 {
            return None;
        }
        let least = (LEAST_BULGE * vehicle.scale).max(BULGE_PER_JITTER * headings::jitter(points, vehicle.length()));
        let last_step = end.along - points[points.len() - 2].along;
        let mut length = (2.0 * last_step).clamp(vehicle.length() / 2.0, 2.0 * vehicle.length()).min(whole);
        let mut shorter: Option<(Vec2, f64)> = None;
        loop {
            let [a, b, c] = [length, length / 2.0, 0.0].map(|back| Waypoint::position_at(points, end.along - back));
            let chord = (c - a).unit()?;
            let bulge = (b - a).cross(chord);
            if bulge.abs() > least {
                // Half of an arc bulges a quarter as much. If it does not, the bend was over before the end.
                if let Some((direction, _)) = shorter.filter(|(_, of_half)| of_half / bulge < 1.0 / 8.0) {
                    return Some(Self { direction, curvature: 0.0 });
                }
                let curvature = 2.0 * bulge / (a.distance(b) * b.distance(c));
                let half_turn = (curvature * a.distance(c) / 2.0).clamp(-1.0, 1.0).asin();
                return Some(Self { direction: chord.rotated(Vec2::from_angle(half_turn)), curvature });
            }
            if length >= whole || length >= LONGEST_STRETCH * vehicle.length() {
                return Some(Self { direction: chord, curvature: 0.0 });
            }
            shorter = Some((chord, bulge));
            length = whole.min(2.0 * length);
        }
    }
}
