//! The least distance between the ego and any object.

use std::sync::Arc;

use super::{
    contact::Contact,
    outlook::{Other, Outlook},
};
use crate::geometry::{Approach, Passage, Walk, boundary, lesser};

/// The centres are compared at this many steps of time, to guess who comes nearest.
const GUESSES: usize = 3;
/// Distances this alike are the same, in m. Of a stretch of such, the start is found to this many s.
const SAME_DISTANCE: f64 = 1e-6;
const SAME_TIME: f64 = 0.02;
/// More than the search may miss a distance by, in m.
const SLACK: f64 = 1e-3;

#[derive(Debug)]
pub struct Nearest {
    pub distance: f64,
    pub time: f64,
    pub object_id: Arc<str>,
}

impl Nearest {
    pub(super) fn at_contact(contact: &Contact) -> Self {
        Self { distance: 0.0, time: contact.time, object_id: Arc::clone(&contact.object_id) }
    }
}

/// Of a plan without a contact.
pub(super) fn least(outlook: &Outlook) -> Option<Nearest> {
    let (guessed, time) = guess(outlook)?;
    let mut best = (Approach { distance: passage(outlook, guessed).distance_at(time), at: time }, guessed);
    let rest = outlook.others().iter().filter(|other| !std::ptr::eq(*other, guessed));
    for other in std::iter::once(guessed).chain(rest) {
        let Some(from) = outlook.earliest_within(other, best.0.distance + SLACK, outlook.until) else { continue };
        let during = from..=outlook.until.min(other.known_until);
        let nearer = passage(outlook, other).nearest(during, best.0.distance - SAME_DISTANCE);
        best = nearer.map_or(best, |approach| (approach, other));
    }
    let (Approach { distance, at }, other) = best;
    let passage = passage(outlook, other);
    let is_as_near = |time: f64| passage.distance_at(time) <= distance + SAME_DISTANCE;
    let time = match at {
        _ if at < SAME_TIME || !is_as_near(at - SAME_TIME) => at,
        _ if is_as_near(0.0) => 0.0,
        _ => boundary(0.0, at, SAME_TIME, is_as_near),
    };
    Some(Nearest { distance, time, object_id: other.object.shared_id() })
}

fn passage<'a>(outlook: &'a Outlook, other: &'a Other) -> Passage<'a, Walk<'a>, Walk<'a>> {
    Passage {
        a: (&outlook.scene.plan.body, outlook.ego.walk()),
        b: (&other.body, other.course.motion().walk()),
        effort: outlook.scene.effort,
    }
}

/// A good first distance lets the search skip most of the others.
fn guess<'a>(outlook: &'a Outlook) -> Option<(&'a Other<'a>, f64)> {
    outlook.scene.effort.spend(outlook.others().len());
    let mut best = (f64::INFINITY, None);
    for step in 0..=GUESSES {
        let time = lesser(outlook.until * step as f64 / GUESSES as f64, outlook.until);
        let ego = outlook.ego.pose_at(time).position;
        for other in outlook.others().iter().filter(|other| time <= other.known_until) {
            let apart = (other.course.position_at(time) - ego).length_squared();
            if apart < best.0 {
                best = (apart, Some((other, time)));
            }
        }
    }
    best.1
}
