//! The public monitor: the core's, with protobuf on both sides.

use std::{
    borrow::{Borrow, Cow},
    fmt,
    ops::Range,
    sync::Arc,
};

use super::{
    FleetScene, IndexedMap, InputError, Limits,
    config::{self, Settings},
    decision, enums,
    fleet::Others,
    frame,
    limits::{at_most, the_limit},
    objects,
    rank::{PackedCandidates, Rank, Wanted},
    score, snapshot,
    warnings::{self, Sent, Witness},
};
use crate::{
    monitor::{self as core, Kept, Reach, Refusal, Request},
    proto,
};

/// Supervises one vehicle: config in, frame in, decision out. It has no clock, so the same frames always give the
/// same decisions.
///
/// ```
/// use haltline::{Limits, Monitor, proto};
///
/// let mut monitor = Monitor::new(&proto::Config::default(), None, &Limits::default())?;
/// let parked = proto::Object { id: "van".into(), x: 40.0, length: 5.0, width: 2.0, ..Default::default() };
/// let frame = proto::Frame {
///     ego: Some(proto::Ego { velocity: 10.0, ..Default::default() }),
///     trajectory: Some(proto::Trajectory { x: vec![0.0, 80.0], y: vec![0.0, 0.0], ..Default::default() }),
///     objects: Some(proto::Objects { items: vec![parked] }),
///     ..Default::default()
/// };
/// let decision = monitor.step(&frame, proto::Extras::default())?;
/// assert_eq!(decision.action(), proto::Action::Stop);
/// # Ok::<(), haltline::InputError>(())
/// ```
pub struct Monitor {
    core: core::Decider,
    settings: Settings,
    map: Option<Arc<IndexedMap>>,
    limits: Limits,
    /// The fleet's scene of which the core keeps only the neighbours. Another plan may need the rest.
    fleet: Option<Others>,
    witness: Witness,
}

impl Monitor {
    /// `config` overrides the defaults.
    pub fn new(config: &proto::Config, map: Option<Arc<IndexedMap>>, limits: &Limits) -> Result<Self, InputError> {
        let (params, settings) = config::read(config)?;
        let core = core::Decider { params, map: None, memory: core::Memory::default() };
        let mut monitor = Self { core, settings, map: None, limits: *limits, fleet: None, witness: Witness::default() };
        monitor.set_map(map);
        Ok(monitor)
    }

    /// A monitor for a single call: `add_stop_duration_buffer` and `min_on_duration` count as 0.
    pub fn without_history(
        config: &proto::Config,
        map: Option<Arc<IndexedMap>>,
        limits: &Limits,
    ) -> Result<Self, InputError> {
        let mut monitor = Self::new(config, map, limits)?;
        if let Some(params) = &mut monitor.core.params.dynamic_obstacle_stop {
            params.add_duration = 0.0;
        }
        if let Some(params) = &mut monitor.core.params.out_of_lane {
            params.min_on_duration = 0.0;
        }
        Ok(monitor)
    }

    /// Decides one frame. After an error no state has changed.
    pub fn step(&mut self, frame: &proto::Frame, extras: proto::Extras) -> Result<proto::Decision, InputError> {
        self.step_observed(frame, extras, &mut |_| {})
    }

    /// As `step`; `finished` is called as each check that runs ends (`Input` first), for the caller's clock.
    pub(crate) fn step_observed(
        &mut self,
        frame: &proto::Frame,
        extras: proto::Extras,
        finished: &mut dyn FnMut(proto::Check),
    ) -> Result<proto::Decision, InputError> {
        let valid = self.validated(frame, frame.trajectory.as_ref())?;
        let of_objects = frame.objects.as_ref().map(warnings::of_objects).unwrap_or_default();
        self.step_valid(valid, Sent::new(frame, frame.trajectory.as_ref(), &of_objects), extras, finished)
    }

    /// What [`step`](Self::step) decides for the member's frame with all objects but its own box. Only those that can
    /// matter are checked, so only they are in the evidence. `member.monitor_id` is not used.
    pub fn step_in_fleet(
        &mut self,
        scene: &FleetScene,
        member: &proto::FleetMember,
        extras: proto::Extras,
    ) -> Result<proto::Decision, InputError> {
        self.step_in_fleet_observed(scene, member, extras, &mut |_| {})
    }

