//! A trajectory as it was sent, and with its missing columns filled in.

use super::{AT_REST, Ego, MAX_SPEED, SAME_PLACE, STANDING, Waypoint, headings};
use crate::geometry::{Pose, Segment, Vec2};

/// Less travel than this is no leg, in m: a standing ego's noisy speed must not end the trajectory.
const SHORTEST_LEG: f64 = 0.05;
/// This much of a path tells which way it leads, in m.
const TELLS_DIRECTION: f64 = 1.0;
/// A path with no speeds or times is followed at least this fast, in m/s.
const LEAST_PATH_SPEED: f64 = 1.0;
/// A turn on the spot without times is taken to be this fast, in rad/s. A step of less than this is none, in rad.
const TURN_RATE: f64 = 0.5;
const LEAST_TURN: f64 = 0.005;

/// At least one point. Each other column is empty or as long.
#[derive(Debug, Clone, Default)]
pub struct Trajectory {
    pub points: Vec<Vec2>,
    pub headings: Vec<Vec2>,
    pub velocities: Vec<f64>,
    /// They never fall, and are not all zero.
    pub times: Vec<f64>,
}

/// Every point of a trajectory, with every column.
pub struct Filled {
    pub waypoints: Vec<Waypoint>,
    /// How many points come before it first stands for a time that nothing tells.
    timed: usize,
    /// Its speeds are the planner's, not guesses from the ego's.
    pub(super) tells_speed: bool,
    pub(super) tells_times: bool,
}

/// A part of a trajectory that leads one way.
#[derive(Clone, Copy)]
pub struct Leg<'a> {
    pub waypoints: &'a [Waypoint],
    pub reversing: bool,
    /// Another leg follows, so the ego stands at this one's end whatever its last speed.
    pub turns_back: bool,
    /// The points past a stop that ends the trajectory. An ego that overruns the stop goes on along them.
    pub beyond: &'a [Waypoint],
}

impl Filled {
    /// At least one. Each ends where the trajectory changes direction, and the last where its times do.
    pub fn legs(&self) -> impl Iterator<Item = Leg<'_>> + Clone {
        let (timed, mut start) = (&self.waypoints[..self.timed], 0);
        std::iter::from_fn(move || {
            let (reversing, length) = first_leg(timed.get(start..).filter(|rest| !rest.is_empty())?);
            let first = start - usize::from(start > 0 && leads(&timed[start - 1], &timed[start], reversing));
            start += length;
            let turns_back = start < timed.len();
            let beyond = if turns_back { &[] } else { &self.waypoints[start..] };
            Some(Leg { waypoints: &timed[first..start], reversing, turns_back, beyond })
        })
    }
}

/// Whether the step between two points goes the way of a leg.
fn leads(from: &Waypoint, to: &Waypoint, reversing: bool) -> bool {
    to.pose.turned_about_if(reversing).heading.dot(to.pose.position - from.pose.position) > 0.0
}

impl Trajectory {
    /// Whether it needs the frame's ego to tell its speed.
    pub fn is_bare_path(&self) -> bool {
        self.velocities.is_empty() && self.times.is_empty()
    }

    pub fn filled(&self, ego: Option<&Ego>, vehicle_length: f64) -> Filled {
        let heading = ego.map_or(Vec2::X, |ego| ego.pose.heading);
        let (mut along, mut before) = (0.0, self.points[0]);
        let place = |&position: &Vec2| {
            along += position.distance(std::mem::replace(&mut before, position));
            Waypoint { pose: Pose { position, heading }, velocity: 0.0, time: 0.0, along }
        };
        let mut waypoints: Vec<Waypoint> = self.points.iter().map(place).collect();
        self.fill_velocities(&mut waypoints, ego);
        self.fill_headings(&mut waypoints, vehicle_length);
        let timed = self.fill_times(&mut waypoints);
        Filled { waypoints, timed, tells_speed: !self.is_bare_path(), tells_times: !self.times.is_empty() }
    }

    fn fill_velocities(&self, waypoints: &mut [Waypoint], ego: Option<&Ego>) {
        if !self.velocities.is_empty() {
            return waypoints.iter_mut().zip(&self.velocities).for_each(|(point, &given)| point.velocity = given);
        }
        let sign = if self.leads_backward(ego) { -1.0 } else { 1.0 };
        let mut speed = ego.map_or(0.0, |ego| ego.velocity.abs());
        if self.times.is_empty() && waypoints[waypoints.len() - 1].along > 1e-3 {
            speed = speed.max(LEAST_PATH_SPEED);
        }
        for index in 0..waypoints.len() {
            if let Some(&[from, to]) = self.times.get(index..index + 2)
                && to > from
            {
                speed = ((waypoints[index + 1].along - waypoints[index].along) / (to - from)).min(MAX_SPEED);
            }
            waypoints[index].velocity = sign * speed;
        }
    }

