//! Dynamic obstacle stop: keeps the ego out of the strip ahead of oncoming vehicles.

mod collision;
mod filter;
mod params;
mod timers;

use std::collections::BTreeMap;

pub use params::Params;
pub use timers::Threat;

use super::{
    Action, Finding, Name, Reason, Scene, Tenths,
    evidence::{About, ShapeKind},
    finding::is_out_of_reach,
};
use crate::{
    geometry::{Pose, Vec2},
    scene::Tracked,
};

#[derive(Debug, Clone, Default)]
pub struct State {
    pub threats: BTreeMap<String, Threat>,
    /// Where this check stopped in the previous frame.
    pub stop: Option<Pose>,
}

pub fn check(scene: &Scene, params: &Params, state: &State) -> (Option<Finding>, State) {
    let collisions = collisions(scene, params, state);
    let threats = timers::update(scene, params, &state.threats, &collisions);
    let active = threats.iter().filter(|(_, threat)| threat.active);
    let nearest = active
        .map(|(id, threat)| (scene.arc_length_of_held(threat.point), id, threat))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let finding = nearest.map(|(arc_length, id, threat)| {
        let finding = stop(scene, params, arc_length, id, state.stop);
        scene.explain(|evidence, _| {
            let about = About::finding(Reason::ImmediatePath, id);
            evidence.shape(about, ShapeKind::CollisionPoint, [threat.point]);
            evidence.shape(
                about,
                ShapeKind::EgoFootprint,
                scene.plan.body.corners_at(scene.plan.line.pose_at(finding.distance)),
            );
            let room = arc_length - scene.plan.front() - params.stop_distance_buffer;
            evidence.compare(
                about,
                "room before the collision point, against braking",
                room,
                scene.plan.stopping_distance,
                "m",
            );
        });
        Finding { held: !collisions.contains_key(id.as_str()), ..finding }
    });
    let stop = finding.as_ref().and_then(|finding| finding.pose);
    (finding, State { threats, stop })
}

/// The collision point of each object that counts and has one.
fn collisions<'a>(scene: &Scene<'a>, params: &Params, state: &State) -> BTreeMap<&'a str, Vec2> {
    let filter = filter::Filter::new(scene, params, state.stop.is_some());
    let worth_a_look = |object: &Tracked| scene.notes.are_wanted() || filter.may_face_the_ego(*object);
    let found = scene.objects().filter(worth_a_look).filter_map(|object| {
        if let Err(why) = filter.admit(object) {
            scene.explain(|evidence, _| evidence.ignored(object.id(), why.to_string()));
            return None;
        }
        let active = state.threats.get(object.id()).is_some_and(|threat| threat.active);
        // Its stop is held already, and must end in time.
        if active && object.sent().is_missing {
            return None;
        }
        let (strip, point) = collision::immediate_path(scene, params, object, active);
        scene.explain(|evidence, scene| {
            let about = About { reason: point.and(Some(Reason::ImmediatePath)), object_id: object.id() };
            for part in &strip {
                evidence.shape(about, ShapeKind::ImmediatePath, part.corners());
            }
            let outcome = match point {
                Some(point) => format!("meets the ego's way after {} m", Tenths(scene.arc_length_of_held(point))),
                None => "meets no footprint of the ego that faces it".to_owned(),
            };
            evidence.tested(
                object.id(),
                format!("Its immediate path of {} m {outcome}.", Tenths(object.speed() * params.time_horizon)),
            );
        });
        Some((object.id(), point?))
    });
    found.collect()
}

fn stop(scene: &Scene, params: &Params, collision: f64, id: &str, previous: Option<Pose>) -> Finding {
    let plan = scene.plan;
    let wanted = collision - params.stop_distance_buffer - plan.front();
    let previous = previous.map_or(f64::INFINITY, |pose| scene.distance_to(pose));
    let distance = wanted.max(plan.stopping_distance).min(previous);
    let (name, meets, stop) = (Name(id), Tenths(collision), Tenths(distance));
    let mut message =
        format!("After {meets} m the ego enters the strip that {name}, oncoming, is about to cover: stop in {stop} m");
    let moved_on = is_out_of_reach(plan, wanted);
    if moved_on && !is_out_of_reach(plan, distance) {
        message += ", since braking allows no sooner";
    }
    let finding = Finding::on(plan, Reason::ImmediatePath, Action::Stop, distance, message);
    Finding { object_id: id.to_owned(), cannot_stop_in_time: finding.cannot_stop_in_time || moved_on, ..finding }
}
