//! The way of one frame: the prediction, which all its plans share, and for each plan the checks and the response.

use std::sync::{Arc, LazyLock};

use super::{Decision, Reach, Refusal, Request, Scored, Timers, input_check, inputs::Inputs};
use crate::{
    broad_phase::{Sieve, Strides},
    checks::{
        Check, Finding, Reason, Scene, dynamic_obstacle_stop,
        evidence::{Notes, STEPS_PER_ITEM},
        out_of_lane, rss, rules, static_collision,
    },
    geometry::Effort,
    map::Map,
    prediction::{self, Forecast, Sharing, Sources, Tracks},
    response,
    scene::{Braking, Crowd, Ending, Filled, Placing, Plan, Tracked, Traffic, Trajectory},
    score::{self, Figures, Score},
};

static EMPTY_ROAD: LazyLock<Traffic> = LazyLock::new(Traffic::default);
/// The time between frames before there are two, in s.
const USUAL_PERIOD: f64 = 0.1;

pub(super) struct Situation<'a> {
    inputs: Inputs<'a>,
    map: Option<&'a Arc<Map>>,
    request: Request,
    effort: &'a Effort,
    /// If this frame has changed them.
    new_tracks: Option<Tracks>,
    forecast: Forecast,
    out_of_reach: Vec<bool>,
}

/// The work on the objects that the stages and the candidates of a frame share.
pub(super) struct Shared<'a> {
    strides: Strides,
    sieve: Option<Sieve<'a>>,
}

impl<'a> Situation<'a> {
    /// Objects out of `reach` are neither tracked nor predicted, and are checked only for evidence or a score.
    pub fn new(
        inputs: Inputs<'a>,
        map: Option<&'a Arc<Map>>,
        reach: Option<Reach>,
        request: Request,
        effort: &'a Effort,
    ) -> Self {
        let mut situation = Self {
            inputs,
            map,
            request,
            effort,
            new_tracks: None,
            forecast: Forecast::default(),
            out_of_reach: Vec::new(),
        };
        if let Some(reach) = reach.as_ref().filter(|_| !request.evidence && request.score.is_none()) {
            let sent_now = inputs.frame.traffic.iter().flat_map(|traffic| traffic.aged(0.0));
            situation.out_of_reach = sent_now.map(|object| !reach.holds_object(object)).collect();
        }
        let Some(params) = &inputs.params.prediction else {
            return Self { new_tracks: Some(Tracks::default()), ..situation };
        };
        let matters = |object: Tracked| reach.as_ref().is_none_or(|reach| reach.holds_box_of(object));
        situation.new_tracks = inputs.frame.traffic.as_ref().map(|traffic| {
            let objects = traffic.aged(0.0).filter(|object| matters(*object));
            let missing = (params.missing_duration, request.max_timers / 4);
            inputs.memory.tracks.after(objects, inputs.frame.time, missing, effort)
        });
        situation.forecast = Forecast::new(&situation.sources(params), matters, effort);
        situation
    }

    pub fn into_new_tracks(self) -> Option<Tracks> {
        self.new_tracks
    }

