//! One vehicle's supervisor: a state machine with no I/O and no clock. Frame in, decision out.

mod decision;
mod input_check;
mod inputs;
mod reach;
mod situation;
mod state;

use std::sync::Arc;

pub use decision::Decision;
use inputs::Inputs;
pub use reach::{Neighbourhoods, Reach};
use situation::{Shared, Situation};
pub use state::{Frame, Kept, Memory, Params, Refusal, Request, Scored, Timers};

use crate::{checks::Check, geometry::Effort, map::Map, scene::Trajectory, score::Figures};

#[derive(Clone)]
pub struct Decider {
    pub params: Params,
    pub map: Option<Arc<Map>>,
    pub memory: Memory,
}

impl Decider {
    /// Decides a frame and remembers it. A refusal changes nothing. `finished` hears of each check that ends.
    pub fn step(
        &mut self,
        frame: Frame,
        request: Request,
        finished: &mut dyn FnMut(Check),
    ) -> Result<Decision, Refusal> {
        let blank = Memory::default();
        let effort = Effort::new(request.max_steps);
        let inputs = Inputs::new(&self.params, if frame.reset { &blank } else { &self.memory }, &frame)?;
        let reach = inputs.plan().map(|plan| Reach::new(&self.params, self.map.as_deref(), &frame, plan));
        let situation = Situation::new(inputs, self.map.as_ref(), reach, request, &effort);
        if self.params.prediction.is_some() {
            finished(Check::Prediction);
        }
        let mut timers = Timers::default();
        let decision = situation.decide(inputs, &situation.for_one_plan(), Some(&mut timers), finished)?;
        if timers.rss.holds.len().max(timers.dynamic_obstacle_stop.threats.len()) > request.max_timers {
            return Err(Refusal::TooManyTimers);
        }
        let tracks = situation.into_new_tracks();
        let since = frame.time;
        let kept = std::mem::take(&mut self.memory);
        let kept = if frame.reset { Memory::default() } else { kept };
        self.memory = Memory {
            time: Some(since),
            trajectory: frame.trajectory.map(|value| Kept { since, value: Some(value) }).or(kept.trajectory),
            traffic: frame.traffic.map(|value| Kept { since, value: Some(value) }).or(kept.traffic),
            red_signals: frame.red_signals.unwrap_or(kept.red_signals),
            timers,
            tracks: tracks.unwrap_or(kept.tracks),
        };
        Ok(decision)
    }

    /// What `step` would answer if `frame` had each of `candidates` for its trajectory. They share one effort.
    pub fn try_out<E>(
        &self,
        frame: &Frame,
        candidates: impl Iterator<Item = Result<Trajectory, E>>,
        request: Request,
        answer: impl FnMut(Result<Result<Decision, Refusal>, E>),
    ) -> Result<(), Refusal> {
        self.each_candidate(frame, candidates, request, answer, |situation, inputs, shared, effort| {
            situation.decide(inputs, shared, None, &mut |_| {}).inspect(|decision| _ = effort.spend(decision.cost))
        })
    }

    /// The scores that `try_out` would give, without its decisions.
    pub fn score<E>(
        &self,
        frame: &Frame,
        candidates: impl Iterator<Item = Result<Trajectory, E>>,
        (request, figures): (Request, Figures),
        answer: impl FnMut(Result<Result<Scored, Refusal>, E>),
    ) -> Result<(), Refusal> {
        let request = Request { score: Some(figures), ..request };
        self.each_candidate(frame, candidates, request, answer, |situation, inputs, shared, _| {
            situation.score_alone(inputs, figures, shared)
        })
    }

    fn each_candidate<T, E>(
        &self,
        frame: &Frame,
        candidates: impl Iterator<Item = Result<Trajectory, E>>,
        request: Request,
        mut answer: impl FnMut(Result<T, E>),
        judge: impl Fn(&Situation, Inputs, &Shared, &Effort) -> T,
    ) -> Result<(), Refusal> {
        let blank = Memory::default();
        let effort = Effort::new(request.max_steps);
        let inputs = Inputs::new(&self.params, if frame.reset { &blank } else { &self.memory }, frame)?;
        let situation = Situation::new(inputs, self.map.as_ref(), None, request, &effort);
        let shared = situation.for_candidates();
        for candidate in candidates.take_while(|_| !effort.is_spent()) {
            answer(candidate.map(|it| judge(&situation, inputs.with_candidate(&it), &shared, &effort)));
        }
        if effort.is_spent() { Err(Refusal::TooManySteps) } else { Ok(()) }
    }
}
