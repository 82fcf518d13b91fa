//! The ground along the ego's line, and which stretch of the line something bars.

use std::{cell::OnceCell, ops::Range};

use crate::{
    broad_phase::Whereabouts,
    geometry::{Aabb, Body, Effort, Extent, Polyline, Pose, Rect, Vec2},
    scene::Plan,
};

/// Bounds that are wider than the body by more than this share of its width are loose.
const LOOSE: f64 = 0.5;
/// In a bend the ego touches one thing for up to this many times the sum of both radii.
const LONGEST_TOUCH: f64 = 2.6;

/// For an ego beside its plan it holds both of its ways.
pub(super) struct Corridor<'a> {
    strands: Vec<Strand<'a>>,
    pub bounds: Aabb,
    effort: &'a Effort,
}

struct Strand<'a> {
    line: &'a Polyline,
    length: f64,
    /// Parts of the line, each with a rectangle around the widest body on it.
    stretches: Vec<(Range<f64>, Rect)>,
    reversed: OnceCell<Polyline>,
}

impl<'a> Corridor<'a> {
    /// For bodies no larger than the ego's with `margin` all round.
    pub fn new(plan: &'a Plan, length: f64, margin: f64, effort: &'a Effort) -> Self {
        let widest = plan.body.grown(Extent::all_round(margin));
        let strand = |line: &'a Polyline, length: f64| {
            let mut stretches = Vec::new();
            split(line, &widest, 0.0..length, effort, &mut stretches);
            Strand { line, length, stretches, reversed: OnceCell::new() }
        };
        let adrift = plan.adrift.iter().map(|adrift| strand(&adrift.line, length.min(adrift.line.length())));
        let strands: Vec<Strand> = std::iter::once(strand(&plan.line, length)).chain(adrift).collect();
        let bounds = strands.iter().flat_map(|strand| &strand.stretches).map(|(_, bounds)| bounds.aabb());
        Self { bounds: bounds.fold(Aabb::EMPTY, Aabb::joined), strands, effort }
    }

    /// A circle around all of it.
    pub fn whereabouts(&self) -> Whereabouts {
        let pose = Pose { position: self.bounds.centre(), heading: Vec2::X };
        Whereabouts { pose, travel: self.bounds.half().length(), turn: std::f64::consts::PI }
    }

    #[inline]
    pub fn may_touch(&self, rect: &Rect, limit: f64) -> bool {
        self.strands.iter().any(|strand| strand.near(rect, 0.0..limit).next().is_some())
    }

    /// The first of some distances at which `ego` touches a body.
    pub fn first_touch(&self, ego: &Body, (body, pose): (&Body, Pose), among: Range<f64>) -> Option<f64> {
        let bounds = body.rect_at(pose);
        let on_strand = |strand: &Strand| {
            let mut parts = strand.near(&bounds, among.clone());
            parts.find_map(|part| strand.line.sweep(*ego, part.start, part.end).first_touch(body, pose, self.effort))
        };
        self.strands.iter().filter_map(on_strand).reduce(f64::min)
    }

    /// Where `ego` is clear again of a body that it first touches at `first`.
    pub fn last_touch(&self, ego: &Body, (body, pose): (&Body, Pose), first: f64) -> f64 {
        let latest = first + LONGEST_TOUCH * (ego.radius() + body.radius());
        let on_strand = |strand: &Strand| {
            let latest = strand.near(&body.rect_at(pose), first..latest).last()?.end;
            let reversed = strand.reversed.get_or_init(|| strand.line.reversed_from(strand.length));
            let back = reversed.sweep(*ego, (strand.length - latest).max(0.0), strand.length - first);
            back.first_touch(body, pose, self.effort).map(|back| strand.length - back)
        };
        self.strands.iter().filter_map(on_strand).fold(first, f64::max)
    }
}

impl Strand<'_> {
    /// The parts of `among` on which a body may touch `rect`.
    #[inline]
    fn near(&self, rect: &Rect, among: Range<f64>) -> impl Iterator<Item = Range<f64>> {
        let wanted = self.stretches.iter().take_while(move |(part, _)| part.start <= among.end);
        let near = wanted.filter(move |(part, bounds)| part.end >= among.start && bounds.overlaps(rect));
        near.map(move |(part, _)| part.start.max(among.start)..part.end.min(among.end))
    }
}

/// Halves a bend until its bounds are tight, or it is no longer than half the body.
fn split(line: &Polyline, body: &Body<'static>, part: Range<f64>, effort: &Effort, into: &mut Vec<(Range<f64>, Rect)>) {
    /// Keeping a stretch counts as this much, since every later search goes through them all.
    const STEPS_PER_STRETCH: usize = 32;
    const SHORTEST_SHARE: f64 = 1.0 / 32.0;
    let bounds = line.sweep(*body, part.start, part.end).bounds(effort);
    let is_loose = 2.0 * bounds.half.y > (1.0 + LOOSE) * body.width();
    let shortest = (body.length() / 2.0).max(SHORTEST_SHARE * part.end);
    if is_loose && part.end - part.start > shortest && effort.spend(STEPS_PER_STRETCH) {
        let middle = part.start.midpoint(part.end);
        split(line, body, part.start..middle, effort, into);
        split(line, body, middle..part.end, effort, into);
    } else {
        into.push((part, bounds));
    }
}
