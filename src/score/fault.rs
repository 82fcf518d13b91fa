//! Whose fault a contact is, by the rule of nuPlan.

use crate::{
    geometry::{Body, Effort, Extent, Pose},
    map::Road,
};

/// No faster than this a road user stands, in m/s.
const STANDING: f64 = 0.05;
/// An object whose centre lies more than 150° from the ego's heading is behind it.
const BEHIND: f64 = -0.866;
/// What comes this near the ego's front edge at the first touch has met the front, in m.
const AT_THE_FRONT: f64 = 0.02;

/// One of the two at a contact. Its pose faces the way of travel.
pub(super) struct Party<'a> {
    pub body: Body<'a>,
    pub pose: Pose,
    pub speed: f64,
}

pub(super) fn is_the_egos(ego: &Party, object: &Party, road: Option<&Road>, effort: &Effort) -> bool {
    if ego.speed <= STANDING || object.speed <= STANDING {
        return ego.speed > STANDING;
    }
    let bearing = ego.pose.to_local(object.body.rect_at(object.pose).pose.position);
    if bearing.x < BEHIND * bearing.length() {
        return false;
    }
    let front_edge = ego.body.grown(Extent { rear: -ego.body.length(), ..Extent::default() });
    front_edge.grown(Extent::all_round(AT_THE_FRONT)).overlaps(ego.pose, &object.body, object.pose, effort)
        || road.is_some_and(|road| !keeps_to_one_lane(ego, road, effort))
}

/// Whether all its corners are on one lanelet, or on those just before and after that.
fn keeps_to_one_lane(ego: &Party, road: &Road, effort: &Effort) -> bool {
    let under = ego.body.rect_at(ego.pose).corners().map(|corner| road.lanelets_at(corner, effort));
    let mut candidates = road.lanelets_at(ego.body.rect_at(ego.pose).pose.position, effort);
    candidates.extend(under.iter().flatten());
    candidates.into_iter().any(|lanelet| {
        let links = &road.links[lanelet];
        let is_of_it = |it: &usize| *it == lanelet || links.successors.contains(it) || links.predecessors.contains(it);
        under.iter().all(|at_corner| at_corner.iter().any(is_of_it))
    })
}
