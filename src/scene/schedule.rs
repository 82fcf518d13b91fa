//! Where the ego is when, while its plan is being put together.

use super::{Waypoint, time};
use crate::geometry::{Knot, Pose, lerp};

/// At least one knot, each with its arc length. Times rise strictly.
#[derive(Clone)]
pub(super) struct Schedule {
    pub knots: Vec<Knot>,
    pub arc_lengths: Vec<f64>,
}

impl Schedule {
    pub fn new(place: &Waypoint, ahead: &[Waypoint], reversing: bool) -> Self {
        let knot = |point: &Waypoint| Knot {
            at: point.time - place.time,
            pose: point.pose.turned_about_if(reversing),
            speed: point.velocity.abs(),
        };
        let points = std::iter::once(place).chain(ahead);
        let mut knots: Vec<Knot> = points.clone().map(knot).collect();
        // As `push` does, but no knot waits for the one before unless it has to be moved.
        for next in 1..knots.len() {
            if knots[next].at - knots[next - 1].at <= 2.0 * time::SLACK {
                knots[next].at = knots[next].at.max(just_after(knots[next - 1].at));
            }
        }
        Self { knots, arc_lengths: points.map(|point| point.along - place.along).collect() }
    }

    pub fn with_capacity(knots: usize) -> Self {
        Self { knots: Vec::with_capacity(knots), arc_lengths: Vec::with_capacity(knots) }
    }

    /// Two knots at one time are a jump. It gets a moment, so that nothing slips through it.
    #[inline]
    pub fn push(&mut self, arc_length: f64, time: f64, pose: Pose, speed: f64) {
        let earliest = self.knots.last().map_or(0.0, |last| just_after(last.at));
        self.knots.push(Knot { at: time.max(earliest), pose, speed });
        self.arc_lengths.push(arc_length);
    }

    pub fn length(&self) -> f64 {
        self.arc_lengths[self.arc_lengths.len() - 1]
    }

    pub fn last(&self) -> Knot {
        self.knots[self.knots.len() - 1]
    }

    pub fn truncate(&mut self, knots: usize) {
        self.knots.truncate(knots);
        self.arc_lengths.truncate(knots);
    }

    /// The same motion, with knots in between where they are over a `parts`th of `length` apart, as far as `length`.
    pub fn refined(&self, length: f64, parts: u32) -> Self {
        let spacing = length / f64::from(parts);
        let mut refined = Self::with_capacity(self.knots.len() + parts as usize);
        refined.push(0.0, 0.0, self.knots[0].pose, self.knots[0].speed);
        for ([from, to], &[start, end]) in self.knots.array_windows().zip(self.arc_lengths.array_windows()) {
            let between = (1..=parts).map(|part| start + spacing * f64::from(part));
            for along in between.take_while(|&along| along < end - spacing / 4.0 && along < length + spacing) {
                let share = (along - start) / (end - start);
                let (time, speed) = (lerp(from.at, to.at, share), lerp(from.speed, to.speed, share));
                refined.push(along, time, from.pose.lerp(to.pose, share), speed);
            }
            refined.push(end, to.at, to.pose, to.speed);
        }
        refined
    }
}

fn just_after(time: f64) -> f64 {
    (time + time::SLACK).max(time.next_up())
}
