//! The objects and paths that count, and when they occupy a place.

use std::{fmt, ops::RangeInclusive};

use super::areas::{Area, Footprints};
use crate::{
    geometry::{Body, Effort, Pose, Rect, Segment, first_contact, lerp},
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
    let user = move |course, until, stays| RoadUser { object, course, until, stays, cut_at_red_light: false };
    let mut current = object.predicted_courses().filter(|course| course.known_until > 0.0).peekable();
    let has_paths = current.peek().is_some();
    let likely = current.filter(|course| course.confidence >= params.min_confidence);
    let mut predicted = likely.map(move |it| user(it, it.motion.last_knot().max(0.0), it.known_until.is_infinite()));
    let first = match predicted.next() {
        Some(first) => first,
        None if has_paths => return Err(Ignored::Unlikely { least: params.min_confidence }),
        None => user(object.steady_course(), STEADY_HORIZON, false),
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
        if lines.is_empty() {
            return self;
        }
        let (nose, cost) = (self.object.body().nose(), lines.iter().map(|line| line.size()).sum::<usize>() / 8 + 1);
        let mut noses = self.course.motion.poses(0.0, self.until).map(|(time, pose)| (time, pose.to_world(nose)));
        let Some(mut before) = noses.next() else { return self };
        for next in noses.take_while(|_| effort.spend(cost)) {
            let step = Segment::new(before.1, next.1);
            if let Some(fraction) = lines.iter().filter_map(|line| line.crossed_by(step)).reduce(f64::min) {
                return Self { until: lerp(before.0, next.0, fraction), stays: false, cut_at_red_light: true, ..self };
            }
            before = next;
        }
        self
    }

    /// The first time in `during`, which may be endless, at which it overlaps `rect`.
    pub fn first_in_rect(&self, rect: &Rect, during: RangeInclusive<f64>, effort: &Effort) -> Option<f64> {
        self.first_on(&rect.body(), rect.pose, during, effort)
    }

    /// The same for an area of `footprint`.
    pub fn first_in_area(
        &self,
        area: &Area,
        footprint: &Rect,
        during: RangeInclusive<f64>,
        effort: &Effort,
    ) -> Option<f64> {
        area.pieces.iter().fold(None, |first, piece| {
            let sooner = *during.start()..=first.map_or(*during.end(), |time: f64| time - 1e-3);
            self.first_on(&Body::of_outline(piece), footprint.pose, sooner, effort).or(first)
        })
    }

    #[inline]
    fn first_on(&self, place: &Body, pose: Pose, during: RangeInclusive<f64>, effort: &Effort) -> Option<f64> {
        let (from, to) = (during.start().max(0.0), *during.end());
        if from > to || (from > self.until && !self.stays) {
            return None;
        }
        let moving = (&self.object.body(), self.course.motion.walk());
        first_contact(moving, (place, pose), from.min(self.until)..=to.min(self.until), effort)
            .map(|time| time.max(from))
    }
}
