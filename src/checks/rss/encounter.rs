//! The rule of RSS, for the ego and one object along one of its paths.

use std::ops::{Range, RangeInclusive};

use super::{
    Params, PolygonPolicy, Profile,
    ego::{EgoFuture, Sample},
};
use crate::{
    geometry::{
        Body, Effort, Extent, Pose, Sweep, Vec2, first_contact,
        polygon::{Clipper, signed_area},
    },
    scene::{Course, Ending, time},
};

/// An overlap may grow by this much, in m², and still be one that the ego is leaving.
const SAME_OVERLAP: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct Encounter<'a> {
    pub effort: &'a Effort,
    pub params: &'a Params,
    /// For an object behind the ego, and for the ego behind an object.
    pub profile: &'a Profile,
    pub own_profile: &'a Profile,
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
    /// The two touch now and the plan leads away, so that `contact` is the one after that.
    pub drives_clear: bool,
    pub contact: Option<f64>,
    pub ahead: Option<Moment<'a>>,
    pub behind: Option<Moment<'a>>,
}

impl<'a> Encounter<'a> {
    /// Until when the object's motion counts.
    pub fn horizon(&self) -> f64 {
        let known = if self.params.extrapolate { f64::INFINITY } else { self.course.known_until() };
        known.min(self.params.time_horizon)
    }