    /// Without velocities, reversing shows in yaws that face away from the path, or in an ego that backs along it.
    fn leads_backward(&self, ego: Option<&Ego>) -> bool {
        let velocity = ego.map_or(0.0, |ego| ego.velocity);
        // A first point that is out of line must not decide it.
        let far_enough = |point: &&Vec2| point.distance(self.points[0]) > TELLS_DIRECTION;
        let onward =
            *self.points.iter().find(far_enough).unwrap_or(&self.points[self.points.len() - 1]) - self.points[0];
        match ego {
            _ if velocity > AT_REST => false,
            _ if onward.length() < SHORTEST_LEG => velocity < 0.0,
            _ if !self.headings.is_empty() => {
                let steps = Segment::chain(&self.points).zip(&self.headings);
                steps.map(|(step, heading)| heading.dot(step.span())).sum::<f64>() < 0.0
            }
            Some(ego) => velocity < 0.0 && ego.pose.heading.dot(onward) < 0.0,
            None => false,
        }
    }

    fn fill_headings(&self, mut waypoints: &mut [Waypoint], vehicle_length: f64) {
        if !self.headings.is_empty() {
            return waypoints.iter_mut().zip(&self.headings).for_each(|(point, &given)| point.pose.heading = given);
        }
        while !waypoints.is_empty() {
            let (reversing, length) = first_leg(waypoints);
            let (leg, rest) = waypoints.split_at_mut(length);
            headings::derive(leg, reversing, vehicle_length);
            waypoints = rest;
        }
    }

    /// Returns how many points have a time that follows from the input.
    fn fill_times(&self, waypoints: &mut [Waypoint]) -> usize {
        let mut timed = waypoints.len();
        if !self.times.is_empty() {
            waypoints.iter_mut().zip(&self.times).for_each(|(point, &given)| point.time = given);
            return timed;
        }
        // Where the present stand began, and the way that the ego came to it.
        let (mut stand, mut came) = (None, 0.0);
        for index in 1..waypoints.len() {
            let (from, to) = (waypoints[index - 1], waypoints[index]);
            let mut duration = travel_time(&from, &to);
            if from.velocity.abs() >= STANDING {
                came = from.velocity;
            }
            if from.velocity.abs().max(to.velocity.abs()) < STANDING {
                match turn_on_the_spot(&from, &to) {
                    Some(turn) => duration = turn / TURN_RATE,
                    None => stand = stand.or(Some(index)),
                }
            } else if let Some(first) = stand.take() {
                let is_cusp = came * to.velocity < 0.0 && from.along - waypoints[first - 1].along < SHORTEST_LEG;
                timed = if is_cusp { timed } else { timed.min(first) };
            }
            waypoints[index].time = from.time + duration;
        }
        stand.map_or(timed, |first| timed.min(first))
    }
}

fn turn_on_the_spot(from: &Waypoint, to: &Waypoint) -> Option<f64> {
    let is_on_the_spot = to.along - from.along < SAME_PLACE;
    is_on_the_spot.then(|| from.pose.heading.angle_to(to.pose.heading).abs()).filter(|turn| *turn > LEAST_TURN)
}

/// The length of a segment over the mean of its speeds. Where the ego stands it is long, but finite.
pub(super) fn travel_time(from: &Waypoint, to: &Waypoint) -> f64 {
    (to.along - from.along) / from.velocity.abs().midpoint(to.velocity.abs()).max(STANDING / 2.0)
}

/// Whether the ego reverses at first, and how many points come before it changes direction.
fn first_leg(waypoints: &[Waypoint]) -> (bool, usize) {
    let moving = |(_, point): &(usize, &Waypoint)| point.velocity.abs() >= STANDING;
    let mut moving = waypoints.iter().enumerate().filter(moving);
    let mut reversing = moving.next().is_some_and(|(_, point)| point.velocity < 0.0);
    for (index, point) in moving {
        if (point.velocity < 0.0) != reversing {
            if waypoints[index - 1].along - waypoints[0].along >= SHORTEST_LEG
                || waypoints[index - 1].velocity.abs() >= AT_REST
            {
                return (reversing, index);
            }
            reversing = !reversing;
        }
    }
    (reversing, waypoints.len())
}
