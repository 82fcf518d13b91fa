//! The parameters of RSS that no profile changes.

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