    pub(crate) fn step_in_fleet_observed(
        &mut self,
        scene: &FleetScene,
        member: &proto::FleetMember,
        extras: proto::Extras,
        finished: &mut dyn FnMut(proto::Check),
    ) -> Result<proto::Decision, InputError> {
        let frame = scene.bare_frame(member);
        let mut valid = self.validated(&frame, member.trajectory.as_ref())?;
        let sent = Sent::new(&frame, member.trajectory.as_ref(), &[]);
        let Some(others) = scene.others(member, self.settings.derive_path_yaw) else {
            return self.step_valid(valid, sent, extras, finished);
        };
        let kept_plan = self.core.memory.trajectory.as_ref().and_then(|kept| kept.value.as_ref());
        // Any object may be the nearest, so a score needs them all.
        let plan = valid.trajectory.as_ref().or(kept_plan).filter(|_| score::figures(extras).is_none());
        let reach = plan.map(|plan| Reach::new(&self.core.params, self.core.map.as_deref(), &valid, plan));
        valid.traffic = Some(others.traffic(reach.as_ref())?);
        valid.shared_paths = scene.paths(&self.core.memory.red_signals);
        let decision = self.step_valid(valid, others.sent(sent), extras, finished)?;
        self.fleet = Some(others);
        Ok(decision)
    }

    fn validated(&self, frame: &proto::Frame, plan: Option<&proto::Trajectory>) -> Result<core::Frame, InputError> {
        let trajectory = plan.map(|given| frame::trajectory(given, &self.limits)).transpose();
        let trajectory = trajectory.map_err(|error| error.within("trajectory"))?;
        Ok(core::Frame { trajectory, ..frame::scene(frame, &self.settings, &self.limits)? })
    }

