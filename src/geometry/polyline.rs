//! Poses by arc length, continued straight past both ends.

use std::{cell::OnceCell, ops::Range};

use super::{Aabb, Body, Effort, Knot, Motion, Moving, Pose, Segment, Sweep, Vec2, lerp};

/// The arc length given to a turn on the spot, so that sweeps by arc length cover it.
const TURN_ON_THE_SPOT: f64 = 1e-6;

pub struct Polyline {
    knots: Vec<Knot>,
    run_length: usize,
    /// The bounds of each run of `run_length` segments.
    runs: OnceCell<Vec<Aabb>>,
}

/// A point, seen from its nearest point on a line.
#[derive(Debug, Clone, Copy)]
pub struct Projection {
    pub arc_length: f64,
    distance_squared: f64,
}

impl Projection {
    pub fn lateral_distance(self) -> f64 {
        self.distance_squared.sqrt()
    }

    fn nearer(self, other: Self) -> Self {
        // A line that passes a place twice is measured to the first pass, whatever the rounding.
        let bias = 1e-12_f64.copysign(self.arc_length - other.arc_length);
        if other.distance_squared < self.distance_squared + bias { other } else { self }
    }
}

impl Polyline {
    /// Through at least one pose, each with its arc length. The first is at 0, and none falls.
    pub fn new(poses: impl Iterator<Item = (f64, Pose)>) -> Self {
        let mut knots: Vec<Knot> = poses.map(|(at, pose)| Knot { at, pose, speed: 1.0 }).collect();
        let needs_mending =
            |[last, next]: &[Knot; 2]| (next.at < last.at + TURN_ON_THE_SPOT) | (next.pose == last.pose);
        if knots.array_windows().any(needs_mending) {
            knots.dedup_by(|next, last| {
                next.at = next.at.max(last.at + TURN_ON_THE_SPOT);
                next.pose == last.pose
            });
        }
        Self { run_length: (knots.len().isqrt() / 2).max(8), knots, runs: OnceCell::new() }
    }

    pub fn length(&self) -> f64 {
        self.motion().last_knot()
    }

