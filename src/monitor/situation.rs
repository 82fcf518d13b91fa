//! A frame together with what is kept from earlier ones, and the run of the checks on it.

use super::{Decision, Frame, Kept, Memory, Monitor, Refusal, Request, Timers, input_check};
use crate::{
    checks::{
        Check, Finding, Scene, dynamic_obstacle_stop,
        evidence::{Notes, STEPS_PER_ITEM},
        out_of_lane, rss, static_collision,
    },
    geometry::Effort,
    scene::{Plan, Traffic, Trajectory},
};

#[derive(Clone, Copy)]
pub(super) struct Situation<'a> {
    pub monitor: &'a Monitor,
    pub frame: &'a Frame,
    /// Each input in force, with the time at which it came.
    pub trajectory: Option<(f64, Option<&'a Trajectory>)>,
    pub traffic: Option<(f64, Option<&'a Traffic>)>,
    red_signals: &'a [String],
    timers: &'a Timers,
    shared: Option<&'a rss::SharedBounds>,
}

impl<'a> Situation<'a> {
    pub fn new(monitor: &'a Monitor, memory: &'a Memory, frame: &'a Frame) -> Result<Self, Refusal> {
        fn in_force<'a, T>(now: f64, sent: &'a Option<T>, kept: &'a Option<Kept<T>>) -> Option<(f64, Option<&'a T>)> {
            sent.as_ref().map(|sent| (now, Some(sent))).or(kept.as_ref().map(|kept| (kept.since, kept.value.as_ref())))
        }
        if let Some(last) = memory.time.filter(|last| frame.time < last - crate::scene::time::SLACK) {
            return Err(Refusal::TimeFell { last });
        }
        Ok(Self {
            monitor,
            frame,
            trajectory: in_force(frame.time, &frame.trajectory, &memory.trajectory),
            traffic: in_force(frame.time, &frame.traffic, &memory.traffic),
            red_signals: frame.red_signals.as_ref().unwrap_or(&memory.red_signals),
            timers: &memory.timers,
            shared: None,
        })
    }

    /// Room for the work on the objects that candidates share.
    pub fn shared_bounds(&self) -> Option<rss::SharedBounds> {
        rss::SharedBounds::new(self.traffic?.1?, self.monitor.params.rss.as_ref()?)
    }

    pub fn with_candidate(self, trajectory: &'a Trajectory, shared: Option<&'a rss::SharedBounds>) -> Self {
        Self { trajectory: Some((self.frame.time, Some(trajectory))), shared, ..self }
    }

    /// `next` gets the timers as they are after this frame.
    pub fn decide(
        &self,
        request: Request,
        effort: &Effort,
        next: Option<&mut Timers>,
        finished: &mut dyn FnMut(Check),
    ) -> Result<Decision, Refusal> {
        let (params, ego) = (&self.monitor.params, self.frame.ego.as_ref());
        let trajectory = self.trajectory.and_then(|(_, trajectory)| trajectory);
        if ego.is_none() && trajectory.is_some_and(Trajectory::is_bare_path) {
            return Err(Refusal::NothingTellsSpeed);
        }
        let filled = trajectory.map(|trajectory| trajectory.filled(ego));
        let plan = filled.as_ref().and_then(|filled| Plan::new(filled, ego, &params.vehicle, params.max_ego_deviation));
        let notes = Notes::new(request.evidence, request.max_steps);
        let mut findings = input_check::check(self, filled.as_ref(), plan.as_ref(), &notes);
        finished(Check::Input);
        match (&plan, next) {
            (Some(plan), next) => {
                let empty_road = Traffic::default();
                let (since, traffic) = self.traffic.unwrap_or((self.frame.time, None));
                let scene = Scene {
                    now: self.frame.time,
                    plan,
                    traffic: traffic.unwrap_or(&empty_road),
                    traffic_age: (self.frame.time - since).max(0.0),
                    red_signals: self.red_signals,
                    map: self.monitor.map.as_deref(),
                    effort,
                    notes: &notes,
                };
                self.run_checks(&scene, &mut findings, next, finished);
            }
            (None, Some(next)) => next.clone_from(self.timers),
            (None, None) => {}
        }
        let mut decision = Decision::of(findings, &params.vehicle);
        if let Some(filled) = filled.filter(|_| request.revised_trajectory) {
            effort.spend(filled.waypoints.len() * decision.findings.len() / 4);
            if !effort.is_spent() {
                decision.revise(&filled.waypoints, plan.as_ref().map_or(0.0, |plan| plan.passed), &params.vehicle);
            }
        }
        if effort.is_spent() {
            return Err(Refusal::TooManySteps);
        }
        decision.cost = decision.findings.len() * STEPS_PER_ITEM;
        if let Some((evidence, steps_left)) = notes.finish() {
            decision.cost += evidence.cost() + (request.max_steps - steps_left);
            decision.evidence = Some(Box::new(evidence));
        }
        Ok(decision)
    }

    fn run_checks(
        &self,
        scene: &Scene,
        findings: &mut Vec<Finding>,
        next: Option<&mut Timers>,
        finished: &mut dyn FnMut(Check),
    ) {
        let (params, before, mut after) = (&self.monitor.params, self.timers, Timers::default());
        let mut run = |check: Check, body: &mut dyn FnMut()| {
            scene.notes.write(|evidence, _| evidence.author = check);
            body();
            finished(check);
        };
        if let Some(params) = &params.rss {
            run(Check::Rss, &mut || {
                let first = findings.len();
                rss::check(scene, params, &self.frame.profile, &before.rss, self.shared, findings);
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
        if let Some(next) = next {
            *next = after;
        }
    }
}
