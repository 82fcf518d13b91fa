//! The motion of an ego that follows its plan, obeys some limits, and brakes as it has declared.

use std::cell::RefCell;

use super::{
    next_frame::NextFrame,
    rollout::{Cap, Lead, Rollout, lowest_of},
};
use crate::{
    checks::{Scene, rss::Profile},
    geometry::{Effort, Moving, greater, lerp, lesser},
    scene::{AT_REST, Braking, Plan, Vehicle},
};

const SHORTEST_STEP: f64 = 0.2;
const MOST_STEPS: f64 = 100.0;
/// An ego this near its plan's speed keeps to the plan's own times, in m/s.
const ON_TIME: f64 = 0.05;
/// Closing on a leader leaves this share of the brakes in reserve.
const RESERVE: f64 = 0.2;
const MOST_RESTS_KEPT: usize = 256;

/// The ego between two steps.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub distance: f64,
    pub speed: f64,
    acceleration: f64,
    /// How many steps of its plan it has done.
    clock: f64,
}

impl Progress {
    pub fn off_the_brakes(self) -> Self {
        Self { acceleration: greater(self.acceleration, 0.0), ..self }
    }
}

pub(super) struct Driver<'a> {
    pub step: f64,
    pub horizon: f64,
    /// The plan's own motion.
    pub planned: Rollout,
    /// For each step of the plan and one more, its length and its speeds at both ends.
    planned_steps: Vec<[f64; 3]>,
    plan: &'a Plan,
    vehicle: &'a Vehicle,
    /// How the ego keeps its distance from a leader.
    following: Profile,
    /// How old a limit is when the ego has met it.
    pub period: f64,
    /// The search for a command comes back to the same stops: their distance and deceleration, and the place of rest.
    rests: RefCell<Vec<([f64; 2], f64)>>,
}

impl<'a> Driver<'a> {
    pub fn new(scene: &Scene<'a>, profile: &Profile, horizon: f64, period: f64) -> Self {
        let (plan, step) = (scene.plan, SHORTEST_STEP.max(period).max(horizon / MOST_STEPS));
        let steps = (horizon / step).ceil().max(1.0) as usize;
        let last = plan.knots[plan.knots.len() - 1];
        let onward = if plan.stays() { 0.0 } else { last.speed };
        let mut walk = plan.motion().walk();
        let distance_at = |number: usize| {
            let time = number as f64 * step;
            walk.seek(time);
            plan.arc_length(&walk, time) + onward * greater(time - last.at, 0.0)
        };
        let mut distances: Vec<f64> = (0..=steps + 1).map(distance_at).collect();
        let speeds = distances.array_windows().map(|[before, _, after]| (after - before) / (2.0 * step));
        let speeds: Vec<f64> = std::iter::once(plan.braking.speed).chain(speeds).collect();
        distances.pop();
        let ends = distances.array_windows().zip(speeds.array_windows());
        let planned_steps = ends.map(|([from, to], &[first, last])| [to - from, first, last]);
        let planned_steps = planned_steps.chain([[0.0, speeds[steps], speeds[steps]]]).collect();
        Self {
            step,
            horizon,
            planned: Rollout::new(step, distances, None),
            planned_steps,
            plan,
            vehicle: scene.vehicle,
            following: profile.with_brakes_of(scene.vehicle),
            period,
            rests: RefCell::default(),
        }
    }

    pub fn steps(&self) -> usize {
        self.planned.distances.len()
    }

    /// The gap that RSS keeps at any speed.
    pub fn least_distance(&self) -> f64 {
        self.following.least_distance
    }

    /// How far ahead of the ego a leader matters.
    pub fn following_distance(&self) -> f64 {
        self.following.required_distance(self.top_speed(), 0.0) + self.following.least_distance
    }

    pub fn top_speed(&self) -> f64 {
        self.planned_steps.iter().map(|[_, speed, _]| *speed).fold(0.0, greater)
    }

