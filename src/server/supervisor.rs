//! A monitor as the server runs it: counted, timed, and shielded from panics. Every frame passes through here.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
    time::{Duration, Instant},
};

use tonic::Status;

use super::{Context, effort::Effort, quota::Share, status, telemetry::Telemetry};
use crate::{
    InputError, Monitor, proto,
    recording::{Setup, Tape},
};

const PANICKED: &str = "the server failed at this frame, which is a bug in Haltline";
const IN_DOUBT: &str = "the server failed at an earlier frame: send the trajectory and the objects again, or reset";

pub(super) struct Supervisor {
    monitor: Monitor,
    telemetry: Arc<Telemetry>,
    effort: Effort,
    /// A panic may have cost the monitor its kept inputs, and no objects would read as an empty road.
    inputs_in_doubt: bool,
    /// The input memory of the large message whose objects the monitor keeps.
    kept_memory: Option<Share>,
    tape: Option<Tape>,
    _place: Option<Share>,
}

impl Supervisor {
    /// A monitor with a history. `memory` is the share of the message that asks for it.
    pub(super) async fn start(
        context: &Arc<Context>,
        request: proto::CreateMonitorRequest,
        memory: Option<Share>,
    ) -> Result<Self, Status> {
        let shared = context.clone();
        context.frame_lane.run_if(memory.is_some(), move || Self::new(&shared, &request, memory)).await
    }

    fn new(context: &Context, request: &proto::CreateMonitorRequest, memory: Option<Share>) -> Result<Self, Status> {
        let quota = &context.monitor_quota;
        let place = quota.take(1).ok_or_else(|| status::full("max_monitors", quota.limit()))?;
        let map = context.maps.resolve(&request.map_id)?;
        let mut monitor = Monitor::new(&context.config_with(&request.config), map, &context.settings.limits)?;
        let mut effort = Effort::default();
        if let Some(resume) = &request.resume {
            monitor.resume(resume)?;
            effort = effort.with(resume.trajectory.as_ref(), resume.objects.as_ref());
            effort = effort.measured(monitor.kept_points(), Duration::ZERO);
            context.telemetry.resumes.increment(1);
        }
        let tape = context.recorder.as_ref().map(|recorder| {
            let map = encoded_map(&monitor, context);
            recorder.tape(Setup { config: monitor.config(), map, resume: request.resume.clone() })
        });
        Ok(Self { effort, tape, kept_memory: memory, _place: Some(place), ..Self::around(monitor, context) })
    }

    /// A monitor for one call.
    pub(super) fn without_history(
        context: &Context,
        config: &Option<proto::Config>,
        map_id: &str,
    ) -> Result<Self, Status> {
        let map = context.maps.resolve(map_id)?;
        Ok(Self::around(
            Monitor::without_history(&context.config_with(config), map, &context.settings.limits)?,
            context,
        ))
    }

    fn around(monitor: Monitor, context: &Context) -> Self {
        let telemetry = context.telemetry.clone();
        Self {
            monitor,
            telemetry,
            effort: Effort::default(),
            inputs_in_doubt: false,
            kept_memory: None,
            tape: None,
            _place: None,
        }
    }

    /// What deciding `frame` would take.
    pub(super) fn effort(&self, frame: &proto::Frame) -> Effort {
        let kept = if frame.reset { self.effort.without_inputs() } else { self.effort };
        kept.with(frame.trajectory.as_ref(), frame.objects.as_ref())
    }

    /// Decides one frame. An error is invalid input, and has changed nothing.
    pub(super) fn step(
        &mut self,
        frame: proto::Frame,
        extras: proto::Extras,
        memory: Option<Share>,
    ) -> Result<proto::Decision, InputError> {
        let started = Instant::now();
        let effort = self.effort(&frame);
        let result = if self.inputs_in_doubt && !self.is_whole(&frame, frame.trajectory.is_some()) {
            Ok(proto::Decision::refusal(frame.time, IN_DOUBT))
        } else {
            self.step_shielded(&frame, extras, started)
        };
        if result.as_ref().is_ok_and(|decision| decision.error.is_empty()) {
            self.inputs_in_doubt = false;
            self.effort = effort.measured(self.monitor.kept_points(), started.elapsed());
            if frame.reset || frame.objects.is_some() {
                self.kept_memory = memory;
            }
        }
        match &result {
            Ok(decision) => self.telemetry.decided(decision, started.elapsed()),
            Err(error) => self.telemetry.refused(error),
        }
        if let Some(tape) = &mut self.tape {
            tape.record(&frame, result.as_ref());
        }
        result
    }