    /// The core as `frame` needs it: one that leans on the objects kept from a fleet's scene gets them all.
    fn core_for(&self, frame: &core::Frame) -> Result<Cow<'_, core::Decider>, InputError> {
        let mut core = Cow::Borrowed(&self.core);
        if let Some(others) = self.fleet.as_ref().filter(|_| frame.traffic.is_none())
            && let Some(kept) = &mut core.to_mut().memory.traffic
        {
            kept.value = Some(others.traffic(None)?);
        }
        Ok(core)
    }

    fn step_valid(
        &mut self,
        valid: core::Frame,
        sent: Sent,
        extras: proto::Extras,
        finished: &mut dyn FnMut(proto::Check),
    ) -> Result<proto::Decision, InputError> {
        let frame = sent.frame;
        if let Cow::Owned(core) = self.core_for(&valid)? {
            self.core = core;
        }
        let decided = self.core.step(valid, self.request(extras), &mut |check| finished(enums::check(check)));
        let mut decision = decision::to_wire(frame.time, decided.map_err(|why| self.error(why, frame, "trajectory"))?);
        self.fleet = None;
        self.witness.observe(&sent, &self.settings);
        decision.warnings = self.witness.warnings(&sent, &self.core, &self.settings, &decision.findings);
        if extras.snapshot {
            decision.snapshot = snapshot::encode(&self.core.memory, &self.owner());
        }
        Ok(decision)
    }

    /// What [`step`](Self::step) would answer for each candidate in place of the frame's trajectory. An invalid
    /// candidate gets a refusal. Changes no state.
    pub fn check_candidates(
        &self,
        frame: &proto::Frame,
        candidates: &[proto::Trajectory],
        extras: proto::Extras,
    ) -> Result<Vec<proto::Decision>, InputError> {
        let limits = &self.limits;
        at_most("candidates", candidates.len(), "candidates", ("max_candidates", limits.max_candidates))?;
        let points = candidates.iter().map(|candidate| candidate.x.len()).sum();
        at_most("candidates", points, "points", ("max_total_points", limits.max_total_points))?;
        let scene = frame::scene(frame, &self.settings, limits)?;
        let of_objects = frame.objects.as_ref().map(warnings::of_objects).unwrap_or_default();
        let mut witness = self.witness.clone();
        witness.observe(&Sent::new(frame, None, &of_objects), &self.settings);
        let mut decisions = Vec::with_capacity(candidates.len());
        let valid = candidates.iter().map(|candidate| frame::trajectory(candidate, limits));
        let request = Request { max_steps: limits.steps_for(candidates.len()), ..self.request(extras) };
        let all = self.core_for(&scene)?.try_out(&scene, valid, request, |answer| {
            let answer = answer.and_then(|decided| decided.map_err(|why| self.error(why, frame, "")));
            decisions.push(match answer {
                Ok(decided) => {
                    let decision = decision::to_wire(frame.time, decided);
                    let sent = Sent::new(frame, candidates.get(decisions.len()), &of_objects);
                    let warnings = witness.warnings(&sent, &self.core, &self.settings, &decision.findings);
                    proto::Decision { warnings, ..decision }
                }
                Err(error) => {
                    proto::Decision::refusal(frame.time, error.within(format_args!("candidates[{}]", decisions.len())))
                }
            });
        });
        all.map(|()| decisions).map_err(|why| self.error(why, frame, "candidates"))
    }

    /// As [`check_candidates`](Self::check_candidates), with arrays in and out, on this thread.
    pub fn rank(
        &self,
        frame: &proto::Frame,
        candidates: &proto::Candidates,
        figures: Option<proto::Figures>,
    ) -> Result<proto::RankResponse, InputError> {
        self.rank_all(frame, candidates, Wanted::Decisions(figures))
    }

    /// The `score`, `object_ids` and `errors` of [`rank`](Self::rank). It runs no check, and is many times faster.
    pub fn score(
        &self,
        frame: &proto::Frame,
        candidates: &proto::Candidates,
        figures: proto::Figures,
    ) -> Result<proto::RankResponse, InputError> {
        self.rank_all(frame, candidates, Wanted::Scores(figures))
    }

    fn rank_all(
        &self,
        frame: &proto::Frame,
        candidates: &proto::Candidates,
        wanted: Wanted,
    ) -> Result<proto::RankResponse, InputError> {
        let candidates = PackedCandidates::new(candidates, &self.limits)?;
        let ranks = self.rank_batch(&self.ranking_scene(frame)?, frame, &candidates, 0..candidates.len(), wanted)?;
        Ok(proto::RankResponse::of(ranks.into_iter(), wanted))
    }

    /// The scene of a ranking, validated once for all its batches.
    pub(crate) fn ranking_scene(&self, frame: &proto::Frame) -> Result<core::Frame, InputError> {
        self.validated(frame, None)
    }

    /// As `check_candidates`, for one batch, which gets its share of the call's steps.
    pub(crate) fn rank_batch(
        &self,
        scene: &core::Frame,
        frame: &proto::Frame,
        candidates: &PackedCandidates<impl Borrow<proto::Candidates>>,
        batch: Range<usize>,
        wanted: Wanted,
    ) -> Result<Vec<Rank>, InputError> {
        let each = self.limits.steps_for(candidates.len()) / candidates.len().max(1);
        let max_steps = each.saturating_mul(batch.len().max(1)).max(1);
        let request =
            Request { max_steps, ..self.request(proto::Extras { figures: wanted.figures(), ..Default::default() }) };
        let mut plan = proto::Trajectory::default();
        let valid = batch.clone().map(|index| {
            candidates.unpack(index, &mut plan);
            frame::trajectory(&plan, &self.limits)
        });
        let mut ranks = Vec::with_capacity(batch.len());
        let mut keep = |rank: Result<Rank, InputError>| {
            let index = batch.start + ranks.len();
            ranks.push(rank.unwrap_or_else(|error| Rank::refused(error.within(format_args!("candidates[{index}]")))));
        };
        let (core, refusal) = (self.core_for(scene)?, |why| self.error(why, frame, ""));
        let all = match (wanted, request.score) {
            (Wanted::Scores(_), Some(figures)) => core.score(scene, valid, (request, figures), |answer| {
                let scored = answer.and_then(|scored| scored.map_err(refusal)?.map_err(|why| InputError::new("", why)));
                keep(scored.map(Rank::scored));
            }),
            _ => core.try_out(scene, valid, request, |answer| {
                keep(answer.and_then(|decided| decided.map_err(refusal)).map(Rank::of));
            }),
        };
        all.map(|()| ranks).map_err(|why| self.error(why, frame, "candidates"))
    }

    /// Overrides the config in force key by key, and keeps the timers.
    pub fn update_config(&mut self, overrides: &proto::Config) -> Result<(), InputError> {
        (self.core.params, self.settings) = config::read(&self.settings.given.overridden_by(overrides))?;
        Ok(())
    }

    /// Changes the map, and keeps the timers.
    pub fn set_map(&mut self, map: Option<Arc<IndexedMap>>) {
        self.core.map = map.as_ref().map(|indexed| Arc::clone(&indexed.map));
        self.map = map;
    }

    /// The map in use.
    pub fn map(&self) -> Option<&Arc<IndexedMap>> {
        self.map.as_ref()
    }

    /// The config in force, with every field and every profile set.
    pub fn config(&self) -> proto::Config {
        self.settings.in_force.clone()
    }

    /// Takes on the state of a snapshot. A damaged one is refused, and so is one from another config or map.
    pub fn resume(&mut self, resume: &proto::Resume) -> Result<(), InputError> {
        let mut memory = snapshot::decode(&resume.snapshot, &self.owner(), &self.limits)?;
        if let (Some(Kept { value, .. }), Some(given)) = (&mut memory.trajectory, &resume.trajectory) {
            *value = Some(frame::trajectory(given, &self.limits).map_err(|error| error.within("resume.trajectory"))?);
        }
        if let (Some(Kept { value, .. }), Some(given)) = (&mut memory.traffic, &resume.objects) {
            let traffic = objects::traffic(given, self.settings.derive_path_yaw, &self.limits);
            *value = Some(traffic.map_err(|error| error.within("resume.objects"))?);
        }
        self.core.memory = memory;
        self.fleet = None;
        Ok(())
    }

    /// Changes `Limits::max_steps`.
    pub(crate) fn set_max_steps(&mut self, steps: usize) {
        self.limits.max_steps = steps;
    }

    /// About how much memory earlier frames have left behind, without the scene that a fleet shares.
    pub(crate) fn kept_bytes(&self) -> usize {
        self.core.memory.bytes()
    }

    /// Points in the kept inputs, which a frame that leaves them out still costs.
    pub(crate) fn kept_points(&self) -> usize {
        let core::Memory { trajectory, traffic, .. } = &self.core.memory;
        trajectory.as_ref().and_then(|kept| kept.value.as_ref()).map_or(0, |trajectory| trajectory.points.len())
            + traffic.as_ref().and_then(|kept| kept.value.as_ref()).map_or(0, |traffic| traffic.point_count())
            + self.fleet.as_ref().map_or(0, Others::point_count)
    }

    fn owner(&self) -> snapshot::Owner<'_> {
        let map_id = self.map.as_ref().map_or("", |map| map.id());
        let former_map_ids = self.map.as_ref().map_or(&[][..], |map| &map.former_ids);
        snapshot::Owner { config_fingerprint: &self.settings.fingerprint[..8], map_id, former_map_ids }
    }

    fn request(&self, extras: proto::Extras) -> Request {
        let proto::Extras { revised_trajectory, evidence, .. } = extras;
        Request {
            revised_trajectory,
            evidence,
            score: score::figures(extras),
            max_steps: self.limits.max_steps,
            max_timers: self.limits.max_timers(),
        }
    }

    fn error(&self, refusal: Refusal, frame: &proto::Frame, trajectory_field: &str) -> InputError {
        let Limits { max_steps, .. } = self.limits;
        match refusal {
            Refusal::TimeFell { last } => InputError::new(
                "time",
                format!("{} is earlier than the last frame's {last}; set reset to start anew", frame.time),
            ),
            Refusal::NothingTellsSpeed => InputError::new(
                trajectory_field,
                "nothing tells its speed: it needs velocity, time_from_start or the frame's ego",
            ),
            Refusal::TooManySteps => InputError::out_of_steps(the_limit("max_steps", max_steps)),
            Refusal::TooManyTimers => {
                let most = self.limits.max_timers();
                InputError::new(
                    "objects",
                    format!("more than {most} ids have running timers, which is four times max_objects"),
                )
            }
        }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Monitor")
            .field("map", &self.map)
            .field("time", &self.core.memory.time)
            .finish_non_exhaustive()
    }
}
