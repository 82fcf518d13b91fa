//! One vehicle's supervisor: a state machine with no I/O and no clock. Frame in, decision out.

mod decision;
mod input_check;
mod situation;

use std::sync::Arc;

pub use decision::Decision;
use situation::Situation;

use crate::{
    checks::{Check, dynamic_obstacle_stop, out_of_lane, rss, static_collision},
    geometry::Effort,
    map::Map,
    scene::{Ego, Traffic, Trajectory, Vehicle},
};

/// A check without parameters is disabled.
#[derive(Debug, Clone)]
pub struct Params {
    pub vehicle: Vehicle,
    pub max_ego_deviation: f64,
    pub max_trajectory_age: f64,
    pub max_objects_age: f64,
    pub rss: Option<rss::Params>,
    pub static_collision: Option<static_collision::Params>,
    pub dynamic_obstacle_stop: Option<dynamic_obstacle_stop::Params>,
    pub out_of_lane: Option<out_of_lane::Params>,
}

/// What is absent is kept from earlier frames.
pub struct Frame {
    pub time: f64,
    pub reset: bool,
    pub profile: rss::Profile,
    pub ego: Option<Ego>,
    pub trajectory: Option<Trajectory>,
    pub traffic: Option<Traffic>,
    pub red_signals: Option<Vec<String>>,
}

/// The optional parts of a decision, and the bounds on making it.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub revised_trajectory: bool,
    pub evidence: bool,
    pub max_steps: usize,
    /// How many objects may have timers. Ever new ids at a time that stands still would pile up without end.
    pub max_timers: usize,
}

/// Why a frame of valid parts gets no decision.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Refusal {
    TimeFell { last: f64 },
    NothingTellsSpeed,
    TooManySteps,
    TooManyTimers,
}

/// An input and when it came. Its value is absent after a failover that did not bring it along.
#[derive(Debug, Clone)]
pub struct Kept<T> {
    pub since: f64,
    pub value: Option<T>,
}

/// The timers and holds of the checks.
#[derive(Debug, Clone, Default)]
pub struct Timers {
    pub rss: rss::State,
    pub dynamic_obstacle_stop: dynamic_obstacle_stop::State,
    pub out_of_lane: Option<out_of_lane::Hold>,
}

/// All that earlier frames left behind.
#[derive(Debug, Clone, Default)]
pub struct Memory {
    pub time: Option<f64>,
    pub trajectory: Option<Kept<Trajectory>>,
    pub traffic: Option<Kept<Traffic>>,
    pub red_signals: Vec<String>,
    pub timers: Timers,
}

#[derive(Clone)]
pub struct Monitor {
    pub params: Params,
    pub map: Option<Arc<Map>>,
    pub memory: Memory,
}

impl Monitor {
    /// Decides a frame and remembers it. A refusal changes nothing. `finished` hears of each check that ends.
    pub fn step(
        &mut self,
        frame: Frame,
        request: Request,
        finished: &mut dyn FnMut(Check),
    ) -> Result<Decision, Refusal> {
        let blank = Memory::default();
        let situation = Situation::new(self, if frame.reset { &blank } else { &self.memory }, &frame)?;
        let mut timers = Timers::default();
        let decision = situation.decide(request, &Effort::new(request.max_steps), Some(&mut timers), finished)?;
        if timers.rss.holds.len().max(timers.dynamic_obstacle_stop.threats.len()) > request.max_timers {
            return Err(Refusal::TooManyTimers);
        }
        let (since, kept) = (frame.time, std::mem::take(&mut self.memory));
        let kept = if frame.reset { Memory::default() } else { kept };
        self.memory = Memory {
            time: Some(since),
            trajectory: frame.trajectory.map(|value| Kept { since, value: Some(value) }).or(kept.trajectory),
            traffic: frame.traffic.map(|value| Kept { since, value: Some(value) }).or(kept.traffic),
            red_signals: frame.red_signals.unwrap_or(kept.red_signals),
            timers,
        };
        Ok(decision)
    }

    /// What `step` would answer if `frame` had each of `candidates` for its trajectory. They share one effort.
    pub fn try_out<E>(
        &self,
        frame: &Frame,
        candidates: impl Iterator<Item = Result<Trajectory, E>>,
        request: Request,
        mut answer: impl FnMut(Result<Result<Decision, Refusal>, E>),
    ) -> Result<(), Refusal> {
        let (blank, effort) = (Memory::default(), Effort::new(request.max_steps));
        let situation = Situation::new(self, if frame.reset { &blank } else { &self.memory }, frame)?;
        let shared = situation.shared_bounds();
        for candidate in candidates.take_while(|_| !effort.is_spent()) {
            let decided = candidate
                .map(|it| situation.with_candidate(&it, shared.as_ref()).decide(request, &effort, None, &mut |_| {}));
            if let Ok(Ok(decision)) = &decided {
                effort.spend(decision.cost);
            }
            answer(decided);
        }
        if effort.is_spent() { Err(Refusal::TooManySteps) } else { Ok(()) }
    }
}
