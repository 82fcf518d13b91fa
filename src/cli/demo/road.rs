//! Lines of straights and arcs, and the lanes along them.

use crate::proto;

/// A line that goes on straight past both of its ends.
#[derive(Clone)]
pub(super) struct Road {
    start: proto::Pose,
    /// The length and the curvature of each piece.
    pieces: Vec<(f64, f64)>,
}

impl Road {
    pub(super) fn from(x: f64, y: f64, degrees: f64) -> Self {
        Self { start: proto::Pose { x, y, yaw: degrees.to_radians() }, pieces: Vec::new() }
    }

    pub(super) fn straight(mut self, length: f64) -> Self {
        self.pieces.push((length, 0.0));
        self
    }

    /// To the left for positive `degrees`.
    pub(super) fn bend(mut self, radius: f64, degrees: f64) -> Self {
        self.pieces.push((radius * degrees.to_radians().abs(), degrees.signum() / radius));
        self
    }

    /// The pose `distance` along the line and `left` beside it.
    pub(super) fn at(&self, distance: f64, left: f64) -> proto::Pose {
        let (mut pose, mut remaining) = (self.start, distance);
        for &(length, curvature) in &self.pieces {
            let part = remaining.clamp(0.0, length);
            pose = advanced(pose, part, curvature);
            remaining -= part;
        }
        let proto::Pose { x, y, yaw } = advanced(pose, remaining, 0.0);
        proto::Pose { x: x - left * yaw.sin(), y: y + left * yaw.cos(), yaw }
    }

    /// The line `left` beside this one, with a point each metre, from one distance to another.
    pub(super) fn line(&self, from: f64, to: f64, left: f64) -> Option<proto::Line> {
        let steps = (to - from).abs().ceil();
        let poses = (0..=steps as u32).map(|step| self.at(from + (to - from) * f64::from(step) / steps, left));
        let (x, y) = poses.map(|pose| (pose.x, pose.y)).unzip();
        Some(proto::Line { x, y })
    }

    /// A lane along this line, and an oncoming one on its left.
    pub(super) fn two_way(&self, name: &str, from: f64, to: f64, width: f64) -> [proto::Lanelet; 2] {
        let lane = |id: String, from, to, right| proto::Lanelet {
            id,
            left: self.line(from, to, width / 2.0),
            right: self.line(from, to, right),
            ..Default::default()
        };
        [lane(name.into(), from, to, -width / 2.0), lane(format!("{name}-oncoming"), to, from, 1.5 * width)]
    }
}

fn advanced(proto::Pose { x, y, yaw }: proto::Pose, length: f64, curvature: f64) -> proto::Pose {
    let turn = length * curvature;
    let chord = if turn == 0.0 { length } else { 2.0 * (turn / 2.0).sin() / curvature };
    let (sin, cos) = (yaw + turn / 2.0).sin_cos();
    proto::Pose { x: x + chord * cos, y: y + chord * sin, yaw: yaw + turn }
}
