//! What one id's last frames tell of its motion.

use std::sync::Arc;

use super::Filter;
use crate::{
    geometry::{Body, Extent, Pose, Vec2},
    scene::{Object, ObjectKind, Rates, Tracked},
};

/// Frames nearer than this are one, and after a longer gap the history says nothing, in s.
const SAME_TIME: f64 = 1e-3;
const LONGEST_GAP: f64 = 1.5;
/// An object that is this far from where its speed leads, in m, and more by this speed, in m/s, has been put there.
const JUMP: f64 = 1.0;
const JUMP_SPEED: f64 = 20.0;
/// Much noise, in m/s, rad and m.
const SPEED_NOISE: f32 = 0.15;
const YAW_NOISE: f32 = 0.012;
const POSITION_NOISE: f32 = 0.07;
/// Lower rates count as 0: in m/s², rad/s and m/s.
const LEAST_ACCELERATION: f32 = 0.4;
const LEAST_TURN_RATE: f32 = 0.01;
const LEAST_DRIFT: f32 = 0.2;
/// No road user speeds up or brakes harder, in m/s², or turns faster, in rad/s.
const MOST_ACCELERATION: f64 = 10.0;
const MOST_TURN_RATE: f64 = 3.0;
/// A lower speed may be the noise of one that stands, in m/s.
pub(super) const ROLLS: f64 = 1.0;
/// The time constant of the mean velocity, in s.
const MEAN_TIME: f32 = 0.3;

#[derive(Debug, Clone, PartialEq)]
pub struct Track {
    pub id: Arc<str>,
    pub kind: ObjectKind,
    pub last_seen: f64,
    /// It was not among the last objects that were sent.
    pub is_missing: bool,
    /// As last seen, with its true yaw.
    pub pose: Pose,
    pub velocity: f64,
    pub extent: Extent,
    pub history: History,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct History {
    /// How many changes have been seen, and the time between the last two frames.
    pub changes: u32,
    pub period: f32,
    pub acceleration: Filter,
    pub turn_rate: Filter,
    /// The velocity that its positions show beyond the one that was sent, ahead and to the left.
    pub drift: [Filter; 2],
    pub mean_velocity: f32,
    /// How long it has been turning one way, in s.
    pub turning_for: f32,
}

/// An object's motion as the monitor believes it. The heading is the way that it travels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Belief {
    pub pose: Pose,
    /// Along its true yaw.
    pub velocity: f64,
    pub speed: f64,
    pub lateral_speed: f64,
    pub acceleration: f64,
    pub turn_rate: f64,
    pub turning_for: f64,
    /// The standard deviation of the heading, in rad.
    pub yaw_noise: f64,
}

impl Belief {
    /// At a constant speed and heading.
    pub fn steady(pose: Pose, speed: f64) -> Self {
        let velocity = speed;
        Self {
            pose,
            velocity,
            speed,
            lateral_speed: 0.0,
            acceleration: 0.0,
            turn_rate: 0.0,
            turning_for: 0.0,
            yaw_noise: 0.0,
        }
    }

    /// It does not roll, and is not setting off.
    pub fn stays(&self) -> bool {
        self.speed == 0.0 && self.acceleration <= 0.0
    }
}

impl Track {
    /// Of an object that is seen at `now`, after `earlier`.
    pub(super) fn of(object: Tracked, now: f64, earlier: Option<&Self>) -> Self {
        let sent = object.sent();
        let (pose, velocity) = (sent.true_pose(), sent.velocity);
        let fresh = History { mean_velocity: velocity as f32, ..History::default() };
        let history = earlier.and_then(|earlier| earlier.history_after(pose, velocity, now)).unwrap_or(fresh);
        Self {
            id: object.shared_id(),
            kind: object.kind(),
            last_seen: now,
            is_missing: false,
            pose,
            velocity,
            extent: in_single_precision(sent.extent()),
            history,
        }
    }

    /// `None` if what is seen now does not go on from this track.
    fn history_after(&self, pose: Pose, velocity: f64, now: f64) -> Option<History> {
        let (old, elapsed) = (self.history, now - self.last_seen);
        let heading = (self.pose.heading + pose.heading).unit()?;
        let unexplained = (pose.position - self.pose.position).unrotated(heading)
            - Vec2::new(self.velocity.midpoint(velocity) * elapsed, 0.0);
        if elapsed > LONGEST_GAP
            || unexplained.length() > JUMP + JUMP_SPEED * elapsed
            || heading.dot(pose.heading) < 0.7
        {
            return None;
        }
        if elapsed < SAME_TIME {
            return Some(old);
        }
        let (period, changes) = (elapsed as f32, old.changes.saturating_add(1));
        let after = |filter: Filter, change: f64, much| filter.after(change as f32, period, changes, much);
        // The sine is the angle for all but the sharpest turns, and costs less.
        let turn_rate = after(old.turn_rate, self.pose.heading.cross(pose.heading), YAW_NOISE);
        let keeps_turning =
            turn_rate.significant(LEAST_TURN_RATE, period, changes, YAW_NOISE) * f64::from(old.turn_rate.rate) > 0.0;
        Some(History {
            changes,
            period,
            acceleration: after(old.acceleration, velocity - self.velocity, SPEED_NOISE),
            turn_rate,
            drift: [
                after(old.drift[0], unexplained.x, POSITION_NOISE),
                after(old.drift[1], unexplained.y, POSITION_NOISE),
            ],
            mean_velocity: old.mean_velocity + (velocity as f32 - old.mean_velocity) * period / (period + MEAN_TIME),
            turning_for: if keeps_turning { old.turning_for + period } else { 0.0 },
        })
    }

