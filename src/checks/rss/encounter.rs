//! The ego and one object along one of its paths.

use std::f64::consts::FRAC_1_SQRT_2;

use super::{
    Params, PolygonPolicy, Profile, SharedBounds,
    ego::{EgoFuture, Sample},
    windows::{Events, Screen, Window, Windows},
};
use crate::{
    checks::Scene,
    geometry::{Body, Extent, Pose, Sweep, first_contact},
    scene::{AT_REST, Course, time},
};

#[derive(Clone, Copy)]
pub(super) struct Encounter<'a> {
    pub scene: &'a Scene<'a>,
    pub params: &'a Params,
    pub profile: &'a Profile,
    pub ego: &'a EgoFuture<'a>,
    pub body: Body<'a>,
    pub course: Course<'a>,
    /// The hysteresis factor if the object had a finding in the previous frame, else 1.
    pub factor: f64,
}

/// The two at a multiple of the time resolution.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    pub ego: &'a Sample,
    pub pose: Pose,
    pub speed: f64,
}

/// The first contact, and the first moments before it at which the object is too close.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcome<'a> {
    pub contact: Option<f64>,
    pub ahead: Option<Moment<'a>>,
    pub behind: Option<Moment<'a>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Slowing down behind it is enough.
    Leader,
    /// Braking cannot help.
    Follower,
    /// The ego must stop before its way.
    InTheWay,
}

impl<'a> Encounter<'a> {
    /// Until when the object's motion counts.
    pub fn horizon(&self) -> f64 {
        let known = if self.params.extrapolate { f64::INFINITY } else { self.course.known_until() };
        known.min(self.params.time_horizon)
    }

