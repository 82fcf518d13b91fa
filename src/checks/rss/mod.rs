//! RSS: contact with objects, and the room to brake.

mod arrival;
mod conflicts;
mod ego;
mod encounter;
mod explain;
mod formulas;
mod params;
mod role;
mod screen;

use std::collections::BTreeMap;

use conflicts::Conflicts;
use ego::EgoFuture;
use encounter::Encounter;
pub use formulas::{PolygonPolicy, Profile};
pub use params::Params;
use screen::{Screen, Times};

use super::{Action, Finding, Name, Reason, Scene, Tenths, evidence::TimerKind};
use crate::{geometry::Pose, scene::time};

#[derive(Debug, Clone, Default)]
pub struct State {
    /// The objects that had a finding in the previous frame, sorted.
    pub flagged: Vec<String>,
    pub holds: BTreeMap<String, Hold>,
}

/// A collision stop, fixed in the world.
#[derive(Debug, Clone, Copy)]
pub struct Hold {
    pub pose: Pose,
    pub last_found: f64,
}

impl State {
    /// The state after a frame with these findings of this check.
    pub fn after(&self, findings: &[Finding], now: f64) -> Self {
        let mut flagged: Vec<String> = findings.iter().map(|finding| finding.object_id.clone()).collect();
        flagged.sort_unstable();
        flagged.dedup();
        let holds = findings.iter().filter(|finding| finding.action == Action::Stop).filter_map(|stop| {
            let hold =
                if stop.held { *self.holds.get(&stop.object_id)? } else { Hold { pose: stop.pose?, last_found: now } };
            Some((stop.object_id.clone(), hold))
        });
        Self { flagged, holds: holds.collect() }
    }
}

/// Adds its findings to `findings`.
pub fn check(scene: &Scene, params: &Params, profile: &Profile, state: &State, findings: &mut Vec<Finding>) {
    let params = &Params {
        yaw_threshold_cosine: profile.yaw_threshold_cosine.unwrap_or(params.yaw_threshold_cosine),
        hysteresis_factor: profile.hysteresis_factor.unwrap_or(params.hysteresis_factor),
        ..params.clone()
    };
    let own_profile = &profile.with_brakes_of(scene.vehicle);
    let egos: Vec<_> = scene.plan.variants().map(|plan| EgoFuture::new(plan, params)).collect();
    let screens: Vec<_> = egos.iter().map(|ego| Screen::new(scene, params, own_profile, ego)).collect();
    let mut times = Times::default();
    for object in scene.objects() {
        let flagged = state.flagged.binary_search_by(|id| id.as_str().cmp(object.id())).is_ok();
        let factor = if flagged { params.hysteresis_factor } else { 1.0 };
        let (body, effort) = (object.body(), scene.effort);
        let mut conflicts = Conflicts::default();
        for course in scene.courses_or_steady(object, params.min_confidence, params.extrapolate) {
            for (ego, screen) in egos.iter().zip(&screens) {
                let encounter = Encounter { effort, params, profile, own_profile, ego, body, course, factor };
                if screen.find(&encounter, &mut times) || encounter.contact_on_arrival().is_some() {
                    let outcome = encounter.outcome(&times.contact, [&times.ahead, &times.behind]);
                    conflicts.add(&encounter, &outcome);
                }
            }
        }
        let first = findings.len();
        conflicts.report(object.id(), findings);
        // So that an object that is missing keeps no timer running.
        findings[first..].iter_mut().for_each(|finding| finding.held = object.sent().is_missing);
        scene.explain(|evidence, scene| {
            explain::verdict(evidence, scene, object, params, egos[0].until, &findings[first..]);
            explain::conflicts(evidence, scene.effort, &conflicts, &findings[first..]);
        });
    }
    add_held_stops(scene, params, state, findings);
}

/// A held stop takes the place of its object's collision that does not stop.
fn add_held_stops(scene: &Scene, params: &Params, state: &State, findings: &mut Vec<Finding>) {
    for (id, hold) in &state.holds {
        if time::has_passed(params.min_duration, hold.last_found, scene.now) || !scene.effort.spend(findings.len() / 8)
        {
            continue;
        }
        let found = findings.iter().position(|finding| finding.reason == Reason::Collision && finding.object_id == *id);
        match found {
            Some(index) if findings[index].action == Action::Stop => continue,
            Some(index) => drop(findings.remove(index)),
            None => {}
        }
        let (distance, elapsed) = (scene.distance_to(hold.pose), scene.now - hold.last_found);
        let (name, ago, place) = (Name(id), Tenths(elapsed), Tenths(distance));
        let message = format!("A collision with {name} was found {ago} s ago, and its stop in {place} m is still held");
        let finding = Finding::on(scene.plan, Reason::Collision, Action::Stop, distance, message);
        findings.push(Finding { object_id: id.clone(), pose: Some(hold.pose), held: true, ..finding });
        scene.explain(|evidence, _| evidence.timer(TimerKind::Hold, id, elapsed, params.min_duration));
    }
}
