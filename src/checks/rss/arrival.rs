//! A contact at the very end of a plan whose times are worked out from its speeds.
//!
//! Planners often give the speed along the road, which leaves out the sidestep, so such times run a little late. Along
//! the plan that only shifts a contact. At its end it would lose one.

use super::encounter::Encounter;
use crate::{
    geometry::{first_contact, lesser},
    scene::{Ending, Plan},
};

/// Half of what times are good to, in s.
const MOST_EARLY: f64 = 0.025;
/// Less is rounding, in s.
const LEAST_EARLY: f64 = 1e-4;

/// How much sooner than its times say the ego may be at the end of a plan that it does not stop on.
pub(super) fn earliness(plan: &Plan, horizon: f64) -> Option<f64> {
    let (first, last) = (plan.knots[0], plan.knots[plan.knots.len() - 1]);
    if !plan.is_timed_by_speeds || plan.ending != Ending::AsSent || plan.stays() || last.at > horizon {
        return None;
    }
    let way = last.pose.position - first.pose.position;
    let sidestep = 1.0 - lesser(way.dot(first.pose.heading), way.dot(last.pose.heading)) / plan.line.length();
    // Twice, since neither heading need be the road's.
    Some(2.0 * sidestep * last.at).filter(|early| *early > LEAST_EARLY).map(|early| early.min(MOST_EARLY).min(last.at))
}

impl Encounter<'_> {
    /// The time of the plan's end, if an ego that is there a little sooner touches the object.
    #[inline]
    pub fn contact_on_arrival(&self) -> Option<f64> {
        let (early, plan) = (self.ego.earliness?, self.ego.plan);
        let end = &plan.knots[plan.knots.len() - 1];
        let reach = plan.body.radius() + self.body.radius() + self.course.path.speeds.end * early;
        if (self.course.position_at(end.at) - end.pose.position).length_squared() > reach * reach {
            return None;
        }
        let (object, during) = ((&self.body, self.course.motion().walk()), end.at - early..=end.at.min(self.horizon()));
        first_contact(object, (&plan.body, end.pose), during, self.effort).map(|_| end.at)
    }
}
