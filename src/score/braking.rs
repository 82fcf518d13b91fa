//! The least steady braking that avoids every contact at which the ego is at fault.

use super::{
    contact::is_at_fault,
    outlook::{Other, Outlook, motion_through},
};
use crate::geometry::{Knot, Motion, boundary};

/// Harder braking may lead into a contact that gentler braking avoids, so decelerations are tried in turn: this far
/// apart, in m/s², or by a share of their own size. Beyond what tyres give that share is larger.
const STEP: f64 = 0.05;
const SHARE: f64 = 0.025;
const BEYOND_TYRES: f64 = 12.0;
const SHARE_BEYOND_TYRES: f64 = 0.25;
const HARDEST: f64 = 1000.0;
const EXACT: f64 = 0.002;
/// A braking motion has a knot this often, in s, within these counts, and is followed this long at most.
const KNOT_STEP: f64 = 0.1;
const KNOTS: [f64; 2] = [24.0, 200.0];
const LONGEST: f64 = 120.0;

pub(super) fn required(outlook: &Outlook) -> Option<f64> {
    let blames = |ego: Motion, until: f64, other: &Other| {
        outlook.first_contact(ego, other, until).is_some_and(|time| is_at_fault(outlook, ego, other, time))
    };
    let others = outlook.others();
    let Some(mut culprit) = others.iter().find(|other| blames(outlook.ego, outlook.until, other)) else {
        return Some(0.0);
    };
    if blames(outlook.ego, 0.0, culprit) {
        return None;
    }
    let mut is_enough = |deceleration: f64| {
        let knots = braking(outlook, deceleration);
        let ego = motion_through(&knots);
        let found = std::iter::once(culprit).chain(others).find(|other| blames(ego, ego.last_knot(), other));
        culprit = found.unwrap_or(culprit);
        found.is_none()
    };
    let mut too_little = 0.0;
    while too_little < HARDEST && !outlook.scene.effort.is_spent() {
        let share = if too_little < BEYOND_TYRES { SHARE } else { SHARE_BEYOND_TYRES };
        let next = too_little + STEP.max(share * too_little);
        if is_enough(next) {
            return Some(boundary(too_little, next, EXACT, is_enough));
        }
        too_little = next;
    }
    None
}

/// From the plan's first speed and never ahead of the plan, until the ego stands or the scored line ends.
fn braking(outlook: &Outlook, deceleration: f64) -> Vec<Knot> {
    let plan = outlook.scene.plan;
    let speed = plan.knots[0].speed;
    let speed_at_the_end = (speed * speed - 2.0 * deceleration * outlook.progress).max(0.0).sqrt();
    let to_the_end = (speed - speed_at_the_end) / deceleration;
    let duration = if speed_at_the_end > 0.0 { to_the_end.max(outlook.until) } else { to_the_end }.clamp(1e-6, LONGEST);
    let steps = (duration / KNOT_STEP).ceil().clamp(KNOTS[0], KNOTS[1]);
    outlook.scene.effort.spend(steps as usize);
    let knot = |step: usize| {
        let at = duration * step as f64 / steps;
        let (braked_for, planned_for) = (at.min(speed / deceleration), at.min(outlook.until));
        let steady = (speed - deceleration * braked_for / 2.0) * braked_for;
        let walk = plan.motion().walk_from(planned_for);
        let planned = plan.arc_length(&walk, planned_for);
        let speed = if steady <= planned + 1e-9 { speed - deceleration * braked_for } else { walk.speed(planned_for) };
        Knot { at, pose: plan.line.pose_at(steady.min(planned)), speed }
    };
    (0..=steps as usize).map(knot).collect()
}
