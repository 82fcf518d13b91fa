//! A monitor's parameters and memory, and what goes in and out of it.

use std::sync::Arc;

use crate::{
    checks::{dynamic_obstacle_stop, out_of_lane, rss, rules, static_collision},
    prediction::{self, SharedPaths, Tracks},
    response,
    scene::{Ego, Progress, Traffic, Trajectory, Vehicle},
    score,
};

/// A check or stage without parameters is disabled.
#[derive(Debug, Clone)]
pub struct Params {
    pub vehicle: Vehicle,
    pub max_ego_deviation: f64,
    pub max_trajectory_age: f64,
    pub max_objects_age: f64,
    pub extrapolate: bool,
    pub prediction: Option<prediction::Params>,
    pub rss: Option<rss::Params>,
    pub static_collision: Option<static_collision::Params>,
    pub dynamic_obstacle_stop: Option<dynamic_obstacle_stop::Params>,
    pub out_of_lane: Option<out_of_lane::Params>,
    pub rules: Option<rules::Params>,
    pub response: Option<response::Params>,
    pub score: score::Params,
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
    /// For a fleet's member whose objects and red signals are those of the shared scene.
    pub shared_paths: Option<Arc<SharedPaths>>,
}

/// The optional parts of a decision, and the bounds on making it.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub revised_trajectory: bool,
    pub evidence: bool,
    pub score: Option<score::Figures>,
    pub max_steps: usize,
    /// How many objects may have timers. Ever new ids at a time that stands still would pile up without end.
    pub max_timers: usize,
}

/// A score, or in words what is wrong with the inputs.
pub type Scored = Result<score::Score, String>;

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

/// What a decision leaves for the next: timers, holds and the ego's place.
#[derive(Debug, Clone, Default)]
pub struct Timers {
    pub rss: rss::State,
    pub dynamic_obstacle_stop: dynamic_obstacle_stop::State,
    pub out_of_lane: Option<out_of_lane::Hold>,
    pub wait: Option<response::Wait>,
    /// The signal that the ego is stopping for.
    pub red_light: Option<String>,
    pub progress: Option<Progress>,
    /// How far off the nearest stop before something solid was, if the plan was short. Else 0.
    pub last_stop: f64,
}

/// All that earlier frames left behind.
#[derive(Debug, Clone, Default)]
pub struct Memory {
    pub time: Option<f64>,
    pub trajectory: Option<Kept<Trajectory>>,
    pub traffic: Option<Kept<Traffic>>,
    pub red_signals: Vec<String>,
    pub timers: Timers,
    pub tracks: Tracks,
}

impl Memory {
    /// About how much it holds on the heap.
    pub fn bytes(&self) -> usize {
        const POINT: usize = 6 * size_of::<f64>();
        const TIMER: usize = 256;
        let trajectory = self.trajectory.as_ref().and_then(|kept| kept.value.as_ref());
        let traffic = self.traffic.as_ref().and_then(|kept| kept.value.as_ref());
        let timers = self.timers.rss.holds.len() + self.timers.dynamic_obstacle_stop.threats.len();
        trajectory.map_or(0, |trajectory| trajectory.points.len() * POINT)
            + traffic.map_or(0, Traffic::bytes)
            + self.red_signals.iter().map(|id| size_of::<String>() + id.len()).sum::<usize>()
            + timers * TIMER
            + self.tracks.0.capacity() * size_of::<prediction::Track>()
    }
}
