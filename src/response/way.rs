//! The stretches of the ego's line that one object bars along one of its paths, and when.

use std::{f64::consts::FRAC_1_SQRT_2, ops::Range};

use crate::{
    geometry::{Body, Pose, Rect, lesser},
    scene::{Course, Origin, Tracked},
};

/// A follower is off the ego's axis by no more than this share of both widths.
const IN_LINE: f64 = 0.35;
/// Headings are parallel within the angle of this cosine.
pub(super) const PARALLEL: f64 = 0.95;
/// One who is changing lane heads the ego's way within the angle of this one.
const SIDE_BY_SIDE: f64 = 0.9;
/// Room for this many cells is made at once.
const USUAL_CELLS: usize = 24;

/// A short time of an object's motion. Distances are those of the ego's reference point.
#[derive(Clone)]
pub(super) struct Cell {
    pub during: Range<f64>,
    /// The same, from as early to as late as the object may be.
    pub at_most: Range<f64>,
    /// Where the ego is within its lateral margin.
    pub wide: Range<f64>,
    /// Where the two touch. If they do not, it starts at infinity.
    pub barred: Range<f64>,
    /// The cosine between the object's motion and the line.
    pub alignment: f64,
}

impl Cell {
    pub fn touches(&self) -> bool {
        self.barred.start < f64::INFINITY
    }

    pub fn is_parallel(&self) -> bool {
        self.alignment.abs() > PARALLEL
    }
}

/// Where an object with a sent path uses the ego's line as its own.
pub(super) struct Joining {
    /// The ego is ahead of it if it is past the start of `stretch` at this time.
    pub time: f64,
    /// It ends where the object leaves the line, or has got to some time after the horizon.
    pub stretch: Range<f64>,
    /// Where the ego would touch it, at the start of the stretch. Before that it is only within its margins.
    pub touched_from: f64,
    /// It is still on the line, or coming in, where its path or the horizon ends.
    pub stays_on: bool,
}

pub(super) struct Way<'a> {
    pub object: Tracked<'a>,
    pub course: Course<'a>,
    pub ego: &'a Body<'static>,
    /// The margin ahead and behind.
    pub lengthwise: f64,
    /// In the order of their times. Those in which it is a leader are not among them.
    pub cells: Vec<Cell>,
    /// The ego keeps its margins to all of the way if it gets no farther.
    pub entry: f64,
    pub joining: Option<Joining>,
    /// It is still to merge, and does so behind the ego. Only going on keeps the ego out of its way.
    pub chases: bool,
}

impl Way<'_> {
    #[inline]
    pub fn add(&mut self, cell: Cell) {
        self.entry = lesser(self.entry, self.with_margins(&cell).start);
        if self.cells.is_empty() {
            self.cells.reserve(USUAL_CELLS);
        }
        self.cells.push(cell);
    }

    /// Where the ego is within any of its margins in space.
    #[inline]
    pub fn with_margins(&self, cell: &Cell) -> Range<f64> {
        cell.wide.start - self.lengthwise..cell.wide.end + self.lengthwise
    }

    pub fn rect_at(&self, time: f64) -> Rect {
        self.object.body().rect_at(self.course.state_at(time).0)
    }

    /// Whether the object is in line behind an ego with this pose, at a time.
    pub fn is_straight_behind(&self, ego: Pose, time: f64) -> bool {
        let (here, there) = (self.ego.rect_at(ego).pose, self.course.state_at(time).0);
        // In a bend each sees the other off to one side, so measure along the mean of their headings.
        let Some(heading) = (here.heading + there.heading).unit() else { return false };
        let apart = (there.position - here.position).unrotated(heading);
        there.heading.dot(here.heading) > FRAC_1_SQRT_2
            && apart.x < -self.ego.length() / 2.0
            && self.is_in_line(apart.y)
    }

    /// Whether it is in the ego's lane, with its centre so far to the side of the ego's.
    pub fn is_in_line(&self, aside: f64) -> bool {
        aside.abs() < IN_LINE * (self.ego.width() + self.object.body().width())
    }

    /// Whether it goes the way of an ego with this pose at a time, in any lane.
    pub fn heads_like(&self, ego: Pose, time: f64) -> bool {
        self.course.state_at(time).0.heading.dot(ego.heading) > SIDE_BY_SIDE
    }

    pub fn stands(&self) -> bool {
        self.cells.first().is_some_and(|cell| cell.during.end == f64::INFINITY)
    }

    /// Where the ego is past all its cells and their margins.
    pub fn exit(&self) -> f64 {
        self.cells.iter().map(|cell| self.with_margins(cell).end).fold(0.0, f64::max)
    }

    pub fn is_sent(&self) -> bool {
        self.course.path.origin == Origin::Sent
    }

    pub fn is_unlikely(&self) -> bool {
        self.course.path.origin == Origin::Unlikely
    }
}
