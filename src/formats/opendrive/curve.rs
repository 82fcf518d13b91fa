//! The five kinds of curve that a reference line is made of, each from the origin along +x and by arc length.

use std::ops::{Add, Mul};

use geo::Coord;

use super::cubic::Cubic;
use crate::formats::{
    error::{ReadError, Result},
    limits::Budget,
    lines::{direction, length},
    xml::Element,
};

/// A spiral is integrated in steps that turn by at most this, in rad.
const TURN_IN_A_STEP: f64 = 0.5;
/// About 80 full turns, in rad.
const MAX_TURN: f64 = 500.0;
const STEPS_OF_A_CUBIC: usize = 32;

pub enum Curve {
    /// With curvature 0, a line.
    Arc { curvature: f64 },
    /// `knots` are its points at every `step` of arc length.
    Spiral { heading: Cubic, step: f64, knots: Vec<Coord> },
    /// Its parameter is the arc length.
    Natural(Parametric),
    /// `lengths` are its arc lengths at every `step` of the parameter, and `stretch` is its length over the stated one.
    Measured { path: Parametric, step: f64, lengths: Vec<f64>, stretch: f64 },
}

impl Curve {
    /// Reads the child of a `<geometry>` that is `extent` long.
    pub fn read(geometry: &Element, extent: f64, size: &mut Budget) -> Result<Self> {
        for element in &geometry.children {
            return match element.name {
                "line" => Ok(Self::Arc { curvature: 0.0 }),
                "arc" => Ok(Self::Arc { curvature: curvature(element, "curvature", extent)? }),
                "spiral" => Self::spiral(element, extent, size),
                "poly3" => {
                    let path =
                        Parametric { u: Cubic([0.0, 1.0, 0.0, 0.0]), v: Cubic::read(element, ["a", "b", "c", "d"])? };
                    Self::measured(path, extent, None, size)
                }
                "paramPoly3" => Self::param_poly3(element, extent, size),
                _ => continue,
            };
        }
        Err(ReadError::at(geometry.line, "<geometry> has no line, arc, spiral, poly3 or paramPoly3"))
    }

    fn spiral(element: &Element, extent: f64, size: &mut Budget) -> Result<Self> {
        let (start, end) = (curvature(element, "curvStart", extent)?, curvature(element, "curvEnd", extent)?);
        let heading = Cubic([0.0, start, (end - start) / extent / 2.0, 0.0]);
        let steps = (start.abs().max(end.abs()) * extent / TURN_IN_A_STEP) as usize + 1;
        size.spend(steps)?;
        let step = extent / steps as f64;
        Ok(Self::Spiral { heading, step, knots: running_integral(|s| direction(heading.at(s)), step, steps) })
    }

    fn param_poly3(element: &Element, extent: f64, size: &mut Budget) -> Result<Self> {
        let (u, v) = (Cubic::read(element, ["aU", "bU", "cU", "dU"])?, Cubic::read(element, ["aV", "bV", "cV", "dV"])?);
        let path = Parametric { u, v };
        let misfit = |end| (integral(|p| path.speed(p), 0.0, end) - extent).abs();
        // Files that leave the range out mean either.
        let is_natural =
            element.attribute("pRange").map_or(misfit(extent) < misfit(1.0), |_| element.has("pRange", "arcLength"));
        if is_natural { Ok(Self::Natural(path)) } else { Self::measured(path, 1.0, Some(extent), size) }
    }

    /// With `fitted_to`, the parameter reaches `end` after exactly that distance.
    fn measured(path: Parametric, end: f64, fitted_to: Option<f64>, size: &mut Budget) -> Result<Self> {
        size.spend(STEPS_OF_A_CUBIC / 2)?;
        let step = end / STEPS_OF_A_CUBIC as f64;
        let lengths = running_integral(|p| path.speed(p), step, STEPS_OF_A_CUBIC);
        let stretch = fitted_to.map_or(1.0, |extent| lengths[STEPS_OF_A_CUBIC] / extent);
        Ok(Self::Measured { path, step, lengths, stretch })
    }

