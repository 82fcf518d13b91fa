//! The middle of a strip, by arc length.

use geo::{LineString, Simplify};

use super::Strip;
use crate::geometry::{Effort, Segment, Vec2};

/// Points that change the line by less than this are dropped, in m.
const TOLERANCE: f64 = 0.02;
/// Simplifying takes quadratic time at worst, so it goes by stretches of this many points.
const STRETCH: usize = 64;

/// At least one point, and none twice in a row.
#[derive(Debug, Clone)]
pub struct CentreLine {
    pub points: Vec<Vec2>,
    pub arc_lengths: Vec<f64>,
}

impl CentreLine {
    /// Halfway between the places that are equally far through the two bounds. Also returns the strip's mean width.
    pub(super) fn of(strip: &Strip) -> (Self, f64) {
        let bounds = strip.bounds().map(|bound| Self::through(bound.to_vec()));
        let shares = bounds.iter().flat_map(|bound| bound.arc_lengths.iter().map(|at| at / bound.length().max(1e-9)));
        let mut shares: Vec<f64> = shares.collect();
        shares.sort_by(f64::total_cmp);
        shares.dedup_by(|next, kept| *next - *kept < 1e-9);
        let rungs = shares.iter().map(|share| bounds.each_ref().map(|bound| bound.point_at(share * bound.length())));
        let (middles, widths): (Vec<_>, Vec<_>) = rungs.map(|[a, b]| (a.lerp(b, 0.5), a.distance(b))).unzip();
        let mut points = vec![middles[0]];
        for first in (0..middles.len()).step_by(STRETCH) {
            let stretch = &middles[first..middles.len().min(first + STRETCH + 1)];
            let line = LineString::from_iter(stretch.iter().map(|point| (point.x, point.y)));
            points.extend(line.simplify(TOLERANCE).coords().map(|point| Vec2::new(point.x, point.y)));
        }
        points.dedup_by(|next, kept| kept.distance(*next) < 1e-6);
        (Self::through(points), widths.iter().sum::<f64>() / widths.len() as f64)
    }

    fn through(points: Vec<Vec2>) -> Self {
        let mut arc_lengths = vec![0.0];
        for segment in Segment::chain(&points) {
            arc_lengths.push(arc_lengths[arc_lengths.len() - 1] + segment.span().length());
        }
        Self { points, arc_lengths }
    }

    pub(super) fn reversed(&self) -> Self {
        Self::through(self.points.iter().rev().copied().collect())
    }

    pub fn length(&self) -> f64 {
        self.arc_lengths[self.arc_lengths.len() - 1]
    }

    pub fn segment(&self, number: usize) -> Segment {
        Segment::new(self.points[number], self.points[number + 1])
    }

    /// Held to its ends.
    pub fn point_at(&self, arc_length: f64) -> Vec2 {
        let next = self.arc_lengths.partition_point(|&at| at < arc_length).min(self.points.len() - 1);
        if next == 0 {
            return self.points[0];
        }
        let (from, to) = (self.arc_lengths[next - 1], self.arc_lengths[next]);
        self.segment(next - 1).at(((arc_length - from) / (to - from)).min(1.0))
    }

    /// Its direction where it is nearest to `point`. A line of one point has none, which is the zero vector.
    pub fn direction_near(&self, point: Vec2, effort: &Effort) -> Vec2 {
        const BASE: f64 = 0.1;
        effort.spend(self.points.len() / 2);
        let place = self.project(point);
        (self.point_at(place + BASE) - self.point_at(place - BASE)).unit().unwrap_or(Vec2::ZERO)
    }

    /// The arc length of its point that is nearest to `point`.
    pub(super) fn project(&self, point: Vec2) -> f64 {
        let apart = |number: &usize| self.segment(*number).distance_squared(point);
        let nearest = (0..self.points.len() - 1).min_by(|a, b| apart(a).total_cmp(&apart(b)));
        nearest.map_or(0.0, |number| {
            let segment = self.segment(number);
            self.arc_lengths[number] + segment.nearest(point) * segment.span().length()
        })
    }
}
