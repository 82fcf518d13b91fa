//! A body's way along a line, cut into chords along which its gaps to anything near change evenly.
//!
//! On such a chord, the stretch on which the body touches a rectangle follows from the gaps at the two ends, with no
//! search. A straight line is one chord, however many points it has.

use std::ops::Range;

use super::{Body, Effort, Knot, Polyline, Pose, Rect, Vec2, rects::SmallRect};

/// A bundle has no more chords, and strays from a straight line by no more than this share of the body's width.
const MOST_IN_A_BUNDLE: usize = 4;
const LOOSE: f64 = 0.5;
/// Keeping a chord counts as this much, which bounds their memory.
const STEPS_PER_CHORD: usize = 8;

pub struct Chords {
    pub origin: Vec2,
    pub(super) radius: f64,
    /// At least two.
    pub(super) ends: Vec<End>,
    pub bundles: Vec<Bundle>,
}

/// The body at the end of a chord.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub at: f32,
    pub body: SmallRect,
}

/// Some chords in a row.
pub struct Bundle {
    pub along: Range<f64>,
    /// Around the body on all of them, with its margin.
    pub bounds: Rect,
    pub(super) small_bounds: SmallRect,
    /// Along the axis of the bounds, the body with its margin is between its arc length plus each of these.
    pub(super) rear: f32,
    pub(super) front: f32,
    pub(super) ends: Range<usize>,
}

impl Chords {
    /// Of `line` as far as `length`. Gaps are right to about `tolerance`, and the bundles hold `margin` all round.
    pub fn new(line: &Polyline, body: &Body, length: f64, [tolerance, margin]: [f64; 2], effort: &Effort) -> Self {
        // A turn also swings the axes along which a neighbour of about the body's size is measured.
        let knots = cut(line, length, 1.5 * body.radius(), tolerance, effort);
        let origin = knots[0].pose.position;
        let end = |knot: &Knot| End { at: knot.at as f32, body: SmallRect::new(&body.rect_at(knot.pose), origin) };
        let room = margin + 2.0 * tolerance;
        let widest = body.grown(super::Extent::all_round(room));
        let (mut bundles, mut first) = (Vec::with_capacity(knots.len() / 2), 0);
        while first + 1 < knots.len() {
            let is_tight = |last: &&Knot| {
                let turn = last.pose.heading.distance(knots[first].pose.heading);
                turn * (last.at - knots[first].at) < LOOSE * body.width()
            };
            let last = first + 1 + knots[first + 2..].iter().take(MOST_IN_A_BUNDLE - 1).take_while(is_tight).count();
            let bounds = widest.bounds_through(knots[first].pose, &knots[first + 1..last], knots[last].pose);
            let (along, small_bounds) = (knots[first].at..knots[last].at, SmallRect::new(&bounds, origin));
            let lag = |knot: &Knot| bounds.pose.to_local(knot.pose.position).x - knot.at;
            let (rear, front) = (lag(&knots[last]) - widest.radius(), lag(&knots[first]) + widest.radius());
            bundles.push(Bundle {
                along,
                bounds,
                small_bounds,
                rear: rear as f32,
                front: front as f32,
                ends: first..last + 1,
            });
            first = last;
        }
        Self { origin, radius: body.radius(), ends: knots.iter().map(end).collect(), bundles }
    }

    /// About the body's heading at an arc length. `chord` is where to look first, and is left where it was found.
    #[inline]
    pub fn heading_at(&self, at: f32, chord: &mut usize) -> [f32; 2] {
        while *chord > 0 && self.ends[*chord].at > at {
            *chord -= 1;
        }
        while *chord + 2 < self.ends.len() && self.ends[*chord + 1].at < at {
            *chord += 1;
        }
        let (from, to) = (&self.ends[*chord], &self.ends[*chord + 1]);
        let share = ((at - from.at) / (to.at - from.at + 1e-9)).clamp(0.0, 1.0);
        [from.body.cos + (to.body.cos - from.body.cos) * share, from.body.sin + (to.body.sin - from.body.sin) * share]
    }
}

/// Douglas and Peucker's method, on the points of a body that reaches `radius`.
fn cut(line: &Polyline, length: f64, radius: f64, tolerance: f64, effort: &Effort) -> Vec<Knot> {
    let knot = |at: f64, pose: Pose| Knot { at, pose, speed: 1.0 };
    let (first, between, last) = line.motion().between(0.0, length);
    let mut kept = Vec::with_capacity(32);
    let mut from = knot(0.0, first);
    // Each is the end of a chord still to be judged, with the knots before it.
    let mut open = Vec::with_capacity(16);
    open.push((between, knot(length, last)));
    kept.push(from);
    while let Some((between, to)) = open.pop() {
        let (worst, straying) = farthest_from_chord(&from, between, &to, radius);
        let turn = from.pose.heading.distance(to.pose.heading);
        let bulge = (to.at - from.at + radius * turn) * turn / 8.0;
        if straying.max(bulge) <= tolerance || !effort.spend(STEPS_PER_CHORD + between.len() / 8) {
            kept.push(to);
            from = to;
        } else if straying > tolerance / 2.0 {
            open.extend([(&between[worst + 1..], to), (&between[..worst], between[worst])]);
        } else {
            let at = from.at.midpoint(to.at);
            let (before, after) = between.split_at(between.partition_point(|knot| knot.at < at));
            let pose = if between.is_empty() { from.pose.lerp(to.pose, 0.5) } else { line.pose_at(at) };
            open.extend([(after, to), (before, knot(at, pose))]);
        }
    }
    kept
}

/// The knot at which the body is farthest from where an even motion would have it, and about how far.
fn farthest_from_chord(from: &Knot, between: &[Knot], to: &Knot, radius: f64) -> (usize, f64) {
    let per_metre = 1.0 / (to.at - from.at).max(1e-12);
    let step = (to.pose.position - from.pose.position) * per_metre;
    let turn = (to.pose.heading - from.pose.heading) * per_metre;
    let mut worst = (0, 0.0);
    for (index, knot) in between.iter().enumerate() {
        let aside = knot.pose.position - from.pose.position - step * (knot.at - from.at);
        let askew = knot.pose.heading - from.pose.heading - turn * (knot.at - from.at);
        let squared = aside.length_squared() + radius * radius * askew.length_squared();
        if squared > worst.1 {
            worst = (index, squared);
        }
    }
    (worst.0, worst.1.sqrt())
}
