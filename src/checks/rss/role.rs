//! What an object that the ego touches is to it, which decides whether to stop.

use std::f64::consts::FRAC_1_SQRT_2;

use super::encounter::{Encounter, Outcome};
use crate::scene::{AT_REST, Origin};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Slowing down behind it is enough.
    Leader,
    /// Braking cannot help.
    Follower,
    /// The two touch already, and the plan leads away.
    LeftBehind,
    /// The ego must stop behind the place where it is predicted to halt or to turn off.
    FormerLeader,
    /// The ego must stop before its way.
    InTheWay,
}

impl Role {
    pub fn at_contact(encounter: &Encounter, contact: f64, earlier: &Outcome) -> Self {
        if earlier.contact.is_none() {
            return Self::LeftBehind;
        }
        let course = &encounter.course;
        let (pose, speed) = course.state_at(contact);
        let alike = pose.heading.dot(encounter.ego.motion().pose_at(contact).heading);
        // Short steps leave a heading as it was, so someone who crosses slowly may seem to face the ego's way.
        let step = pose.position - course.position_at((contact - 1e-3).max(0.0));
        let moves_sideways = step.dot(pose.heading) < FRAC_1_SQRT_2 * step.length();
        let has_turned = alike < encounter.params.yaw_threshold_cosine || moves_sideways;
        let led = || earlier.ahead.is_some_and(|moment| encounter.gap(&moment) >= 0.0);
        if has_turned || speed < AT_REST {
            let leads_there = course.path.origin == Origin::Predicted && course.path.speeds.end >= AT_REST && led();
            return if leads_there { Self::FormerLeader } else { Self::InTheWay };
        }
        if led() {
            // Slowing down is not enough behind a leader that even the hardest braking runs into.
            return if encounter.touches_braking_ego() { Self::InTheWay } else { Self::Leader };
        }
        if earlier.behind.is_some() && encounter.touches_braking_ego() { Self::Follower } else { Self::InTheWay }
    }

    pub fn stops(self) -> bool {
        matches!(self, Self::FormerLeader | Self::InTheWay)
    }
}