    pub fn next_frame(&self) -> NextFrame<'a> {
        let Self { vehicle, period, .. } = *self;
        NextFrame { vehicle, braking: &self.plan.braking, period, planned_speed: self.planned_steps[0][2] }
    }

    /// For closing on a leader.
    pub fn gentle_deceleration(&self) -> f64 {
        self.vehicle.comfortable_deceleration.min((1.0 - RESERVE) * self.vehicle.max_deceleration)
    }

    /// Where the ego gets to with nothing but a stop at `aim`.
    pub fn rest_for(&self, aim: f64, deceleration: f64, effort: &Effort) -> f64 {
        let mut rests = self.rests.borrow_mut();
        if let Some(&(_, rest)) = rests.iter().find(|(stop, _)| *stop == [aim, deceleration]) {
            return rest;
        }
        let rollout = self.roll(&[Cap::stop(aim, deceleration)], &[], effort);
        let rest = rollout.rest.unwrap_or(rollout.end());
        if rests.len() < MOST_RESTS_KEPT {
            rests.push(([aim, deceleration], rest));
        }
        rest
    }

    /// `leads` is empty, or has one for each step.
    pub fn roll(&self, caps: &[Cap], leads: &[Option<Lead>], effort: &Effort) -> Rollout {
        self.roll_closing_in(caps, leads, 0.0, effort)
    }

    /// Before the time `until` it gives up the RSS distance, and only keeps able to fall in behind its leader.
    pub fn roll_closing_in(&self, caps: &[Cap], leads: &[Option<Lead>], until: f64, effort: &Effort) -> Rollout {
        let step = self.step;
        effort.spend(self.steps() * (1 + caps.len() / 16));
        let mut distances = Vec::with_capacity(self.steps());
        let (mut ego, mut is_held) = (self.start(), false);
        let stops = caps.iter().filter(|cap| cap.velocity == 0.0 && cap.until > self.horizon);
        let stop = stops.map(|cap| cap.distance).fold(f64::INFINITY, lesser);
        let rests_by = caps.iter().map(|cap| cap.rests_by).fold(f64::INFINITY, lesser);
        distances.push(ego.distance);
        for number in 1..self.steps() {
            let planned @ [planned_travel, _, target] = self.planned_step(ego.clock);
            let (told_at, now) = (self.told_at(ego, number), (number - 1) as f64 * step);
            let mut limit = lowest_of(caps, told_at, now);
            if let Some(Some(lead)) = leads.get(number) {
                limit = lesser(limit, self.limit_behind(lead, told_at, now < until));
            }
            let stood = ego.speed == 0.0;
            (ego, is_held) = (self.advanced(ego, planned, limit, number), limit < target);
            if ego.distance >= rests_by {
                distances.resize(self.steps(), rests_by);
                break;
            }
            // Held at rest past a lasting stop, its plan's clock stands too, and every later step is this one again.
            if stood && ego.speed == 0.0 && ego.distance >= stop && is_held && planned_travel > 1e-3 {
                distances.resize(self.steps(), ego.distance);
                break;
            }
            distances.push(ego.distance);
        }
        let Progress { distance, speed, acceleration, .. } = ego;
        let braked = || distance + Braking::new(self.vehicle, speed, acceleration).distance();
        let stop = (stop < self.planned.end()).then_some(stop);
        let rest = if is_held && speed < AT_REST { Some(distance) } else { stop.map(|stop| stop.max(braked())) };
        let rest = if distance >= rests_by { Some(rests_by) } else { rest.map(|rest| rest.min(rests_by)) };
        Rollout::new(step, distances, rest)
    }

    pub fn start(&self) -> Progress {
        let braking = &self.plan.braking;
        Progress { distance: 0.0, speed: braking.speed, acceleration: braking.acceleration(), clock: 0.0 }
    }

    /// After the step with this number, under `caps` and one more limit.
    pub fn step_under(&self, ego: Progress, caps: &[Cap], limit: f64, number: usize) -> Progress {
        let capped = lowest_of(caps, self.told_at(ego, number), (number - 1) as f64 * self.step);
        self.advanced(ego, self.planned_step(ego.clock), lesser(limit, capped), number)
    }

    /// Where the ego is when it gets the limit of a step. The first has the one that is sent now: above the ego's
    /// speed, that makes it let go of its brakes.
    #[inline]
    fn told_at(&self, ego: Progress, number: usize) -> f64 {
        if number == 1 { 0.0 } else { ego.distance + ego.speed * (self.step - self.period) }
    }

    #[inline(always)]
    fn advanced(&self, ego: Progress, planned: [f64; 3], limit: f64, number: usize) -> Progress {
        let Vehicle { max_deceleration, max_jerk, catch_up_acceleration, .. } = *self.vehicle;
        let (Progress { speed, acceleration, .. }, [planned_travel, was, target], step) = (ego, planned, self.step);
        let lowest = |from: f64| speed + step * greater(from - max_jerk * step / 2.0, -max_deceleration);
        // A plan may level off at once. Only a limit comes as a surprise to an ego that is speeding up.
        let lowest = lowest(if limit < target { acceleration } else { lesser(acceleration, 0.0) });
        let throttle = lesser(greater(acceleration, 0.0) + max_jerk * step / 2.0, catch_up_acceleration);
        let highest = speed + greater(throttle * step, target - was);
        let wanted = lesser(lesser(target, limit), highest);
        let mut next = greater(wanted, lowest);
        let mut least_acceleration = f64::NEG_INFINITY;
        if number == 1 && acceleration > 0.0 && speed < limit && limit < target {
            // Nothing stops an ego that is speeding up before the next frame.
            let ([then_speed, then], left) = (self.next_frame().most_with(limit), step - self.period);
            next = greater(next, then_speed + greater(then - max_jerk * left / 2.0, 0.0) * left);
            least_acceleration = then - max_jerk * left;
        }
        let (travel, steps_done) = if next == target && (speed - was).abs() < ON_TIME {
            (planned_travel, 1.0)
        } else {
            let stands_after = if next == 0.0 { speed / (speed - lowest).max(1e-9) } else { 1.0 };
            let travel = speed.midpoint(next) * step * lesser(stands_after, 1.0);
            (travel, if planned_travel > 1e-3 { travel / planned_travel } else { 1.0 })
        };
        let mean = (next - speed) / step;
        // While brakes or throttle build up, the step ends with more than its mean.
        let acceleration = if wanted < lowest {
            greater(mean - max_jerk * step / 2.0, -max_deceleration)
        } else if next == highest {
            greater(mean, lesser(mean + max_jerk * step / 2.0, catch_up_acceleration))
        } else {
            mean
        };
        let acceleration = greater(acceleration, least_acceleration);
        Progress { distance: ego.distance + travel, speed: next, acceleration, clock: ego.clock + steps_done }
    }

    /// Of a step that starts when the ego has done so many of its plan's.
    #[inline]
    fn planned_step(&self, clock: f64) -> [f64; 3] {
        let index = clock as u32;
        match self.planned_steps.get(index as usize..) {
            Some([from, to, ..]) => [0, 1, 2].map(|part| lerp(from[part], to[part], clock - f64::from(index))),
            _ => self.planned_steps[self.planned_steps.len() - 1],
        }
    }

    /// No more than it takes to stop behind a leader that brakes as hard as the ego can.
    pub fn limit_to_stop_behind(&self, lead: &Lead, distance: f64) -> f64 {
        let Vehicle { max_deceleration, max_jerk, .. } = *self.vehicle;
        let bare = Profile {
            front_deceleration: greater(self.following.front_deceleration, max_deceleration),
            rear_deceleration: max_deceleration,
            response_time: self.period + max_deceleration / (2.0 * max_jerk),
            response_acceleration: 0.0,
            velocity_delta_time: 0.0,
            ..self.following
        };
        bare.safe_speed(lead.distance - lead.speed * self.step - distance, lead.speed)
    }

    #[inline]
    fn limit_behind(&self, lead: &Lead, distance: f64, closes_in: bool) -> f64 {
        let gap = lead.distance - lead.speed * self.period - distance - self.following.least_distance;
        if closes_in {
            return lead.speed + (2.0 * self.gentle_deceleration() * greater(gap, 0.0)).sqrt();
        }
        self.following.safe_speed(gap, lead.speed)
    }
}
