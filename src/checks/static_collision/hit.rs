//! The first place where a swept footprint hits a layer of the map.

use crate::{
    checks::Reason,
    geometry::{Effort, Rect, Segment, Sweep},
    map::{Grid, Surface},
};

/// A sweep is searched in stretches of about its footprint's size, and no shorter than this, in m.
const SHORTEST_STRETCH: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Hit {
    pub arc_length: f64,
    pub reason: Reason,
    /// A piece of edge, of no width, or a run of cells. Absent if the ego starts outside the layer.
    pub obstacle: Option<Rect>,
}

pub(super) struct Search<'a> {
    sweep: Sweep<'a>,
    effort: &'a Effort,
    pub earliest: Option<Hit>,
}

impl<'a> Search<'a> {
    pub fn new(sweep: Sweep<'a>, effort: &'a Effort) -> Self {
        Self { sweep, effort, earliest: None }
    }

    /// Seeks a part of the footprint more than `overhang` outside `surface`.
    pub fn leaving(&mut self, surface: &Surface, overhang: f64, reason: Reason) {
        let (rim, effort) = (surface.rim(overhang), self.effort);
        if !rim.encloses(self.start().pose.position, effort) {
            return self.starts_outside(reason);
        }
        self.by_stretches(reason, |bounds, test| rim.visit(bounds, effort, test));
    }

    pub fn touching(&mut self, grid: &Grid, unknown_is_occupied: bool) {
        let (extent, effort) = (grid.extent(), self.effort);
        if unknown_is_occupied && !extent.overlaps(&self.start()) {
            return self.starts_outside(Reason::OccupiedCell);
        }
        let border: Vec<Rect> =
            Segment::ring(&extent.corners()).filter(|_| unknown_is_occupied).map(Segment::rect).collect();
        self.by_stretches(Reason::OccupiedCell, |bounds, test| {
            border.iter().filter(|side| side.overlaps(bounds)).for_each(&mut *test);
            grid.visit_blocked(bounds, unknown_is_occupied, effort, test);
        });
    }

    /// `obstacles` hands each obstacle within some bounds to the exact test.
    fn by_stretches(&mut self, reason: Reason, obstacles: impl Fn(&Rect, &mut dyn FnMut(&Rect))) {
        let length = (2.0 * self.sweep.body.radius()).max(SHORTEST_STRETCH);
        let mut from = 0.0;
        while from <= self.end() && self.effort.spend(1) {
            let to = from + length;
            let bounds = self.sweep.part(from..=to.min(self.end())).bounds(self.effort);
            obstacles(&bounds, &mut |obstacle| {
                let stretch = self.sweep.part(from..=to.min(self.end()));
                if let Some(arc_length) = stretch.first_touch(&obstacle.body(), obstacle.pose, self.effort) {
                    self.earliest = Some(Hit { arc_length, reason, obstacle: Some(*obstacle) });
                }
            });
            from = to;
        }
    }

    /// Only a hit before this improves on what is known.
    fn end(&self) -> f64 {
        self.earliest.map_or(self.sweep.to, |hit| hit.arc_length - 1e-6)
    }

    fn start(&self) -> Rect {
        self.sweep.body.rect_at(self.sweep.motion.pose_at(0.0))
    }

    fn starts_outside(&mut self, reason: Reason) {
        if self.end() >= 0.0 {
            self.earliest = Some(Hit { arc_length: 0.0, reason, obstacle: None });
        }
    }
}