    pub fn outcome(&self, windows: &Windows, shared: Option<&SharedBounds>) -> Outcome<'a> {
        let (screen, horizon, mut outcome) = (Screen::new(self, shared), self.horizon(), Outcome::default());
        let sought =
            |found: &Outcome| Events { contact: true, ahead: found.ahead.is_none(), behind: found.behind.is_none() };
        for (long, short) in screen.windows(windows) {
            if long.from > horizon + time::SLACK || !self.scene.effort.spend(2) {
                break;
            }
            if !screen.possible(long, sought(&outcome)).any() {
                continue;
            }
            for window in short {
                let possible = screen.possible(window, sought(&outcome));
                if possible.any() {
                    self.search(window, possible, &mut outcome);
                    if outcome.contact.is_some() {
                        return outcome;
                    }
                }
            }
        }
        outcome
    }

    /// The exact tests, in one window.
    #[inline(never)]
    fn search(&self, window: &Window, mut possible: Events, outcome: &mut Outcome<'a>) {
        let (scene, horizon) = (self.scene, self.horizon());
        if possible.contact {
            let (ego, object) =
                ((&scene.plan.body, self.ego.motion().walk()), (&self.body, self.course.motion().walk()));
            outcome.contact = first_contact(ego, object, window.from..=window.to.min(horizon), scene.effort);
        }
        let until = outcome.contact.map_or(horizon + time::SLACK, |contact| contact - time::SLACK);
        for sample in &self.ego.samples[window.samples.clone()] {
            if !(possible.ahead || possible.behind) || sample.time > until || !scene.effort.spend(1) {
                return;
            }
            let (pose, speed) = self.course.state_at(sample.time);
            if pose.heading.dot(sample.pose.heading) < self.params.yaw_threshold_cosine {
                continue;
            }
            let moment = Moment { ego: sample, pose, speed };
            let ahead = possible.ahead && self.extended_ego_touches(&moment);
            let behind = possible.behind && self.extended_object_touches(&moment);
            match (ahead || behind) && self.object_is_in_front(&moment) {
                true if ahead => (outcome.ahead, possible.ahead) = (Some(moment), false),
                false if behind => (outcome.behind, possible.behind) = (Some(moment), false),
                _ => {}
            }
        }
    }

    pub fn role_at_contact(&self, contact: f64, earlier: &Outcome) -> Role {
        let (pose, speed) = self.course.state_at(contact);
        let alike = pose.heading.dot(self.ego.motion().pose_at(contact).heading);
        // Short steps leave a heading as it was, so someone who crosses slowly may seem to face the ego's way.
        let step = pose.position - self.course.position_at((contact - 1e-3).max(0.0));
        let moves_sideways = step.dot(pose.heading) < FRAC_1_SQRT_2 * step.length();
        if alike < self.params.yaw_threshold_cosine || speed < AT_REST || moves_sideways {
            Role::InTheWay
        } else if earlier.ahead.is_some_and(|moment| self.gap(&moment) >= 0.0) {
            Role::Leader
        } else if earlier.behind.is_some() && self.touches_braking_ego() {
            Role::Follower
        } else {
            Role::InTheWay
        }
    }

    /// Where the ego, with its least distances, first touches the object's way, if that is before `limit`.
    pub fn entry_into_way(&self, limit: f64) -> Option<f64> {
        let ego = self.scene.plan.line.sweep(self.ego_with_least_distances(), 0.0, limit);
        ego.first_entry(&self.course.sweep(self.body, 0.0, self.horizon()), self.scene.effort)
    }

    pub fn ego_with_least_distances(&self) -> Body<'static> {
        self.scene.plan.body.grown(Extent::ahead_and_aside(self.profile.least_distance, self.profile.lateral_distance))
    }

    /// From the ego's front to the object, less the least distance.
    pub fn gap(&self, moment: &Moment) -> f64 {
        let corners = self.body.corners_at(moment.pose);
        let nearest = corners.iter().map(|&corner| self.scene.project(corner).arc_length).fold(f64::INFINITY, f64::min);
        nearest - moment.ego.arc_length - self.scene.plan.front() - self.profile.least_distance
    }

    pub fn distance_ego_needs(&self, moment: &Moment) -> f64 {
        self.factor * self.profile.required_distance(moment.ego.speed, moment.speed)
    }

    pub fn distance_object_needs(&self, moment: &Moment) -> f64 {
        self.factor * self.profile.required_distance(moment.speed, moment.ego.speed)
    }

    /// `body` as a rectangle, extended forward and to each side.
    #[inline]
    pub fn extended(&self, body: &Body, forward: f64) -> Body<'static> {
        body.grown(Extent::ahead_and_aside(forward, self.factor * self.profile.lateral_distance))
    }

    pub fn ego_along_path(&self, moment: &Moment) -> Sweep<'a> {
        let (plan, from) = (self.scene.plan, moment.ego.arc_length);
        plan.line.sweep(self.extended(&plan.body, 0.0), from, from + self.distance_ego_needs(moment))
    }

    fn extended_ego_touches(&self, moment: &Moment) -> bool {
        let effort = self.scene.effort;
        match self.profile.policy {
            PolygonPolicy::AlongPath => {
                self.ego_along_path(moment).first_touch(&self.body, moment.pose, effort).is_some()
            }
            PolygonPolicy::Rectangle => {
                let extended = self.extended(&self.scene.plan.body, self.distance_ego_needs(moment));
                extended.overlaps(moment.ego.pose, &self.body, moment.pose, effort)
            }
        }
    }

    fn extended_object_touches(&self, moment: &Moment) -> bool {
        let extended = self.extended(&self.body, self.distance_object_needs(moment));
        extended.rect_at(moment.pose).overlaps(&self.scene.plan.body.rect_at(moment.ego.pose))
    }

    fn object_is_in_front(&self, moment: &Moment) -> bool {
        self.scene.project(moment.pose.to_world(self.body.nose())).arc_length > moment.ego.nose(self.scene) + 1e-6
    }

    fn touches_braking_ego(&self) -> bool {
        let motion = self.ego.braking_motion();
        self.scene.effort.spend(motion.knots.len() / 4);
        let object = (&self.body, self.course.motion().walk());
        first_contact((&self.scene.plan.body, motion.walk()), object, 0.0..=self.horizon(), self.scene.effort).is_some()
    }
}
