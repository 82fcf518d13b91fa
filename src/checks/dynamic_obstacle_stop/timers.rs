//! Each object's add and remove buffers.

use std::collections::BTreeMap;

use super::Params;
use crate::{
    checks::{Scene, evidence::TimerKind},
    geometry::Vec2,
    scene::time::has_passed,
};

/// An object with which a collision has been found.
#[derive(Debug, Clone, Copy)]
pub struct Threat {
    pub first_found: f64,
    pub last_found: f64,
    /// It has lasted long enough to stop the ego.
    pub active: bool,
    pub point: Vec2,
}

/// The threats after a frame with these collision points.
pub(super) fn update(
    scene: &Scene,
    params: &Params,
    known: &BTreeMap<String, Threat>,
    collisions: &BTreeMap<&str, Vec2>,
) -> BTreeMap<String, Threat> {
    let now = scene.now;
    let mut threats = BTreeMap::new();
    for (&id, &point) in collisions {
        let old = known.get(id).copied().unwrap_or(Threat { first_found: now, last_found: now, active: false, point });
        let old_is_nearer = scene.arc_length_of_held(old.point) < scene.arc_length_of_held(point);
        let active = old.active || has_passed(params.add_duration, old.first_found, now);
        if !active {
            scene.explain(|evidence, _| evidence.timer(TimerKind::Add, id, now - old.first_found, params.add_duration));
        }
        threats.insert(
            id.to_owned(),
            Threat { last_found: now, active, point: if old_is_nearer { old.point } else { point }, ..old },
        );
    }
    for (id, threat) in known.iter().filter(|(id, _)| !collisions.contains_key(id.as_str())) {
        if threat.active && !has_passed(params.remove_duration, threat.last_found, now) {
            scene.explain(|evidence, _| {
                evidence.timer(TimerKind::Hold, id, now - threat.last_found, params.remove_duration)
            });
            threats.insert(id.clone(), *threat);
        }
    }
    threats
}
