//! The first contact: when, with whom, how hard, and whose fault.

use std::sync::Arc;

use super::{
    fault::{self, Party},
    outlook::{Other, Outlook, Params},
};
use crate::{
    broad_phase::Sieve,
    geometry::{Motion, Moving, Vec2},
    scene::{Course, Crowd, Origin},
};

#[derive(Debug)]
pub struct Contact {
    pub time: f64,
    pub object_id: Arc<str>,
    pub impact_speed: f64,
    pub at_fault: bool,
}

/// With every course that some plan's score may take.
pub fn sieve<'a>(crowd: Crowd<'a>, params: &Params) -> Option<Sieve<'a>> {
    let is_sure =
        |it: Course| it.path.confidence >= params.min_confidence && (params.extrapolate || it.known_until() > 0.0);
    let mut movers = Vec::new();
    for object in crowd.objects() {
        let expected = object.predicted_courses().filter(|course| course.path.origin != Origin::Unlikely);
        let steady = (!expected.clone().any(is_sure)).then(|| object.steady_course());
        movers.extend(steady.into_iter().chain(expected).map(|course| (object.body(), course)));
    }
    Sieve::new(movers, params.time_horizon)
}

pub(super) fn first(outlook: &Outlook, sieve: Option<&Sieve>) -> Option<Contact> {
    let scene = outlook.scene;
    // In the order of the crowd, which is that of the numbers.
    let near = sieve.map(|sieve| sieve.near(&scene.plan.body, outlook.ego.knots, outlook.until, scene.effort));
    if near.as_ref().is_some_and(Vec::is_empty) {
        return None;
    }
    let is_near = |other: &&Other| near.as_ref().is_none_or(|near| near.binary_search(&other.course.number).is_ok());
    let mut first: Option<(f64, &Other)> = None;
    for other in outlook.others().iter().filter(is_near) {
        let time = outlook.first_contact(outlook.ego, other, first.map_or(outlook.until, |(time, _)| time));
        // Ties go by the id, so that the order of the objects does not show.
        let is_sooner = |time: &f64| first.is_none_or(|it| (*time, other.object.id()) < (it.0, it.1.object.id()));
        first = time.filter(is_sooner).map(|time| (time, other)).or(first);
    }
    first.map(|(time, other)| Contact {
        time,
        object_id: other.object.shared_id(),
        impact_speed: velocity(outlook.ego, time).distance(velocity(other.course.motion(), time)),
        at_fault: is_at_fault(outlook, outlook.ego, other, time),
    })
}

pub(super) fn is_at_fault(outlook: &Outlook, ego: Motion, other: &Other, time: f64) -> bool {
    let party =
        |body, motion: Motion| Party { body, pose: motion.pose_at(time), speed: velocity(motion, time).length() };
    let (ego, object) = (party(outlook.scene.plan.body, ego), party(other.body, other.course.motion()));
    fault::is_the_egos(&ego, &object, outlook.scene.map.and_then(|map| map.road.as_ref()), outlook.scene.effort)
}

/// Its speed, along the way that it moves, which need not be its heading.
fn velocity(motion: Motion, time: f64) -> Vec2 {
    let walk = motion.walk_from(time);
    match walk.progress(time) {
        (index, Some(_)) => {
            let step = motion.knots[index + 1].pose.position - motion.knots[index].pose.position;
            step.unit().map_or(Vec2::ZERO, |way| way * walk.speed(time))
        }
        (_, None) if time <= motion.last_knot() && motion.tail == Vec2::ZERO => {
            walk.pose(time).heading * walk.speed(time)
        }
        (_, None) => motion.tail,
    }
}
