//! Which lanelets are the ego's own.

use std::{cell::RefCell, collections::BTreeMap};

use crate::{
    checks::Scene,
    geometry::{Aabb, Extent, Segment},
    map::Road,
};

pub(super) struct Lanes<'a> {
    scene: &'a Scene<'a>,
    road: &'a Road,
    /// The arc length up to which the line counts, and its parts before and after the trajectory.
    end: f64,
    continuations: [Segment; 2],
    crossed: RefCell<BTreeMap<usize, bool>>,
    own: RefCell<BTreeMap<usize, bool>>,
}

impl<'a> Lanes<'a> {
    pub fn new(scene: &'a Scene<'a>, road: &'a Road, last_station: f64, offsets: Extent) -> Self {
        let (plan, line) = (scene.plan, &scene.plan.line);
        let (start, end) =
            (plan.front() - plan.body.length() - offsets.rear, last_station + plan.front() + offsets.front);
        let between = |from, to| Segment::new(line.pose_at(from).position, line.pose_at(to).position);
        let continuations = [between(start, 0.0), between(line.length().min(end), end)];
        Self { scene, road, end, continuations, crossed: RefCell::default(), own: RefCell::default() }
    }

    /// The line crosses it, or the lanelet after it, or changes lane beside it.
    pub fn is_own(&self, lanelet: usize) -> bool {
        remembered(&self.own, lanelet, || {
            let links = &self.road.links[lanelet];
            let any_crossed =
                |lanelets: &[usize]| lanelets.iter().any(|&it| self.scene.effort.spend(1) && self.is_crossed(it));
            self.is_crossed(lanelet)
                || any_crossed(&links.successors)
                || (any_crossed(&links.neighbours) && any_crossed(&links.predecessors))
        })
    }

    fn is_crossed(&self, lanelet: usize) -> bool {
        let (line, effort) = (&self.scene.plan.line, self.scene.effort);
        remembered(&self.crossed, lanelet, || {
            self.road.patches(lanelet).iter().take_while(|_| effort.spend(4)).any(|patch| {
                let continuations = self.continuations.into_iter().filter(|it| it.aabb().overlaps(patch.bounds));
                let mut segments = line.segments_near(patch.bounds, self.end).chain(continuations).peekable();
                if segments.peek().is_none() {
                    return false;
                }
                let triangles: Vec<_> = self.road.surface.triangles(patch).map(|it| (Aabb::around(it), it)).collect();
                segments.take_while(|_| effort.spend(2)).any(|segment| {
                    let bounds = segment.aabb();
                    triangles
                        .iter()
                        .any(|(near, corners)| near.overlaps(bounds) && segment.part_inside(corners).is_some())
                })
            })
        })
    }
}

fn remembered(answers: &RefCell<BTreeMap<usize, bool>>, lanelet: usize, work_out: impl FnOnce() -> bool) -> bool {
    *answers.borrow_mut().entry(lanelet).or_insert_with(work_out)
}
