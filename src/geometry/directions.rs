//! Many angles to unit vectors at once, without a branch, so that it runs in vector registers.
//!
//! The polynomials are the sine's and the cosine's series, over a quarter turn.

use std::f64::consts::FRAC_2_PI;

use super::Vec2;

/// Up to here taking off whole quarter turns is exact enough, in rad.
const LARGEST: f64 = 1e4;
/// A quarter turn, as 33 leading bits and the rest.
const QUARTER: [f64; 2] = [1.570_796_326_734_125_6, 6.077_100_506_506_192e-11];
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
const TERMS: usize = 8;

/// As `Vec2::from_angle` of each, to within the last bit or two.
pub fn directions(angles: &[f64]) -> Vec<Vec2> {
    if !angles.iter().fold(true, |all, angle| all & (angle.abs() <= LARGEST)) {
        return angles.iter().map(|&angle| Vec2::from_angle(angle)).collect();
    }
    angles.iter().map(|&angle| direction(angle)).collect()
}

#[inline(always)]
fn direction(angle: f64) -> Vec2 {
    let rounded = angle * FRAC_2_PI + ROUNDER;
    let (quarters, bits) = (rounded - ROUNDER, rounded.to_bits());
    let rest = angle - quarters * QUARTER[0] - quarters * QUARTER[1];
    let square = rest * rest;
    let sum = |terms: [f64; TERMS]| square * terms[1..].iter().fold(terms[0], |sum, term| sum * square + term);
    let (cos, sin) = (1.0 + sum(const { series(0.0) }), rest + rest * sum(const { series(1.0) }));
    // Each quarter turn swaps the two, and turns one sign.
    let swap = (cos.to_bits() ^ sin.to_bits()) & (bits & 1).wrapping_neg();
    let signed = |value: f64, quarters: u64| f64::from_bits(value.to_bits() ^ swap ^ ((quarters & 2) << 62));
    Vec2::new(signed(cos, bits + 1), signed(sin, bits))
}

/// The terms after the first, which has this power. The highest comes first.
const fn series(mut power: f64) -> [f64; TERMS] {
    let (mut terms, mut term, mut index) = ([0.0; TERMS], 1.0, TERMS);
    while index > 0 {
        term /= -(power + 1.0) * (power + 2.0);
        power += 2.0;
        index -= 1;
        terms[index] = term;
    }
    terms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_the_standard_librarys() {
        let mut random = fastrand::Rng::with_seed(1);
        for largest in [1e-3, 7.0, LARGEST, 1e300] {
            let eighths = (-16..=16).map(|eighth| f64::from(eighth) * std::f64::consts::FRAC_PI_4);
            let angles = Vec::from_iter(eighths.chain((0..5000).map(|_| largest * (2.0 * random.f64() - 1.0))));
            for (direction, angle) in directions(&angles).into_iter().zip(angles) {
                assert!(direction.distance(Vec2::new(angle.cos(), angle.sin())) < 4e-16, "{angle}");
            }
        }
    }
}
