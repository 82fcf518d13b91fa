//! The ground that a moving body covers in each cell of a slot.

use std::ops::Range;

use fearless_simd::{Simd, f32x8, prelude::*};

use super::Slot;
use crate::geometry::{BATCH, Body, Column, Loaded, Motion, Moving, Rects, Vec2, greater, lesser, vectorised};

/// Covers the rounding in single precision: in m, and in rad.
const SLACK: f64 = 2e-3;
const SLACK_OF_TURN: f64 = 2e-5;

#[derive(Clone)]
pub struct Stride {
    pub slot: Slot,
    /// The motion is held from this time on.
    until: f64,
    /// Each has the body's middle heading, and holds its straight travel. See `bounds` for all that it covers.
    pub grounds: Rects,
    velocity: [Column; 2],
    /// The body's heading is never farther than this from that of its ground, as a chord.
    pub turn: f32,
    /// How far the body may stand out of its ground, along and across.
    overhang: [f32; 2],
    pub speeds: Range<f64>,
}

/// A body's centre and heading at the start of each cell, and at the end of the last.
#[derive(Default)]
struct Borders {
    origin: Vec2,
    x: [f32; BATCH + 1],
    y: [f32; BATCH + 1],
    cos: [f32; BATCH + 1],
    sin: [f32; BATCH + 1],
    /// How many of the motion's knots it has come to.
    knots: [usize; BATCH + 1],
}

impl Stride {
    pub fn new(body: &Body, motion: Motion, slot: Slot, until: f64) -> Self {
        let borders = Borders::new(body, motion, slot, until);
        let mut stride = vectorised!(simd => Self::between(simd, body, &borders, slot, until));
        stride.take_in_knots(body, motion, &borders.knots);
        stride
    }

    /// How many of its cells begin before a time.
    #[inline]
    pub fn cells_until(&self, until: f64) -> usize {
        self.slot.cells_until(lesser(until, self.until))
    }

    #[inline]
    pub fn during(&self, index: usize) -> Range<f64> {
        let Range { start, end } = self.slot.cell(index);
        start..lesser(end, self.until)
    }

    /// The mean, in one of its cells.
    #[inline]
    pub fn velocity(&self, index: usize) -> Vec2 {
        Vec2::new(self.velocity[0][index].into(), self.velocity[1][index].into())
    }

    #[inline]
    pub fn heading(&self, index: usize) -> Vec2 {
        Vec2::new(self.grounds.cos[index].into(), self.grounds.sin[index].into())
    }

    /// Rectangles that hold the body throughout each cell, counted from `origin`.
    #[inline(always)]
    pub fn bounds<S: Simd>(&self, simd: S, origin: Vec2) -> Loaded<S> {
        let (grounds, [along, across]) = (self.grounds.loaded(simd, origin), self.overhang);
        Loaded { half_length: grounds.half_length + along, half_width: grounds.half_width + across, ..grounds }
    }

    /// As if the body went straight from border to border.
    #[inline(always)]
    fn between<S: Simd>(simd: S, body: &Body, borders: &Borders, slot: Slot, until: f64) -> Self {
        let ([x, next_x], [y, next_y]) = (both_ends(simd, &borders.x), both_ends(simd, &borders.y));
        let ([first_cos, last_cos], [first_sin, last_sin]) =
            (both_ends(simd, &borders.cos), both_ends(simd, &borders.sin));
        let (east, north) = (next_x - x, next_y - y);
        let (both_cos, both_sin) = (first_cos + last_cos, first_sin + last_sin);
        let length = (both_cos * both_cos + both_sin * both_sin).sqrt();
        // Opposite headings have no middle.
        let has_middle = length.simd_gt(0.1);
        let (cos, sin) =
            (has_middle.select(both_cos / length, first_cos), has_middle.select(both_sin / length, first_sin));
        let (turn_cos, turn_sin) = (last_cos - cos, last_sin - sin);
        let numbers = f32x8::load_array(simd, std::array::from_fn(|index| index as f32));
        let durations = (numbers * -slot.step as f32 + (until - slot.start) as f32).min(slot.step as f32).max(1e-6);
        let grounds = Rects {
            origin: borders.origin,
            x: (x + east * 0.5).to_array(),
            y: (y + north * 0.5).to_array(),
            cos: cos.to_array(),
            sin: sin.to_array(),
            half_length: (((east * cos + north * sin).abs() + body.length() as f32) * 0.5).to_array(),
            half_width: (((north * cos - east * sin).abs() + body.width() as f32) * 0.5).to_array(),
        };
        let velocity = [(east / durations).to_array(), (north / durations).to_array()];
        let turn = (turn_cos * turn_cos + turn_sin * turn_sin).reduce_max().sqrt();
        Self { slot, until, grounds, velocity, turn, overhang: [0.0; 2], speeds: 0.0..0.0 }
    }

