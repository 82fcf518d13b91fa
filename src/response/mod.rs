//! The response: checks the motion that results from obeying the four checks, and adds or releases stops.
//!
//! It draws who bars which stretch of the line when (`diagram`), rolls out what a command would do with the declared
//! brakes (`driver`), weighs that (`harm`), and takes the farthest command that does the least of it (`choice`).

mod choice;
mod clear_places;
mod close_call;
mod command;
mod corridor;
mod crossings;
mod diagram;
mod driver;
mod escape;
mod explain;
mod findings;
mod harm;
mod joining;
mod next_frame;
mod openings;
mod orders;
mod pacing;
mod params;
mod precaution;
mod release;
mod rollout;
mod survey;
mod threading;
mod trace;
mod way;

use std::cell::{Cell, OnceCell};

use choice::Chooser;
use command::{Command, Trial};
use diagram::Diagram;
use driver::Driver;
use findings::Reporter;
use orders::Orders;
pub use params::{Params, horizon_for};
use release::Review;
use rollout::Cap;
use survey::Survey;

use crate::{
    checks::{Action, Finding, Scene, evidence::RolloutKind, rss::Profile},
    geometry::{Pose, greater},
};

/// The time between frames is taken to be within these, in s.
const SHORTEST_PERIOD: f64 = 0.05;
const LONGEST_PERIOD: f64 = 0.5;
/// Before a row of crossings the horizon is this much longer, in s.
const FURTHER: f64 = 4.0;

/// The response's own stop in the previous frame, fixed in the world.
#[derive(Debug, Clone)]
pub struct Wait {
    pub pose: Pose,
    pub object_id: String,
}

/// What the response needs besides the scene.
pub struct Context<'a> {
    pub params: &'a Params,
    pub profile: &'a Profile,
    /// The time since the previous frame.
    pub period: f64,
    pub wait: Option<&'a Wait>,
}

/// Adds to and releases from `findings`, which are those of the four checks.
pub fn respond(scene: &Scene, context: &Context, findings: &mut Vec<Finding>) -> Option<Wait> {
    let Context { params, profile, .. } = *context;
    let (plan, mut horizon) = (scene.plan, horizon_for(params.time_horizon, scene.vehicle, &scene.plan.braking));
    if !params.extrapolate && !plan.stays() {
        horizon = horizon.min(plan.knots[plan.knots.len() - 1].at);
    }
    if findings.iter().all(|finding| finding.action == Action::Proceed) && !is_anyone_near(scene, params, horizon) {
        return None;
    }
    let driver_until =
        |horizon| Driver::new(scene, profile, horizon, context.period.clamp(SHORTEST_PERIOD, LONGEST_PERIOD));
    let driver = driver_until(horizon);
    let stage = Stage { scene, context, driver: &driver, has_searched: &Cell::new(false) };
    let orders = Orders::new(scene, &driver, findings);
    // Most frames are settled by the line up to the nearest stop, unless that one may have to be released.
    let stops = findings.iter().filter(|it| it.action == Action::Stop);
    let nearest = stops.min_by(|a, b| a.distance.total_cmp(&b.distance));
    let firm = nearest.filter(|it| !it.cannot_stop_in_time && !release::may_be_idle(it));
    let near = firm.map_or(f64::INFINITY, |stop| {
        let rest = stop.distance.max(plan.stopping_distance + plan.braking.speed * driver.step);
        rest + plan.body.length() / 2.0 + 2.0 * params.longitudinal_margin
    });
    if near < stage.whole_length()
        && let Some(wait) = stage.decide(&stage.diagram(scene, near), orders.clone(), findings, View::ToTheStop)
    {
        return wait;
    }
    if let Some(wait) = stage.decide(&stage.diagram(scene, stage.whole_length()), orders, findings, View::ToTheHorizon)
    {
        return wait;
    }
    let driver = &driver_until(horizon + FURTHER);
    let (stage, orders) = (Stage { driver, ..stage }, Orders::new(scene, driver, findings));
    stage.decide(&stage.diagram(scene, stage.whole_length()), orders, findings, View::Further).flatten()
}

/// How much a diagram shows. Each is drawn only if the one before did not settle the frame.
#[derive(Clone, Copy, PartialEq)]
enum View {
    ToTheStop,
    ToTheHorizon,
    Further,
}

/// One test for each object.
fn is_anyone_near(scene: &Scene, params: &Params, horizon: f64) -> bool {
    let (plan, here) = (scene.plan, scene.plan.knots[0].pose.position);
    let margin = params.longitudinal_margin + params.lateral_margin.max(params.pedestrian_margin);
    let reach = plan.line.length() + plan.body.radius() + margin;
    scene.objects().any(|object| {
        let speed = object.predicted_courses().map(|course| course.path.speeds.end).fold(object.speed(), greater);
        object.sent().true_pose().position.distance(here)
            <= reach + object.body().radius() + speed * (horizon + scene.crowd.age)
    })
}

#[derive(Clone, Copy)]
struct Stage<'a> {
    scene: &'a Scene<'a>,
    context: &'a Context<'a>,
    driver: &'a Driver<'a>,
    has_searched: &'a Cell<bool>,
}

