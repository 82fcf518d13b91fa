//! Whether a path keeps to the lanes.

use std::collections::BTreeSet;

use super::road_users::RoadUser;
use crate::{
    geometry::{Effort, Segment},
    map::Road,
};

/// Whether successive lanelets, all on the path and `lanelet` among them, lead from the path's start to its end.
pub(super) fn follows(user: &RoadUser, lanelet: usize, road: &Road, effort: &Effort) -> bool {
    let points: Vec<_> = user.course.motion().poses(0.0, user.until).map(|(_, pose)| pose.position).collect();
    let (Some(&start), Some(&end)) = (points.first(), points.last()) else { return false };
    let under = |segment: Segment| {
        let mut lanelets = BTreeSet::new();
        road.surface.visit(segment.aabb(), effort, |_, patch| {
            if road.surface.triangles(patch).any(|corners| segment.part_inside(&corners).is_some()) {
                lanelets.extend(patch.lanelet);
            }
        });
        lanelets
    };
    let touched: BTreeSet<_> = Segment::chain(&points).take_while(|_| !effort.is_spent()).flat_map(under).collect();
    let reached_from = |mut reached: BTreeSet<usize>| {
        let mut ahead = Vec::from_iter(reached.clone());
        while let Some(from) = ahead.pop() {
            let onward = road.links[from].successors.iter().copied().filter(|_| effort.spend(1));
            ahead.extend(onward.filter(|next| touched.contains(next) && reached.insert(*next)));
        }
        reached
    };
    reached_from(under(Segment::new(start, start))).contains(&lanelet)
        && !reached_from([lanelet].into()).is_disjoint(&under(Segment::new(end, end)))
}
