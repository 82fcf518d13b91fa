//! The broad phase: when may a moving object be near the ego? RSS and the response both start from it.
//!
//! Time is cut into long windows, and each of those into short ones. Circles rule out most of them, and the caller's own
//! test, on a rectangle around the object, most of the rest.

mod shared;
mod sieve;
mod stride;
mod window;

use std::ops::Range;

pub use shared::SharedBounds;
pub use sieve::Sieve;
pub use stride::{Stride, strides};
use window::{GROUP, SHORT_IN_LONG, steps_in_short};
pub use window::{Whereabouts, Window};

use crate::{
    geometry::{Aabb, Body, Effort, Rect, Vec2, greater},
    scene::{Course, time},
};

/// Covers the rounding in the bounds, in m.
pub const SLACK: f64 = 1e-3;

/// An object along one of its paths.
pub struct Mover<'a> {
    pub body: Body<'a>,
    pub course: Course<'a>,
    /// Its motion counts until this time.
    pub until: f64,
    pub shared: Option<&'a SharedBounds>,
}

/// An object during one window.
pub struct Sighting {
    pub bounds: Rect,
    /// The most that it turns away from its bounds.
    pub turn: f64,
    apart_squared: f64,
    /// How much nearer than that the two reference points may come.
    leeway: f64,
}

impl Sighting {
    /// Whether its reference point may come this near the ego's.
    #[inline]
    pub fn is_within(&self, reach: f64) -> bool {
        self.apart_squared <= (reach + self.leeway).powi(2)
    }
}

pub struct Windows {
    /// Each long window is followed by the short ones in it.
    all: Vec<Window>,
    until: f64,
    resolution: f64,
    /// The ego's reference point stays in this circle throughout.
    centre: Vec2,
    radius: f64,
}

impl Windows {
    /// Over the steps of `resolution` up to `until`. `ego` tells where the ego is from the first of some steps to a time.
    pub fn new(until: f64, resolution: f64, ego: impl Fn(Range<usize>, f64) -> Whereabouts) -> Self {
        let count = ((until + time::SLACK) / resolution) as usize + 1;
        let short = steps_in_short(resolution);
        let long = short * SHORT_IN_LONG;
        let mut all: Vec<Window> = Vec::with_capacity(count.div_ceil(long) * GROUP);
        let mut add = |first: usize, length: usize| {
            let (from, full_end) = (first as f64 * resolution, (first + length) as f64 * resolution);
            let (steps, to) = (first..count.min(first + length), greater(from, full_end.min(until)));
            all.push(Window { number: all.len(), ego: ego(steps.clone(), to), steps, from, to, full_end });
        };
        for first in (0..count).step_by(long) {
            add(first, long);
            (first..count.min(first + long)).step_by(short).for_each(|first| add(first, short));
        }
        let long = all.iter().step_by(GROUP).map(|window| &window.ego);
        let centre = Aabb::around(long.clone().map(|ego| ego.pose.position)).centre();
        let radius = long.map(|ego| ego.pose.position.distance(centre) + ego.travel).fold(0.0, greater);
        Self { all, until, resolution, centre, radius }
    }

    /// Every window's number is below this.
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Hands `found` each short window, in order, in which the two reference points may come within `reach` and `test`
    /// yields something. Where `test` yields nothing for a long window, it must yield nothing for the short ones in it.
    #[inline(always)]
    pub fn search<T>(
        &self,
        mover: &Mover,
        reach: f64,
        effort: &Effort,
        test: impl Fn(&Window, &Sighting) -> Option<T>,
        mut found: impl FnMut(&Window, T),
    ) {
        let until = self.until.min(mover.until) + time::SLACK;
        let Some(near) = mover.course.earliest_near(self.centre, self.radius + reach + SLACK, (0.0, until), effort)
        else {
            return;
        };
        let tested = |window: &Window| test(window, &self.sight(mover, window, reach, effort)?);
        for (long, short) in self.all.chunks(GROUP).filter_map(<[Window]>::split_first) {
            if long.from > until || !effort.spend(2) {
                return;
            }
            if long.to < near - time::SLACK || tested(long).is_none() {
                continue;
            }
            for window in short.iter().take_while(|window| window.from <= until) {
                if let Some(result) = tested(window) {
                    found(window, result);
                }
            }
        }
    }

    #[inline(always)]
    fn sight(
        &self,
        Mover { body, course, shared, .. }: &Mover,
        window: &Window,
        reach: f64,
        effort: &Effort,
    ) -> Option<Sighting> {
        let (middle, spread) = (window.from.midpoint(window.to), (window.to - window.from) / 2.0);
        let apart_squared = (course.position_at(middle) - window.ego.pose.position).length_squared();
        let leeway = window.ego.travel + course.path.speeds.end * spread + SLACK;
        if apart_squared > (reach + leeway).powi(2) {
            return None;
        }
        let known = shared.and_then(|shared| shared.of(body, course, (window, self.resolution), effort));
        let (bounds, turn) = known.unwrap_or_else(|| course.bounds_around(body, course.state_at(middle).0, spread));
        Some(Sighting { bounds, turn, apart_squared, leeway })
    }
}
