//! Out of lane: brakes before the body overhangs a lane that traffic is about to use.
//!
//! The steps run lazily and in the cheapest order: areas are cut only where an object touches a footprint in time, and
//! a lanelet is classed only once a footprint comes near it.

mod areas;
mod conflict;
mod explain;
mod following;
mod hold;
mod lanes;
mod params;
mod placement;
mod road_users;

use areas::Footprints;
pub use hold::Hold;
pub use params::{Mode, Params};

use super::{Finding, Scene};

pub fn check(scene: &Scene, params: &Params, held: Option<&Hold>) -> (Option<Finding>, Option<Hold>) {
    let is_braking = held.is_some_and(|held| held.brakes(scene, params));
    let mode = match params.mode {
        Mode::TimeToCollision(threshold) if is_braking => {
            Mode::TimeToCollision(threshold.max(params.release_threshold))
        }
        mode => mode,
    };
    let params = &Params { mode, ..params.clone() };
    let found = scene.map.and_then(|map| map.road.as_ref()).and_then(|road| {
        let footprints = Footprints::new(scene, params, road);
        let skipped = params.skip_if_already_overlapping && !footprints.areas(0).is_empty();
        let conflict = if skipped { None } else { conflict::first_conflict(&footprints) };
        scene.explain(|evidence, scene| {
            explain::all(evidence, &Footprints::new(scene, params, road), conflict, skipped)
        });
        conflict.map(|conflict| placement::place(&footprints, &conflict))
    });
    hold::update(scene, params, held, found)
}
