//! The four checks, and what they share. No check imports another.
//!
//! Each is a function from a scene and its previous state to findings and its next state. It changes nothing, so a
//! refused frame or a candidate leaves the monitor as it was.

pub mod dynamic_obstacle_stop;
pub mod evidence;
mod finding;
mod likelihood;
pub mod out_of_lane;
pub mod rss;
pub mod rules;
pub mod static_collision;
mod wording;

pub use finding::{Action, Check, Finding, Reason};
pub use wording::{Name, Tenths, When};

use crate::{
    broad_phase::Strides,
    geometry::{Effort, Pose, Projection, Vec2},
    map::Map,
    scene::{Crowd, Plan, Tracked, Vehicle},
};

/// Everything that a check may look at.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub now: f64,
    pub plan: &'a Plan,
    pub vehicle: &'a Vehicle,
    pub crowd: Crowd<'a>,
    /// Poses from an object's own on, for some length, if it is keeping to a lane or a curve.
    pub way_kept_by: &'a dyn Fn(Tracked, f64) -> Option<Vec<Pose>>,
    pub strides: &'a Strides,
    pub red_signals: &'a [String],
    pub map: Option<&'a Map>,
    pub effort: &'a Effort,
    pub notes: &'a evidence::Notes,
}

impl<'a> Scene<'a> {
    pub fn objects(&self) -> impl Iterator<Item = Tracked<'a>> + use<'a> {
        let effort = self.effort;
        self.crowd.objects().take_while(|_| effort.spend(1))
    }

    fn project(&self, point: Vec2) -> Projection {
        self.plan.line.project(point, self.effort)
    }

    /// The distance to a pose that is fixed in the world: 0 once the ego has passed it.
    pub fn distance_to(&self, pose: Pose) -> f64 {
        self.arc_length_of_held(pose.position).max(0.0)
    }

    /// Of a point that an earlier frame found. It lies on the next pass, if the line comes by it twice.
    fn arc_length_of_held(&self, point: Vec2) -> f64 {
        self.plan.line.project_on_first_pass(point, self.effort).arc_length
    }

    /// Adds to the evidence, if that is asked for. The scene that `write` gets has an effort of its own, so that
    /// explaining never changes a decision.
    #[inline]
    pub fn explain(&self, write: impl FnOnce(&mut evidence::Evidence, &Scene)) {
        self.notes.write(|evidence, effort| write(evidence, &Scene { effort, ..*self }));
    }
}
