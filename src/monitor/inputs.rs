//! A frame together with what is kept from earlier ones.

use super::{Frame, Kept, Memory, Params, Refusal};
use crate::scene::{Traffic, Trajectory, time};

#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub params: &'a Params,
    pub frame: &'a Frame,
    pub memory: &'a Memory,
    /// Each input in force, with the time at which it came.
    pub trajectory: Option<(f64, Option<&'a Trajectory>)>,
    pub traffic: Option<(f64, Option<&'a Traffic>)>,
    pub red_signals: &'a [String],
}

impl<'a> Inputs<'a> {
    pub fn new(params: &'a Params, memory: &'a Memory, frame: &'a Frame) -> Result<Self, Refusal> {
        fn in_force<'a, T>(now: f64, sent: &'a Option<T>, kept: &'a Option<Kept<T>>) -> Option<(f64, Option<&'a T>)> {
            sent.as_ref().map(|sent| (now, Some(sent))).or(kept.as_ref().map(|kept| (kept.since, kept.value.as_ref())))
        }
        if let Some(last) = memory.time.filter(|last| frame.time < last - time::SLACK) {
            return Err(Refusal::TimeFell { last });
        }
        Ok(Self {
            params,
            frame,
            memory,
            trajectory: in_force(frame.time, &frame.trajectory, &memory.trajectory),
            traffic: in_force(frame.time, &frame.traffic, &memory.traffic),
            red_signals: frame.red_signals.as_ref().unwrap_or(&memory.red_signals),
        })
    }

    pub fn with_candidate(self, trajectory: &'a Trajectory) -> Self {
        Self { trajectory: Some((self.frame.time, Some(trajectory))), ..self }
    }

    pub fn plan(&self) -> Option<&'a Trajectory> {
        self.trajectory?.1
    }
}
