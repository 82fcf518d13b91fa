//! Guesses, before a frame is decided, whether that will take long enough to hold up other streams.

use std::time::Duration;

use crate::proto;

/// About ten times a busy intersection, in pairs of a place on the trajectory and a moving shape.
const HEAVY_PAIRS: f64 = 600_000.0;
/// As many as a message that is decoded on an async thread can hold.
const HEAVY_POINTS: usize = 16_000;
/// What the checks against the map cost for each place, counted in moving shapes.
const MAP_SHAPES: f64 = 200.0;
/// A monitor whose last frame took this long is heavy, whatever the reason: a fine config, or a dense map.
const SLOW: Duration = Duration::from_millis(5);

/// The size of the inputs that a monitor holds, and how long it last took.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    places: f64,
    shapes: f64,
    kept_points: usize,
    last_took: Duration,
}

impl Effort {
    /// The effort once these inputs have replaced the kept ones.
    pub(super) fn with(self, trajectory: Option<&proto::Trajectory>, objects: Option<&proto::Objects>) -> Self {
        Self { places: trajectory.map_or(self.places, places), shapes: objects.map_or(self.shapes, shapes), ..self }
    }

    pub(super) fn with_candidates(self, candidates: &[proto::Trajectory]) -> Self {
        Self { places: candidates.iter().map(places).sum(), ..self }
    }

    pub(super) fn without_inputs(self) -> Self {
        Self { last_took: self.last_took, ..Self::default() }
    }

    pub(super) fn measured(self, kept_points: usize, took: Duration) -> Self {
        Self { kept_points, last_took: took, ..self }
    }

    pub(super) fn is_heavy(self) -> bool {
        self.places * (self.shapes + MAP_SHAPES) > HEAVY_PAIRS
            || self.kept_points > HEAVY_POINTS
            || self.last_took > SLOW
    }

    pub(super) fn has_objects(self) -> bool {
        self.shapes > 0.0
    }
}

/// The checks look at each point, and at each metre between points.
fn places(trajectory: &proto::Trajectory) -> f64 {
    let travel = |column: &[f64]| column.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>();
    trajectory.x.len() as f64 + travel(&trajectory.x) + travel(&trajectory.y)
}

/// An outline is cut into about as many convex pieces as it has corners, and each follows each path.
fn shapes(objects: &proto::Objects) -> f64 {
    let pieces = |object: &proto::Object| object.outline.as_ref().map_or(1, |outline| outline.x.len());
    objects.items.iter().map(|object| pieces(object) as f64 * (1 + object.paths.len()) as f64).sum()
}
