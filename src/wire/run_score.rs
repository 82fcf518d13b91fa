//! The score of a run, from frames as protobuf.

use std::sync::Arc;

use super::{
    IndexedMap, InputError, Limits,
    config::{self, Settings},
    frame,
};
use crate::{
    geometry::Effort,
    monitor::Params,
    proto,
    scene::{Ego, Traffic},
    score::{Closeness, Observation, Run, RunScore},
};

/// Follows the frames that one monitor accepts, and keeps inputs as that does.
pub(crate) struct RunScorer {
    run: Run,
    limits: Limits,
    setup: Option<(Params, Settings)>,
    map: Option<Arc<IndexedMap>>,
    kept: Kept,
}

#[derive(Default)]
struct Kept {
    /// Stands in for the ego of a frame that has none.
    start_of_plan: Option<Ego>,
    traffic: Traffic,
    traffic_time: f64,
    red_signals: Vec<String>,
}

impl RunScorer {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self { run: Run::default(), limits: *limits, setup: None, map: None, kept: Kept::default() }
    }

    pub(crate) fn set_up(&mut self, config: &proto::Config, map: Option<Arc<IndexedMap>>) -> Result<(), InputError> {
        (self.setup, self.map) = (Some(config::read(config)?), map);
        Ok(())
    }

    /// The next frame does not follow on from the last.
    pub(crate) fn interrupt(&mut self) {
        self.run.interrupt();
        self.kept = Kept::default();
    }

    /// Returns how near the ego has been to others since the previous frame.
    pub(crate) fn observe(&mut self, given: &proto::Frame) -> Result<Closeness, InputError> {
        if given.reset {
            self.interrupt();
        }
        let Some((params, settings)) = &self.setup else { return Ok(Closeness::default()) };
        let (frame, kept) = (frame::scene(given, settings, &self.limits)?, &mut self.kept);
        if let Some(plan) = &given.trajectory {
            kept.start_of_plan = frame.ego;
            if frame.ego.is_none() {
                let start = frame::trajectory(plan, &self.limits)?.filled(None, params.vehicle.length()).waypoints[0];
                kept.start_of_plan = Some(Ego { pose: start.pose, velocity: start.velocity, acceleration: 0.0 });
            }
        }
        if let Some(traffic) = frame.traffic {
            (kept.traffic, kept.traffic_time) = (traffic, frame.time);
        }
        if let Some(red_signals) = frame.red_signals {
            kept.red_signals = red_signals;
        }
        let Some(ego) = frame.ego.or(kept.start_of_plan) else { return Ok(Closeness::default()) };
        let seen = Observation {
            time: frame.time,
            ego,
            vehicle: &params.vehicle,
            traffic: &kept.traffic,
            age: (frame.time - kept.traffic_time).max(0.0),
            red_signals: &kept.red_signals,
            map: self.map.as_ref().map(|indexed| &indexed.map),
        };
        let effort = Effort::new(self.limits.max_steps);
        let closeness = self.run.observe(&seen, &params.score, &effort);
        if effort.is_spent() {
            let cause = format!("scoring it goes past the limit max_steps of {}", self.limits.max_steps);
            return Err(InputError::new("frame", cause));
        }
        Ok(closeness)
    }

    pub(crate) fn score(&self) -> RunScore {
        self.run.score()
    }
}
