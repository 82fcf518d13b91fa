//! The ground that a moving body covers.

use std::ops::RangeInclusive;

use super::{Body, Effort, Motion, Pose, Rect, first_contact};

/// How much too late the entry into another sweep may be found, and how loose a bound may be to stand for it, in m.
const ENTRY_TOLERANCE: f64 = 0.03;
const TIGHT: f64 = 0.005;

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
    /// Branch and bound: a part of `other` is halved until its bounds are tight, or cannot beat the best entry so far.
    pub fn first_entry(&self, other: &Sweep, effort: &Effort) -> Option<f64> {
        let mut best: Option<f64> = None;
        let mut open = vec![(*other, self.from)];
        while let Some((part, not_before)) = open.pop() {
            let worthwhile = self.part(not_before..=best.map_or(self.to, |best| best - ENTRY_TOLERANCE));
            if worthwhile.from > worthwhile.to {
                continue;
            }
            let bounds = part.bounds(effort);
            let Some(earliest) = worthwhile.first_touch(&bounds.body(), bounds.pose, effort) else { continue };
            let (wider, longer) = (bounds.half.y - part.body.width() / 2.0, bounds.half.x - part.body.length() / 2.0);
            // A box that slides along its own length covers its bounds.
            if part.body.is_box() && wider * (part.body.width() / part.body.length()).max(1.0) < TIGHT {
                best = Some(earliest);
                continue;
            }
            let middle = part.from.midpoint(part.to);
            let rest = worthwhile.part(earliest..=worthwhile.to);
            best = rest.first_touch(&part.body, part.motion.pose_at(middle), effort).or(best);
            if wider.max(longer) >= TIGHT && part.from < middle && middle < part.to {
                open.extend([middle..=part.to, part.from..=middle].map(|half| (part.part(half), earliest)));
            }
        }
        best
    }
}
