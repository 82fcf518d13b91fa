//! The least shift in time of one object that makes a contact.

use super::outlook::Outlook;
use crate::geometry::{Effort, Rect, Sweep, greater};

const LONGEST: f64 = 5.0;
/// Stretches of time are halved down to this, and a margin is not sought that is smaller by less than this, in s.
const INSTANT: f64 = 0.01;
const TOLERANCE: f64 = 0.02;

/// A body over a stretch of time, with a rectangle around all that it covers.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    sweep: Sweep<'a>,
    bounds: Rect,
}

impl<'a> Stretch<'a> {
    fn new(sweep: Sweep<'a>, effort: &Effort) -> Self {
        Self { sweep, bounds: sweep.bounds(effort) }
    }

    fn duration(&self) -> f64 {
        self.sweep.to - self.sweep.from
    }

    fn middle(&self) -> f64 {
        self.sweep.from.midpoint(self.sweep.to)
    }
}

pub(super) fn least(outlook: &Outlook) -> Option<f64> {
    let effort = outlook.scene.effort;
    let ego = Stretch::new(
        Sweep { body: outlook.scene.plan.body, motion: outlook.ego, from: 0.0, to: outlook.until },
        effort,
    );
    let mut best = LONGEST + 2.0 * TOLERANCE;
    // No shift moves an object that stands.
    for other in outlook.others().iter().filter(|other| other.course.path.speeds.end > 0.0) {
        let until = other.known_until.min(outlook.until + best);
        if let Some(from) = outlook.earliest_within(other, 0.0, until) {
            search(ego, Stretch::new(other.course.sweep(other.body, from, until), effort), &mut best, effort);
        }
    }
    (best <= LONGEST).then_some(best)
}

/// Branch and bound over a time of the ego and a time of the object.
fn search<'a>(a: Stretch<'a>, b: Stretch<'a>, best: &mut f64, effort: &Effort) {
    let least_shift = greater(greater(a.sweep.from - b.sweep.to, b.sweep.from - a.sweep.to), 0.0);
    if least_shift >= *best - TOLERANCE || !a.bounds.overlaps(&b.bounds) || effort.is_spent() {
        return;
    }
    let (long, short) = if a.duration() >= b.duration() { (a, b) } else { (b, a) };
    if long.duration() <= INSTANT {
        let (outlined, boxed) = if a.sweep.body.is_box() { (b, a) } else { (a, b) };
        let body = outlined.sweep.body;
        if body.is_box() || outlined.sweep.first_touch(&boxed.bounds.body(), boxed.bounds.pose, effort).is_some() {
            *best = best.min((a.middle() - b.middle()).abs());
        }
        return;
    }
    let mut halves = [long.sweep.from..=long.middle(), long.middle()..=long.sweep.to];
    if short.middle() > long.middle() {
        halves.reverse();
    }
    for half in halves {
        search(Stretch::new(long.sweep.part(half), effort), short, best, effort);
    }
}