impl Stage<'_> {
    fn whole_length(&self) -> f64 {
        let plan = self.scene.plan;
        self.driver.planned.end().max(plan.stopping_distance)
            + plan.body.length()
            + self.context.params.longitudinal_margin
    }

    fn diagram<'a>(&'a self, scene: &Scene<'a>, length: f64) -> Diagram<'a> {
        let awaited = self.context.wait.map(|wait| wait.object_id.as_str());
        Survey { scene, params: self.context.params, driver: self.driver }.diagram(length, awaited)
    }

    /// `None` if the next view may change the answer. By then it has only released findings that guard nothing.
    fn decide(
        &self,
        diagram: &Diagram,
        mut orders: Orders,
        findings: &mut Vec<Finding>,
        view: View,
    ) -> Option<Option<Wait>> {
        let (Self { scene, driver, context, .. }, whole) = (*self, view != View::ToTheStop);
        let reporter = Reporter { scene, params: context.params, driver, diagram };
        let passes: Vec<_> =
            diagram.passes.iter().filter_map(|pass| Some((pass, reporter.passing_cap(pass)?))).collect();
        orders.slow_for_passes(passes.iter().map(|(_, cap)| *cap));
        let releasable = || orders.releasable.iter().map(|it| &findings[it.finding]);
        let is_followed = releasable().any(|it| diagram.followers.contains(&it.object_id.as_str()));
        if is_followed && !whole {
            return None;
        }
        if is_followed || (whole && releasable().any(release::may_be_idle)) {
            self.release_idle(diagram, &mut orders, findings);
        }
        // No roll-out shows the harm of pushing on into these.
        orders.fix_collisions_with(&diagram.touched, findings);
        let chooser = self.chooser(diagram, orders);
        let obeyed = chooser.run(Command::OBEY, &[]);
        let worst = harm::worst(diagram, &obeyed.harms).map(|harm| harm.way);
        let (chooser, chosen) = chooser.choose(obeyed, whole, findings)?;
        // Passing slowly is a margin, and no reason for a contact.
        let touched = harm::worst_contact(diagram, &chosen.harms);
        let unslowed = touched.filter(|_| !passes.is_empty()).map(|_| chooser.orders.without_passes());
        let faster = unslowed.and_then(|orders| chooser.choose_anew(orders, findings));
        let faster = faster.filter(|(_, chosen)| !harm::has_contact(&chosen.harms));
        let spared = touched.filter(|_| faster.is_some()).map(|harm| diagram.ways[harm.way].object.id());
        let (chooser, chosen) = faster.unwrap_or((chooser, chosen));
        let orders = &chooser.orders;
        if view == View::ToTheHorizon
            && chosen.rollout.rest.is_none()
            && chosen.command.pace.is_none()
            && clear_places::hides_an_exit(scene, diagram, &chosen.rollout)
        {
            return None;
        }
        let blamed = chosen.command.pace.map(|pace| pace.way).or(worst);
        let blamed = blamed.and_then(|way| diagram.ways_and_followers().nth(way)).map(|way| way.object.id());
        let given_up = if chosen.command.closes_in.is_some() { &orders.distances[..] } else { &[] };
        for released in orders.releasable[..chosen.command.released].iter().chain(given_up) {
            release::for_harm(&mut findings[released.finding], blamed);
        }
        let own = reporter.command(&chosen);
        let wait = chosen.command.stop.zip(own.as_ref()).map(|(stop, finding)| Wait {
            pose: scene.plan.reported_pose(stop.distance),
            object_id: finding.object_id.clone(),
        });
        let corrected = orders.corrected.filter(|it| findings[it.finding].action == Action::Stop);
        findings.extend(corrected.map(|it| reporter.earlier_braking(&findings[it.finding], it.aim)));
        findings.extend(own.into_iter().chain(reporter.unavoidable(&chosen)));
        findings.extend(passes.iter().map(|(pass, cap)| reporter.passing(pass, *cap, spared)));
        let precaution = chooser.precaution(&chosen).filter(|(_, stop)| stop.limit_now() < chosen.limit);
        findings.extend(precaution.and_then(|(harm, stop)| reporter.precaution(harm, stop)));
        let limit = precaution.map_or(chosen.limit, |(_, stop)| stop.limit_now());
        findings.extend(reporter.closing(limit, &chosen.command));
        self.explain(orders, &chosen, findings);
        Some(wait)
    }

    fn chooser<'a>(&'a self, diagram: &'a Diagram<'a>, orders: Orders) -> Chooser<'a> {
        let Self { scene, driver, context, has_searched } = *self;
        let last_stop = context.wait.map(|wait| scene.distance_to(wait.pose));
        Chooser {
            scene,
            params: context.params,
            driver,
            diagram,
            orders,
            last_stop,
            no_waiting: OnceCell::new(),
            has_searched,
        }
    }

    fn release_idle(&self, diagram: &Diagram, orders: &mut Orders, findings: &mut [Finding]) {
        let roll = |caps: &[Cap]| self.driver.roll(caps, &diagram.leads, self.scene.effort);
        let rollout = roll(&orders.going_on());
        let [going_on, obeying] =
            [&rollout, &roll(&orders.caps(0))].map(|rollout| harm::harms(self.scene, diagram, rollout, false));
        let review = Review { scene: self.scene, diagram, rollout, going_on, obeying };
        orders.releasable.retain(|it| {
            let why = review.why_idle(&findings[it.finding]);
            why.inspect(|why| release::release(&mut findings[it.finding], why)).is_none()
        });
    }

    fn explain(&self, orders: &Orders, chosen: &Trial, findings: &[Finding]) {
        self.scene.explain(|evidence, scene| {
            let diagram = self.diagram(scene, self.whole_length());
            let roll = |caps: &[Cap]| self.driver.roll(caps, &diagram.leads, scene.effort);
            let [go, obeyed] = [&orders.going_on(), &orders.caps(0)].map(|caps| roll(caps));
            let rollouts =
                [(RolloutKind::Go, &go), (RolloutKind::Checks, &obeyed), (RolloutKind::Chosen, &chosen.rollout)];
            explain::diagram(evidence, &diagram, self.driver.horizon, rollouts);
            explain::findings(evidence, scene, &diagram, findings);
        });
    }
}
