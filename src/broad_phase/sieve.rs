//! Which objects a candidate may touch, told for all of them at once.
//!
//! For each stretch of time it keeps a box around each object, as columns in single precision and in a frame that lies
//! along the first candidate. The columns are worked out once for all candidates, and compared in vector registers.

use std::cell::OnceCell;

use crate::{
    geometry::{Aabb, Body, Effort, Knot, Pose},
    scene::Course,
};

/// Covers the rounding in the bounds, in m.
const SLACK: f64 = 1e-3;
/// The length of a stretch, in s.
const STRETCH: f64 = 0.5;
const LANES: usize = 8;
/// More boxes would take over 4 MB.
const MOST_BOXES: usize = 250_000;

pub struct Sieve<'a> {
    movers: Vec<(Body<'a>, Course<'a>)>,
    frame: OnceCell<Pose>,
    stretches: Vec<OnceCell<Vec<Boxes>>>,
}

/// The least x and y of some boxes, and their greatest x and y with the sign turned.
#[derive(Clone, Copy)]
struct Boxes([[f32; LANES]; 4]);

impl<'a> Sieve<'a> {
    /// `None` if it would be too large.
    pub fn new(movers: Vec<(Body<'a>, Course<'a>)>, horizon: f64) -> Option<Self> {
        let stretches = (horizon / STRETCH) as usize + 1;
        let fits = stretches.saturating_mul(movers.len().max(LANES)) <= MOST_BOXES;
        fits.then(|| Self { movers, frame: OnceCell::new(), stretches: vec![OnceCell::new(); stretches] })
    }

    /// The numbers of all courses that may touch `body` by the time `until`, which is within the horizon. The body stands
    /// after its last knot.
    pub fn near(&self, body: &Body, knots: &[Knot], until: f64, effort: &Effort) -> Vec<usize> {
        let frame = *self.frame.get_or_init(|| knots[0].pose);
        let mut hits = vec![[0_u32; LANES]; self.movers.len().div_ceil(LANES)];
        let mut first = 0;
        for (number, stretch) in self.stretches.iter().enumerate().take((until / STRETCH) as usize + 1) {
            let (from, to) = (number as f64 * STRETCH, (number + 1) as f64 * STRETCH);
            first += knots[first + 1..].iter().take_while(|knot| knot.at <= from).count();
            let last = (first + knots[first..].iter().take_while(|knot| knot.at < to).count()).min(knots.len() - 1);
            if !effort.spend(1 + (last - first + hits.len()) / 4) {
                break;
            }
            let Aabb { min, max } = body.rough_bounds(frame, &knots[first..=last]);
            let limits = [max.x, max.y, -min.x, -min.y].map(above);
            for (Boxes(sides), hits) in stretch.get_or_init(|| self.boxes(frame, from, effort)).iter().zip(&mut hits) {
                for (lane, hit) in hits.iter_mut().enumerate() {
                    let reaches = |side: usize| sides[side][lane] <= limits[side];
                    *hit |= u32::from(reaches(0) & reaches(1) & reaches(2) & reaches(3));
                }
            }
        }
        let near = self.movers.iter().zip(hits.as_flattened()).filter(|(_, hit)| **hit != 0);
        near.map(|((_, course), _)| course.number).collect()
    }

    #[cold]
    fn boxes(&self, frame: Pose, from: f64, effort: &Effort) -> Vec<Boxes> {
        let mut all = vec![Boxes([[f32::INFINITY; LANES]; 4]); self.movers.len().div_ceil(LANES)];
        for (index, (body, course)) in self.movers.iter().enumerate() {
            let Aabb { min, max } = course.sweep(*body, from, from + STRETCH).bounds(effort).aabb_in(frame);
            for (column, side) in all[index / LANES].0.iter_mut().zip([min.x, min.y, -max.x, -max.y]) {
                column[index % LANES] = -above(-side);
            }
        }
        all
    }
}

/// Above `value`, whatever the rounding.
#[inline]
fn above(value: f64) -> f32 {
    (value + SLACK + value.abs() * f64::from(f32::EPSILON)) as f32
}
