//! The caller's trajectory, slowed down to obey a decision.

use super::{Waypoint, trajectory::travel_time};

/// A speed to be down to by some distance.
#[derive(Debug, Clone, Copy)]
pub struct SpeedCap {
    pub distance: f64,
    pub velocity: f64,
}

impl SpeedCap {
    /// The highest speed at `distance` from which `deceleration` still meets the cap.
    pub fn at(self, distance: f64, deceleration: f64) -> f64 {
        (self.velocity.powi(2) + 2.0 * deceleration * (self.distance - distance).max(0.0)).sqrt()
    }
}

/// `waypoints` with a point at each cap, capped speeds and new times. Caps are measured from the first point.
pub fn revise(waypoints: &[Waypoint], mut caps: Vec<SpeedCap>, deceleration: f64) -> Vec<Waypoint> {
    caps.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let mut revised = with_points_at(waypoints, &mut caps);
    let mut before: Option<(Waypoint, Waypoint)> = None;
    for point in &mut revised {
        let planned = *point;
        let limit = caps.iter().map(|cap| cap.at(point.along, deceleration)).fold(f64::INFINITY, f64::min);
        // Adding 0 turns a reversing stop's -0 into 0.
        point.velocity = point.velocity.clamp(-limit, limit) + 0.0;
        if let Some((planned_before, revised_before)) = before {
            let slowed = point.velocity != planned.velocity || revised_before.velocity != planned_before.velocity;
            let least = if slowed { travel_time(&revised_before, point) } else { 0.0 };
            point.time = revised_before.time + (planned.time - planned_before.time).max(least);
        }
        before = Some((planned, *point));
    }
    revised
}

/// A cap within a millimetre of a point moves onto it, so that the point's speed meets it exactly.
fn with_points_at(waypoints: &[Waypoint], caps: &mut [SpeedCap]) -> Vec<Waypoint> {
    const SAME_POINT: f64 = 1e-3;
    let mut points: Vec<Waypoint> = Vec::with_capacity(waypoints.len() + caps.len());
    let mut caps = caps.iter_mut().peekable();
    for next in waypoints {
        while let Some(cap) = caps.next_if(|cap| cap.distance <= next.along + SAME_POINT) {
            match points.last() {
                Some(last) if cap.distance <= last.along + SAME_POINT => cap.distance = last.along,
                Some(last) if cap.distance < next.along - SAME_POINT => {
                    let point = last.lerp(next, (cap.distance - last.along) / (next.along - last.along));
                    points.push(Waypoint { along: cap.distance, ..point });
                }
                _ => cap.distance = next.along,
            }
        }
        points.push(*next);
    }
    points
}
