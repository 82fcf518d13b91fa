//! Poses that change continuously with one parameter: a time, or an arc length.

use super::{Pose, Vec2, greater, lerp};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Knot {
    /// The parameter. It rises strictly from knot to knot.
    pub at: f64,
    pub pose: Pose,
    pub speed: f64,
}

/// Linear between its knots, of which there is at least one, and straight on after the last.
#[derive(Debug, Clone, Copy)]
pub struct Motion<'a> {
    pub knots: &'a [Knot],
    /// Added to a parameter before it is looked up.
    pub shift: f64,
    /// The velocity after the last knot.
    pub tail: Vec2,
    /// The position never changes faster than this.
    pub top_speed: f64,
}

impl<'a> Motion<'a> {
    pub fn walk(self) -> Walk<'a> {
        Walk { motion: self, index: 0 }
    }

    #[inline]
    pub fn walk_from(self, at: f64) -> Walk<'a> {
        let mut walk = self.walk();
        walk.seek(at);
        walk
    }

    #[inline]
    pub fn pose_at(self, at: f64) -> Pose {
        self.walk_from(at).pose(at)
    }

    /// The parameter of the last knot.
    pub fn last_knot(self) -> f64 {
        self.knots[self.knots.len() - 1].at - self.shift
    }

    /// The pose at `from`, the knots between, and the pose at `to`.
    #[inline]
    pub fn between(self, from: f64, to: f64) -> (Pose, &'a [Knot], Pose) {
        let mut walk = self.walk_from(from);
        let (first, start) = (walk.pose(from), walk.index + 1);
        walk.seek(to);
        (first, &self.knots[start..=walk.index], walk.pose(to))
    }

    /// The same as parameters and poses.
    pub fn poses(self, from: f64, to: f64) -> impl Iterator<Item = (f64, Pose)> {
        let (first, knots, last) = self.between(from, to);
        let between = knots.iter().map(move |knot| (knot.at - self.shift, knot.pose));
        std::iter::once((from, first)).chain(between).chain(std::iter::once((to, last)))
    }
}

/// Something that a search follows forward, piece by linear piece.
pub trait Moving {
    const STANDS_STILL: bool = false;

    /// The knots after the present piece's start, and what to take from their parameters.
    fn knots_ahead(&self) -> (&[Knot], f64);
    /// Moves on to the piece that holds `at`. It never moves back.
    fn seek(&mut self, at: f64);
    /// Where the present piece ends.
    fn piece_end(&self) -> f64;
    /// `at` must be in the present piece, or at its end.
    fn position(&self, at: f64) -> Vec2;
    /// `at` must be in the present piece, or at its end.
    fn pose(&self, at: f64) -> Pose;
    fn top_speed(&self) -> f64;
}

/// A place in a motion.
#[derive(Debug, Clone, Copy)]
pub struct Walk<'a> {
    motion: Motion<'a>,
    index: usize,
}

impl Walk<'_> {
    /// The knot that starts the present piece, and how far through the piece `at` is. `None` after the last knot.
    #[inline]
    pub fn progress(&self, at: f64) -> (usize, Option<f64>) {
        let (from, to) = (&self.motion.knots[self.index], self.motion.knots.get(self.index + 1));
        (self.index, to.map(|to| (at + self.motion.shift - from.at) / (to.at - from.at)))
    }

    /// After the last knot it is that knot's.
    #[inline]
    pub fn speed(&self, at: f64) -> f64 {
        match self.progress(at) {
            (index, Some(fraction)) => {
                lerp(self.motion.knots[index].speed, self.motion.knots[index + 1].speed, fraction)
            }
            (index, None) => self.motion.knots[index].speed,
        }
    }

    #[inline]
    fn tail(&self, at: f64) -> Pose {
        let last = &self.motion.knots[self.index];
        Pose {
            position: last.pose.position + self.motion.tail * greater(at + self.motion.shift - last.at, 0.0),
            ..last.pose
        }
    }
}

impl Moving for Walk<'_> {
    #[inline]
    fn knots_ahead(&self) -> (&[Knot], f64) {
        (&self.motion.knots[self.index + 1..], self.motion.shift)
    }

    #[inline(always)]
    fn seek(&mut self, at: f64) {
        // The same subtraction as in `piece_end`, so that seeking a piece's end always leaves the piece.
        let passed = |knot: &Knot| knot.at - self.motion.shift <= at;
        let ahead = &self.motion.knots[self.index + 1..];
        self.index += match ahead.get(8) {
            Some(far) if passed(far) => count_passed(ahead, at + self.motion.shift, passed),
            _ => ahead.iter().take_while(|knot| passed(knot)).count(),
        };
    }

    #[inline]
    fn piece_end(&self) -> f64 {
        self.motion.knots.get(self.index + 1).map_or(f64::INFINITY, |knot| knot.at - self.motion.shift)
    }

    #[inline]
    fn position(&self, at: f64) -> Vec2 {
        let knots = self.motion.knots;
        match self.progress(at) {
            (index, Some(fraction)) => knots[index].pose.position.lerp(knots[index + 1].pose.position, fraction),
            (_, None) => self.tail(at).position,
        }
    }

    #[inline(always)]
    fn pose(&self, at: f64) -> Pose {
        let knots = self.motion.knots;
        if at >= self.piece_end() {
            return knots[self.index + 1].pose;
        }
        match self.progress(at) {
            (index, Some(fraction)) => knots[index].pose.lerp(knots[index + 1].pose, fraction),
            (_, None) => self.tail(at),
        }
    }

    #[inline]
    fn top_speed(&self) -> f64 {
        self.motion.top_speed
    }
}

/// Of two knots or more. They are mostly spread evenly, so a guess from the parameter spares the search.
#[inline(never)]
fn count_passed(knots: &[Knot], at: f64, passed: impl Fn(&Knot) -> bool) -> usize {
    let (first, last) = (&knots[0], &knots[knots.len() - 1]);
    if passed(last) {
        return knots.len();
    }
    let guess = ((at - first.at) * ((knots.len() - 1) as f64 / (last.at - first.at))) as u32 as usize;
    match knots.get(guess.saturating_sub(1)..) {
        Some([before, one, other, after, ..]) if passed(before) && !passed(after) => {
            guess.max(1) + usize::from(passed(one)) + usize::from(passed(other))
        }
        _ => knots.partition_point(passed),
    }
}

/// A pose is a motion that stands still.
impl Moving for Pose {
    const STANDS_STILL: bool = true;

    fn knots_ahead(&self) -> (&[Knot], f64) {
        (&[], 0.0)
    }

    fn seek(&mut self, _: f64) {}

    fn piece_end(&self) -> f64 {
        f64::INFINITY
    }

    fn position(&self, _: f64) -> Vec2 {
        self.position
    }

    fn pose(&self, _: f64) -> Pose {
        *self
    }

    fn top_speed(&self) -> f64 {
        0.0
    }
}