    fn sources(&self, params: &prediction::Params) -> Sources<'_> {
        let Inputs { frame, memory, red_signals, .. } = self.inputs;
        let (ego, vehicle) = (frame.ego.as_ref(), &self.inputs.params.vehicle);
        let for_brakes =
            |ego| response::horizon_for(params.time_horizon, vehicle, &Braking::of_ego(vehicle, ego, false));
        let (sent_at, traffic) = self.traffic();
        Sources {
            traffic,
            sent_at,
            tracks: self.new_tracks.as_ref().unwrap_or(&memory.tracks),
            lanes: self.map.and_then(|map| map.road.as_ref()).map(|road| &road.lanes),
            red_signals,
            ego,
            horizon: ego.map_or(params.time_horizon, for_brakes),
            sharing: frame.shared_paths.as_deref().map(|paths| Sharing { paths, map: self.map }),
        }
    }

    /// The objects in force, and when they were sent.
    fn traffic(&self) -> (f64, &'a Traffic) {
        let (since, traffic) = self.inputs.traffic.unwrap_or((self.inputs.frame.time, None));
        (since, traffic.unwrap_or(&EMPTY_ROAD))
    }

    fn crowd(&self) -> Crowd<'_> {
        let (since, sent) = self.traffic();
        let age = (self.inputs.frame.time - since).max(0.0);
        Crowd { sent, predicted: &self.forecast.predicted, out_of_reach: &self.out_of_reach, age }
    }

    pub fn for_one_plan(&self) -> Shared<'_> {
        Shared { strides: Strides::new(self.crowd().course_count(), self.inputs.params.extrapolate), sieve: None }
    }

    pub fn for_candidates(&self) -> Shared<'_> {
        let sieve = self.request.score.and_then(|_| score::sieve(self.crowd(), &self.inputs.params.score));
        Shared { sieve, ..self.for_one_plan() }
    }

    fn filled(inputs: Inputs) -> Result<Option<Filled>, Refusal> {
        let ego = inputs.frame.ego.as_ref();
        if ego.is_none() && inputs.plan().is_some_and(Trajectory::is_bare_path) {
            return Err(Refusal::NothingTellsSpeed);
        }
        Ok(inputs.plan().map(|trajectory| trajectory.filled(ego, inputs.params.vehicle.length())))
    }

    /// For the plan as it was sent.
    fn placing(&self) -> Placing<'a> {
        let Inputs { params, frame, memory, .. } = self.inputs;
        Placing {
            ego: frame.ego.as_ref(),
            vehicle: &params.vehicle,
            last: memory.timers.progress,
            last_stop: memory.timers.last_stop,
            max_deviation: params.max_ego_deviation,
            extrapolate: false,
            joins: false,
        }
    }

    fn scene<'b>(&'b self, plan: &'b Plan, shared: &'b Shared, notes: &'b Notes) -> Scene<'b> {
        Scene {
            now: self.inputs.frame.time,
            plan,
            vehicle: &self.inputs.params.vehicle,
            crowd: self.crowd(),
            way_kept_by: &|_, _| None,
            strides: &shared.strides,
            red_signals: self.inputs.red_signals,
            map: self.map.map(Arc::as_ref),
            effort: self.effort,
            notes,
        }
    }

    fn score(inputs: Inputs, scene: &Scene, figures: Figures, shared: &Shared) -> Score {
        let has_speeds = inputs.plan().is_some_and(|plan| !plan.velocities.is_empty());
        let (params, profile) = (&inputs.params.score, &inputs.frame.profile);
        score::of_plan(scene, &score::Context { params, profile, figures, has_speeds, sieve: shared.sieve.as_ref() })
    }

    /// With no check but that of the inputs, whose first finding takes the score's place.
    pub fn score_alone(&self, inputs: Inputs, figures: Figures, shared: &Shared) -> Result<Scored, Refusal> {
        let (filled, notes) = (Self::filled(inputs)?, Notes::new(false, 0));
        let sent = filled.as_ref().and_then(|filled| Plan::new(filled, self.placing()));
        let finding = input_check::check(&inputs, filled.as_ref(), sent.as_ref(), &notes).into_iter().next();
        let Some(plan) = sent.as_ref().filter(|_| finding.is_none()) else {
            return Ok(Err(finding.map(|finding| finding.message).unwrap_or_default()));
        };
        Ok(Ok(Self::score(inputs, &self.scene(plan, shared, &notes), figures, shared)))
    }

    /// `inputs` may have another plan than the situation's own. `next` gets the timers as they are after this frame.
    pub fn decide(
        &self,
        inputs: Inputs,
        shared: &Shared,
        next: Option<&mut Timers>,
        finished: &mut dyn FnMut(Check),
    ) -> Result<Decision, Refusal> {
        let Self { request, effort, .. } = *self;
        let Inputs { params, memory, .. } = inputs;
        let (filled, vehicle) = (Self::filled(inputs)?, &params.vehicle);
        let joined = Placing { extrapolate: params.extrapolate, joins: true, ..self.placing() };
        let plan = filled.as_ref().and_then(|filled| Plan::new(filled, joined));
        let needs_sent = request.score.is_some() || params.rules.is_some();
        let sent = filled.as_ref().filter(|_| needs_sent).and_then(|filled| Plan::new(filled, self.placing()));
        // An effort of its own, so that a score takes nothing from the checks.
        let (mut score, scoring) = (None, Effort::new(request.max_steps));
        let notes = Notes::new(request.evidence, request.max_steps);
        let mut findings = input_check::check(&inputs, filled.as_ref(), plan.as_ref(), &notes);
        finished(Check::Input);
        match (&plan, next) {
            (Some(plan), next) => {
                let sources = params.prediction.as_ref().map(|params| self.sources(params));
                let scene = Scene {
                    way_kept_by: &|object, length| prediction::way_kept_by(sources.as_ref()?, object, length, effort),
                    ..self.scene(plan, shared, &notes)
                };
                self.run_stages(&scene, sent.as_ref(), &mut findings, next, finished);
                score = request.score.zip(sent.as_ref()).map(|(figures, plan)| {
                    Box::new(Self::score(inputs, &Scene { plan, effort: &scoring, ..scene }, figures, shared))
                });
            }
            (None, Some(next)) => next.clone_from(&memory.timers),
            (None, None) => {}
        }
        let mut decision = Decision::of(findings, vehicle);
        if let Some(filled) = filled.filter(|_| request.revised_trajectory) {
            effort.spend(filled.waypoints.len() * decision.findings.len() / 4);
            if !effort.is_spent() {
                decision.revise(&filled.waypoints, plan.as_ref().map_or(0.0, |plan| plan.passed), vehicle);
            }
        }
        if effort.is_spent() || scoring.is_spent() {
            return Err(Refusal::TooManySteps);
        }
        decision.cost = decision.findings.len() * STEPS_PER_ITEM + (request.max_steps - scoring.left());
        decision.score = score;
        if let Some((evidence, steps_left)) = notes.finish() {
            decision.cost += evidence.cost() + (request.max_steps - steps_left);
            decision.evidence = Some(Box::new(evidence));
        }
        Ok(decision)
    }

    /// `findings` holds those of the input check.
    fn run_stages(
        &self,
        scene: &Scene,
        sent: Option<&Plan>,
        findings: &mut Vec<Finding>,
        next: Option<&mut Timers>,
        finished: &mut dyn FnMut(Check),
    ) {
        let Inputs { params, frame, memory, .. } = self.inputs;
        let before = &memory.timers;
        let mut after = Timers { progress: Some(scene.plan.progress), ..Timers::default() };
        let inputs_are_sound = findings.is_empty();
        scene.notes.write(|evidence, _| {
            evidence.author = Check::Prediction;
            self.forecast.explain(evidence, scene.crowd.age);
        });
        let mut run = |check: Check, body: &mut dyn FnMut()| {
            scene.notes.write(|evidence, _| evidence.author = check);
            body();
            finished(check);
        };
        if let Some(params) = &params.rss {
            run(Check::Rss, &mut || {
                let first = findings.len();
                rss::check(scene, params, &frame.profile, &before.rss, findings);
                if next.is_some() {
                    after.rss = before.rss.after(&findings[first..], scene.now);
                }
            });
        }
        if let Some(params) = &params.static_collision {
            run(Check::StaticCollision, &mut || findings.extend(static_collision::check(scene, params)));
        }
        if let Some(params) = &params.dynamic_obstacle_stop {
            run(Check::DynamicObstacleStop, &mut || {
                let finding;
                (finding, after.dynamic_obstacle_stop) =
                    dynamic_obstacle_stop::check(scene, params, &before.dynamic_obstacle_stop);
                findings.extend(finding);
            });
        }
        if let Some(params) = &params.out_of_lane {
            run(Check::OutOfLane, &mut || {
                let finding;
                (finding, after.out_of_lane) = out_of_lane::check(scene, params, before.out_of_lane.as_ref());
                findings.extend(finding);
            });
        }
        if let Some((params, sent)) = params.rules.as_ref().zip(sent) {
            let awaited = before.red_light.as_deref();
            run(Check::Rules, &mut || after.red_light = rules::check(scene, params, sent, awaited, findings));
        }
        // After an input finding the ego stops as soon as it can, and there is nothing to choose.
        if let Some(params) = params.response.as_ref().filter(|_| inputs_are_sound) {
            let period = memory.time.map(|last| frame.time - last).filter(|period| *period > 0.0);
            let period = period.unwrap_or(USUAL_PERIOD);
            let context = response::Context { params, profile: &frame.profile, period, wait: before.wait.as_ref() };
            run(Check::Response, &mut || after.wait = response::respond(scene, &context, findings));
            // The check's stop never recedes. One that the ego may pass would become a stop at once for the next threat.
            if findings.iter().any(|finding| finding.reason == Reason::ImmediatePath && finding.released) {
                after.dynamic_obstacle_stop.stop = None;
            }
        }
        for (id, _) in
            self.forecast.missing().take_while(|_| scene.effort.spend(findings.len() / 8)).collect::<Vec<_>>()
        {
            findings.iter_mut().filter(|finding| finding.object_id == id).for_each(|finding| finding.held = true);
        }
        if let Some(next) = next {
            let solid = findings.iter().filter(|finding| finding.stops_before_something_solid() && !finding.held);
            let nearest =
                solid.map(|stop| stop.distance).reduce(f64::min).filter(|_| scene.plan.ending != Ending::AsSent);
            *next = Timers { last_stop: nearest.unwrap_or(0.0), ..after };
        }
    }
}
