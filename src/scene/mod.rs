//! Validated inputs, and what follows from them alone.

mod braking;
mod course;
mod crowd;
mod curvature;
mod headings;
mod join;
pub mod noise;
mod object;
mod overrun;
mod path;
mod place;
mod plan;
mod revision;
mod schedule;
pub mod time;
mod traffic;
mod trajectory;
mod waypoint;

pub use braking::Braking;
pub use course::Course;
pub use crowd::{Crowd, Predicted};
pub use curvature::Curve;
pub use object::{Object, ObjectKind, Rates};
pub use overrun::Ending;
pub use path::{Origin, Prediction};
pub use place::Progress;
pub use plan::{Placing, Plan, Station};
pub use revision::{SpeedCap, revise};
pub use traffic::{Tracked, Traffic, is_detached};
pub use trajectory::{Filled, Trajectory};
pub use waypoint::Waypoint;

use crate::geometry::{Body, Extent, Pose};

/// Points nearer than this are one place, in m: a solver's jitter must not spin the footprint, or hide a wait.
const SAME_PLACE: f64 = 0.02;
/// Below this speed the ego stands, in m/s.
const STANDING: f64 = 0.01;
/// Below this speed an object counts as at rest, in m/s.
pub const AT_REST: f64 = 0.3;
/// No speed is taken to be higher, in m/s.
pub const MAX_SPEED: f64 = 10_000.0;

/// The ego's size and brakes. Decelerations and the jerk are positive.
#[derive(Debug, Clone, Copy)]
pub struct Vehicle {
    pub front: f64,
    pub rear: f64,
    pub width: f64,
    /// From the reference point to the middle of the body, toward the left.
    pub lateral_offset: f64,
    pub comfortable_deceleration: f64,
    pub max_deceleration: f64,
    pub max_jerk: f64,
    pub catch_up_acceleration: f64,
    /// What a distance that suits a car is multiplied by for this vehicle: 1, or less for a small one.
    pub scale: f64,
}

impl Vehicle {
    #[cfg(test)]
    pub const CAR: Self = Self {
        front: 4.0,
        rear: 1.0,
        width: 2.0,
        lateral_offset: 0.0,
        comfortable_deceleration: 2.0,
        max_deceleration: 5.0,
        max_jerk: 3.0,
        catch_up_acceleration: 1.5,
        scale: 1.0,
    };

    pub fn length(&self) -> f64 {
        self.front + self.rear
    }

    /// Its footprint, facing the way that it drives.
    pub fn body(&self, reversing: bool) -> Body<'static> {
        let (front, rear) = if reversing { (self.rear, self.front) } else { (self.front, self.rear) };
        let offset = if reversing { -self.lateral_offset } else { self.lateral_offset };
        Body::of_extent(Extent { front, rear, left: self.width / 2.0 + offset, right: self.width / 2.0 - offset })
    }
}

/// The ego's present state.
#[derive(Debug, Clone, Copy)]
pub struct Ego {
    pub pose: Pose,
    /// Negative when reversing.
    pub velocity: f64,
    pub acceleration: f64,
}
