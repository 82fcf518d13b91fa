//! How sharply a plan bends, with noise in its points left out.

use super::{Plan, noise};
use crate::geometry::{Vec2, greater};

/// Points nearer than this share of the vehicle's length are one, and a bend is measured over this share to each side.
const SAME_POINT: f64 = 0.01;
const LEAST_BASE: f64 = 0.4;
/// What noise may add to a curvature, in 1/m, and to a lateral acceleration, in m/s².
const CURVATURE_ERROR: f64 = 0.004;
const ACCELERATION_ERROR: f64 = 0.2;
/// Three deviations of the second difference of white noise.
const PEAK_PER_DEVIATION: f64 = 7.35;
/// More than this is no noise but the plan's own shape, in m.
const MOST_NOISE: f64 = 0.1;

/// The plan at one of its points.
#[derive(Debug, Clone, Copy)]
pub struct Curve {
    pub arc_length: f64,
    pub speed: f64,
    /// Without sign.
    pub curvature: f64,
    /// The bend may begin this much sooner.
    pub base: f64,
}

impl Plan {
    /// The curvature at each point is that of the circle through it and a point on each side. The noisier the points,
    /// the farther off those two are, and the more neighbours each is averaged with. The ends take the nearest value.
    pub fn curves(&self) -> Vec<Curve> {
        let (mut points, mut curves) = (Vec::<Vec2>::new(), Vec::new());
        for (knot, &arc_length) in self.knots.iter().zip(&self.arc_lengths) {
            let point = knot.pose.position - self.knots[0].pose.position;
            if points.last().is_none_or(|last| last.distance(point) > SAME_POINT * self.body.length()) {
                points.push(point);
                curves.push(Curve { arc_length, speed: knot.speed, curvature: 0.0, base: 0.0 });
            }
        }
        let length = curves[curves.len() - 1].arc_length;
        let spacing = length / points.len() as f64;
        let top_speed = curves.iter().map(|curve| curve.speed).fold(0.0, greater);
        let for_noise = base_for_noise(&points, spacing, top_speed).min(length / 4.0);
        let base = greater(for_noise, LEAST_BASE * self.body.length());
        let neighbours = ((for_noise / spacing / 2.0) as usize).min(points.len() / 8);
        // The ego's place lies on a chord between two points, inside the bend.
        let skipped = usize::from(self.passed > 0.0 && points.len() > 3);
        let smooth = means(&points[skipped..], neighbours);
        let first = skipped + neighbours;
        let measured = &mut curves[first..first + smooth.len()];
        let base = base.min((measured[measured.len() - 1].arc_length - measured[0].arc_length) / 2.5);
        let (mut before, mut after, mut known) = (0, 0, None);
        for index in 0..smooth.len() {
            let here = measured[index].arc_length;
            while before + 1 < index && measured[before + 1].arc_length <= here - base {
                before += 1;
            }
            while after < smooth.len() && (after <= index || measured[after].arc_length < here + base) {
                after += 1;
            }
            if after < smooth.len() && before < index && measured[before].arc_length <= here - base {
                measured[index].curvature = through(smooth[before], smooth[index], smooth[after]);
                known = Some((known.map_or(first + index, |(start, _)| start), first + index));
            }
        }
        if let Some((start, end)) = known {
            for index in 0..curves.len() {
                curves[index] = Curve { curvature: curves[index.clamp(start, end)].curvature, base, ..curves[index] };
            }
        }
        curves
    }
}

fn base_for_noise(points: &[Vec2], spacing: f64, speed: f64) -> f64 {
    let offset = |&[a, b, c]: &[Vec2; 3]| (c - a).unit().map_or(0.0, |chord| chord.cross(b - a));
    let deviation = noise::deviation(&points.array_windows().map(offset).collect::<Vec<_>>()).min(MOST_NOISE);
    let allowed = CURVATURE_ERROR.min(ACCELERATION_ERROR / (speed * speed));
    // The error falls with the base's square, and with the root of the number of points in it.
    (PEAK_PER_DEVIATION * deviation * spacing.sqrt() / allowed).powf(0.4)
}

/// Of each point that has so many neighbours on both sides.
fn means(points: &[Vec2], neighbours: usize) -> Vec<Vec2> {
    let count = 2 * neighbours + 1;
    let mut sums = vec![Vec2::ZERO];
    points.iter().for_each(|&point| sums.push(sums[sums.len() - 1] + point));
    sums.iter().zip(&sums[count..]).map(|(&before, &after)| (after - before) * (1.0 / count as f64)).collect()
}

fn through(a: Vec2, b: Vec2, c: Vec2) -> f64 {
    2.0 * (b - a).cross(c - b).abs() / greater(a.distance(b) * b.distance(c) * c.distance(a), 1e-12)
}
