//! The least distance between two moving bodies.

use std::ops::RangeInclusive;

use super::{Body, Effort, Moving, Pose, Rect, Segment, Vec2, greater, lesser, squared_turn_of_chord};

/// How much too large a least distance may be, in m. It is this small so that its moment is right too.
const TOLERANCE: f64 = 2e-4;
const MOST_HALVINGS: u32 = 24;

/// Two bodies at their nearest.
#[derive(Debug, Clone, Copy)]
pub struct Approach {
    pub distance: f64,
    pub at: f64,
}

/// A box and another body, each along its motion.
pub struct Passage<'a, A, B> {
    pub a: (&'a Body<'a>, A),
    pub b: (&'a Body<'a>, B),
    pub effort: &'a Effort,
}

/// One convex part of each body, in that body's frame.
#[derive(Clone, Copy)]
struct Parts {
    a: Rect,
    b: Rect,
}

/// The two parts at one moment.
#[derive(Clone, Copy)]
struct Moment {
    at: f64,
    a: Rect,
    b: Rect,
}

/// A moment with the parts' distance, and the direction in which they are that far apart.
#[derive(Clone, Copy)]
struct Measured {
    moment: Moment,
    distance: f64,
    axis: Vec2,
}

const ORIGIN: Pose = Pose { position: Vec2::ZERO, heading: Vec2::X };

impl<A: Moving + Copy, B: Moving + Copy> Passage<'_, A, B> {
    /// Their nearest approach in `during`, if it is nearer than `below`. Of an outline only the sides count, so a body
    /// that lies wholly inside it is not at distance 0.
    pub fn nearest(&self, during: RangeInclusive<f64>, below: f64) -> Option<Approach> {
        let search = |b: Rect, below| self.nearest_of(Parts { a: self.a.0.rect_at(ORIGIN), b }, &during, below);
        let of_box = search(self.b.0.rect_at(ORIGIN), below)?;
        if self.b.0.is_box() {
            return Some(of_box);
        }
        let corners = self.b.0.corners_at(ORIGIN);
        Segment::ring(&corners).fold(None, |best: Option<Approach>, side| {
            search(side.rect(), best.map_or(below, |it| it.distance)).or(best)
        })
    }

    /// Their distance at one moment.
    pub fn distance_at(&self, at: f64) -> f64 {
        let (mut a, mut b) = (self.a.1, self.b.1);
        a.seek(at);
        b.seek(at);
        self.effort.spend(2);
        if self.b.0.is_box() {
            return Moment { at, a: self.a.0.rect_at(a.pose(at)), b: self.b.0.rect_at(b.pose(at)) }.measured().distance;
        }
        let outline = self.b.0.corners_at(b.pose(at));
        self.effort.spend(outline.len());
        super::polygon::distance(&self.a.0.corners_at(a.pose(at)), &outline)
    }

    /// The gap along any axis is no more than the distance. So one measurement serves until the gap along its axis falls
    /// below the best distance so far, and passing close by costs no more than passing far away.
    fn nearest_of(&self, parts: Parts, during: &RangeInclusive<f64>, below: f64) -> Option<Approach> {
        let (mut a, mut b, mut at, end) = (self.a.1, self.b.1, *during.start(), *during.end());
        let (reach, closing_speed) = (self.a.0.radius() + self.b.0.radius(), a.top_speed() + b.top_speed());
        let mut best = Approach { distance: below, at: f64::NAN };
        'skipping: while at <= end && self.effort.spend(1) {
            a.seek(at);
            b.seek(at);
            let spare = a.position(at).distance(b.position(at)) - reach - best.distance;
            if spare > reach / 4.0 {
                at = greater(at + spare / closing_speed, at.next_up());
                continue;
            }
            let mut last = parts.at(at, &a, &b).measured();
            best.note(&last);
            let (mut before, mut gap) = (last.moment, last.distance);
            while at < end && best.distance > 0.0 && self.effort.spend(1) {
                at = lesser(lesser(a.piece_end(), b.piece_end()), end);
                let next = parts.at(at, &a, &b);
                let mut next_gap = next.gap_along(last.axis);
                if lesser(gap, next_gap) - self.sag(&before, &next) < best.distance - TOLERANCE {
                    let first = if last.moment.at == before.at { last } else { before.measured() };
                    last = next.measured();
                    next_gap = last.distance;
                    best.note(&first);
                    self.halve(&|at| parts.at(at, &a, &b), [first, last], MOST_HALVINGS, &mut best);
                    best.note(&last);
                }
                (before, gap) = (next, next_gap);
                if gap > best.distance + 1.5 * reach && at < end {
                    continue 'skipping;
                }
                a.seek(at);
                b.seek(at);
            }
            break;
        }
        (best.distance < below).then_some(best)
    }

    /// Searches between two moments of one piece, over which the gaps along their axes change nearly linearly.
    fn halve(&self, moment_at: &impl Fn(f64) -> Moment, [from, to]: [Measured; 2], halvings: u32, best: &mut Approach) {
        let (falls_to, rises_from) = (to.moment.gap_along(from.axis), from.moment.gap_along(to.axis));
        let (lead, lag) = (greater(from.distance - rises_from, 0.0), greater(to.distance - falls_to, 0.0));
        let crossing = from.distance + (falls_to - from.distance) * lead / greater(lead + lag, 1e-12);
        let at_ends = lesser(from.distance, to.distance);
        let least = greater(lesser(crossing, at_ends) - self.sag(&from.moment, &to.moment), 0.0);
        if least >= lesser(best.distance, at_ends) - TOLERANCE || halvings == 0 || !self.effort.spend(3) {
            return;
        }
        let middle = moment_at(from.moment.at.midpoint(to.moment.at)).measured();
        best.note(&middle);
        let mut halves = [[from, middle], [middle, to]];
        if to.distance < from.distance {
            halves.reverse();
        }
        halves.into_iter().for_each(|half| self.halve(moment_at, half, halvings - 1, best));
    }

    /// Corners swing on arcs, so a gap may fall this far below the straight line between two moments.
    #[inline]
    fn sag(&self, from: &Moment, to: &Moment) -> f64 {
        let turn =
            |from: &Rect, to: &Rect| squared_turn_of_chord((to.pose.heading - from.pose.heading).length_squared());
        (self.a.0.radius() * turn(&from.a, &to.a) + self.b.0.radius() * turn(&from.b, &to.b)) / 8.0
    }
}

