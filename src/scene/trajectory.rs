//! A trajectory as it was sent, and with its missing columns filled in.

use super::{AT_REST, Ego, MAX_SPEED, STANDING};
use crate::geometry::{Pose, Segment, Vec2, lerp};

/// Points nearer than this are one place, in m: a solver's jitter must not spin the footprint, or hide a wait.
pub(super) const SAME_PLACE: f64 = 0.02;
/// Less travel than this is no leg, in m: a standing ego's noisy speed must not end the trajectory.
const SHORTEST_LEG: f64 = 0.05;
/// This much of a path tells which way it leads, in m.
const TELLS_DIRECTION: f64 = 1.0;
/// A path with no speeds or times is followed at least this fast, in m/s.
const LEAST_PATH_SPEED: f64 = 1.0;

/// At least one point. Each other column is empty or as long.
#[derive(Debug, Clone, Default)]
pub struct Trajectory {
    pub points: Vec<Vec2>,
    pub headings: Vec<Vec2>,
    pub velocities: Vec<f64>,
    /// They never fall, and are not all zero.
    pub times: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Waypoint {
    /// With the vehicle's true yaw.
    pub pose: Pose,
    /// Negative when reversing.
    pub velocity: f64,
    pub time: f64,
    /// The arc length from the first point.
    pub along: f64,
}

impl Waypoint {
    pub fn lerp(&self, to: &Self, fraction: f64) -> Self {
        Self {
            pose: self.pose.lerp(to.pose, fraction),
            velocity: lerp(self.velocity, to.velocity, fraction),
            time: lerp(self.time, to.time, fraction),
            along: lerp(self.along, to.along, fraction),
        }
    }
}

/// Every point of a trajectory, with every column.
pub struct Filled {
    pub waypoints: Vec<Waypoint>,
    /// How many points come before it first stands for a time that nothing tells.
    timed: usize,
}

/// A part of a trajectory that leads one way.
pub struct Leg<'a> {
    pub waypoints: &'a [Waypoint],
    pub reversing: bool,
}

impl Filled {
    /// At least one. Each ends where the trajectory changes direction, and the last where its times do.
    pub fn legs(&self) -> impl Iterator<Item = Leg<'_>> {
        let mut rest = &self.waypoints[..self.timed];
        std::iter::from_fn(move || {
            let (reversing, length) = first_leg(rest);
            rest.split_off(..length).filter(|leg| !leg.is_empty()).map(|waypoints| Leg { waypoints, reversing })
        })
    }
}

impl Trajectory {
    /// Whether it needs the frame's ego to tell its speed.
    pub fn is_bare_path(&self) -> bool {
        self.velocities.is_empty() && self.times.is_empty()
    }

    pub fn filled(&self, ego: Option<&Ego>) -> Filled {
        let heading = ego.map_or(Vec2::X, |ego| ego.pose.heading);
        let (mut along, mut before) = (0.0, self.points[0]);
        let place = |&position: &Vec2| {
            along += position.distance(std::mem::replace(&mut before, position));
            Waypoint { pose: Pose { position, heading }, velocity: 0.0, time: 0.0, along }
        };
        let mut waypoints: Vec<Waypoint> = self.points.iter().map(place).collect();
        self.fill_velocities(&mut waypoints, ego);
        self.fill_headings(&mut waypoints);
        let timed = self.fill_times(&mut waypoints);
        Filled { waypoints, timed }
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

    fn fill_headings(&self, mut waypoints: &mut [Waypoint]) {
        if !self.headings.is_empty() {
            return waypoints.iter_mut().zip(&self.headings).for_each(|(point, &given)| point.pose.heading = given);
        }
        while !waypoints.is_empty() {
            let (reversing, length) = first_leg(waypoints);
            let (leg, rest) = waypoints.split_at_mut(length);
            face_next_place(leg, reversing);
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
        for index in 1..waypoints.len() {
            let (from, to) = (waypoints[index - 1], waypoints[index]);
            if from.velocity.abs().max(to.velocity.abs()) < STANDING {
                timed = timed.min(index);
            }
            waypoints[index].time = from.time + travel_time(&from, &to);
        }
        timed
    }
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

fn face_next_place(leg: &mut [Waypoint], reversing: bool) {
    let mut next_place = leg[leg.len() - 1].pose.position;
    let mut heading = None;
    for index in (0..leg.len()).rev() {
        let step = next_place - leg[index].pose.position;
        let length = step.length();
        if length > SAME_PLACE {
            let facing = step * (if reversing { -1.0 } else { 1.0 } / length);
            if heading.replace(facing).is_none() {
                leg[index..].iter_mut().for_each(|last| last.pose.heading = facing);
            }
            next_place = leg[index].pose.position;
        }
        if let Some(heading) = heading {
            leg[index].pose.heading = heading;
        }
    }
}
