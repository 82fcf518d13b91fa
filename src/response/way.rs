//! The stretches of the ego's line that one object bars along one of its paths, and when.

use std::{cell::OnceCell, f64::consts::FRAC_1_SQRT_2, ops::Range};

use super::corridor::Corridor;
use crate::{
    geometry::{Body, Pose, Rect, lerp},
    scene::{Course, Tracked},
};

/// A follower is off the ego's axis by no more than this share of both widths.
const IN_LINE: f64 = 0.35;
/// A cell that is wider than its object by less than this share fits it. One that does not is sampled this share of the
/// object's width apart, unless that takes more samples than this.
const TIGHT: f64 = 0.05;
const SAMPLE_SPACING: f64 = 0.5;
const MOST_SAMPLES: f64 = 8.0;

/// A short time of an object's motion. Distances are those of the ego's reference point.
pub(super) struct Cell {
    pub during: Range<f64>,
    /// The same, from as early to as late as the object may be.
    pub at_most: Range<f64>,
    /// All that it covers meanwhile.
    pub ground: Rect,
    /// Where the ego comes within its lateral margin.
    pub wide_start: f64,
    pub wide_end: OnceCell<f64>,
    /// Where the two touch, if they do.
    pub start: OnceCell<Option<f64>>,
    pub end: OnceCell<f64>,
}

pub(super) struct Way<'a> {
    pub object: Tracked<'a>,
    pub course: Course<'a>,
    /// The ego, and the ego with its margin to each side.
    pub ego: Body<'static>,
    pub wide_ego: Body<'static>,
    /// The margin ahead and behind.
    pub lengthwise: f64,
    /// In the order of their times. Those in which it is a leader are not among them.
    pub cells: Vec<Cell>,
}

impl Way<'_> {
    pub fn start(&self, cell: &Cell, corridor: &Corridor) -> Option<f64> {
        let reach = cell.wide_start + 3.0 * (self.ego.radius() + cell.ground.half.x + cell.ground.half.y);
        *cell.start.get_or_init(|| {
            let start = corridor.first_touch(&self.ego, (&cell.ground.body(), pose(cell)), cell.wide_start..reach)?;
            self.fills(cell, corridor, start..reach).then_some(start)
        })
    }

    /// Whether the object itself touches the ego on a stretch. The rectangle around one that turns has empty corners.
    fn fills(&self, cell: &Cell, corridor: &Corridor, stretch: Range<f64>) -> bool {
        let (body, Range { start, end }) = (self.object.body(), cell.during.clone());
        let spare = 2.0 * cell.ground.half.y - body.width();
        let steps = ((2.0 * cell.ground.half.x - body.length()).max(spare) / (SAMPLE_SPACING * body.width())).ceil();
        if spare < TIGHT * body.width() || steps > MOST_SAMPLES {
            return true;
        }
        let steps = steps.max(2.0);
        (0..=steps as u8).any(|step| {
            let (pose, _) = self.course.state_at(lerp(start, end, f64::from(step) / steps));
            corridor.first_touch(&self.ego, (&body, pose), stretch.clone()).is_some()
        })
    }

    /// Where the two touch.
    pub fn barred(&self, cell: &Cell, corridor: &Corridor) -> Option<Range<f64>> {
        let start = self.start(cell, corridor)?;
        Some(start..*cell.end.get_or_init(|| corridor.last_touch(&self.ego, (&cell.ground.body(), pose(cell)), start)))
    }

    pub fn start_of_margin(&self, cell: &Cell) -> f64 {
        cell.wide_start - self.lengthwise
    }

    pub fn end_of_margin(&self, cell: &Cell, corridor: &Corridor) -> f64 {
        let last = || corridor.last_touch(&self.wide_ego, (&cell.ground.body(), pose(cell)), cell.wide_start);
        cell.wide_end.get_or_init(last) + self.lengthwise
    }

    /// The ego keeps its margins to all of the way if it gets no farther.
    pub fn entry(&self) -> f64 {
        self.cells.iter().map(|cell| self.start_of_margin(cell)).fold(f64::INFINITY, f64::min)
    }

    /// Whether the object is in line behind an ego with this pose, at a time.
    pub fn is_straight_behind(&self, ego: Pose, time: f64) -> bool {
        let (here, there) = (self.ego.rect_at(ego).pose, self.course.state_at(time).0);
        // In a bend each sees the other off to one side, so measure along the mean of their headings.
        let Some(heading) = (here.heading + there.heading).unit() else { return false };
        let apart = (there.position - here.position).unrotated(heading);
        there.heading.dot(here.heading) > FRAC_1_SQRT_2
            && apart.x < -self.ego.length() / 2.0
            && apart.y.abs() < IN_LINE * (self.ego.width() + self.object.body().width())
    }

    pub fn stands(&self) -> bool {
        self.cells.first().is_some_and(|cell| cell.during.end == f64::INFINITY)
    }

    pub fn is_unlikely(&self) -> bool {
        self.course.path.origin == crate::scene::Origin::Unlikely
    }
}

fn pose(cell: &Cell) -> Pose {
    cell.ground.pose
}
