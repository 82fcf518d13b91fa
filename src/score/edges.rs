//! The least distance to a track's bound, an occupied cell or the road's edge.

use super::outlook::Outlook;
use crate::{
    geometry::{Effort, Passage, Rect, Segment, Sweep, Vec2},
    map::{Grid, Map, Surface},
};

/// Edges are sought within each of these distances in turn, in m, since a wide search of a grid is costly.
const REACHES: [f64; 3] = [1.0, 3.0, 10.0];
/// A gap between lanelets of up to twice this is no edge, in m.
const SEAM: f64 = 0.03;
/// A sweep is searched in stretches of this many times the ego's length.
const STRETCH: f64 = 2.0;

pub(super) fn clearance(outlook: &Outlook) -> Option<f64> {
    let (scene, plan) = (outlook.scene, outlook.scene.plan);
    let edges =
        Edges { map: scene.map?, unknown_is_occupied: outlook.params.unknown_is_occupied, effort: scene.effort };
    REACHES.into_iter().find_map(|reach| edges.nearest(&plan.line.sweep(plan.body, 0.0, outlook.progress), reach))
}

pub(super) struct Edges<'a> {
    pub map: &'a Map,
    pub unknown_is_occupied: bool,
    pub effort: &'a Effort,
}

impl Edges<'_> {
    /// From a sweep by arc length, if that is below `reach`. 0 if it touches an edge or is beyond one.
    pub fn nearest(&self, sweep: &Sweep, reach: f64) -> Option<f64> {
        let surfaces =
            [self.map.tracks.as_ref(), self.map.road.as_ref().map(|road| &road.surface)].into_iter().flatten();
        let to_surfaces = surfaces.filter_map(|surface| self.to_surface(surface, sweep, reach));
        to_surfaces.chain(self.map.grid.as_ref().and_then(|grid| self.to_grid(grid, sweep, reach))).reduce(f64::min)
    }

    fn to_surface(&self, surface: &Surface, sweep: &Sweep, reach: f64) -> Option<f64> {
        let rim = surface.rim(SEAM);
        if !rim.encloses(start_of(sweep).pose.position, self.effort) {
            return Some(0.0);
        }
        let to_rim = self.search(sweep, reach + SEAM, |region, test| rim.visit(region, self.effort, test))?;
        Some((to_rim - SEAM).max(0.0))
    }

    fn to_grid(&self, grid: &Grid, sweep: &Sweep, reach: f64) -> Option<f64> {
        let (extent, is_walled) = (grid.extent(), self.unknown_is_occupied);
        if is_walled && !extent.overlaps(&start_of(sweep)) {
            return Some(0.0);
        }
        self.search(sweep, reach, |region, test| {
            Segment::ring(&extent.corners()).filter(|_| is_walled).for_each(|side| test(&side.rect()));
            grid.visit_blocked(region, is_walled, self.effort, test);
        })
    }

    /// `visit` hands over each obstacle within some bounds.
    fn search(&self, sweep: &Sweep, reach: f64, visit: impl Fn(&Rect, &mut dyn FnMut(&Rect))) -> Option<f64> {
        let (mut least, mut from) = (reach, sweep.from);
        while least > 0.0 && self.effort.spend(1) {
            let to = sweep.to.min(from + STRETCH * sweep.body.length());
            let (bounds, ego) = (sweep.part(from..=to).bounds(self.effort), sweep.motion.walk_from(from));
            visit(&bounds.grown(Vec2::new(least, least)), &mut |obstacle| {
                if self.effort.spend(1) && bounds.separation(obstacle).0 < least {
                    let passage =
                        Passage { a: (&sweep.body, ego), b: (&obstacle.body(), obstacle.pose), effort: self.effort };
                    least = passage.nearest(from..=to, least).map_or(least, |nearer| nearer.distance);
                }
            });
            if to >= sweep.to {
                break;
            }
            from = to;
        }
        (least < reach).then_some(least)
    }
}

fn start_of(sweep: &Sweep) -> Rect {
    sweep.body.rect_at(sweep.motion.pose_at(sweep.from))
}
