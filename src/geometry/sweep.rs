//! The ground that a moving body covers.

use std::{cmp::Ordering, collections::BinaryHeap, ops::RangeInclusive};

use super::{Body, Effort, Motion, Pose, Rect, Vec2, first_contact};

/// How much too late the entry into another sweep may be found, and how loose a bound may be to stand for it, in m.
const ENTRY_TOLERANCE: f64 = 0.03;
const TIGHT: f64 = 0.008;

/// A body over a finite range of a motion.
#[derive(Debug, Clone, Copy)]
pub struct Sweep<'a> {
    pub body: Body<'a>,
    pub motion: Motion<'a>,
    pub from: f64,
    pub to: f64,
}

impl Sweep<'_> {
    pub fn part(&self, range: RangeInclusive<f64>) -> Self {
        Self { from: *range.start(), to: *range.end(), ..*self }
    }

    /// A rectangle around all of it.
    pub fn bounds(&self, effort: &Effort) -> Rect {
        let (first, knots, last) = self.motion.between(self.from, self.to);
        effort.spend(2 + knots.len() / 4);
        self.body.bounds_through(first, knots, last)
    }

    /// The least parameter at which it touches a body that stands still.
    #[inline]
    pub fn first_touch(&self, body: &Body, pose: Pose, effort: &Effort) -> Option<f64> {
        first_contact((&self.body, self.motion.walk()), (body, pose), self.from..=self.to, effort)
    }

    /// The least parameter at which it touches ground that `other` covers at any time. Its own parameter is in m.
    ///
    /// Branch and bound: the part of `other` whose bounds are touched first is halved, until its bounds are tight or
    /// it cannot beat the best entry so far.
    pub fn first_entry(&self, other: &Sweep, effort: &Effort) -> Option<f64> {
        let worthwhile =
            |from: f64, best: Option<f64>| self.part(from..=best.map_or(self.to, |it| it - ENTRY_TOLERANCE));
        let bounded = |part: Sweep, ego: Sweep| {
            let bounds = part.bounds(effort);
            let earliest = ego.first_touch(&bounds.body(), bounds.pose, effort)?;
            let excess = bounds.half - Vec2::new(part.body.length(), part.body.width()) * 0.5;
            Some(Branch { from: part.from, to: part.to, earliest, excess })
        };
        let (mut best, mut open) = (None, BinaryHeap::from_iter(bounded(*other, *self)));
        while let Some(Branch { from, to, earliest, excess }) = open.pop() {
            if best.is_some_and(|best| earliest >= best - ENTRY_TOLERANCE) {
                break;
            }
            // A box that slides along its own length covers its bounds.
            if other.body.is_box() && excess.y * (other.body.width() / other.body.length()).max(1.0) < TIGHT {
                return Some(earliest);
            }
            let middle = from.midpoint(to);
            best = worthwhile(earliest, best).first_touch(&other.body, other.motion.pose_at(middle), effort).or(best);
            let rest = worthwhile(earliest, best);
            if rest.from <= rest.to && excess.x.max(excess.y) >= TIGHT && from < middle && middle < to {
                open.extend(
                    [from..=middle, middle..=to].into_iter().filter_map(|half| bounded(other.part(half), rest)),
                );
            }
        }
        best
    }
}

/// A part of a sweep, where its bounds are first touched, and how much larger than its body they are on each side.
#[derive(PartialEq)]
struct Branch {
    from: f64,
    to: f64,
    earliest: f64,
    excess: Vec2,
}

/// The greatest is touched first, and of equals is the shortest, which leads to an answer soonest.
impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        other.earliest.total_cmp(&self.earliest).then((other.to - other.from).total_cmp(&(self.to - self.from)))
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Eq for Branch {}