    /// What the caller has sent of the rates goes before what the history shows.
    pub(super) fn belief(&self, sent: Rates) -> Belief {
        let History { changes, period, acceleration, turn_rate, drift, .. } = self.history;
        // One change cannot be told from noise.
        let shown = |filter: Filter, least, much| {
            if changes > 1 { filter.significant(least, period, changes, much) } else { 0.0 }
        };
        let [ahead, aside] = drift.map(|filter| shown(filter, LEAST_DRIFT, POSITION_NOISE));
        let mut velocity = if self.stands() { 0.0 } else { self.velocity };
        // Positions may add a motion that the speed does not tell, but never take one away.
        let is_sideways = aside != 0.0 && self.kind != ObjectKind::Vehicle && sent.lateral_velocity.is_none();
        // While it brakes its positions lag or lead its speed, by how a simulator steps. That ends with the braking.
        if is_sideways || (velocity == 0.0 && ahead.abs() > f64::from(self.history.mean_velocity).abs()) {
            velocity += ahead;
        }
        let sign = if velocity < 0.0 { -1.0 } else { 1.0 };
        // Neither noise nor the braking that has just brought it to rest goes on to drive it backward.
        let is_at_rest = velocity == 0.0 || ((-ROLLS..0.0).contains(&velocity) && acceleration.rate < 0.0);
        let seen = || if is_at_rest { 0.0 } else { shown(acceleration, LEAST_ACCELERATION, SPEED_NOISE) };
        let acceleration = sent.acceleration.unwrap_or_else(seen);
        let turning = sent.yaw_rate.unwrap_or_else(|| shown(turn_rate, LEAST_TURN_RATE, YAW_NOISE));
        Belief {
            pose: self.pose.turned_about_if(velocity < 0.0),
            velocity,
            speed: velocity.abs(),
            lateral_speed: sign * sent.lateral_velocity.unwrap_or(aside),
            acceleration: (sign * acceleration).clamp(-MOST_ACCELERATION, MOST_ACCELERATION),
            turn_rate: turning.clamp(-MOST_TURN_RATE, MOST_TURN_RATE),
            turning_for: if sent.yaw_rate.is_some() { f64::INFINITY } else { f64::from(self.history.turning_for) },
            yaw_noise: f64::from(turn_rate.possible_noise(changes, YAW_NOISE)),
        }
    }

    /// Whether its speed is only noise.
    fn stands(&self) -> bool {
        const LEAST_SPEED: f64 = 0.1;
        const MOST_NOISE: f64 = 0.25;
        let noise = self.history.acceleration.noise().min(MOST_NOISE);
        self.velocity.abs() < LEAST_SPEED
            || (self.velocity.abs() < 3.5 * noise && f64::from(self.history.mean_velocity).abs() < 2.0 * noise)
    }

    /// Where it is at a later time if it has kept its velocity and its turn.
    pub(super) fn pose_at(&self, time: f64) -> Pose {
        let (belief, elapsed) = (self.belief(Rates::default()), time - self.last_seen);
        let half_turn = Vec2::from_angle(belief.turn_rate * elapsed / 2.0);
        let step =
            Vec2::new(belief.speed, belief.lateral_speed).rotated(belief.pose.heading.rotated(half_turn)) * elapsed;
        Pose { position: self.pose.position + step, heading: self.pose.heading.rotated(half_turn).rotated(half_turn) }
    }

    /// The object that is missing from the frame at `time`, as a box.
    pub(super) fn stand_in(&self, time: f64) -> Object {
        let body = Body::of_extent(self.extent);
        let mut object =
            Object::new(Arc::clone(&self.id), self.kind, self.pose_at(time), self.velocity, body, Vec::new());
        object.is_missing = true;
        object
    }
}

/// As a snapshot holds it.
fn in_single_precision(Extent { front, rear, left, right }: Extent) -> Extent {
    let [front, rear, left, right] = [front, rear, left, right].map(|size| f64::from(size as f32));
    Extent { front, rear, left, right }
}