impl Approach {
    #[inline]
    fn note(&mut self, measured: &Measured) {
        if measured.distance < self.distance {
            *self = Self { distance: measured.distance, at: measured.moment.at };
        }
    }
}

impl Parts {
    #[inline]
    fn at(&self, at: f64, a: &impl Moving, b: &impl Moving) -> Moment {
        let placed = |part: &Rect, pose: Pose| Rect {
            pose: Pose {
                position: pose.to_world(part.pose.position),
                heading: part.pose.heading.rotated(pose.heading),
            },
            half: part.half,
        };
        Moment { at, a: placed(&self.a, a.pose(at)), b: placed(&self.b, b.pose(at)) }
    }
}

impl Moment {
    #[inline]
    fn gap_along(&self, axis: Vec2) -> f64 {
        (self.b.pose.position - self.a.pose.position).dot(axis) - self.a.half_along(axis) - self.b.half_along(axis)
    }

    fn measured(self) -> Measured {
        let (gap, side) = self.a.separation(&self.b);
        if gap <= 0.0 {
            return Measured { moment: self, distance: 0.0, axis: side };
        }
        let (onward, back) = (shortest_to_a_corner(&self.a, &self.b), shortest_to_a_corner(&self.b, &self.a));
        let between = if onward.length_squared() <= back.length_squared() { onward } else { -back };
        Measured { moment: self, distance: between.length(), axis: between.unit().unwrap_or(side) }
    }
}

/// From a rectangle to the nearest corner of another.
#[inline]
fn shortest_to_a_corner(from: &Rect, other: &Rect) -> Vec2 {
    let beyond = |value: f64, half: f64| value - greater(lesser(value, half), -half);
    let ways = other.corners().map(|corner| {
        let local = from.pose.to_local(corner);
        Vec2::new(beyond(local.x, from.half.x), beyond(local.y, from.half.y))
    });
    let shorter = |a: Vec2, b: Vec2| if b.length_squared() < a.length_squared() { b } else { a };
    shorter(shorter(ways[0], ways[1]), shorter(ways[2], ways[3])).rotated(from.pose.heading)
}

/// A value that `holds`, within `tolerance` of one that does not, between two such values in either order.
pub fn boundary(mut outside: f64, mut inside: f64, tolerance: f64, mut holds: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..f64::MANTISSA_DIGITS {
        if (inside - outside).abs() <= tolerance {
            break;
        }
        let middle = outside.midpoint(inside);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}
