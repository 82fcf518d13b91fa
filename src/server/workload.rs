//! Tells light frames, which an async thread decides on the spot, from heavy ones, which would hold up other streams.
//!
//! Sizes bound the work of reading a frame. The checks' own work cannot be foreseen, so a frame that looks light is
//! tried with few steps, and again on another thread if they run out.

use std::time::Duration;

use crate::proto;

/// About five times what a busy intersection takes.
pub(crate) const LIGHT_STEPS: usize = 150_000;
const LIGHT_PLACES: f64 = 4000.0;
/// As many as a message that is decoded on an async thread can hold.
const LIGHT_POINTS: usize = 16_000;
/// A monitor whose heavy frame took this long is not given the try, which would be wasted.
const SLOW: Duration = Duration::from_millis(5);

/// What a monitor's last frame says about its next.
#[derive(Clone, Copy, Default)]
pub(crate) struct Workload {
    kept_places: f64,
    kept_points: usize,
    was_slow: bool,
}

impl Workload {
    /// Notes the inputs that the monitor now keeps.
    pub(crate) fn keep(&mut self, trajectory: Option<&proto::Trajectory>, points: usize) {
        self.kept_places = trajectory.map_or(self.kept_places, places);
        self.kept_points = points;
    }

    pub(crate) fn note_heavy_frame(&mut self, took: Duration) {
        self.was_slow = took > SLOW;
    }

    /// `plans` take the place of the kept trajectory, if there are any. Evidence is large, and would be cut short
    /// with few steps.
    pub(crate) fn looks_light(&self, plans: &[proto::Trajectory], extras: proto::Extras) -> bool {
        let places = if plans.is_empty() { self.kept_places } else { plans.iter().map(places).sum() };
        places <= LIGHT_PLACES && self.kept_points <= LIGHT_POINTS && !self.was_slow && !extras.evidence
    }
}

/// The checks look at each point, and at each metre between points. A plan counts for some, however short.
fn places(trajectory: &proto::Trajectory) -> f64 {
    let travel = |column: &[f64]| column.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>();
    10.0 + trajectory.x.len() as f64 + travel(&trajectory.x) + travel(&trajectory.y)
}
