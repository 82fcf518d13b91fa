//! The flags for the limits on input, shared by the commands that run monitors.

use crate::Limits;

#[derive(clap::Args)]
#[command(next_help_heading = "Input limits")]
pub(super) struct LimitArgs {
    /// Points in one trajectory or predicted path
    #[arg(long, env = "HALTLINE_MAX_POINTS", value_name = "N", default_value_t = Limits::default().max_points)]
    max_points: usize,
    /// Points in all paths and outlines of one frame, and in all candidates of one call
    #[arg(long, env = "HALTLINE_MAX_TOTAL_POINTS", value_name = "N")]
    #[arg(default_value_t = Limits::default().max_total_points)]
    max_total_points: usize,
    /// Objects in one frame, and red signals
    #[arg(long, env = "HALTLINE_MAX_OBJECTS", value_name = "N", default_value_t = Limits::default().max_objects)]
    max_objects: usize,
    /// Predicted paths of one object
    #[arg(long, env = "HALTLINE_MAX_PATHS", value_name = "N", default_value_t = Limits::default().max_paths)]
    max_paths: usize,
    /// Length of one trajectory or predicted path
    #[arg(long, env = "HALTLINE_MAX_TRAJECTORY_LENGTH", value_name = "METRES", value_parser = positive)]
    #[arg(default_value_t = Limits::default().max_trajectory_length)]
    max_trajectory_length: f64,
    /// Size of any coordinate
    #[arg(long, env = "HALTLINE_MAX_COORDINATE", value_name = "METRES", value_parser = positive)]
    #[arg(default_value_t = Limits::default().max_coordinate)]
    max_coordinate: f64,
    /// Trajectories in one call of CheckCandidates
    #[arg(long, env = "HALTLINE_MAX_CANDIDATES", value_name = "N", default_value_t = Limits::default().max_candidates)]
    max_candidates: usize,
    /// Most steps of geometry for one frame, or for each 256 candidates of a call. Below the default, for the whole call
    #[arg(long, env = "HALTLINE_MAX_STEPS", value_name = "N", default_value_t = Limits::default().max_steps)]
    max_steps: usize,
}

impl LimitArgs {
    pub(super) fn limits(&self) -> Limits {
        Limits {
            max_points: self.max_points,
            max_total_points: self.max_total_points,
            max_objects: self.max_objects,
            max_paths: self.max_paths,
            max_trajectory_length: self.max_trajectory_length,
            max_coordinate: self.max_coordinate,
            max_candidates: self.max_candidates,
            max_steps: self.max_steps,
        }
    }
}

/// Parses a flag that takes a finite number above zero.
pub(super) fn positive(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0).ok_or("must be a positive number".into())
}

/// Parses a flag that takes seconds: above zero, and a year at most, so that no deadline overflows.
pub(super) fn seconds(text: &str) -> Result<std::time::Duration, String> {
    const YEAR: f64 = 365.0 * 24.0 * 3600.0;
    match positive(text)? {
        value @ 0.001..=YEAR => Ok(std::time::Duration::from_secs_f64(value)),
        _ => Err(format!("must be from 0.001 to {YEAR} seconds")),
    }
}
