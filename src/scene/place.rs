//! Where on its trajectory the ego is.

use super::{Ego, Filled, SAME_PLACE, Waypoint, trajectory::Leg};
use crate::geometry::{Pose, Segment, Vec2};

/// The cosine of 60°, the most that the ego may face away from its trajectory.
const FACING_ALIKE: f64 = 0.5;
/// An ego this fast prefers a leg that leads its way, and one that backs this fast is on no forward leg. In m/s.
const MOVING: f64 = 0.1;
const BACKING: f64 = 0.5;
/// An ego this slow, in m/s, and this little past a wait, in m, still has the wait ahead.
const STANDING_STILL: f64 = 0.05;
const AT_THE_WAIT: f64 = 0.1;

/// An ego this near the end of a leg, in m, is at the cusp.
const AT_THE_CUSP: f64 = 0.1;
/// A trajectory that passes this near the ego's last place, in m, at the same arc length, is the same route.
const SAME_ROUTE: f64 = 0.5;
/// How far the ego may have fallen back since the last frame, in m.
const FALLS_BACK: f64 = 2.0;

/// The ego's place in an earlier frame, which tells apart the passes of a route that is sent again.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub along: f64,
    pub position: Vec2,
}

impl Progress {
    fn is_on(&self, points: &[Waypoint]) -> bool {
        Waypoint::position_at(points, self.along).distance(self.position) < SAME_ROUTE
    }
}

pub(super) struct Place<'a> {
    pub waypoint: Waypoint,
    /// The rest of its leg.
    pub ahead: &'a [Waypoint],
    pub leg: Leg<'a>,
}

impl<'a> Place<'a> {
    /// On from where the ego last was, if this is the same route, and else from the start.
    pub fn of(ego: Option<&Ego>, trajectory: &'a Filled, last: Option<Progress>, max_deviation: f64) -> Option<Self> {
        let Some(ego) = ego else { return Some(Self::at(&trajectory.legs().next()?, 0)) };
        let afresh = || Self::on_legs(trajectory.legs(), ego, max_deviation);
        let Some(last) = last.filter(|last| last.along > 0.0 && last.is_on(&trajectory.waypoints)) else {
            return afresh();
        };
        let is_done = |leg: &Leg| leg.turns_back && leg.waypoints[leg.waypoints.len() - 1].along <= last.along;
        let rest = trajectory.legs().filter(|leg| !is_done(leg)).map(|leg| {
            let passed = leg.waypoints.partition_point(|point| point.along <= last.along - FALLS_BACK);
            Leg { waypoints: &leg.waypoints[passed.saturating_sub(1)..], ..leg }
        });
        match Self::on_legs(rest, ego, max_deviation) {
            // A lap that has run out starts again.
            Some(place) if place.ahead.is_empty() => {
                let apart = |place: &Self| place.waypoint.pose.position.distance(ego.pose.position);
                afresh().filter(|fresh| apart(fresh) < apart(&place) - SAME_PLACE).or(Some(place))
            }
            Some(place) if opposition(ego, &place.leg) <= MOVING => Some(place),
            _ => afresh(),
        }
    }

    /// On the first leg, unless the ego has come to its end or is moving along a later one.
    fn on_legs(mut legs: impl Iterator<Item = Leg<'a>> + Clone, ego: &Ego, max_deviation: f64) -> Option<Self> {
        let first = legs.next()?;
        let on = |leg: Leg<'a>| Self::on(&leg, ego, max_deviation);
        if opposition(ego, &first) > MOVING {
            let later = legs.clone().filter(|leg| opposition(ego, leg) < 0.0).find_map(on);
            let drives_forward = first.waypoints.iter().any(|point| point.velocity > MOVING);
            if later.is_some() || (ego.velocity < -BACKING && drives_forward) {
                return later;
            }
        }
        let mut later = legs.filter(|leg| opposition(ego, leg) <= MOVING);
        match on(first) {
            Some(place) if place.is_at_the_cusp() && ego.velocity.abs() <= MOVING => {
                later.next().and_then(on).or(Some(place))
            }
            Some(place) => Some(place),
            None => later.find_map(on),
        }
    }

    fn is_at_the_cusp(&self) -> bool {
        self.leg.turns_back && self.ahead.last().is_none_or(|end| end.along - self.waypoint.along < AT_THE_CUSP)
    }

    fn at(leg: &Leg<'a>, index: usize) -> Self {
        Self { waypoint: leg.waypoints[index], ahead: &leg.waypoints[index + 1..], leg: *leg }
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

/// How fast the ego moves against a leg.
fn opposition(ego: &Ego, leg: &Leg) -> f64 {
    if leg.reversing { ego.velocity } else { -ego.velocity }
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
            // In a turn on the spot the heading tells the place. Of equals the first stays, so that a wait lies ahead.
            let distance = distance + 1e-3 * (1.0 - nearest.heading.dot(ego.heading));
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