    /// The point and the heading after the distance `s`.
    pub fn pose(&self, s: f64) -> (Coord, f64) {
        match self {
            Self::Arc { curvature } => {
                let half_turn = curvature * s / 2.0;
                let chord = if half_turn == 0.0 { s } else { s * half_turn.sin() / half_turn };
                (direction(half_turn) * chord, 2.0 * half_turn)
            }
            Self::Spiral { heading, step, knots } => {
                let knot = ((s / step) as usize).min(knots.len() - 1);
                (knots[knot] + integral(|s| direction(heading.at(s)), knot as f64 * step, s), heading.at(s))
            }
            Self::Natural(path) => path.pose(s),
            Self::Measured { path, step, lengths, stretch } => path.pose(path.parameter(s * stretch, *step, lengths)),
        }
    }
}

fn curvature(element: &Element, name: &str, extent: f64) -> Result<f64> {
    match element.number(name)? {
        curvature if curvature.abs() * extent <= MAX_TURN => Ok(curvature),
        curvature => {
            Err(ReadError::at(element.line, format_args!("{name} {curvature:?} turns by more than {MAX_TURN} rad")))
        }
    }
}

#[derive(Clone, Copy)]
pub struct Parametric {
    u: Cubic,
    v: Cubic,
}

impl Parametric {
    fn tangent(self, p: f64) -> Coord {
        Coord { x: self.u.slope(p), y: self.v.slope(p) }
    }

    fn speed(self, p: f64) -> f64 {
        length(self.tangent(p))
    }

    fn pose(self, p: f64) -> (Coord, f64) {
        // A Bézier curve with a doubled control point stands still at that end.
        let inside = if self.speed(p) > 1e-6 { p } else { (p - 1e-4).abs() };
        let tangent = self.tangent(inside);
        (Coord { x: self.u.at(p), y: self.v.at(p) }, tangent.y.atan2(tangent.x))
    }

    /// The parameter at arc length `s`: from the table, then refined by Newton's method.
    fn parameter(self, s: f64, step: f64, lengths: &[f64]) -> f64 {
        let knot = lengths.partition_point(|length| *length <= s).clamp(1, lengths.len() - 1) - 1;
        let (from, rest) = (knot as f64 * step, s - lengths[knot]);
        let within_step = |p: f64| p.max(from).min(from + step);
        let guess = within_step(from + step * rest / (lengths[knot + 1] - lengths[knot]));
        (0..3).fold(guess, |p, _| {
            within_step(p - (integral(|p| self.speed(p), from, p) - rest) / self.speed(p).max(1e-6))
        })
    }
}

/// Gauss-Legendre quadrature on five points.
fn integral<T: Default + Add<Output = T> + Mul<f64, Output = T>>(function: impl Fn(f64) -> T, from: f64, to: f64) -> T {
    const NODES_AND_WEIGHTS: [(f64, f64); 5] = [
        (-0.906_179_845_938_664, 0.236_926_885_056_189),
        (-0.538_469_310_105_683, 0.478_628_670_499_366),
        (0.0, 0.568_888_888_888_889),
        (0.538_469_310_105_683, 0.478_628_670_499_366),
        (0.906_179_845_938_664, 0.236_926_885_056_189),
    ];
    let half = (to - from) / 2.0;
    let terms = NODES_AND_WEIGHTS.iter().map(|(node, weight)| function(from + half * (1.0 + node)) * (weight * half));
    terms.fold(T::default(), Add::add)
}

/// The integral from 0 to each of 0, `step`, …, `steps` × `step`.
fn running_integral<T>(function: impl Fn(f64) -> T, step: f64, steps: usize) -> Vec<T>
where
    T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>,
{
    let mut sums = vec![T::default()];
    for index in 0..steps {
        sums.push(sums[index] + integral(&function, index as f64 * step, (index + 1) as f64 * step));
    }
    sums
}
