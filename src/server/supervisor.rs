//! A monitor as the server runs it: counted, timed, and shielded from panics. Every frame passes through here.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use prost::Message;
use tokio::sync::OwnedMutexGuard;
use tonic::Status;

use super::{
    context::Context,
    limits::{
        message_memory::MessageMemory,
        monitor_memory::{MonitorMemory, SceneSize, SharedScene, Source},
        quota::Share,
    },
    observability::telemetry::{Laps, Telemetry},
    status,
    workload::{LIGHT_STEPS, Workload},
};
use crate::{
    FleetScene, InputError, Monitor, proto,
    recording::{Setup, Tape},
};

/// A frame to decide.
pub(crate) struct Job {
    pub(crate) frame: proto::Frame,
    pub(crate) extras: proto::Extras,
    pub(crate) memory: MessageMemory,
}

/// What the members of one fleet's call share.
pub(crate) struct FleetJob {
    pub(crate) scene: FleetScene,
    pub(crate) extras: proto::Extras,
    pub(crate) call_id: u64,
    /// Absent if the scene has no objects.
    pub(crate) scene_memory: Option<Arc<SharedScene>>,
    pub(crate) _message_memory: MessageMemory,
}

pub(crate) struct Supervisor {
    monitor: Monitor,
    telemetry: Arc<Telemetry>,
    workload: Workload,
    max_steps: usize,
    /// Absent if the monitor ends with its call.
    memory: Option<MonitorMemory>,
    /// The last frame's decision, if that came in a fleet's call with an id.
    repeatable: Option<Box<(u64, proto::Decision)>>,
    tape: Option<Tape>,
    _place: Option<Share>,
}

impl Supervisor {
    /// A monitor with a history. `message` is the memory of the message that asks for it.
    pub(crate) async fn start(
        context: &Arc<Context>,
        request: proto::CreateMonitorRequest,
        message: MessageMemory,
    ) -> Result<Self, Status> {
        context.congestion.admit_new_work()?;
        let shared = context.clone();
        context.frame_threads.run_if(message.is_large(), move || Self::new(&shared, &request, &message)).await
    }

    fn new(context: &Context, request: &proto::CreateMonitorRequest, message: &MessageMemory) -> Result<Self, Status> {
        let quota = &context.monitor_quota;
        let place = quota.take(1).ok_or_else(|| status::full("max_monitors", quota.limit()))?;
        let map = context.maps.resolve(&request.map_id)?;
        let mut monitor = Monitor::new(&context.config_with(&request.config), map, &context.settings.limits)?;
        let mut workload = Workload::default();
        let mut memory = MonitorMemory::new(&context.memory, fixed_bytes(monitor.config().encoded_len()))?;
        if let Some(resume) = &request.resume {
            let size = SceneSize::of(resume.trajectory.as_ref(), resume.objects.as_ref());
            memory.make_room(size, message.input_bytes())?;
            monitor.resume(resume)?;
            memory.keep(size, false, Source::Message(message));
            // A tape holds a copy until the first frame.
            memory.settle(monitor.kept_bytes() + context.recorder.as_ref().map_or(0, |_| message.bytes()));
            workload.keep(resume.trajectory.as_ref(), monitor.kept_points());
            context.telemetry.resumes.increment(1);
        }
        let tape = context.recorder.as_ref().map(|recorder| {
            let map = encoded_map(&monitor, context);
            recorder.tape(Setup { config: monitor.config(), map, resume: request.resume.clone() })
        });
        Ok(Self { workload, tape, memory: Some(memory), _place: Some(place), ..Self::around(monitor, context) })
    }

