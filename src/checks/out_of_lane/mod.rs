//! Out of lane: brakes before the body overhangs a lane that traffic is about to use.
//!
//! The steps run lazily and in the cheapest order: areas are cut only where an object touches a footprint in time, and
//! a lanelet is classed only once a footprint comes near it.

mod areas;
mod conflict;
mod explain;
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
