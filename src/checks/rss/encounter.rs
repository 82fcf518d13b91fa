//! The ego and one object along one of its paths.

use super::{
    Params, PolygonPolicy, Profile,
    ego::{EgoFuture, Sample},
};
use crate::{
    checks::Scene,
    geometry::{Body, Extent, Moving, Pose, Sweep, first_contact, greater},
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

/// The first moments at which the object is too close.
#[derive(Clone, Copy, Default)]
pub(super) struct TooClose<'a> {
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
        let known = if self.params.extrapolate { f64::INFINITY } else { self.course.known_until };
        known.min(self.params.time_horizon)
    }

    pub fn contact(&self) -> Option<f64> {
        let ego = (&self.scene.plan.body, self.ego.motion().walk());
        let during = 0.0..=self.ego.until.min(self.horizon());
        first_contact(ego, (&self.body, self.course.motion.walk()), during, self.scene.effort)
    }

    /// Looks for each side up to its own time.
    pub fn too_close(&self, mut ahead_until: f64, mut behind_until: f64) -> TooClose<'a> {
        let (ego, course, params) = (self.ego, &self.course, self.params);
        let (reach, horizon) = (self.reach(), self.horizon() + time::SLACK);
        // Moments are skipped for as long as the two cannot come within reach, or turn within the yaw threshold.
        let steps_per_metre = 1.0 / ((ego.motion().top_speed + course.motion.top_speed) * params.time_resolution);
        let steps_per_radian = 1.0 / ((ego.top_turn_rate + course.top_turn_rate) * params.time_resolution);
        let (mut walk, mut step, mut found) = (course.motion.walk(), 0, TooClose::default());
        while let Some(sample) = ego.samples.get(step)
            && sample.time <= greater(ahead_until, behind_until).min(horizon)
            && self.scene.effort.spend(1)
        {
            walk.seek(sample.time);
            let pose = walk.pose(sample.time);
            let too_far = pose.position.distance(sample.pose.position) - reach;
            let too_oblique = params.yaw_threshold_cosine - pose.heading.dot(sample.pose.heading);
            if too_far > 0.0 || too_oblique > 0.0 {
                let skipped = (too_far * steps_per_metre).max(too_oblique * steps_per_radian);
                step = step.saturating_add(1).saturating_add(skipped as usize);
                continue;
            }
            let moment = Moment { ego: sample, pose, speed: walk.speed(sample.time) };
            let ahead = sample.time <= ahead_until && self.extended_ego_touches(&moment);
            let behind = sample.time <= behind_until && self.extended_object_touches(&moment);
            if ahead || behind {
                match self.object_is_in_front(&moment) {
                    true if ahead => (found.ahead, ahead_until) = (Some(moment), -1.0),
                    false if behind => (found.behind, behind_until) = (Some(moment), -1.0),
                    _ => {}
                }
            }
            step += 1;
        }
        found
    }

    pub fn role_at_contact(&self, contact: f64, earlier: &TooClose) -> Role {
        let walk = self.course.motion.walk_from(contact);
        let alike = walk.pose(contact).heading.dot(self.ego.motion().pose_at(contact).heading);
        if alike < self.params.yaw_threshold_cosine || walk.speed(contact) < AT_REST {
            Role::InTheWay
        } else if earlier.ahead.is_some_and(|moment| self.gap(&moment) >= 0.0) {
            Role::Leader
        } else if earlier.behind.is_some() && self.touches_braking_ego() {
            Role::Follower
        } else {
            Role::InTheWay
        }
    }

    /// Where the ego, with its least distances, first touches the object's way.
    pub fn stop_before_way(&self, contact: f64) -> f64 {
        let at_contact = self.ego.arc_length_at(contact);
        let ego = self.scene.plan.line.sweep(self.ego_with_least_distances(), 0.0, at_contact);
        ego.first_entry(&self.course.sweep(self.body, 0.0, self.horizon()), self.scene.effort).unwrap_or(at_contact)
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
        let object = (&self.body, self.course.motion.walk());
        first_contact((&self.scene.plan.body, motion.walk()), object, 0.0..=self.horizon(), self.scene.effort).is_some()
    }

    /// Reference points that are farther apart are not too close, at any speeds that the two have.
    fn reach(&self) -> f64 {
        let (ego, object) = (&self.ego.speeds, self.course.least_speed..self.course.motion.top_speed);
        let needed = greater(
            self.profile.required_distance(ego.end, object.start),
            self.profile.required_distance(object.end, ego.start),
        );
        self.scene.plan.body.radius() + self.body.radius() + self.factor * (needed + self.profile.lateral_distance)
    }
}