    /// Looks only at the times of a possible contact, and at the samples at which the object may be too close ahead,
    /// and behind.
    pub fn outcome(&self, contact_times: &[RangeInclusive<f64>], [ahead, behind]: [&[Range<usize>]; 2]) -> Outcome<'a> {
        let first = self.first_contact(contact_times, 0.0);
        let clear = first.filter(|&time| time == 0.0).and_then(|_| self.drives_clear_by());
        let contact = clear.map_or(first, |clear| self.first_contact(contact_times, clear));
        let contact = contact.or_else(|| self.contact_on_arrival());
        let until = contact.map_or(self.horizon() + time::SLACK, |contact| contact - time::SLACK);
        let planned_until = if let Ending::GuessedFrom(time) = self.ego.plan.ending { until.min(time) } else { until };
        let is_close_ahead = |moment: &Moment| self.extended_ego_touches(moment) && self.object_is_in_front(moment);
        let is_close_behind =
            |moment: &Moment| self.extended_object_touches(moment) && !self.object_is_in_front(moment);
        Outcome {
            drives_clear: clear.is_some(),
            contact,
            ahead: self.moments_heading_alike(ahead, until).find(is_close_ahead),
            behind: self.moments_heading_alike(behind, planned_until).find(is_close_behind),
        }
    }

    fn first_contact(&self, times: &[RangeInclusive<f64>], from: f64) -> Option<f64> {
        times.iter().find_map(|during| {
            let ego = (&self.ego.plan.body, self.ego.motion().walk());
            let object = (&self.body, self.course.motion().walk());
            first_contact(ego, object, during.start().max(from)..=during.end().min(self.horizon()), self.effort)
        })
    }

    /// When two that touch now are apart, if the ego moves and their overlap only shrinks until then.
    fn drives_clear_by(&self) -> Option<f64> {
        let mut clipper = Clipper::default();
        let mut least = f64::INFINITY;
        for sample in self.ego.samples.iter().take_while(|_| self.effort.spend(8)) {
            let (footprint, pose) = (self.ego.plan.body, self.course.state_at(sample.time).0);
            if !footprint.overlaps(sample.pose, &self.body, pose, self.effort) {
                return (sample.arc_length > 0.0).then_some(sample.time);
            }
            let corners = self.body.corners_at(pose);
            self.effort.spend(corners.len());
            let overlap = signed_area(clipper.clip(&corners, &footprint.rect_at(sample.pose))).abs();
            let lies_ahead = sample.pose.to_local(pose.position).x > footprint.nose().x - footprint.length() / 2.0;
            let is_overtaken = lies_ahead && self.course.state_at(sample.time).1 < sample.speed;
            if overlap > least + SAME_OVERLAP || is_overtaken {
                return None;
            }
            least = least.min(overlap);
        }
        None
    }

    fn moments_heading_alike(&self, samples: &[Range<usize>], until: f64) -> impl Iterator<Item = Moment<'a>> {
        let samples = samples.iter().flat_map(|range| self.ego.samples[range.start..].iter().take(range.len()));
        samples.take_while(move |sample| sample.time <= until && self.effort.spend(1)).filter_map(|sample| {
            let (pose, speed) = self.course.state_at(sample.time);
            let is_alike = pose.heading.dot(sample.pose.heading) >= self.params.yaw_threshold_cosine;
            is_alike.then_some(Moment { ego: sample, pose, speed })
        })
    }

    /// Where the ego, with its least distances, first touches the object's way from a time on, if that is before `limit`.
    pub fn entry_into_way(&self, from: f64, limit: f64) -> Option<f64> {
        let ego = self.ego.plan.line.sweep(self.ego_with_least_distances(), 0.0, limit);
        ego.first_entry(&self.course.sweep(self.body, from, self.horizon().max(from)), self.effort)
    }

    pub fn ego_with_least_distances(&self) -> Body<'static> {
        self.ego.plan.body.grown(Extent::ahead_and_aside(self.profile.least_distance, self.profile.lateral_distance))
    }

    /// From the ego's front to the object, less the least distance.
    pub fn gap(&self, moment: &Moment) -> f64 {
        let corners = self.body.corners_at(moment.pose);
        let nearest = corners.iter().map(|&corner| self.arc_length_of(corner, moment)).fold(f64::INFINITY, f64::min);
        nearest - moment.ego.arc_length - self.ego.plan.front() - self.profile.least_distance
    }

    pub fn distance_ego_needs(&self, moment: &Moment) -> f64 {
        self.factor * self.own_profile.required_distance(moment.ego.speed, moment.speed)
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
        let (plan, from) = (self.ego.plan, moment.ego.arc_length);
        plan.line.sweep(self.extended(&plan.body, 0.0), from, from + self.distance_ego_needs(moment))
    }

    fn extended_ego_touches(&self, moment: &Moment) -> bool {
        let effort = self.effort;
        match self.profile.policy {
            PolygonPolicy::AlongPath => {
                self.ego_along_path(moment).first_touch(&self.body, moment.pose, effort).is_some()
            }
            PolygonPolicy::Rectangle => {
                let extended = self.extended(&self.ego.plan.body, self.distance_ego_needs(moment));
                extended.overlaps(moment.ego.pose, &self.body, moment.pose, effort)
            }
        }
    }

    fn extended_object_touches(&self, moment: &Moment) -> bool {
        let extended = self.extended(&self.body, self.distance_object_needs(moment));
        extended.rect_at(moment.pose).overlaps(&self.ego.plan.body.rect_at(moment.ego.pose))
    }

    fn object_is_in_front(&self, moment: &Moment) -> bool {
        self.arc_length_of(moment.pose.to_world(self.body.nose()), moment)
            > moment.ego.nose(self.ego.plan, self.effort) + 1e-6
    }

    /// Of a point of the object, on the pass that the ego is on at that moment.
    fn arc_length_of(&self, point: Vec2, moment: &Moment) -> f64 {
        let (plan, here) = (self.ego.plan, moment.ego.arc_length);
        let sizes = 2.0 * (plan.body.radius() + self.body.radius());
        // No pass turns so sharply within reach that the way along it is twice the straight one.
        let reach = sizes + 2.0 * point.distance(moment.ego.pose.position).min(self.distance_ego_needs(moment));
        let behind = sizes + point.distance(moment.ego.pose.position);
        plan.line.project_within(point, here - behind..here + reach, self.effort).arc_length
    }

    pub fn touches_braking_ego(&self) -> bool {
        let motion = self.ego.braking_motion();
        self.effort.spend(motion.knots.len() / 4);
        let object = (&self.body, self.course.motion().walk());
        first_contact((&self.ego.plan.body, motion.walk()), object, 0.0..=self.horizon(), self.effort).is_some()
    }
}
