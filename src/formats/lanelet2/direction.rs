//! Turns a lanelet's bounds, each stored either way round, into the driving direction.

use geo::{Coord, Distance, Euclidean, Intersects, Line, Vector2DOps};

use crate::formats::lines::length;

/// Afterwards both bounds run the way in which `left` lies to the left. Each has two points or more.
///
/// As in the Lanelet2 library, each bound is judged by the side on which the other's middle lies. That fails where the
/// bounds touch or cross, and there the lanelet's whole outline decides.
pub fn orient(left: &mut [Coord], right: &mut [Coord]) {
    let (right_of_left, left_of_right) = (-side(left, middle(right)), side(right, middle(left)));
    if right_of_left < 0.0 {
        left.reverse();
    }
    if left_of_right < 0.0 {
        right.reverse();
    }
    if right_of_left.abs().min(left_of_right.abs()) < 1e-6 || is_twisted(left, right) {
        orient_by_outline(left, right);
    }
}

fn last(points: &[Coord]) -> Coord {
    points[points.len() - 1]
}

fn middle(points: &[Coord]) -> Coord {
    if let [first, second] = *points { (first + second) / 2.0 } else { points[points.len() / 2] }
}

/// How far `point` lies to the left of the nearest segment of `bound`.
fn side(bound: &[Coord], point: Coord) -> f64 {
    let judged = bound.array_windows().filter(|[from, to]| from != to).map(|&[from, to]| {
        let offset = (to - from).wedge_product(point - from) / length(to - from);
        (Euclidean.distance(point, &Line::new(from, to)), offset)
    });
    // Of two segments that meet at the nearest corner, the one that the point lies more squarely beside is right.
    let nearest = judged.reduce(|best, next| {
        let tied = (next.0 - best.0).abs() < 1e-9;
        if (tied && next.1.abs() > best.1.abs()) || (!tied && next.0 < best.0) { next } else { best }
    });
    nearest.map_or(0.0, |(_, offset)| offset)
}

/// Whether the edge across the start crosses the edge across the end.
fn is_twisted(left: &[Coord], right: &[Coord]) -> bool {
    Line::new(left[0], right[0]).intersects(&Line::new(last(left), last(right)))
}

fn orient_by_outline(left: &mut [Coord], right: &mut [Coord]) {
    let alongside = length(left[0] - right[0]) + length(last(left) - last(right));
    let opposed = length(left[0] - last(right)) + length(last(left) - right[0]);
    if opposed < alongside - 1e-9 {
        right.reverse();
    }
    let outline: Vec<_> = right.iter().chain(left.iter().rev()).map(|&point| point - right[0]).collect();
    if outline.array_windows().map(|[from, to]| from.wedge_product(*to)).sum::<f64>() < 0.0 {
        left.reverse();
        right.reverse();
    }
}