    /// Allows for what the motion does within the cells.
    fn take_in_knots(&mut self, body: &Body, motion: Motion, passed: &[usize; BATCH + 1]) {
        let (grounds, half) = (&self.grounds, Vec2::new(body.length(), body.width()) * 0.5);
        let (mut squared_turn, mut outside) = (f64::from(self.turn).powi(2), Vec2::ZERO);
        for (index, [first, last]) in passed.array_windows().enumerate() {
            for knot in &motion.knots[*first..*last] {
                let ground = grounds.rect(index);
                let centre = ground.pose.to_local(body.rect_at(knot.pose).pose.position);
                outside.x = greater(outside.x, centre.x.abs() + half.x - ground.half.x);
                outside.y = greater(outside.y, centre.y.abs() + half.y - ground.half.y);
                squared_turn = greater(squared_turn, (knot.pose.heading - ground.pose.heading).length_squared());
            }
        }
        // A wide turn may go round by the far side.
        let turn = if squared_turn < 1.9 { squared_turn.sqrt() + SLACK_OF_TURN } else { 2.0 };
        // The centre swings about the reference point, and the corners about the centre.
        let (bulge, sine) = (body.radius() * turn * turn + SLACK, lesser(turn, 1.0));
        self.overhang = [(outside.x + bulge + half.y * sine) as f32, (outside.y + bulge + half.x * sine) as f32];
        self.turn = turn as f32;
        let speeds = motion.knots[passed[0] - 1..motion.knots.len().min(passed[BATCH] + 1)].iter().map(|it| it.speed);
        let onward = (passed[BATCH] == motion.knots.len()).then(|| motion.tail.length());
        let widened = |all: Range<f64>, speed: f64| lesser(all.start, speed)..greater(all.end, speed);
        self.speeds = speeds.chain(onward).fold(f64::INFINITY..0.0, widened);
    }
}

impl Borders {
    #[inline]
    fn new(body: &Body, motion: Motion, slot: Slot, until: f64) -> Self {
        let (mut borders, mut walk) = (Self::default(), motion.walk());
        for index in 0..=BATCH {
            let time = lesser(slot.cell(index).start, until);
            walk.seek(time);
            let centre = body.rect_at(walk.pose(time)).pose;
            if index == 0 {
                borders.origin = centre.position;
            }
            let place = centre.position - borders.origin;
            (borders.x[index], borders.y[index]) = (place.x as f32, place.y as f32);
            (borders.cos[index], borders.sin[index]) = (centre.heading.x as f32, centre.heading.y as f32);
            borders.knots[index] = motion.knots.len() - walk.knots_ahead().0.len();
        }
        borders
    }
}

/// At the start and at the end of each cell.
#[inline(always)]
fn both_ends<S: Simd>(simd: S, borders: &[f32; BATCH + 1]) -> [f32x8<S>; 2] {
    [f32x8::from_slice(simd, &borders[..BATCH]), f32x8::from_slice(simd, &borders[1..])]
}
