//! The parameters of out of lane.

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
