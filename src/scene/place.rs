//! Where on its trajectory the ego is.

use super::{
    Ego, Filled, Waypoint,
    trajectory::{Leg, SAME_PLACE},
};
use crate::geometry::{Pose, Segment};

/// The cosine of 60°, the most that the ego may face away from its trajectory.
const FACING_ALIKE: f64 = 0.5;
/// An ego this fast prefers a leg that leads its way, and one that backs this fast is on no forward leg. In m/s.
const MOVING: f64 = 0.1;
const BACKING: f64 = 0.5;
/// An ego this slow, in m/s, and this little past a wait, in m, still has the wait ahead.
const STANDING_STILL: f64 = 0.05;
const AT_THE_WAIT: f64 = 0.1;

pub(super) struct Place<'a> {
    pub waypoint: Waypoint,
    /// The rest of its leg.
    pub ahead: &'a [Waypoint],
    pub reversing: bool,
}

impl<'a> Place<'a> {
    /// On the first leg, unless the ego is moving along a later one.
    pub fn of(ego: Option<&Ego>, trajectory: &'a Filled, max_deviation: f64) -> Option<Self> {
        let mut legs = trajectory.legs();
        let first = legs.next()?;
        let Some(ego) = ego else { return Some(Self::at(&first, 0)) };
        let opposed = |leg: &Leg| ego.velocity * if leg.reversing { 1.0 } else { -1.0 };
        if opposed(&first) > MOVING {
            let later = legs.filter(|leg| opposed(leg) < 0.0).find_map(|leg| Self::on(&leg, ego, max_deviation));
            let drives_forward = first.waypoints.iter().any(|point| point.velocity > MOVING);
            if later.is_some() || (ego.velocity < -BACKING && drives_forward) {
                return later;
            }
        }
        Self::on(&first, ego, max_deviation)
    }

    fn at(leg: &Leg<'a>, index: usize) -> Self {
        Self { waypoint: leg.waypoints[index], ahead: &leg.waypoints[index + 1..], reversing: leg.reversing }
    }

    fn on(leg: &Leg<'a>, ego: &Ego, max_deviation: f64) -> Option<Self> {
        let (points, (index, fraction)) = (leg.waypoints, nearest(leg.waypoints, ego.pose, max_deviation)?);
        let next = (index + 1).min(points.len() - 1);
        let waypoint = points[index].lerp(&points[next], fraction);
        if ego.velocity.abs() < STANDING_STILL
            && let Some(wait) = wait_just_before(&points[..=next], waypoint.along)
        {
            return Some(Self::at(leg, wait));
        }
        Some(if next == index || fraction > 1.0 - 1e-7 {
            Self::at(leg, next)
        } else {
            Self { waypoint, ..Self::at(leg, index) }
        })
    }
}

/// The segment and the fraction of it that are nearest, on the first stretch that is near `ego` and faces its way.
fn nearest(waypoints: &[Waypoint], ego: Pose, max_deviation: f64) -> Option<(usize, f64)> {
    let mut best: Option<(f64, usize, f64)> = None;
    let last = waypoints.len() - 1;
    for index in 0..last.max(1) {
        let (from, to) = (waypoints[index].pose, waypoints[last.min(index + 1)].pose);
        let fraction = Segment::new(from.position, to.position).nearest(ego.position);
        let nearest = from.lerp(to, fraction);
        let distance = nearest.position.distance(ego.position);
        if distance <= max_deviation + 1e-9 && nearest.heading.dot(ego.heading) >= FACING_ALIKE - 1e-6 {
            // Of equals the first stays, so that a wait lies ahead.
            if best.is_none_or(|(least, ..)| distance < least - 1e-7) {
                best = Some((distance, index, fraction));
            }
        } else if best.is_some() {
            break;
        }
    }
    best.map(|(_, index, fraction)| (index, fraction))
}

/// Where a wait starts that the ego is past by no more than the noise of its position.
fn wait_just_before(points: &[Waypoint], place: f64) -> Option<usize> {
    let first = points.partition_point(|point| point.along < place - AT_THE_WAIT);
    let waits = |pair: &[Waypoint]| {
        let (distance, duration) = (pair[1].along - pair[0].along, pair[1].time - pair[0].time);
        pair[0].along <= place && distance < SAME_PLACE && distance < STANDING_STILL * duration
    };
    points[first..].windows(2).position(waits).map(|wait| first + wait)
}
