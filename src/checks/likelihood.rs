//! Which of an object's paths count.

use super::Scene;
use crate::scene::{Course, Origin, Tracked};

/// A path is looked at in this many places to see whether it comes near the line.
const SAMPLES: u32 = 24;
/// It is near if the two bodies may come within this distance, in m for a car.
const NEAR: f64 = 0.5;

impl<'a> Scene<'a> {
    /// The paths with at least that confidence. Less likely ones that lead into the ego's way add up, and count if
    /// they have it together.
    #[inline]
    pub fn likely_courses(&self, object: Tracked<'a>, least: f64) -> impl Iterator<Item = Course<'a>> + Clone {
        let add_up = self.add_up(object, least);
        object.predicted_courses().filter(move |course| self.is_likely(object, course, least, add_up))
    }

    /// The likely paths that have not run out, and if there is none, on at its speed and heading.
    #[inline]
    pub fn courses_or_steady(
        &self,
        object: Tracked<'a>,
        least: f64,
        extrapolate: bool,
    ) -> impl Iterator<Item = Course<'a>> {
        let (add_up, mut courses, mut is_first) = (self.add_up(object, least), object.predicted_courses(), true);
        std::iter::from_fn(move || {
            let is_current = |course: &Course| extrapolate || course.known_until() > 0.0;
            let next = courses.find(|course| self.is_likely(object, course, least, add_up) && is_current(course));
            let needs_one = std::mem::take(&mut is_first);
            next.or_else(|| needs_one.then(|| object.steady_course()))
        })
    }

    #[inline]
    fn is_likely(&self, object: Tracked, course: &Course, least: f64, add_up: bool) -> bool {
        course.path.origin != Origin::Unlikely
            && (course.path.confidence >= least || (add_up && self.comes_near(object, course)))
    }

    #[inline]
    fn add_up(&self, object: Tracked, least: f64) -> bool {
        let is_doubtful = |course: &Course| course.path.origin != Origin::Unlikely && course.path.confidence < least;
        let doubtful = || object.predicted_courses().filter(is_doubtful);
        let confidence = |course: Course| course.path.confidence;
        doubtful().map(confidence).sum::<f64>() >= least
            && doubtful().filter(|course| self.comes_near(object, course)).map(confidence).sum::<f64>() >= least
    }

    #[inline(never)]
    fn comes_near(&self, object: Tracked, course: &Course) -> bool {
        let step = course.last_pose().max(0.0) / f64::from(SAMPLES);
        let sizes = self.plan.body.width() / 2.0 + object.body().radius() + NEAR * self.vehicle.scale;
        let reach = sizes + course.path.speeds.end * step / 2.0;
        (0..=SAMPLES).take_while(|_| self.effort.spend(2)).any(|sample| {
            let position = course.position_at(step * f64::from(sample));
            !self.plan.line.is_clear_of(position, reach) && self.project(position).lateral_distance() <= reach
        })
    }
}
