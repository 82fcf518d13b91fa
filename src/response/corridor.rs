//! The ground along the ego's line, and which stretch of the line something bars.

use std::{cell::OnceCell, ops::Range};

use crate::{
    checks::Scene,
    geometry::{Aabb, Body, Chords, Column, Effort, LONGEST_TOUCH, Polyline, Pose, Rect, Rects, Touches, Vec2},
};

/// Gaps to what moves are right to this, in m for a car.
const TOLERANCE: f64 = 0.025;

/// For an ego beside its plan it holds both of its ways.
pub(super) struct Corridor<'a> {
    planned: Strand<'a>,
    adrift: Option<Strand<'a>>,
    pub bounds: Aabb,
    effort: &'a Effort,
}

struct Strand<'a> {
    line: &'a Polyline,
    length: f64,
    chords: Chords,
    reversed: OnceCell<Polyline>,
}

impl<'a> Corridor<'a> {
    /// For bodies no larger than the ego's with `margin` all round.
    pub fn new(&Scene { plan, vehicle, effort, .. }: &Scene<'a>, length: f64, margin: f64) -> Self {
        let strand = |line: &'a Polyline, length: f64| {
            let chords = Chords::new(line, &plan.body, length, [TOLERANCE * vehicle.scale, margin], effort);
            Strand { line, length, chords, reversed: OnceCell::new() }
        };
        let adrift = plan.adrift.as_ref().map(|adrift| strand(&adrift.line, length.min(adrift.line.length())));
        let mut corridor = Self { planned: strand(&plan.line, length), adrift, bounds: Aabb::EMPTY, effort };
        let bundles = corridor.strands().flat_map(|strand| &strand.chords.bundles);
        corridor.bounds = bundles.map(|bundle| bundle.bounds.aabb()).fold(Aabb::EMPTY, Aabb::joined);
        corridor
    }

    fn strands(&self) -> impl Iterator<Item = &Strand<'a>> {
        std::iter::once(&self.planned).chain(&self.adrift)
    }

    #[inline]
    pub fn may_touch(&self, rect: &Rect) -> bool {
        let touches = |strand: &Strand| strand.near(rect, 0.0..f64::INFINITY).next().is_some();
        touches(&self.planned) || self.adrift.as_ref().is_some_and(touches)
    }

    #[inline]
    pub fn may_touch_circle(&self, centre: Vec2, radius: f64, limit: f64) -> bool {
        let is_near = |bounds: &Rect| {
            Aabb::centred(Vec2::ZERO, bounds.half).distance_squared(bounds.pose.to_local(centre)) <= radius * radius
        };
        let touches = |strand: &Strand| {
            let mut wanted = strand.chords.bundles.iter().take_while(|bundle| bundle.along.start <= limit);
            self.effort.spend(1 + strand.chords.bundles.len() / 16) && wanted.any(|bundle| is_near(&bundle.bounds))
        };
        touches(&self.planned) || self.adrift.as_ref().is_some_and(touches)
    }

    /// Of the ego, and of the ego with `aside` more to each side. Touches that start after `limit` may be left out.
    pub fn touches(&self, rects: &Rects, aside: f64, limit: f64) -> [Touches; 2] {
        let [bare, wide] = self.planned.chords.touches(rects, aside, limit, self.effort);
        let Some(adrift) = &self.adrift else { return [bare, wide] };
        let [other_bare, other_wide] = adrift.chords.touches(rects, aside, limit, self.effort);
        [bare.joined(other_bare), wide.joined(other_wide)]
    }

    /// Where the ego first touches each. Touches outside `among` may be left out.
    pub fn first_touches(&self, rects: &Rects, among: Range<f64>) -> Column {
        let first = self.planned.chords.first_touches(rects, among.clone(), self.effort);
        let Some(adrift) = &self.adrift else { return first };
        let other = adrift.chords.first_touches(rects, among, self.effort);
        std::array::from_fn(|index| first[index].min(other[index]))
    }

    /// About the planned heading at a distance. `hint` makes a search near the last one quick, and starts as 0.
    #[inline]
    pub fn heading_at(&self, distance: f64, hint: &mut usize) -> Vec2 {
        let [cos, sin] = self.planned.chords.heading_at(distance as f32, hint);
        Vec2::new(cos.into(), sin.into())
    }

    /// The first of some distances at which `ego` touches a body, exactly.
    pub fn first_touch(&self, ego: &Body, (body, pose): (&Body, Pose), among: Range<f64>) -> Option<f64> {
        let bounds = body.rect_at(pose);
        let on_strand = |strand: &Strand| {
            let mut parts = strand.near(&bounds, among.clone());
            parts.find_map(|part| strand.line.sweep(*ego, part.start, part.end).first_touch(body, pose, self.effort))
        };
        self.strands().filter_map(on_strand).reduce(f64::min)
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
        self.strands().filter_map(on_strand).fold(first, f64::max)
    }
}

impl Strand<'_> {
    /// The parts of `among` on which a body may touch `rect`.
    #[inline]
    fn near(&self, rect: &Rect, among: Range<f64>) -> impl Iterator<Item = Range<f64>> {
        let wanted = self.chords.bundles.iter().take_while(move |bundle| bundle.along.start <= among.end);
        let near = wanted.filter(move |bundle| bundle.along.end >= among.start && bundle.bounds.overlaps(rect));
        near.map(move |bundle| bundle.along.start.max(among.start)..bundle.along.end.min(among.end))
    }
}
