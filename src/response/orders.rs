//! What the checks ask for, as limits for a roll-out.

use std::ops::Range;

use super::{driver::Driver, rollout::Cap};
use crate::{
    checks::{Action, Finding, Reason, Scene},
    geometry::lerp,
    scene::Vehicle,
};

/// The ego may overrun a stop before a wall by this much, in m for a car, and one of RSS by this share of its distance.
pub(super) const OVERRUN: f64 = 0.2;
const SHARE_OF_LEAST_DISTANCE: f64 = 0.4;
/// A slowdown of RSS is taken to last this long past its conflict, in s. A leader limits the roll-out after that.
const SLOWDOWN_LASTS: f64 = 1.5;
/// A stop is corrected from this long before braking begins, in s.
const SOON: f64 = 1.0;
/// An aim is moved nearer by its overrun this often.
const CORRECTIONS: usize = 4;
/// An overrun below this needs none, in m for a car.
const EXACT: f64 = 0.05;
/// A stop is aimed this much before a margin, in m for a car, so that the ego rests outside it.
pub(super) const SPARE: f64 = 0.15;
/// Firm braking is this share of the way from comfortable to hardest.
const FIRM: f64 = 0.5;

/// A finding that the response may release.
#[derive(Clone)]
pub(super) struct Releasable {
    pub finding: usize,
    pub cap: Cap,
}

#[derive(Clone)]
pub(super) struct Orders {
    pub fixed: Vec<Cap>,
    /// Those of `fixed` that are for close passes.
    passes: Range<usize>,
    /// The slowdowns that keep an RSS distance. They are given up only to avoid a contact.
    pub distances: Vec<Releasable>,
    /// Nearest first.
    pub releasable: Vec<Releasable>,
    pub corrected: Option<Corrected>,
}

/// A stop that the brakes would overrun.
#[derive(Clone, Copy)]
pub(super) struct Corrected {
    pub finding: usize,
    place: f64,
    /// The nearer stop that keeps the ego from that.
    pub aim: f64,
}

impl Orders {
    pub fn new(scene: &Scene, driver: &Driver, findings: &[Finding]) -> Self {
        let deceleration = scene.vehicle.comfortable_deceleration;
        let corrected = corrected(scene, driver, findings);
        let (mut fixed, mut distances, mut releasable) = (Vec::new(), Vec::new(), Vec::new());
        for (number, finding) in findings.iter().enumerate().filter(|(_, it)| it.action != Action::Proceed) {
            let until = match (finding.reason, finding.conflict_time) {
                (Reason::TooCloseAhead, Some(time)) => time + SLOWDOWN_LASTS,
                _ => f64::INFINITY,
            };
            let distance = corrected.filter(|it| it.finding == number).map_or(finding.distance, |it| it.aim);
            let is_corrected_later = finding.stops_before_something_solid() && is_far_off(finding, scene, driver);
            let rests_by = if is_corrected_later { latest_rest(finding, scene, driver) } else { f64::INFINITY };
            let cap = Cap { distance, velocity: finding.velocity, deceleration, until, rests_by };
            let order = Releasable { finding: number, cap };
            match finding.reason {
                Reason::Collision | Reason::ImmediatePath | Reason::LaneOverlap => releasable.push(order),
                Reason::TooCloseAhead => distances.push(order),
                _ => fixed.push(cap),
            }
        }
        releasable.sort_by(|a, b| findings[a.finding].distance.total_cmp(&findings[b.finding].distance));
        Self { fixed, passes: 0..0, distances, releasable, corrected }
    }

    pub fn slow_for_passes(&mut self, caps: impl Iterator<Item = Cap>) {
        let first = self.fixed.len();
        self.fixed.extend(caps);
        self.passes = first..self.fixed.len();
    }

    pub fn without_passes(&self) -> Self {
        let mut fixed = self.fixed.clone();
        fixed.drain(self.passes.clone());
        Self { fixed, passes: 0..0, ..self.clone() }
    }

    /// With the nearest `released` of those that can be left out.
    pub fn caps(&self, released: usize) -> Vec<Cap> {
        let kept = self.distances.iter().chain(&self.releasable[released..]);
        self.fixed.iter().copied().chain(kept.map(|it| it.cap)).collect()
    }

    /// The place of the corrected stop, if that is the first among `caps`, and else 0. Each frame corrects it anew, so an
    /// ego that rests short of it goes on.
    pub fn creeps_to(&self, caps: &[Cap]) -> f64 {
        let is_first = |it: &Corrected| {
            let mut sooner = caps.iter().filter(|cap| cap.velocity == 0.0 && cap.distance < it.place);
            sooner.next().is_some_and(|cap| cap.distance == it.aim) && sooner.next().is_none()
        };
        self.corrected.filter(is_first).map_or(0.0, |it| it.place)
    }

