//! The first moment at which two moving bodies overlap.

use std::{f64::consts::FRAC_PI_2, ops::RangeInclusive};

use super::{Body, Effort, Knot, Moving, Pose, Vec2, greater, lesser, squared_turn_of_chord};

/// The deepest overlap that may be stepped over, in m, along a separating axis and without one.
const SLACK_ALONG_AXIS: f64 = 0.002;
const SLACK_WITHOUT_AXIS: f64 = 0.01;

/// The least parameter in `during`, which must be finite, at which the two bodies overlap.
///
/// This is conservative advancement: measure the gap, then skip as far as the two cannot close it. A gap is never
/// reported, and no overlap deeper than 1 cm is missed, however fast they move. The gap is followed along its own
/// axis, so passing close by costs no more than passing far away.
pub fn first_contact<B: Moving>(
    (a, mut a_motion): (&Body, impl Moving),
    (b, mut b_motion): (&Body, B),
    during: RangeInclusive<f64>,
    effort: &Effort,
) -> Option<f64> {
    let (mut at, end) = during.into_inner();
    let reach = a.radius() + b.radius();
    let closing_speed = a_motion.top_speed() + b_motion.top_speed();
    while at <= end && effort.spend(1) {
        a_motion.seek(at);
        b_motion.seek(at);
        let between_circles = a_motion.position(at).distance(b_motion.position(at)) - reach;
        if between_circles > reach / 4.0 {
            at = greater(at + between_circles / closing_speed, at.next_up());
            continue;
        }
        let mut poses = (a_motion.pose(at), b_motion.pose(at));
        let gap = a.gap(poses.0, b, poses.1, effort);
        let mut distance = gap.distance;
        if distance <= 0.0 {
            return Some(at);
        }
        if let Some(axis) = gap.axis.filter(|_| B::STANDS_STILL) {
            let (knots, shift) = a_motion.knots_ahead();
            if let Some((passed, left)) = pass_knots(a, poses.0, knots, (axis, distance), end + shift, effort) {
                (at, poses.0, distance) = (greater(passed.at - shift, at), passed.pose, left);
                a_motion.seek(at);
            }
        }
        loop {
            if at >= end || !effort.spend(1) {
                return None;
            }
            let until = lesser(lesser(a_motion.piece_end(), b_motion.piece_end()), end);
            let next = (a_motion.pose(until), b_motion.pose(until));
            let piece = Piece { a, b, from: poses, to: next };
            let (left, most_lost, slack) = match gap.axis {
                Some(axis) => {
                    let left = piece.final_gap_along(axis);
                    (left, distance - left + piece.bulge(), SLACK_ALONG_AXIS)
                }
                None => {
                    let travel = piece.relative_travel();
                    (distance - travel, travel, SLACK_WITHOUT_AXIS)
                }
            };
            if most_lost > distance + slack {
                at = greater(at + (until - at) * (distance + slack) / most_lost, at.next_up());
                break;
            }
            (at, poses, distance) = (until, next, left);
            if distance <= 0.0 || distance > 2.0 * reach {
                break;
            }
            a_motion.seek(at);
            b_motion.seek(at);
        }
    }
    None
}

/// The last of `knots`, up to `end`, that a body comes to without closing a gap to something still, and the gap left.
/// This is the same test as for any piece, pared down: most of a long sweep's knots go through here.
#[inline]
fn pass_knots<'a>(
    body: &Body,
    start: Pose,
    knots: &'a [Knot],
    (axis, gap): (Vec2, f64),
    end: f64,
    effort: &Effort,
) -> Option<(&'a Knot, f64)> {
    let reach =
        |pose: Pose| (pose.position - start.position).dot(axis) + body.reach_along(axis.unrotated(pose.heading));
    let limit = reach(start) + gap;
    let (mut passed, mut left, mut heading) = (0, gap, start.heading);
    for knot in knots {
        let next = limit - reach(knot.pose);
        if (knot.at > end) | (lesser(left, next) <= bulge(body, knot.pose.heading - heading) / 4.0) {
            break;
        }
        (passed, left, heading) = (passed + 1, next, knot.pose.heading);
    }
    effort.spend(passed / 4);
    Some((knots[..passed].last()?, left))
}

/// Corners swing on arcs, so over a piece a gap may at first shrink faster than linearly, by radius · turn² / 2. It
/// falls below the straight line between its ends by a quarter of that at the most.
#[inline]
fn bulge(body: &Body, chord: Vec2) -> f64 {
    body.radius() * squared_turn_of_chord(chord.length_squared()) / 2.0
}

/// A stretch over which both bodies move and turn evenly.
struct Piece<'a> {
    a: &'a Body<'a>,
    b: &'a Body<'a>,
    from: (Pose, Pose),
    to: (Pose, Pose),
}

impl Piece<'_> {
    #[inline]
    fn final_gap_along(&self, axis: Vec2) -> f64 {
        let (a, b) = (self.a.rect_at(self.to.0), self.b.rect_at(self.to.1));
        (b.pose.position - a.pose.position).dot(axis) - a.half_along(axis) - b.half_along(axis)
    }

    #[inline]
    fn bulge(&self) -> f64 {
        let (a, b) = self.chords();
        bulge(self.a, a) + bulge(self.b, b)
    }

    /// The farthest that any point of one moves against the other.
    fn relative_travel(&self) -> f64 {
        let (a, b) = self.chords();
        (self.to.0.position - self.from.0.position).distance(self.to.1.position - self.from.1.position)
            + FRAC_PI_2 * (self.a.radius() * a.length() + self.b.radius() * b.length())
    }

    #[inline]
    fn chords(&self) -> (Vec2, Vec2) {
        (self.to.0.heading - self.from.0.heading, self.to.1.heading - self.from.1.heading)
    }
}