    fn step_shielded(
        &mut self,
        frame: &proto::Frame,
        extras: proto::Extras,
        mut lap: Instant,
    ) -> Result<proto::Decision, InputError> {
        let Self { monitor, telemetry, .. } = self;
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            #[cfg(debug_assertions)]
            panic_if_asked(frame);
            monitor.step_observed(frame, extras, &mut |check| {
                let now = Instant::now();
                telemetry.checked(check, now - std::mem::replace(&mut lap, now));
            })
        }));
        attempt.unwrap_or_else(|_| {
            self.inputs_in_doubt = true;
            self.effort = self.effort.with(None, frame.objects.as_ref().filter(|objects| !objects.items.is_empty()));
            Ok(self.after_panic(frame))
        })
    }

    /// A decision for each candidate. Changes no state.
    pub(super) fn check_candidates(
        &self,
        frame: &proto::Frame,
        candidates: &[proto::Trajectory],
        extras: proto::Extras,
    ) -> Result<Vec<proto::Decision>, InputError> {
        if self.inputs_in_doubt && !self.is_whole(frame, true) {
            return Ok(vec![proto::Decision::refusal(frame.time, IN_DOUBT); candidates.len()]);
        }
        let attempt = catch_unwind(AssertUnwindSafe(|| self.monitor.check_candidates(frame, candidates, extras)));
        let result = attempt.unwrap_or_else(|_| Ok(vec![self.after_panic(frame); candidates.len()]));
        match &result {
            Ok(decisions) => self.telemetry.candidates.increment(decisions.len() as u64),
            Err(error) => self.telemetry.refused(error),
        }
        result
    }

    /// Whether `frame` can be decided without the kept inputs.
    fn is_whole(&self, frame: &proto::Frame, has_plan: bool) -> bool {
        frame.reset || has_plan && (frame.objects.is_some() || !self.effort.has_objects())
    }

    fn after_panic(&self, frame: &proto::Frame) -> proto::Decision {
        self.telemetry.panics.increment(1);
        tracing::error!(frame_time = frame.time, "a frame caused a panic, and was answered with STOP");
        proto::Decision::refusal(frame.time, PANICKED)
    }

    /// Changes the config and the map: both, or after an error neither.
    pub(super) fn update(&mut self, context: &Context, request: &proto::UpdateMonitorRequest) -> Result<(), Status> {
        let map = request.map_id.as_deref().map(|map_id| context.maps.resolve(map_id)).transpose()?;
        if let Some(config) = &request.config {
            self.monitor.update_config(config)?;
        }
        if let Some(map) = map {
            self.monitor.set_map(map);
        }
        if let Some(tape) = &mut self.tape {
            tape.set_up(self.monitor.config(), encoded_map(&self.monitor, context));
        }
        Ok(())
    }

    pub(super) fn describe(&self, monitor_id: String) -> proto::MonitorInfo {
        let map_id = self.monitor.map().map(|map| map.id().to_owned()).unwrap_or_default();
        proto::MonitorInfo { monitor_id, config: Some(self.monitor.config()), map_id }
    }
}

/// Empty for none. A map stays in the registry while a monitor uses it.
fn encoded_map(monitor: &Monitor, context: &Context) -> bytes::Bytes {
    monitor.map().and_then(|map| context.maps.source(map.id()).ok()).unwrap_or_default()
}

/// No known input causes a panic, so the test of the shield asks for one. Release builds do not contain this.
#[cfg(debug_assertions)]
fn panic_if_asked(frame: &proto::Frame) {
    static TIME: std::sync::LazyLock<Option<f64>> =
        std::sync::LazyLock::new(|| std::env::var("HALTLINE_DEBUG_PANIC_AT_TIME").ok()?.parse().ok());
    assert!(*TIME != Some(frame.time), "a panic was asked for");
}
