//! The first place where a swept footprint hits a layer of the map.

use crate::{
    checks::Reason,
    geometry::{Effort, Rect, Segment, Sweep},
    map::{Grid, Surface},
};

/// A sweep is searched in stretches, in m. A surface has few pieces of edge, so long ones save look-ups. A grid has many
/// cells, so its stretches are about the footprint's size.
const SURFACE_STRETCH: f64 = 32.0;
const SHORTEST_STRETCH: f64 = 2.0;

/// Bounds that are wider than the footprint by more than this are loose, in m.
const LOOSE: f64 = 0.3;
/// Covers the halvings, and bounds the memory that obstacles take.
const STEPS_PER_OBSTACLE: usize = 16;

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
        self.by_stretches(SURFACE_STRETCH, reason, |bounds, test| rim.visit(bounds, effort, test));
    }

    pub fn touching(&mut self, grid: &Grid, unknown_is_occupied: bool) {
        let (extent, effort) = (grid.extent(), self.effort);
        if unknown_is_occupied && !extent.overlaps(&self.start()) {
            return self.starts_outside(Reason::OccupiedCell);
        }
        let border: Vec<Rect> =
            Segment::ring(&extent.corners()).filter(|_| unknown_is_occupied).map(Segment::rect).collect();
        self.by_stretches(
            (2.0 * self.sweep.body.radius()).max(SHORTEST_STRETCH),
            Reason::OccupiedCell,
            |bounds, test| {
                border.iter().filter(|side| side.overlaps(bounds)).for_each(&mut *test);
                grid.visit_blocked(bounds, unknown_is_occupied, effort, test);
            },
        );
    }

    /// `visit` hands over each obstacle within some bounds.
    fn by_stretches(&mut self, length: f64, reason: Reason, visit: impl Fn(&Rect, &mut dyn FnMut(&Rect))) {
        let (mut from, mut obstacles) = (self.sweep.from, Vec::new());
        while from <= self.end() && self.effort.spend(1) {
            let stretch = self.sweep.part(from..=self.end().min(from + length));
            let bounds = stretch.bounds(self.effort);
            obstacles.clear();
            visit(&bounds, &mut |obstacle| {
                if self.effort.spend(STEPS_PER_OBSTACLE) {
                    obstacles.push(*obstacle);
                }
            });
            self.test(&stretch, &bounds, &mut obstacles, reason);
            from += length;
        }
    }

    /// The bounds of a bend hold much that the ego never touches, so a bend with many obstacles is halved first.
    fn test(&mut self, stretch: &Sweep, bounds: &Rect, obstacles: &mut [Rect], reason: Reason) {
        let is_loose =
            2.0 * bounds.half.y > stretch.body.width() + LOOSE && stretch.to - stretch.from > SHORTEST_STRETCH;
        if is_loose && obstacles.len() > 2 {
            let middle = stretch.from.midpoint(stretch.to);
            for half in [stretch.from..=middle, middle..=stretch.to].map(|half| stretch.part(half)) {
                let (bounds, mut near) = (half.bounds(self.effort), 0);
                for index in 0..obstacles.len() {
                    if half.from <= self.end() && obstacles[index].overlaps(&bounds) {
                        obstacles.swap(near, index);
                        near += 1;
                    }
                }
                self.test(&half, &bounds, &mut obstacles[..near], reason);
            }
            return;
        }
        for obstacle in &*obstacles {
            let sooner = stretch.part(stretch.from..=stretch.to.min(self.end()));
            if let Some(arc_length) = sooner.first_touch(&obstacle.body(), obstacle.pose, self.effort) {
                self.earliest = Some(Hit { arc_length, reason, obstacle: Some(*obstacle) });
            }
        }
    }

    /// Only a hit before this improves on what is known.
    fn end(&self) -> f64 {
        self.earliest.map_or(self.sweep.to, |hit| hit.arc_length - 1e-6)
    }

    fn start(&self) -> Rect {
        self.sweep.body.rect_at(self.sweep.motion.pose_at(self.sweep.from))
    }

    fn starts_outside(&mut self, reason: Reason) {
        if self.end() >= self.sweep.from {
            self.earliest = Some(Hit { arc_length: self.sweep.from, reason, obstacle: None });
        }
    }
}
