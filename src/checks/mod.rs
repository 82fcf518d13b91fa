//! The four checks, and what they share. No check imports another.
//!
//! Each is a function from a scene and its previous state to findings and its next state. It changes nothing, so a
//! refused frame or a candidate leaves the monitor as it was.

pub mod dynamic_obstacle_stop;
pub mod evidence;
mod finding;
pub mod out_of_lane;
pub mod rss;
pub mod static_collision;
mod wording;

pub use finding::{Action, Check, Finding, Reason};
pub use wording::Tenths;
use wording::{Name, When};

use crate::{
    geometry::{Effort, Pose, Projection, Vec2},
    map::Map,
    scene::{Plan, Tracked, Traffic},
};

/// Everything that a check may look at.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub now: f64,
    pub plan: &'a Plan,
    pub traffic: &'a Traffic,
    /// How long ago the traffic was sent.
    pub traffic_age: f64,
    pub red_signals: &'a [String],
    pub map: Option<&'a Map>,
    pub effort: &'a Effort,
    pub notes: &'a evidence::Notes,
}

impl<'a> Scene<'a> {
    fn objects(&self) -> impl Iterator<Item = Tracked<'a>> + use<'a> {
        let effort = self.effort;
        self.traffic.aged(self.traffic_age).take_while(|_| effort.spend(1))
    }

    fn project(&self, point: Vec2) -> Projection {
        self.plan.line.project(point, self.effort)
    }

    /// The distance to a pose that is fixed in the world: 0 once the ego has passed it.
    fn distance_to(&self, pose: Pose) -> f64 {
        self.project(pose.position).arc_length.max(0.0)
    }

    /// Adds to the evidence, if that is asked for. The scene that `write` gets has an effort of its own, so that
    /// explaining never changes a decision.
    #[inline]
    fn explain(&self, write: impl FnOnce(&mut evidence::Evidence, &Scene)) {
        self.notes.write(|evidence, effort| write(evidence, &Scene { effort, ..*self }));
    }
}
