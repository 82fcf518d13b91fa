//! Lanelets and stop lines as they were given.

use super::Strip;
use crate::geometry::Vec2;

/// Its id is unique.
pub struct Lanelet {
    pub id: String,
    pub strip: Strip,
    pub successors: Vec<String>,
    pub two_way: bool,
    pub speed_limit: Option<f64>,
    pub yields_to: Vec<String>,
}

/// With at least two points.
pub struct StopLineSource {
    pub signal_id: String,
    pub points: Vec<Vec2>,
    pub lanelets: Vec<String>,
    /// The lanelets to which it bars the way. Empty: all.
    pub toward: Vec<String>,
}
