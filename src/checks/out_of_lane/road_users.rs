//! The objects and paths that count, and when they occupy a place.

use std::{fmt, ops::RangeInclusive};

use super::areas::{Area, Footprints};
use crate::{
    geometry::{Body, Effort, Extent, Pose, Rect, Segment, first_contact, lerp},
    map::StopLine,
    scene::{Course, Tracked},
};

/// How long an object without paths is followed, in s.
const STEADY_HORIZON: f64 = 10.0;

pub(super) enum Ignored {
    TooSlow { speed: f64, least: f64 },
    BehindEgo,
    Unlikely { least: f64 },
}

impl fmt::Display for Ignored {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TooSlow { speed, least } => write!(out, "At {speed:.2} m/s it is slower than {least} m/s."),
            Self::BehindEgo => write!(out, "It is behind the ego."),
            Self::Unlikely { least } => write!(out, "None of its paths has a confidence of {least}."),
        }
    }
}

/// An object along one of its paths.
#[derive(Clone, Copy)]
pub(super) struct RoadUser<'a> {
    pub object: Tracked<'a>,
    pub course: Course<'a>,
    /// The object's, with the extra width.
    pub body: Body<'a>,
    /// It counts only in the lanelets that it follows.
    pub must_follow_lanelets: bool,
    /// When it stops moving, or is lost from sight.
    pub until: f64,
    /// It goes on occupying its last place.
    stays: bool,
    pub cut_at_red_light: bool,
}

/// The object along each of its paths that count.
pub(super) fn of_object<'a>(
    footprints: &Footprints<'a>,
    object: Tracked<'a>,
) -> Result<impl Iterator<Item = RoadUser<'a>> + use<'a>, Ignored> {
    let (params, ego) = (footprints.params, footprints.stations[0].pose);
    if object.speed() < params.minimum_object_velocity {
        return Err(Ignored::TooSlow { speed: object.speed(), least: params.minimum_object_velocity });
    }
    if params.ignore_behind_ego && ego.to_local(object.pose().position).x < 0.0 {
        return Err(Ignored::BehindEgo);
    }
    let widens = params.extra_object_width > 0.0 && object.body().is_box();
    let extra = Extent::ahead_and_aside(0.0, params.extra_object_width / 2.0);
    let body = if widens { object.body().grown(extra) } else { object.body() };
    let must_follow_lanelets = params.paths_must_follow_lanelets;
    let user = move |course, until, stays| RoadUser {
        object,
        course,
        body,
        must_follow_lanelets,
        until,
        stays,
        cut_at_red_light: false,
    };
    let is_current = |course: &Course| course.known_until() > 0.0;
    let has_paths = object.predicted_courses().any(|course| is_current(&course));
    let likely = footprints.scene.likely_courses(object, params.min_confidence).filter(is_current);
    let mut predicted = likely.map(move |it| user(it, it.last_pose().max(0.0), it.known_until().is_infinite()));
    let first = match predicted.next() {
        Some(first) => first,
        None if has_paths => return Err(Ignored::Unlikely { least: params.min_confidence }),
        // A straight line is no prediction that could have strayed from the lanes.
        None => RoadUser { must_follow_lanelets: false, ..user(object.steady_course(), STEADY_HORIZON, false) },
    };
    Ok(std::iter::once(first).chain(predicted))
}

/// The stop lines at which paths end now.
pub(super) fn red_stop_lines<'a>(footprints: &Footprints<'a>) -> Vec<&'a StopLine> {
    let signals = footprints.scene.red_signals.iter().filter(|_| footprints.params.cut_at_red_lights);
    let lines = signals.flat_map(|signal| footprints.road.stop_lines(signal));
    lines.take_while(|_| footprints.scene.effort.spend(1)).collect()
}

impl RoadUser<'_> {
    /// Ends where the middle of its front edge first crosses one of `lines`.
    pub fn cut_at(self, lines: &[&StopLine], effort: &Effort) -> Self {
        let body = self.object.body();
        let crossing = |line: &&StopLine| {
            let near = body.radius() + line.bounds.half().length();
            let from = self.course.earliest_near(line.bounds.centre(), near, (0.0, self.until), effort)?;
            let mut noses =
                self.course.motion().poses(from, self.until).map(|(time, pose)| (time, pose.to_world(body.nose())));
            let mut before = noses.next()?;
            noses.take_while(|_| effort.spend(1 + line.size() / 8)).find_map(|next| {
                let (time, nose) = std::mem::replace(&mut before, next);
                line.crossed_by(Segment::new(nose, next.1)).map(|fraction| lerp(time, next.0, fraction))
            })
        };
        let first = lines.iter().filter_map(crossing).reduce(f64::min);
        first.map_or(self, |until| Self { until, stays: false, cut_at_red_light: true, ..self })
    }

    /// The part of `during`, which may be endless, in which it may overlap `place`. It derives nothing.
    #[inline]
    pub fn may_reach(
        &self,
        place: &Body,
        pose: Pose,
        during: RangeInclusive<f64>,
        effort: &Effort,
    ) -> Option<(f64, f64)> {
        let (from, to) = (during.start().max(0.0), *during.end());
        if from > to || (from > self.until && !self.stays) {
            return None;
        }
        let (reach, to) = (place.radius() + self.body.radius(), to.min(self.until));
        Some((self.course.earliest_near(pose.position, reach, (from.min(self.until), to), effort)?, to))
    }

    /// The first time in `during` at which it overlaps an area of `footprint`.
    pub fn first_in_area(
        &self,
        area: &Area,
        footprint: &Rect,
        during: RangeInclusive<f64>,
        effort: &Effort,
    ) -> Option<f64> {
        let in_bounds = self.first_on(&area.bounds.body(), area.bounds.pose, during.clone(), effort)?;
        area.pieces.iter().fold(None, |first, piece| {
            let sooner = in_bounds..=first.map_or(*during.end(), |time: f64| time - 1e-3);
            self.first_on(&Body::of_outline(piece), footprint.pose, sooner, effort).or(first)
        })
    }

    /// The first time in `during` at which it overlaps `place`.
    #[inline]
    pub fn first_on(&self, place: &Body, pose: Pose, during: RangeInclusive<f64>, effort: &Effort) -> Option<f64> {
        let (from, to) = self.may_reach(place, pose, during.clone(), effort)?;
        let moving = (&self.body, self.course.motion().walk());
        first_contact(moving, (place, pose), from..=to, effort).map(|time| time.max(*during.start()))
    }
}
