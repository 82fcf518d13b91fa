//! RSS: contact with objects, and the room to brake.

mod conflicts;
mod ego;
mod encounter;
mod explain;
mod formulas;
mod shared;
mod windows;

use std::collections::BTreeMap;

use conflicts::Conflicts;
use ego::EgoFuture;
use encounter::Encounter;
pub use formulas::{PolygonPolicy, Profile};
pub use shared::SharedBounds;
use windows::Windows;

use super::{Action, Finding, Name, Reason, Scene, Tenths, evidence::TimerKind};
use crate::{
    geometry::Pose,
    scene::{Course, Tracked, time},
};

#[derive(Debug, Clone)]
pub struct Params {
    pub time_horizon: f64,
    pub time_resolution: f64,
    pub min_confidence: f64,
    /// Headings are alike if their dot product is at least this.
    pub yaw_threshold_cosine: f64,
    pub hysteresis_factor: f64,
    pub min_duration: f64,
    pub extrapolate: bool,
}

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
pub fn check(
    scene: &Scene,
    params: &Params,
    profile: &Profile,
    state: &State,
    shared: Option<&SharedBounds>,
    findings: &mut Vec<Finding>,
) {
    let params = &Params {
        yaw_threshold_cosine: profile.yaw_threshold_cosine.unwrap_or(params.yaw_threshold_cosine),
        hysteresis_factor: profile.hysteresis_factor.unwrap_or(params.hysteresis_factor),
        ..params.clone()
    };
    let ego = EgoFuture::new(scene.plan, params);
    let windows = Windows::new(&ego, params.time_resolution);
    scene.effort.spend(ego.samples.len());
    for object in scene.objects() {
        let flagged = state.flagged.binary_search_by(|id| id.as_str().cmp(object.id())).is_ok();
        let factor = if flagged { params.hysteresis_factor } else { 1.0 };
        let mut conflicts = Conflicts::default();
        for course in courses(object, params) {
            let encounter = Encounter { scene, params, profile, ego: &ego, body: object.body(), course, factor };
            conflicts.add(&encounter, &encounter.outcome(&windows, shared));
        }
        let first = findings.len();
        conflicts.report(object.id(), findings);
        scene.explain(|evidence, scene| {
            explain::verdict(evidence, object, params, ego.until, &findings[first..]);
            explain::conflicts(evidence, scene, &conflicts, &findings[first..]);
        });
    }
    add_held_stops(scene, params, state, findings);
}

/// The paths that are likely enough; and if none starts at the object, on at its speed and heading.
fn courses<'a>(object: Tracked<'a>, params: &'a Params) -> impl Iterator<Item = Course<'a>> {
    let usable = |course: &Course| {
        course.path.confidence >= params.min_confidence && (params.extrapolate || course.known_until() > 0.0)
    };
    let predicted = object.predicted_courses().filter(usable);
    let unaccounted_for = predicted.clone().all(|course| object.is_detached_from(&course));
    predicted.chain(unaccounted_for.then(|| object.steady_course()))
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
