//! The edge of a surface grown by a margin.
//!
//! A footprint that starts on the grown surface leaves it exactly when it touches this edge. The edge is made of every
//! strip's sides moved outward, with arcs around the corners, less whatever another strip covers. The margin is a
//! parameter, and a run sees little of a city, so each patch's part is worked out when it is first needed.

use std::{f64::consts::PI, ops::Range, sync::Arc};

use super::{Surface, rim_cache::Pieces, surface::Patch};
use crate::geometry::{Aabb, Effort, Rect, Segment, Vec2};

/// How far the edge may be from the true one, in m. It is also the least margin, which closes hairline seams.
const TOLERANCE: f64 = 0.004;
const SHORTEST_PIECE: f64 = 1e-4;

pub struct Rim<'a> {
    surface: &'a Surface,
    margin: f64,
    by_patch: Arc<Pieces>,
}

impl Surface {
    pub fn rim(&self, margin: f64) -> Rim<'_> {
        let margin = margin.max(1.5 * TOLERANCE);
        Rim { surface: self, margin, by_patch: self.rims.pieces(margin, self.patches.len()) }
    }
}

impl Rim<'_> {
    /// Whether `point` is inside it.
    pub fn encloses(&self, point: Vec2, effort: &Effort) -> bool {
        self.surface.covers(point, self.margin, effort)
    }

    /// Visits each piece that overlaps `region`, as a rectangle of no width.
    pub fn visit(&self, region: &Rect, effort: &Effort, mut visitor: impl FnMut(&Rect)) {
        self.surface.visit(region.aabb().grown(self.margin), effort, |number, patch| {
            let known = &self.by_patch[number];
            if known.get().is_none() {
                let pieces = self.pieces_of(patch, effort);
                if effort.is_spent() {
                    return;
                }
                known.get_or_init(|| pieces);
            }
            known.get().into_iter().flatten().filter(|piece| piece.overlaps(region)).for_each(&mut visitor);
        });
    }

    fn pieces_of(&self, patch: &Patch, effort: &Effort) -> Box<[Rect]> {
        let (surface, reach) = (self.surface, self.margin - TOLERANCE);
        let (mut triangles, mut sides) = (Vec::new(), Vec::new());
        surface.visit(patch.bounds.grown(2.0 * self.margin), effort, |_, near| {
            triangles.extend(surface.triangles(near).map(|corners| (Aabb::around(corners), corners)));
            sides.extend(surface.sides(near).map(|(side, _)| (side.aabb().grown(reach), side)));
        });
        let moved = surface.sides(patch).flat_map(|(side, onward)| moved_outward(side, onward, self.margin));
        let affordable = moved.take_while(|_| effort.spend(1 + (triangles.len() + sides.len()) / 4));
        let pieces = affordable.flat_map(|piece| {
            let bounds = piece.aabb();
            let inside = triangles.iter().filter(|it| it.0.overlaps(bounds)).filter_map(|it| piece.part_inside(&it.1));
            let near = sides.iter().filter(|it| it.0.overlaps(bounds)).filter_map(|it| piece.part_near(it.1, reach));
            remainder(piece, inside.chain(near).collect())
        });
        pieces.map(Segment::rect).collect()
    }
}

/// A side moved to its right by `margin`, and the arc around its end if the ring turns left there.
fn moved_outward(side: Segment, onward: Vec2, margin: f64) -> Vec<Segment> {
    let out = -side.span().unit().unwrap_or(Vec2::X).left() * margin;
    let turn = side.span().angle_to(onward);
    let turn = if turn < -PI + 1e-6 { PI } else { turn.max(0.0) };
    // Chords that sag by half the tolerance are not covered by their own corner.
    let chords = (turn / (2.0 * (1.0 - TOLERANCE / 2.0 / margin).acos())).ceil().max(1.0);
    let arc = (0..=chords as usize).map(|chord| side.end + out.rotated(Vec2::from_angle(turn * chord as f64 / chords)));
    let mut points: Vec<Vec2> = std::iter::once(side.start + out).chain(arc).collect();
    // The side itself can bridge the arc of a slight bend, which halves the pieces along a curve.
    if margin * turn * turn < TOLERANCE && turn < 0.5 && chords == 1.0 {
        points.remove(1);
    }
    Segment::chain(&points).collect()
}

/// What is left of `whole` without the `covered` fractions.
fn remainder(whole: Segment, mut covered: Vec<Range<f64>>) -> Vec<Segment> {
    covered.sort_by(|a, b| a.start.total_cmp(&b.start));
    covered.push(1.0..1.0);
    let (shortest, mut reached) = (SHORTEST_PIECE / whole.span().length(), 0.0_f64);
    let gaps = covered.into_iter().filter_map(|part| {
        let gap = (part.start - reached > shortest).then(|| Segment::new(whole.at(reached), whole.at(part.start)));
        reached = reached.max(part.end);
        gap
    });
    gaps.collect()
}
