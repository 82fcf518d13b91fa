//! Eight rectangles as columns in single precision, to be tested at once in vector registers.
//!
//! The instructions are chosen at run time. None of them fuses or approximates, so all give the same answers.

use fearless_simd::{Simd, f32x8, mask32x8, prelude::*};

use super::{Pose, Rect, Vec2};

pub const BATCH: usize = 8;
pub type Column = [f32; BATCH];

/// Runs a kernel, which must be `#[inline(always)]` throughout, with the widest instructions that the processor has.
macro_rules! vectorised {
    ($simd:pat => $kernel:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $kernel)
    };
}
pub(crate) use vectorised;

#[derive(Debug, Clone, Copy, Default)]
pub struct Rects {
    /// `x` and `y` count from here, which keeps them small.
    pub origin: Vec2,
    pub x: Column,
    pub y: Column,
    pub cos: Column,
    pub sin: Column,
    pub half_length: Column,
    pub half_width: Column,
}

impl Rects {
    pub fn of(rects: [Rect; BATCH]) -> Self {
        let origin = rects[0].pose.position;
        let small = rects.map(|rect| SmallRect::new(&rect, origin));
        Self {
            origin,
            x: small.map(|it| it.x),
            y: small.map(|it| it.y),
            cos: small.map(|it| it.cos),
            sin: small.map(|it| it.sin),
            half_length: small.map(|it| it.half_length),
            half_width: small.map(|it| it.half_width),
        }
    }

    #[inline]
    pub fn rect(&self, index: usize) -> Rect {
        let pair = |x: &Column, y: &Column| Vec2::new(x[index].into(), y[index].into());
        let pose = Pose { position: self.origin + pair(&self.x, &self.y), heading: pair(&self.cos, &self.sin) };
        Rect { pose, half: pair(&self.half_length, &self.half_width) }
    }

    /// With `x` and `y` counted from another origin.
    #[inline(always)]
    pub fn loaded<S: Simd>(&self, simd: S, origin: Vec2) -> Loaded<S> {
        let shift = self.origin - origin;
        Loaded {
            x: f32x8::load_array(simd, self.x) + shift.x as f32,
            y: f32x8::load_array(simd, self.y) + shift.y as f32,
            cos: f32x8::load_array(simd, self.cos),
            sin: f32x8::load_array(simd, self.sin),
            half_length: f32x8::load_array(simd, self.half_length),
            half_width: f32x8::load_array(simd, self.half_width),
        }
    }
}

/// One rectangle in single precision, counted from some origin.
#[derive(Debug, Clone, Copy)]
pub struct SmallRect {
    pub x: f32,
    pub y: f32,
    pub cos: f32,
    pub sin: f32,
    pub half_length: f32,
    pub half_width: f32,
}

impl SmallRect {
    #[inline]
    pub fn new(Rect { pose, half }: &Rect, origin: Vec2) -> Self {
        let place = pose.position - origin;
        Self {
            x: place.x as f32,
            y: place.y as f32,
            cos: pose.heading.x as f32,
            sin: pose.heading.y as f32,
            half_length: half.x as f32,
            half_width: half.y as f32,
        }
    }

    #[inline(always)]
    pub fn loaded<S: Simd>(&self, simd: S) -> Loaded<S> {
        Loaded {
            x: f32x8::splat(simd, self.x),
            y: f32x8::splat(simd, self.y),
            cos: f32x8::splat(simd, self.cos),
            sin: f32x8::splat(simd, self.sin),
            half_length: f32x8::splat(simd, self.half_length),
            half_width: f32x8::splat(simd, self.half_width),
        }
    }
}

/// Rectangles in vector registers.
#[derive(Clone, Copy)]
pub struct Loaded<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub cos: f32x8<S>,
    pub sin: f32x8<S>,
    pub half_length: f32x8<S>,
    pub half_width: f32x8<S>,
}

/// Pairs of rectangles, seen along the length and the width of the first and then of the second.
#[derive(Clone, Copy)]
pub(super) struct Axes<S: Simd> {
    /// From centre to centre, with its sign.
    pub apart: [f32x8<S>; 4],
    /// They overlap if they are no farther apart than this on every axis.
    pub reach: [f32x8<S>; 4],
    /// Of the angle between them, without sign.
    pub cos: f32x8<S>,
    pub sin: f32x8<S>,
}

impl<S: Simd> Loaded<S> {
    #[inline(always)]
    pub(super) fn axes(&self, other: &Self) -> Axes<S> {
        let (x, y) = (other.x - self.x, other.y - self.y);
        let cos = (self.cos * other.cos + self.sin * other.sin).abs();
        let sin = (self.cos * other.sin - self.sin * other.cos).abs();
        let apart = [
            x * self.cos + y * self.sin,
            y * self.cos - x * self.sin,
            x * other.cos + y * other.sin,
            y * other.cos - x * other.sin,
        ];
        let reach = [
            self.half_length + other.half_length * cos + other.half_width * sin,
            self.half_width + other.half_length * sin + other.half_width * cos,
            other.half_length + self.half_length * cos + self.half_width * sin,
            other.half_width + self.half_length * sin + self.half_width * cos,
        ];
        Axes { apart, reach, cos, sin }
    }

    #[inline(always)]
    pub fn overlaps(&self, other: &Self) -> mask32x8<S> {
        let Axes { apart: [a, b, c, d], reach, .. } = self.axes(other);
        (a.abs() - reach[0]).max(b.abs() - reach[1]).max((c.abs() - reach[2]).max(d.abs() - reach[3])).simd_le(0.0)
    }
}
