//! Seeded random shapes and motions, for tests.

use std::f64::consts::PI;

use fastrand::Rng;

use super::{Body, Extent, Knot, Motion, Pose, Vec2, lerp};

pub fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    lerp(low, high, random.f64())
}

pub fn any_pose(random: &mut Rng, reach: f64) -> [f64; 3] {
    [between(random, -reach, reach), between(random, -reach, reach), between(random, -PI, PI)]
}

pub fn any_box(random: &mut Rng) -> Body<'static> {
    let [front, rear, left, right] = [4.0, 2.0, 1.2, 1.2].map(|most| between(random, 0.2, most));
    Body::of_extent(Extent { front, rear, left, right })
}

/// Poses one unit of the parameter apart, with the plain interpolation of angles that the fast one must match.
pub struct Wander {
    pub poses: Vec<[f64; 3]>,
    pub knots: Vec<Knot>,
}

impl Wander {
    pub fn new(random: &mut Rng) -> Self {
        let (turn, stride) = ([0.0, 0.15, 2.5][random.usize(..3)], between(random, 0.0, 8.0));
        let mut poses = vec![any_pose(random, 7.0)];
        for step in 0..3 {
            let [x, y, yaw] = poses[step];
            poses.push([x + stride * yaw.cos(), y + stride * yaw.sin(), yaw + between(random, -turn, turn)]);
        }
        let knot =
            |(&[x, y, yaw], at): (&[f64; 3], u32)| Knot { at: at.into(), pose: Pose::new(x, y, yaw), speed: 0.0 };
        Self { knots: poses.iter().zip(0..).map(knot).collect(), poses }
    }

    pub fn motion(&self) -> Motion<'_> {
        let top_speed = self.knots[0].pose.position.distance(self.knots[1].pose.position) + 1e-9;
        Motion { knots: &self.knots, shift: 0.0, tail: Vec2::ZERO, top_speed }
    }

    pub fn pose_at(&self, at: f64) -> [f64; 3] {
        let piece = (at as usize).min(2);
        [0, 1, 2].map(|it| lerp(self.poses[piece][it], self.poses[piece + 1][it], at - piece as f64))
    }
}
