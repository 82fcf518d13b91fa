//! Chains of lanes that a vehicle may follow, and its poses along one.

use super::{lane_match::Match, track::Belief};
use crate::{
    geometry::{Effort, Pose, Vec2, greater},
    map::{Lane, Lanes},
};

/// The axles are this share of the length before and behind the centre. Both follow the lane, so the body cuts corners.
const AXLE: f64 = 0.4;
const MOST_LANES: usize = 200;
/// A nearer point adds nothing to a route, in m.
const SAME_POINT: f64 = 0.05;
/// A vehicle that drifts goes on doing so for this long, in s, and straightens out within this time.
const DRIFT_TIME: f64 = 0.5;
const STRAIGHTENS_IN: f64 = 0.7;
/// It eases onto the centre line within this many of its lengths: from another branch, from a bend, and on a straight.
const EASES_FROM_A_BRANCH: f64 = 2.0;
const EASES_FROM_A_BEND: f64 = 5.0;
const EASES_ON_A_STRAIGHT: f64 = 40.0;

/// Distances count from the vehicle's place.
#[derive(Default)]
pub(super) struct Route<'a> {
    /// Each lane, with the distance to its start.
    pub lanes: Vec<(&'a Lane, f64)>,
    /// At least two.
    points: Vec<(f64, Vec2)>,
}

/// Hands `found` up to `most` routes from a match on, each at least `length` long or to a dead end, and with its share of
/// the likelihood. The straightest comes first.
pub(super) fn each<'a>(
    lanes: &'a Lanes,
    (start, body_length): (&Match, f64),
    length: f64,
    most: usize,
    effort: &Effort,
    found: &mut dyn FnMut(&Route<'a>, f64),
) {
    let mut search =
        Search { lanes, length: length + body_length, route: Route::default(), spare: most - 1, effort, found };
    search.follow(&lanes.all[start.lane], -start.arc_length, start.arc_length - body_length, 1.0);
}

struct Search<'a, 'b> {
    lanes: &'a Lanes,
    length: f64,
    route: Route<'a>,
    /// How many more branches may be taken.
    spare: usize,
    effort: &'b Effort,
    found: &'b mut dyn FnMut(&Route<'a>, f64),
}

impl<'a> Search<'a, '_> {
    /// `distance` is that to the lane's start, and `from` the arc length on it at which points begin to count.
    fn follow(&mut self, lane: &'a Lane, distance: f64, from: f64, share: f64) {
        let known = self.route.points.len();
        self.route.lanes.push((lane, distance));
        let first = lane.centre.arc_lengths.partition_point(|&at| at <= from).saturating_sub(1);
        for (&point, &at) in lane.centre.points[first..].iter().zip(&lane.centre.arc_lengths[first..]) {
            if self.route.push(point, distance + at) > self.length || !self.effort.spend(1) {
                break;
            }
        }
        let reached = self.route.points[self.route.points.len() - 1].0;
        if reached > self.length || lane.next.is_empty() || self.route.lanes.len() > MOST_LANES || !self.effort.spend(4)
        {
            if self.route.points.len() > 1 {
                (self.found)(&self.route, share);
            }
        } else {
            let mut next: Vec<&Lane> = lane.next.iter().map(|&next| &self.lanes.all[next]).collect();
            self.effort.spend(next.len());
            next.sort_by(|a, b| self.route.straightness(b).total_cmp(&self.route.straightness(a)));
            next.truncate(1 + self.spare);
            self.spare -= next.len() - 1;
            for lane in &next {
                self.follow(lane, reached, 0.0, share / next.len() as f64);
            }
        }
        self.route.lanes.pop();
        self.route.points.truncate(known);
    }
}

impl Route<'_> {
    /// Returns the distance that it has reached. `at` is the distance of a first point.
    fn push(&mut self, point: Vec2, at: f64) -> f64 {
        match self.points[..] {
            [] => self.points.push((at, point)),
            // Lanes may overlap where they join.
            [.., (_, before), (_, last)] if (last - before).dot(point - last) < 0.0 && self.lanes.len() > 1 => {}
            [.., (reached, last)] if last.distance(point) > SAME_POINT => {
                self.points.push((reached + last.distance(point), point));
            }
            _ => {}
        }
        self.points[self.points.len() - 1].0
    }

    /// The cosine between its last direction and the way to a lane's end.
    fn straightness(&self, next: &Lane) -> f64 {
        let [.., (_, before), (_, last)] = self.points[..] else { return 0.0 };
        let onward = next.centre.points[next.centre.points.len() - 1] - last;
        onward.unit().zip((last - before).unit()).map_or(1.0, |(onward, now)| onward.dot(now))
    }

    pub fn is_straight(&self) -> bool {
        let (first, last) = (self.points[0].1, self.points[self.points.len() - 1].1);
        let direction = (last - first).unit().unwrap_or(Vec2::X);
        self.points.iter().all(|(_, point)| direction.cross(*point - first).abs() < SAME_POINT)
    }

    /// Straight on past both ends. `segment` is where the last search ended, at no greater distance.
    #[inline]
    fn point_at(&self, distance: f64, segment: &mut usize) -> Vec2 {
        while *segment + 2 < self.points.len() && self.points[*segment + 1].0 < distance {
            *segment += 1;
        }
        let ((start, from), (end, to)) = (self.points[*segment], self.points[*segment + 1]);
        from.lerp(to, (distance - start) / (end - start))
    }

    /// The vehicle's poses at rising distances, easing from its own pose onto the route.
    pub fn poses(&self, belief: &Belief, start: &Match, length: f64, distances: &[f64]) -> impl Iterator<Item = Pose> {
        let (mut rear_segment, mut front_segment) = (0, 0);
        let own = belief.pose;
        let mut on_the_line = move |distance: f64| {
            let rear = self.point_at(distance - AXLE * length, &mut rear_segment);
            let front = self.point_at(distance + AXLE * length, &mut front_segment);
            Pose { position: rear.lerp(front, 0.5), heading: (front - rear).unit().unwrap_or(own.heading) }
        };
        let first = on_the_line(0.0);
        let (offset, slope) = (first.to_local(own.position), if start.is_outdone { 0.0 } else { start.slope });
        let converges = slope * offset.y < 0.0;
        let drifts_for = if converges { -offset.y / slope } else { DRIFT_TIME * belief.speed + length / 2.0 };
        let eases_in = match start {
            Match { is_outdone: true, .. } => length * EASES_FROM_A_BRANCH,
            Match { is_in_a_bend: true, .. } => length * EASES_FROM_A_BEND,
            _ => length * EASES_ON_A_STRAIGHT,
        };
        let straightens_in = greater(STRAIGHTENS_IN * belief.speed, length / 2.0);
        let own_turn = own.heading.unrotated(first.heading);
        distances.iter().map(move |&distance| {
            let line = on_the_line(distance);
            let aside = (offset.y + slope * distance.min(drifts_for)) * greater(1.0 - distance / eases_in, 0.0);
            let drift = Vec2::new(1.0, if distance < drifts_for { slope } else { 0.0 });
            let turn = own_turn.lerp(drift, (distance / straightens_in).min(1.0)).unit().unwrap_or(Vec2::X);
            Pose { position: line.to_world(Vec2::new(offset.x, aside)), heading: line.heading.rotated(turn) }
        })
    }
}
