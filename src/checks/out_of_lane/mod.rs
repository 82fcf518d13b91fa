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
mod placement;
mod road_users;

use areas::Footprints;
pub use hold::Hold;

use super::{Finding, Scene};
use crate::geometry::Extent;

#[derive(Debug, Clone)]
pub struct Params {
    pub mode: Mode,
    pub release_threshold: f64,
    pub extra_object_width: f64,
    pub paths_must_follow_lanelets: bool,
    pub min_on_duration: f64,
    pub update_distance: f64,
    pub use_map_stop_lines: bool,
    pub skip_if_already_overlapping: bool,
    pub max_arc_length: f64,
    pub extra_offsets: Extent,
    pub minimum_object_velocity: f64,
    pub min_confidence: f64,
    pub ignore_behind_ego: bool,
    pub cut_at_red_lights: bool,
    pub precision: f64,
    pub buffers: Extent,
    pub min_duration: f64,
    pub slowdown_distance: f64,
    pub slowdown_velocity: f64,
    pub stop_distance: f64,
}

/// When an object in an area is a conflict. All in s.
#[derive(Debug, Clone, Copy)]
pub enum Mode {
    /// It arrives before this time.
    Threshold(f64),
    /// It is there within this time of the ego.
    TimeToCollision(f64),
    /// It is there within this time of the ego's whole stay in that lanelet: the sum of both buffers.
    Intervals(f64),
}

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
