//! Eight cells of time in a row.

use std::ops::Range;

use crate::{geometry::BATCH, scene::time};

/// A short cell, in s, and how many make a long one.
const SHORT: f64 = 0.1;
const SHORT_IN_LONG: usize = 3;
/// A long slot is followed by the short ones that fill the same time.
const GROUP: usize = 1 + SHORT_IN_LONG;

#[derive(Debug, Clone, Copy)]
pub struct Slot {
    /// Counts from 0, in the order of `until`.
    pub number: usize,
    pub start: f64,
    /// The length of a cell.
    pub step: f64,
}

impl Slot {
    /// The long and the short slots that begin before a time, and the first in any case.
    pub fn until(until: f64) -> impl Iterator<Item = Self> {
        Self::long_until(until).flat_map(move |long| std::iter::once(long).chain(long.short_until(until)))
    }

    #[inline]
    pub(super) fn long_until(until: f64) -> impl Iterator<Item = Self> {
        let step = SHORT * SHORT_IN_LONG as f64;
        let long = move |group: u32| Self {
            number: group as usize * GROUP,
            start: f64::from(group) * step * BATCH as f64,
            step,
        };
        (0..).map(long).take_while(move |slot| slot.begins_before(until))
    }

    /// Those in a long one.
    #[inline]
    pub(super) fn short_until(self, until: f64) -> impl Iterator<Item = Self> {
        let short = move |part: u32| {
            let start = self.start + f64::from(part) * SHORT * BATCH as f64;
            Self { number: self.number + 1 + part as usize, start, step: SHORT }
        };
        (0..SHORT_IN_LONG as u32).map(short).take_while(move |slot| slot.begins_before(until))
    }

    #[inline]
    fn begins_before(&self, until: f64) -> bool {
        self.start == 0.0 || self.start < until - time::SLACK
    }

    #[inline]
    pub fn end(&self) -> f64 {
        self.cell(BATCH - 1).end
    }

    #[inline]
    pub fn cell(&self, index: usize) -> Range<f64> {
        let start = self.start + self.step * f64::from(index as u32);
        start..start + self.step
    }

    /// How many of its cells begin before a time. At least one.
    #[inline]
    pub fn cells_until(&self, until: f64) -> usize {
        (((until - time::SLACK - self.start) / self.step) as u32 as usize + 1).min(BATCH)
    }
}
