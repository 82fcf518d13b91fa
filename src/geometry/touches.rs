//! The stretches of a line on which a body touches each of eight rectangles.

use std::ops::Range;

use fearless_simd::{Simd, f32x8, mask32x8, prelude::*};

use super::{
    Chords, Effort,
    chords::End,
    rects::{Axes, BATCH, Column, Loaded, Rects, vectorised},
};

/// In a bend a body touches one thing for up to this many times the sum of both radii. Later it is on another pass.
pub const LONGEST_TOUCH: f64 = 2.6;

/// By arc length, on the first pass. Where there is no touch, the start is infinite.
#[derive(Debug, Clone, Copy)]
pub struct Touches {
    pub start: Column,
    pub end: Column,
}

impl Touches {
    pub fn stretch(&self, index: usize) -> Option<Range<f64>> {
        (self.start[index] < f32::INFINITY).then(|| self.start[index].into()..self.end[index].into())
    }

    /// From the sooner start to the later end.
    pub fn joined(mut self, other: Self) -> Self {
        for index in 0..BATCH {
            self.start[index] = self.start[index].min(other.start[index]);
            self.end[index] = self.end[index].max(other.end[index]);
        }
        self
    }
}

impl Chords {
    /// Of the body itself, and of the body with `aside` more to each side, which is within the margin of the bundles.
    /// A touch that starts after `limit` may be left out.
    pub fn touches(&self, rects: &Rects, aside: f64, limit: f64, effort: &Effort) -> [Touches; 2] {
        vectorised!(simd => self.search::<_, true>(simd, rects, aside as f32, 0.0..limit, effort))
    }

    /// Where the body itself first touches each. Touches outside `among` may be left out.
    pub fn first_touches(&self, rects: &Rects, among: Range<f64>, effort: &Effort) -> Column {
        vectorised!(simd => self.search::<_, false>(simd, rects, 0.0, among, effort))[0].start
    }

    /// False where the body, with the margin of the bundles, does not touch a rectangle between two arc lengths. The
    /// rectangles count from `origin`.
    #[inline(always)]
    pub fn may_touch<S: Simd>(&self, rects: &Loaded<S>, [from, to]: [f32x8<S>; 2], effort: &Effort) -> mask32x8<S> {
        let (simd, first, last) = (from.simd, f64::from(from.reduce_min()), f64::from(to.reduce_max()));
        let mut touches = mask32x8::splat(simd, false);
        let wanted = &self.bundles[self.bundles.partition_point(|bundle| bundle.along.end < first - 1e-2)..];
        for bundle in wanted.iter().take_while(|bundle| bundle.along.start <= last + 1e-2 && effort.spend(1)) {
            let whole = bundle.small_bounds.loaded(simd);
            // The body gets no farther along the bundle's axis than it has gone.
            let (rear, front) =
                ((from + bundle.rear).max(-whole.half_length), (to + bundle.front).min(whole.half_length));
            let middle = (rear + front) * 0.5;
            let (x, y) = (whole.x + whole.cos * middle, whole.y + whole.sin * middle);
            touches |= Loaded { x, y, half_length: front - middle, ..whole }.overlaps(rects) & rear.simd_le(front);
        }
        touches
    }

    #[inline(always)]
    fn search<S: Simd, const WHOLE: bool>(
        &self,
        simd: S,
        rects: &Rects,
        aside: f32,
        among: Range<f64>,
        effort: &Effort,
    ) -> [Touches; 2] {
        let rects = rects.loaded(simd, self.origin);
        let longest = (rects.half_length + rects.half_width + self.radius as f32) * LONGEST_TOUCH as f32;
        let (mut bare, mut wide) = (Found::none(simd, longest), Found::none(simd, longest));
        let (mut limit, mut steps) = (among.end, 1);
        'bundles: for bundle in &self.bundles {
            steps += 1;
            if bundle.along.start > limit {
                break;
            }
            if bundle.along.end < among.start || bundle.small_bounds.loaded(simd).overlaps(&rects).all_false() {
                continue;
            }
            let ends = &self.ends[bundle.ends.clone()];
            let mut from = Gaps::at(simd, &ends[0], &rects, aside);
            for end in &ends[1..] {
                let to = Gaps::at(simd, end, &rects, aside);
                if !WHOLE || wide.add(&from, &to, [&from.wide, &to.wide]) {
                    bare.add(&from, &to, [&from.bare, &to.bare]);
                }
                if !WHOLE && bare.start.simd_lt(f32::INFINITY).all_true() {
                    break 'bundles;
                }
                from = to;
            }
            steps += 2 * ends.len();
            // What has begun is followed to its end.
            limit = if WHOLE { limit.max(f64::from(wide.end.reduce_max())) + 1e-3 } else { limit };
        }
        effort.spend(steps / 4);
        [bare.touches(), wide.touches()]
    }
}

/// The body at the end of a chord, against the rectangles.
#[derive(Clone, Copy)]
struct Gaps<S: Simd> {
    at: f32,
    apart: [f32x8<S>; 4],
    /// The reach on each axis, without and with the room to each side.
    bare: [f32x8<S>; 4],
    wide: [f32x8<S>; 4],
}

impl<S: Simd> Gaps<S> {
    #[inline(always)]
    fn at(simd: S, end: &End, rects: &Loaded<S>, aside: f32) -> Self {
        let Axes { apart, reach, cos, sin } = end.body.loaded(simd).axes(rects);
        let wide = [reach[0], reach[1] + aside, reach[2] + sin * aside, reach[3] + cos * aside];
        Self { at: end.at, apart, bare: reach, wide }
    }
}

struct Found<S: Simd> {
    start: f32x8<S>,
    end: f32x8<S>,
    longest: f32x8<S>,
}

impl<S: Simd> Found<S> {
    #[inline(always)]
    fn none(simd: S, longest: f32x8<S>) -> Self {
        Self { start: f32x8::splat(simd, f32::INFINITY), end: f32x8::splat(simd, 0.0), longest }
    }

    /// Whether any may touch on this chord.
    #[inline(always)]
    fn add(&mut self, from: &Gaps<S>, to: &Gaps<S>, [first, last]: [&[f32x8<S>; 4]; 2]) -> bool {
        let before = clear_share([&from.apart, first], [&to.apart, last]);
        if before.simd_le(1.0).all_false() {
            return false;
        }
        let after = clear_share([&to.apart, last], [&from.apart, first]);
        let (start, end) = (before * (to.at - from.at) + from.at, after * (from.at - to.at) + to.at);
        let touches = (before + after).simd_le(1.0) & start.simd_le(self.start + self.longest);
        self.start = touches.select(self.start.min(start), self.start);
        self.end = touches.select(end, self.end);
        true
    }

    #[inline(always)]
    fn touches(&self) -> Touches {
        Touches { start: self.start.to_array(), end: self.end.to_array() }
    }
}

/// How much of a chord is done when the last of the gaps at its start has closed. Above 1, one of them does not close.
#[inline(always)]
fn clear_share<S: Simd>([apart, reach]: [&[f32x8<S>; 4]; 2], [next, next_reach]: [&[f32x8<S>; 4]; 2]) -> f32x8<S> {
    let mut share = f32x8::splat(apart[0].simd, 0.0);
    for axis in 0..4 {
        let gap = apart[axis].abs() - reach[axis];
        // On the same side, so that passing right through counts as closing.
        let next_gap = next[axis] * f32x8::splat(share.simd, 1.0).copysign(apart[axis]) - next_reach[axis];
        share = share.max(gap / (gap - next_gap).max(1e-12));
    }
    share
}