    /// A monitor for one call.
    pub(crate) fn without_history(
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
            workload: Workload::default(),
            max_steps: context.settings.limits.max_steps,
            memory: None,
            repeatable: None,
            tape: None,
            _place: None,
        }
    }

    /// Decides one frame, on this thread if it is light. An `InputError` has changed nothing. `reply` runs on the
    /// same thread, since a heavy frame's reply may be large.
    pub(crate) async fn step<T: Send + 'static>(
        mut this: OwnedMutexGuard<Self>,
        context: &Context,
        Job { frame, extras, memory }: Job,
        reply: impl FnOnce(Result<proto::Decision, InputError>) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let size = SceneSize::of(frame.trajectory.as_ref(), frame.objects.as_ref());
        this.make_room(size, memory.input_bytes())?;
        if !memory.is_large() && this.workload.looks_light(frame.trajectory.as_slice(), extras) {
            let mut laps = Laps::start();
            if let Some(result) = this.with_few_steps(|this| this.shielded_step(&frame, extras, &mut laps)) {
                return reply(this.conclude(&frame, result, &laps, size, &memory));
            }
        }
        let heavy = move || {
            let mut laps = Laps::start();
            let result = this.shielded_step(&frame, extras, &mut laps);
            this.telemetry.heavy_frames.increment(1);
            this.workload.note_heavy_frame(laps.total());
            reply(this.conclude(&frame, result, &laps, size, &memory))
        };
        context.frame_threads.run(heavy).await
    }

    /// Decides one member's frame, on this thread.
    pub(crate) fn step_in_fleet(&mut self, job: &FleetJob, member: &proto::FleetMember) -> proto::Decision {
        if let Some((_, decision)) = self.repeatable.as_deref().filter(|(call_id, _)| *call_id == job.call_id) {
            return decision.clone();
        }
        let mut laps = Laps::start();
        let frame = job.scene.bare_frame(member);
        let result = self.shielded(&frame, |monitor| {
            monitor.step_in_fleet_observed(&job.scene, member, job.extras, &mut |check| laps.finish(check))
        });
        if self.count(&result, &laps) {
            self.workload.keep(member.trajectory.as_ref(), self.monitor.kept_points());
            if let Some(memory) = &mut self.memory {
                let size = SceneSize::of_member(member, job.scene_memory.as_deref());
                memory.keep(size, frame.reset, Source::Fleet(job.scene_memory.clone()));
            }
            let repeatable = result.as_ref().ok().filter(|_| job.call_id != 0);
            self.repeatable = repeatable.map(|decision| Box::new((job.call_id, decision.clone())));
        }
        self.settle();
        if let Some(tape) = &mut self.tape {
            tape.record(&job.scene.whole_frame(member), result.as_ref());
        }
        result.unwrap_or_else(|error| proto::Decision::refusal(frame.time, error))
    }

    /// Refuses a scene that the monitor has no room to keep.
    pub(crate) fn make_room(&mut self, size: SceneSize, input_bytes: usize) -> Result<(), Status> {
        self.memory.as_mut().map_or(Ok(()), |memory| memory.make_room(size, input_bytes))
    }

    fn settle(&mut self) {
        if let Some(memory) = &mut self.memory {
            let repeatable = self.repeatable.as_ref().map_or(0, |kept| 2 * kept.1.encoded_len());
            memory.settle(self.monitor.kept_bytes() + repeatable);
        }
    }

    pub(crate) fn shared_scene(&self) -> Option<&Arc<SharedScene>> {
        self.memory.as_ref()?.shared_scene()
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// A decision for each candidate. Changes no state.
    pub(crate) async fn check_candidates<T: Send + 'static>(
        mut this: OwnedMutexGuard<Self>,
        context: &Context,
        Job { frame, extras, memory }: Job,
        candidates: Vec<proto::Trajectory>,
        reply: fn(Vec<proto::Decision>) -> Result<T, Status>,
    ) -> Result<T, Status> {
        let looks_light = !memory.is_large() && this.workload.looks_light(&candidates, extras);
        let attempt = move |this: &mut Self| {
            catch_unwind(AssertUnwindSafe(|| this.monitor.check_candidates(&frame, &candidates, extras)))
                .unwrap_or_else(|_| Ok(vec![this.after_panic(&frame); candidates.len()]))
        };
        let conclude = move |this: &Self, result: Result<Vec<_>, InputError>| {
            let decisions = result.inspect_err(|error| this.telemetry.refused(error))?;
            this.telemetry.candidates.increment(decisions.len() as u64);
            reply(decisions)
        };
        if looks_light && let Some(result) = this.with_few_steps(&attempt) {
            return conclude(&this, result);
        }
        let heavy = move || {
            let _memory = memory;
            let result = attempt(&mut this);
            conclude(&this, result)
        };
        context.frame_threads.run(heavy).await
    }

    /// What `attempt` gives, unless it needs more steps than a light frame may take.
    fn with_few_steps<T>(
        &mut self,
        attempt: impl FnOnce(&mut Self) -> Result<T, InputError>,
    ) -> Option<Result<T, InputError>> {
        self.monitor.set_max_steps(self.max_steps.min(LIGHT_STEPS));
        let result = attempt(self);
        self.monitor.set_max_steps(self.max_steps);

        Some(result).filter(|result| !result.as_ref().is_err_and(InputError::is_out_of_steps))
    }

    fn shielded_step(
        &mut self,
        frame: &proto::Frame,
        extras: proto::Extras,
        laps: &mut Laps,
    ) -> Result<proto::Decision, InputError> {
        self.shielded(frame, |monitor| monitor.step_observed(frame, extras, &mut |check| laps.finish(check)))
    }

    /// A monitor changes its state in one move, after the checks, so a panic leaves it sound.
    fn shielded(
        &mut self,
        frame: &proto::Frame,
        step: impl FnOnce(&mut Monitor) -> Result<proto::Decision, InputError>,
    ) -> Result<proto::Decision, InputError> {
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            #[cfg(debug_assertions)]
            panic_if_asked(frame);
            step(&mut self.monitor)
        }));
        attempt.unwrap_or_else(|_| Ok(self.after_panic(frame)))
    }

    /// Counts and records a frame that has its answer.
    fn conclude(
        &mut self,
        frame: &proto::Frame,
        result: Result<proto::Decision, InputError>,
        laps: &Laps,
        size: SceneSize,
        message: &MessageMemory,
    ) -> Result<proto::Decision, InputError> {
        if self.count(&result, laps) {
            self.repeatable = None;
            self.workload.keep(frame.trajectory.as_ref(), self.monitor.kept_points());
            if let Some(memory) = &mut self.memory {
                memory.keep(size, frame.reset, Source::Message(message));
            }
        }
        self.settle();
        if let Some(tape) = &mut self.tape {
            tape.record(frame, result.as_ref());
        }
        result
    }

    /// Adds a frame to the metrics, and tells whether it advanced the monitor.
    fn count(&self, result: &Result<proto::Decision, InputError>, laps: &Laps) -> bool {
        match result {
            Ok(decision) => self.telemetry.decided(decision, laps),
            Err(error) => self.telemetry.refused(error),
        }
        result.as_ref().is_ok_and(|decision| decision.error.is_empty())
    }

    pub(crate) fn after_panic(&self, frame: &proto::Frame) -> proto::Decision {
        self.telemetry.panics.increment(1);
        tracing::error!(frame_time = frame.time, "a frame caused a panic, and was answered with STOP");
        proto::Decision::refusal(frame.time, "the server failed at this frame, which is a bug in Haltline")
    }

    /// Changes the config and the map: both, or after an error neither.
    pub(crate) fn update(&mut self, context: &Context, request: &proto::UpdateMonitorRequest) -> Result<(), Status> {
        let map = request.map_id.as_deref().map(|map_id| context.maps.resolve(map_id)).transpose()?;
        if let Some(config) = &request.config {
            if let Some(memory) = &mut self.memory {
                memory.set_fixed(fixed_bytes(self.monitor.config().overridden_by(config).encoded_len()))?;
            }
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

    pub(crate) fn describe(&self, monitor_id: String) -> proto::MonitorInfo {
        let map_id = self.monitor.map().map(|map| map.id().to_owned()).unwrap_or_default();
        proto::MonitorInfo { monitor_id, config: Some(self.monitor.config()), map_id }
    }
}

/// What a monitor takes before its first frame. It holds its config in several forms, each larger than the encoded one.
fn fixed_bytes(config_bytes: usize) -> usize {
    size_of::<Supervisor>() + 6 * config_bytes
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
