//! An ego with the declared brakes, driven through an episode by some rule for its speed.

use haltline::proto::{Decision, Ego, Frame, Trajectory};
use serde_json::json;

use super::{
    actor::Actor,
    episode::{Car, Episode},
    way::Place,
};
use crate::scenes::{config, frame_on, monitor_of, step};

/// The longest step of the physics, in s.
const TICK: f64 = 0.025;
/// A plan covers this long at cruising speed, in s, with this many points.
const PLAN_TIME: f64 = 10.0;
const PLAN_POINTS: u32 = 60;
/// A way to pass keeps this far from everyone, in m, and begins to brake this late, in s.
const CLEARANCE: f64 = 0.4;
const REACTION: f64 = 0.5;
const LONGEST_TRIP: f64 = 60.0;

#[derive(Debug, Clone, Copy, Default)]
pub struct State {
    pub time: f64,
    pub along: f64,
    pub speed: f64,
    pub acceleration: f64,
}

#[derive(Debug)]
pub enum End {
    Arrived(State),
    Touched(String, State),
    OutOfTime(State),
}

/// Whether a follower that runs into the ego ends the episode. The promise leaves that out.
#[derive(Clone, Copy, PartialEq)]
enum Followers {
    Count,
    Vanish,
}

impl State {
    /// The acceleration changes at the declared jerk, except that the brakes let go at once.
    fn tick(&mut self, car: &Car, target: f64, duration: f64) {
        let hardest = (self.acceleration - car.max_jerk * duration).max(-car.max_deceleration);
        let strongest = (self.acceleration.max(0.0) + car.max_jerk * duration).min(car.acceleration);
        let wanted = ((target - self.speed) / duration).min(strongest);
        let speed = (self.speed + wanted.max(hardest) * duration).clamp(0.0, car.cruise);
        self.acceleration = if speed == 0.0 { 0.0 } else { (speed - self.speed) / duration };
        self.along += self.speed.midpoint(speed) * duration;
        self.speed = speed;
        self.time += duration;
    }
}

impl Episode {
    /// How long it takes by the first simple rule that keeps clear: go on, or halt for a while and go on, maybe slowly.
    pub fn time_to_pass(&self) -> Option<f64> {
        let mut rules = [1.0, 0.4].into_iter().flat_map(|pace| (0..=8).map(move |wait| (pace, 2.0 * f64::from(wait))));
        rules.find_map(|(pace, wait)| {
            let target = |state: &State| match state.time {
                time if time < REACTION => self.car.cruise,
                time if time < wait => 0.0,
                _ => pace * self.car.cruise,
            };
            match self.drive(LONGEST_TRIP, CLEARANCE, Followers::Count, target) {
                End::Arrived(state) => Some(state.time),
                _ => None,
            }
        })
    }

    pub fn ignoring_the_limit(&self) -> End {
        self.drive(LONGEST_TRIP, 0.0, Followers::Vanish, |_| self.car.cruise)
    }

    pub fn obeying_the_limit(&self, deadline: f64, mut watch: impl FnMut(&State, &Decision)) -> End {
        let car = &self.car;
        let vehicle = json!({
            "front": car.front,
            "rear": car.rear,
            "width": car.width,
            "comfortable_deceleration": car.comfortable_deceleration,
            "max_deceleration": car.max_deceleration,
            "max_jerk": car.max_jerk,
            "catch_up_acceleration": car.acceleration,
        });
        let mut monitor = monitor_of(&config(json!({"vehicle": vehicle})), None);
        self.drive(deadline, 0.0, Followers::Vanish, |state| {
            let decision = step(&mut monitor, &self.frame(state));
            watch(state, &decision);
            decision.velocity_limit.unwrap_or(f64::INFINITY).min(car.cruise)
        })
    }

    /// Asks `target` for a speed once a frame.
    fn drive(&self, deadline: f64, clearance: f64, followers: Followers, mut target: impl FnMut(&State) -> f64) -> End {
        let mut state = State { speed: self.first_speed, ..State::default() };
        let mut actors: Vec<&Actor> = self.actors.iter().collect();
        let ticks = (self.period / TICK).ceil();
        while state.time < deadline {
            let target = target(&state);
            for _ in 0..ticks as usize {
                // A fast follower is past the ego's tail within a tick.
                let before = state;
                state.tick(&self.car, target, self.period / ticks);
                let ego = self.ego_footprint(state.along).grown(clearance);
                let Some(hit) = actors.iter().position(|actor| ego.touches(actor.footprint(state.time))) else {
                    continue;
                };
                if followers == Followers::Count || !self.is_follower(actors[hit], &before) {
                    return End::Touched(actors[hit].id.clone(), state);
                }
                actors.remove(hit);
            }
            if state.along >= self.goal {
                return End::Arrived(state);
            }
        }
        End::OutOfTime(state)
    }

    /// It drives the ego's way, and its centre is behind the ego's tail.
    fn is_follower(&self, actor: &Actor, state: &State) -> bool {
        let (ego, other) = (self.way.at(state.along), actor.footprint(state.time).centre);
        std::rc::Rc::ptr_eq(&actor.way, &self.way) && ego.lead_of(other) < -self.car.rear
    }

    /// The plan heeds nobody.
    fn frame(&self, state: &State) -> Frame {
        let spacing = PLAN_TIME * self.car.cruise / f64::from(PLAN_POINTS);
        let places: Vec<Place> =
            (0..=PLAN_POINTS).map(|point| self.way.at(state.along + spacing * f64::from(point))).collect();
        let column = |of: fn(&Place) -> f64| places.iter().map(of).collect();
        let plan = Trajectory {
            x: column(|place| place.x),
            y: column(|place| place.y),
            yaw: column(|place| place.yaw),
            velocity: vec![self.car.cruise; places.len()],
            ..Default::default()
        };
        let Place { x, y, yaw } = places[0];
        let ego = Ego { x, y, yaw, velocity: state.speed, acceleration: state.acceleration };
        let objects = self.actors.iter().map(|actor| actor.object(state.time)).collect();
        Frame { ego: Some(ego), ..frame_on(state.time, plan, objects) }
    }
}