    /// Valid from arc length 0 on.
    pub fn motion(&self) -> Motion<'_> {
        Motion { knots: &self.knots, shift: 0.0, tail: self.knots[self.knots.len() - 1].pose.heading, top_speed: 1.0 }
    }

    pub fn pose_at(&self, arc_length: f64) -> Pose {
        if arc_length < 0.0 { self.knots[0].pose.advanced(arc_length) } else { self.motion().pose_at(arc_length) }
    }

    pub fn sweep<'a>(&'a self, body: Body<'a>, from: f64, to: f64) -> Sweep<'a> {
        Sweep { body, motion: self.motion(), from, to }
    }

    pub fn project(&self, point: Vec2, effort: &Effort) -> Projection {
        let runs = self.runs();
        effort.spend((runs.len() + 2 * self.run_length) / 4);
        let mut best = self.project_before_start(point).nearer(self.project_past_end(point));
        let mut nearest = (f64::INFINITY, 0);
        for (run, bounds) in runs.iter().enumerate() {
            let distance = bounds.distance_squared(point);
            if distance < nearest.0 {
                nearest = (distance, run);
            }
        }
        best = project_on(self.run(nearest.1), point, best);
        for (run, bounds) in runs.iter().enumerate() {
            if run != nearest.1 && bounds.distance_squared(point) <= best.distance_squared + 1e-12 {
                effort.spend(self.run_length / 4);
                best = project_on(self.run(run), point, best);
            }
        }
        best
    }

    /// As `project`, but on one pass of a line that may come by the point twice.
    pub fn project_within(&self, point: Vec2, pass: Range<f64>, effort: &Effort) -> Projection {
        let mut best = Projection { arc_length: pass.start.max(0.0), distance_squared: f64::INFINITY };
        if pass.start < 0.0 {
            best = self.project_before_start(point);
        }
        if pass.end > self.length() {
            best = best.nearer(self.project_past_end(point));
        }
        let mut walk = self.motion().walk_from(pass.start);
        let (first, _) = walk.progress(pass.start);
        walk.seek(pass.end.next_down());
        let last = (walk.progress(pass.end).0 + 1).min(self.knots.len() - 1);
        let runs = first / self.run_length..last.div_ceil(self.run_length);
        effort.spend((runs.len() + 2 * self.run_length) / 4);
        let bounds = self.runs();
        let apart = |run: &usize| bounds[*run].distance_squared(point);
        let nearer = |best: (f64, usize), next: (f64, usize)| if next.0 < best.0 { next } else { best };
        let nearest = runs.clone().map(|run| (apart(&run), run)).reduce(nearer).map(|(_, run)| run);
        for run in nearest.into_iter().chain(runs.filter(|run| Some(*run) != nearest)) {
            if apart(&run) <= best.distance_squared + 1e-12 && effort.spend(self.run_length / 4) {
                let (from, to) = (first.max(run * self.run_length), last.min((run + 1) * self.run_length));
                best = project_on(&self.knots[from..=to], point, best);
            }
        }
        best
    }

    /// As `project`, but on the first pass that comes about as near as the nearest does.
    pub fn project_on_first_pass(&self, point: Vec2, effort: &Effort) -> Projection {
        /// Two passes differ by less than this to the side, and by more than this in arc length, in m.
        const AS_NEAR: f64 = 1.0;
        const SHORTEST_LOOP: f64 = 10.0;
        let mut best = self.project(point, effort);
        let near_enough = best.lateral_distance() + AS_NEAR;
        // Between two passes the line leaves the point's surroundings.
        let apart = SHORTEST_LOOP + 2.0 * near_enough;
        while best.arc_length > apart && effort.spend(1) {
            let earlier = self.project_within(point, -SHORTEST_LOOP..best.arc_length - apart, effort);
            let is_earlier = (-SHORTEST_LOOP..best.arc_length - apart).contains(&earlier.arc_length);
            if !is_earlier || earlier.lateral_distance() > near_enough {
                break;
            }
            best = earlier;
        }
        best
    }

    /// The same poses up to `end`, last first: its arc length 0 is this line's `end`.
    pub fn reversed_from(&self, end: f64) -> Self {
        let before = &self.knots[..self.knots.partition_point(|knot| knot.at < end)];
        let poses = before.iter().rev().map(|knot| (end - knot.at, knot.pose));
        Self::new(std::iter::once((0.0, self.pose_at(end))).chain(poses))
    }

    fn project_before_start(&self, point: Vec2) -> Projection {
        project_past(&self.knots[0], point, f64::min)
    }

    fn project_past_end(&self, point: Vec2) -> Projection {
        project_past(&self.knots[self.knots.len() - 1], point, f64::max)
    }

    /// Whether its lateral distance is surely more than `distance`. Much cheaper than projecting.
    pub fn is_clear_of(&self, point: Vec2, distance: f64) -> bool {
        let beside = |knot: &Knot, outward: f64| {
            let local = knot.pose.to_local(point);
            local.y.abs() <= distance && local.x * outward >= -distance
        };
        !beside(&self.knots[0], -1.0)
            && !beside(&self.knots[self.knots.len() - 1], 1.0)
            && !self.runs().iter().any(|run| run.overlaps(Aabb::centred(point, Vec2::new(distance, distance))))
    }

    /// The segments up to `to`, or to the end if that is sooner, that may come into `region`.
    pub fn segments_near(&self, region: Aabb, to: f64) -> impl Iterator<Item = Segment> {
        let runs = self.runs().iter().enumerate().filter(move |(_, bounds)| bounds.overlaps(region));
        let pairs = runs.flat_map(|(run, _)| self.run(run).windows(2)).take_while(move |pair| pair[0].at < to);
        pairs
            .map(move |pair| {
                let whole = Segment::new(pair[0].pose.position, pair[1].pose.position);
                let kept = (to - pair[0].at) / (pair[1].at - pair[0].at);
                if kept < 1.0 { Segment { end: whole.at(kept), ..whole } } else { whole }
            })
            .filter(move |segment| segment.aabb().overlaps(region))
    }

    fn run(&self, run: usize) -> &[Knot] {
        &self.knots[run * self.run_length..self.knots.len().min((run + 1) * self.run_length + 1)]
    }

    fn runs(&self) -> &[Aabb] {
        self.runs.get_or_init(|| {
            let count = (self.knots.len() - 1).div_ceil(self.run_length);
            (0..count).map(|run| Aabb::around(self.run(run).iter().map(|knot| knot.pose.position))).collect()
        })
    }
}

fn project_on(knots: &[Knot], point: Vec2, mut best: Projection) -> Projection {
    for pair in knots.windows(2) {
        let segment = Segment::new(pair[0].pose.position, pair[1].pose.position);
        let fraction = segment.nearest(point);
        let distance_squared = (point - segment.start - segment.span() * fraction).length_squared();
        if distance_squared <= best.distance_squared + 1e-12 {
            best = best.nearer(Projection { arc_length: lerp(pair[0].at, pair[1].at, fraction), distance_squared });
        }
    }
    best
}

/// On the straight continuation from an end, whose side `clamp` chooses.
fn project_past(end: &Knot, point: Vec2, clamp: fn(f64, f64) -> f64) -> Projection {
    let local = end.pose.to_local(point);
    let along = clamp(local.x, 0.0);
    Projection { arc_length: end.at + along, distance_squared: (local.x - along).powi(2) + local.y.powi(2) }
}
