//! Lines, thinned and rounded to what the eye can tell apart.

use geo::{Coord, LineString, Simplify};

use crate::proto;

/// How far a drawn line may be from the true one, in m. The checks themselves are right to 5 cm.
const TOLERANCE: f64 = 0.02;
/// Thinning recurses, and is quadratic at worst, so long lines are thinned piece by piece.
const PIECE: usize = 256;

pub(super) fn points(x: &[f64], y: &[f64]) -> Vec<Coord> {
    x.iter().zip(y).map(|(&x, &y)| Coord { x, y }).collect()
}

pub(crate) fn points_of(line: &Option<proto::Line>) -> Vec<Coord> {
    line.as_ref().map_or_else(Vec::new, |line| points(&line.x, &line.y))
}

/// The indices of the points that give a line its shape, in order.
pub(super) fn corners(points: &[Coord]) -> Vec<usize> {
    let of_piece = |(number, piece): (usize, &[Coord])| {
        let kept = match piece.len() {
            ..=4 => (0..piece.len()).collect(),
            _ => LineString::new(piece.to_vec()).simplify_idx(TOLERANCE),
        };
        kept.into_iter().map(move |index| number * PIECE + index)
    };
    points.chunks(PIECE).enumerate().flat_map(of_piece).collect()
}

pub(super) fn thinned(points: &[Coord]) -> Vec<Coord> {
    corners(points).into_iter().map(|index| points[index]).collect()
}

/// Whole centimetres as x, y, x, y: the first point itself, then each step. Small numbers deflate well.
pub(super) fn steps(points: &[Coord]) -> Vec<i64> {
    let mut last = [0_i64; 2];
    let step = |point: &Coord| {
        let here = [point.x, point.y].map(|metres| (metres * 100.0).round() as i64);
        let step = [here[0].saturating_sub(last[0]), here[1].saturating_sub(last[1])];
        last = here;
        step
    };
    points.iter().flat_map(step).collect()
}

/// `value` to `decimals` places, so that it prints short.
pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_ends_and_the_corner() {
        let line = points(&[0.0, 1.0, 2.0, 3.0, 3.0, 3.0], &[0.0, 0.01, 0.0, 0.0, 1.0, 2.0]);
        assert_eq!(corners(&line), [0, 3, 5]);
    }

    #[test]
    fn steps_do_not_pile_up_rounding_errors() {
        let line = points(&[1e7, 1e7 + 0.004, 1e7 + 0.008, 1e7 + 0.012], &[-1.0; 4]);
        assert_eq!(steps(&line), [1_000_000_000, -100, 0, 0, 1, 0, 0, 0]);
    }
}
