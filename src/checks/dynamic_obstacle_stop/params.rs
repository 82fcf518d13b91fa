//! The parameters of dynamic obstacle stop.

#[derive(Debug, Clone)]
pub struct Params {
    pub extra_object_width: f64,
    pub minimum_object_velocity: f64,
    pub stop_distance_buffer: f64,
    pub time_horizon: f64,
    pub hysteresis: f64,
    pub add_duration: f64,
    pub remove_duration: f64,
    pub minimum_distance_from_trajectory: f64,
    pub ignore_unavoidable_collisions: bool,
    /// Headings are opposed if their dot product is below this.
    pub opposed_cosine: f64,
}
