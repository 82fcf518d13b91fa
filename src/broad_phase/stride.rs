//! Eight short times in a row of an object's motion, and the ground that it covers in each.

use std::ops::Range;

use crate::{
    geometry::{BATCH, Body, Column, Rects, Vec2, lesser},
    scene::Course,
};

/// Times are this long, in s. After the first span they are `SHORT_IN_LONG` times as long, unless the object turns.
const SHORT: f64 = 0.1;
const SHORT_IN_LONG: usize = 3;
const SPAN: f64 = SHORT * (SHORT_IN_LONG * BATCH) as f64;
/// It turns if a corner swings by this share of its width within a long time.
const SWING: f64 = 0.1;

pub struct Stride {
    from: f64,
    step: f64,
    until: f64,
    /// Each has the object's middle heading, and holds its travel. Corners that swing are in the next.
    pub grounds: Rects,
    velocity: [Column; 2],
    /// The most that its heading changes in one of the times, as a squared chord.
    turn: f32,
}

impl Stride {
    /// How many of its times begin before the end.
    pub fn len(&self) -> usize {
        ((((self.until - self.from) / self.step) - 1e-6) as usize + 1).min(BATCH)
    }

    #[inline]
    pub fn during(&self, index: usize) -> Range<f64> {
        let start = self.from + self.step * index as f64;
        start..lesser(start + self.step, self.until)
    }

    pub fn end(&self) -> f64 {
        self.during(BATCH - 1).end
    }

    /// The mean, in one of its times.
    #[inline]
    pub fn velocity(&self, index: usize) -> Vec2 {
        Vec2::new(self.velocity[0][index].into(), self.velocity[1][index].into())
    }

    pub fn heading(&self, index: usize) -> Vec2 {
        Vec2::new(self.grounds.cos[index].into(), self.grounds.sin[index].into())
    }

    fn new(body: &Body, course: &Course, from: f64, step: f64, until: f64) -> Self {
        let poses = course.poses_at::<{ BATCH + 1 }>(from, step, until);
        let (origin, rect) = (poses[0].position, body.rect_at(poses[0]));
        let [mut x, mut y, mut cos, mut sin] = [[0.0_f32; BATCH + 1]; 4];
        for (index, pose) in poses.iter().enumerate() {
            let centre = body.rect_at(*pose).pose.position - origin;
            (x[index], y[index]) = (centre.x as f32, centre.y as f32);
            (cos[index], sin[index]) = (pose.heading.x as f32, pose.heading.y as f32);
        }
        let mut grounds = Rects { origin, ..Rects::default() };
        let (mut velocity, mut turn) = ([[0.0; BATCH]; 2], [0.0_f32; BATCH]);
        for index in 0..BATCH {
            let (east, north) = (x[index + 1] - x[index], y[index + 1] - y[index]);
            let (both_cos, both_sin) = (cos[index] + cos[index + 1], sin[index] + sin[index + 1]);
            let squared = both_cos * both_cos + both_sin * both_sin;
            let scale = 1.0 / (squared + 1e-12).sqrt();
            let (cos, sin) = (both_cos * scale, both_sin * scale);
            (grounds.x[index], grounds.y[index]) = (x[index] + east / 2.0, y[index] + north / 2.0);
            (grounds.cos[index], grounds.sin[index]) = (cos, sin);
            grounds.half_length[index] = rect.half.x as f32 + (east * cos + north * sin).abs() / 2.0;
            grounds.half_width[index] = rect.half.y as f32 + (north * cos - east * sin).abs() / 2.0;
            let left = (until - from) as f32 - step as f32 * index as f32;
            let rate = 1.0 / left.clamp(1e-6, step as f32);
            (velocity[0][index], velocity[1][index]) = (east * rate, north * rate);
            turn[index] = 4.0 - squared;
        }
        Self { from, step, until, grounds, velocity, turn: turn.into_iter().fold(0.0, f32::max) }
    }
}

/// Hands `found` the strides up to `until`, in order, while it returns true. It skips those for which `may_matter` is
/// false of a circle that holds the object, and of the time at which they end.
#[inline]
pub fn strides(
    (body, course): (&Body, &Course),
    until: f64,
    may_matter: impl Fn(Vec2, f64, f64) -> bool,
    mut found: impl FnMut(&Stride) -> bool,
) {
    let matters = |from: f64, length: f64| {
        let to = lesser(from + length, until);
        let radius = body.radius() + course.path.speeds.end * (to - from) / 2.0;
        may_matter(course.position_at(from.midpoint(to)), radius, to)
    };
    let begins = |from: &f64| *from == 0.0 || *from < until - 1e-6;
    for span in (0..).map(|number| f64::from(number) * SPAN).take_while(begins).filter(|span| matters(*span, SPAN)) {
        if span > 0.0 {
            let long = Stride::new(body, course, span, SHORT * SHORT_IN_LONG as f64, until);
            if f64::from(long.turn) * body.radius().powi(2) <= (SWING * body.width()).powi(2) {
                if found(&long) {
                    continue;
                }
                return;
            }
        }
        let length = SHORT * BATCH as f64;
        let parts = (0..SHORT_IN_LONG).map(|part| span + part as f64 * length).take_while(begins);
        if !parts
            .filter(|from| matters(*from, length))
            .all(|from| found(&Stride::new(body, course, from, SHORT, until)))
        {
            return;
        }
    }
}