    /// The stops for these objects are no longer to be released.
    pub fn fix_collisions_with(&mut self, ids: &[&str], findings: &[Finding]) {
        let is_theirs = |it: &Finding| it.reason == Reason::Collision && ids.contains(&it.object_id.as_str());
        self.fixed.extend(self.releasable.extract_if(.., |it| is_theirs(&findings[it.finding])).map(|it| it.cap));
    }

    pub fn keeping_collisions_with(&self, ids: &[&str], findings: &[Finding]) -> Self {
        let mut orders = self.clone();
        orders.fix_collisions_with(ids, findings);
        orders
    }

    /// Without any stop that can be released.
    pub fn going_on(&self) -> Vec<Cap> {
        self.caps(self.releasable.len())
    }
}

pub(super) fn firm_deceleration(vehicle: &Vehicle) -> f64 {
    lerp(vehicle.comfortable_deceleration, vehicle.max_deceleration, FIRM)
}

pub(super) fn firm_stopping_distance(&Scene { plan, vehicle, .. }: &Scene) -> f64 {
    (plan.braking.speed.powi(2) / (2.0 * firm_deceleration(vehicle))).max(plan.stopping_distance)
}

/// The stop to name so that the ego is at rest by `target`: √(2 · a · d) leaves out the time that braking takes to build
/// up, and that until the next frame.
pub(super) fn aim_for(target: f64, deceleration: f64, scene: &Scene, driver: &Driver) -> f64 {
    let exact = EXACT * scene.vehicle.scale;
    let overrun_of = |aim: f64| driver.rest_for(aim, deceleration, scene.effort) - target;
    let (mut aim, mut too_far) = (target.max(0.0), target.max(0.0));
    let mut overrun = overrun_of(aim);
    for _ in 0..CORRECTIONS {
        if overrun <= exact || aim == 0.0 {
            break;
        }
        (too_far, aim) = (aim, (aim - overrun).max(0.0));
        overrun = overrun_of(aim);
    }
    // A slow ego that is held back does not speed up first, and so rests far short. Its limit would chatter.
    for _ in 0..CORRECTIONS {
        if overrun >= -2.0 * exact || too_far - aim < exact {
            break;
        }
        let middle = aim.midpoint(too_far);
        match overrun_of(middle) {
            less if less <= exact => (aim, overrun) = (middle, less),
            _ => too_far = middle,
        }
    }
    within_reach(aim, target + OVERRUN * scene.vehicle.scale, deceleration, driver)
}

/// `aim`, or a nearer one if after a frame with its limit the ego could no longer rest by `latest`. A roll-out cannot
/// promise that: it keeps one aim, and every frame names a new one.
pub(super) fn within_reach(aim: f64, latest: f64, deceleration: f64, driver: &Driver) -> f64 {
    let next = driver.next_frame();
    let keeps_it = |limit: f64| next.hardest_braking_after(limit)(f64::INFINITY) <= latest;
    let wished = Cap::stop(aim, deceleration).limit_now();
    if keeps_it(wished) {
        return aim;
    }
    aim.min(next.highest_limit(wished, keeps_it).powi(2) / (2.0 * deceleration))
}

fn corrected(scene: &Scene, driver: &Driver, findings: &[Finding]) -> Option<Corrected> {
    let stops = findings.iter().enumerate().filter(|(_, finding)| finding.stops_before_something_solid());
    let (number, stop) = stops.min_by(|a, b| a.1.distance.total_cmp(&b.1.distance))?;
    if is_far_off(stop, scene, driver) {
        return None;
    }
    let deceleration = scene.vehicle.comfortable_deceleration;
    let rest_for = |aim: f64| driver.rest_for(aim, deceleration, scene.effort);
    let (rest, exact) = (rest_for(stop.distance), EXACT * scene.vehicle.scale);
    let latest = latest_rest(stop, scene, driver);
    let nearer = (rest > latest).then(|| aim_for(latest, deceleration, scene, driver).min(stop.distance));
    let nearer = nearer.filter(|&aim| rest_for(aim) < rest - exact);
    let aim = within_reach(nearer.unwrap_or(stop.distance), latest + exact, deceleration, driver);
    (aim < stop.distance - exact).then_some(Corrected { finding: number, place: stop.distance, aim })
}

/// Until braking is about to begin, a stop's own limit does as well as a corrected one.
fn is_far_off(stop: &Finding, scene: &Scene, driver: &Driver) -> bool {
    let speed = driver.planned.speed_at(SOON).max(scene.plan.braking.speed);
    let comfortable = speed * speed / (2.0 * scene.vehicle.comfortable_deceleration);
    stop.distance > speed * SOON + comfortable.max(scene.plan.stopping_distance)
}

fn latest_rest(stop: &Finding, scene: &Scene, driver: &Driver) -> f64 {
    let of_rss = if stop.reason == Reason::Collision { SHARE_OF_LEAST_DISTANCE * driver.least_distance() } else { 0.0 };
    stop.distance + of_rss.max(OVERRUN * scene.vehicle.scale)
}
