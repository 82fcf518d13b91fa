//! The yaws of a trajectory that came without them.

use super::{SAME_PLACE, Waypoint};
use crate::geometry::Vec2;

/// A shorter chord than this share of the vehicle's length tells no direction.
const LEAST_CHORD: f64 = 0.05;
/// Three points within this share of it are dense. Sparser ones that zigzag are taken to mean it.
const DENSE: f64 = 0.5;
/// Over this many times the points' jitter, the jitter turns a chord by about 2°.
const CHORD_PER_JITTER: f64 = 40.0;

/// Each point faces the next place. Where that is so near that noise would turn the body, a longer chord around the two
/// tells the direction.
pub(super) fn derive(leg: &mut [Waypoint], reversing: bool, vehicle_length: f64) {
    let shortest = CHORD_PER_JITTER * jitter(leg, vehicle_length);
    let shortest = shortest.clamp(LEAST_CHORD * vehicle_length, vehicle_length);
    let last = leg.len() - 1;
    let (mut next_place, mut back, mut front) = (last, last, last);
    let mut heading = None;
    for index in (0..leg.len()).rev() {
        let mut chord = leg[next_place].pose.position - leg[index].pose.position;
        let length = chord.length();
        if length > SAME_PLACE {
            if length < shortest {
                let middle = leg[index].along.midpoint(leg[next_place].along);
                // Near an end the chord shifts inward, and keeps its length.
                let start = (middle - shortest / 2.0).min(leg[last].along - shortest).max(leg[0].along);
                while back > 0 && leg[back].along > start {
                    back -= 1;
                }
                while front > next_place && leg[front - 1].along >= start + shortest {
                    front -= 1;
                }
                chord = leg[front].pose.position - leg[back].pose.position;
            }
            if let Some(facing) = chord.unit().map(|onward| if reversing { -onward } else { onward })
                && heading.replace(facing).is_none()
            {
                leg[index..].iter_mut().for_each(|point| point.pose.heading = facing);
            }
            next_place = index;
        }
        if let Some(heading) = heading {
            leg[index].pose.heading = heading;
        }
    }
}

/// How far dense points scatter to the side, in m. Noise makes a line bend left and right in turn, which no curve does:
/// for white noise the mean product of two neighbours' offsets from their chords is minus its variance.
pub(super) fn jitter(points: &[Waypoint], vehicle_length: f64) -> f64 {
    let (mut sum, mut count, mut before) = (0.0, 0.0, 0.0);
    for [a, b, c] in points.array_windows() {
        let chord: Vec2 = c.pose.position - a.pose.position;
        let span = c.along - a.along;
        let is_dense = SAME_PLACE < span && span < DENSE * vehicle_length;
        let offset = if is_dense { chord.cross(b.pose.position - a.pose.position) / span } else { 0.0 };
        sum += offset * before;
        count += f64::from(is_dense);
        before = offset;
    }
    if sum < 0.0 { (-sum / count).sqrt() } else { 0.0 }
}
