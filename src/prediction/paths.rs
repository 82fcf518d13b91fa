//! The paths of one object.

use super::{
    basis::{Basis, Way},
    free::Curve,
    lane_match::{Match, Matches},
    pace::Pace,
    route::{self, Route},
    rules::Rules,
    track::Belief,
};
use crate::{
    geometry::{Body, Effort, Pose},
    map::Lanes,
    scene::{Origin, Traffic},
};

/// The time between two poses, in s: on a straight, and else.
const LONG_STEP: f64 = 0.5;
const SHORT_STEP: f64 = 0.25;
const MOST_ROUTES: usize = 6;
/// No branch is so unlikely that a check would pass it over.
const LEAST_CONFIDENCE: f64 = 0.15;
const UNLIKELY: f64 = 0.05;
/// A vehicle that is leaving its lane goes through with it this often.
const CHANGES_LANE: f64 = 0.6;
/// A faster pace is a path of its own if it gets this many vehicle lengths farther.
const DIFFERS: f64 = 0.5;

/// Adds paths to the last object of some traffic.
pub(super) struct Paths<'a> {
    pub traffic: Traffic,
    pub bases: Vec<Basis>,
    pub lanes: Option<&'a Lanes>,
    pub rules: Rules<'a>,
    pub horizon: f64,
    pub effort: &'a Effort,
    pub distances: Vec<f64>,
    pub poses: Vec<Pose>,
}

impl Paths<'_> {
    /// It keeps its velocity, which is not along its yaw.
    pub fn add_sliding(&mut self, belief: &Belief) {
        let distance = belief.speed.hypot(belief.lateral_speed) * self.horizon;
        let poses = [belief.pose, Curve::STRAIGHT.pose_at(belief, distance)];
        self.traffic.add_poses(Origin::Predicted, 1.0, self.horizon, &poses);
        self.bases.push(Basis { way: Way::Velocity, restraint: None, acceleration: 0.0 });
    }

    pub fn add_for_vehicle(&mut self, belief: &Belief, body: &Body) {
        let lanes = self.lanes.filter(|_| belief.velocity >= 0.0);
        let matches = lanes.map(|lanes| Matches::of(lanes, belief, body.length(), self.effort)).unwrap_or_default();
        let Some(lanes) = lanes.filter(|_| !matches.on.is_empty()) else { return self.add_free(belief, body, 1.0) };
        let stays = if matches.is_leaving { 1.0 - CHANGES_LANE } else { 1.0 };
        let total: f64 = matches.on.iter().map(|it| it.weight).sum();
        let most = MOST_ROUTES.div_ceil(matches.on.len());
        for start in &matches.on {
            self.add_routes(lanes, belief, body, (start, Way::Lane), (stays * start.weight / total, most));
        }
        match &matches.target {
            Some(target) => self.add_routes(lanes, belief, body, (target, Way::LaneChange), (CHANGES_LANE, most)),
            None if matches.is_leaving => self.add_free(belief, body, CHANGES_LANE),
            None => {}
        }
    }

    fn add_routes(
        &mut self,
        lanes: &Lanes,
        belief: &Belief,
        body: &Body,
        (start, way): (&Match, Way),
        (confidence, most): (f64, usize),
    ) {
        let speed_limit = lanes.all[start.lane].speed_limit;
        let pressing_on = |cap| Pace::pressing_on(belief, cap, speed_limit).driving_on(body.length());
        let length = pressing_on(None).top_speed() * self.horizon;
        route::each(lanes, (start, body.length()), length, most, self.effort, &mut |route: &Route, share| {
            let [expected, at_least] = self.rules.caps(lanes, route, belief, body.nose().x);
            let paces = [Pace::expected(belief, expected), pressing_on(at_least)];
            let step = if route.is_straight() { LONG_STEP } else { SHORT_STEP };
            let poses = |distances: &[f64], poses: &mut Vec<Pose>| {
                poses.extend(route.poses(belief, start, body.length(), distances));
            };
            self.add_paces(belief, body, &paces, (way, confidence * share, step), poses);
        });
    }

    fn add_free(&mut self, belief: &Belief, body: &Body, confidence: f64) {
        let paces = [Pace::expected(belief, None), Pace::pressing_on(belief, None, None).driving_on(body.length())];
        let along = |curve: Curve| {
            move |distances: &[f64], poses: &mut Vec<Pose>| {
                poses.extend(distances.iter().map(|&distance| curve.pose_at(belief, distance)));
            }
        };
        let Some(curve) = Curve::expected(belief) else {
            return self.add_paces(
                belief,
                body,
                &paces,
                (Way::Straight, confidence, LONG_STEP),
                along(Curve::STRAIGHT),
            );
        };
        self.add_paces(belief, body, &paces, (Way::Turn, confidence, SHORT_STEP), along(curve));
        paces[0].distances(LONG_STEP, self.horizon, &mut self.distances);
        let basis = Basis { way: Way::Straight, restraint: None, acceleration: belief.acceleration };
        self.add(Origin::Unlikely, UNLIKELY, LONG_STEP, basis, &along(Curve::STRAIGHT));
    }

    /// One way at the expected pace, and as an unlikely path at the faster one if that differs.
    fn add_paces(
        &mut self,
        belief: &Belief,
        body: &Body,
        [expected, faster]: &[Pace; 2],
        (way, confidence, step): (Way, f64, f64),
        poses: impl Fn(&[f64], &mut Vec<Pose>),
    ) {
        let basis = |pace: &Pace, acceleration| Basis { way, restraint: pace.cap.map(|cap| cap.why), acceleration };
        expected.distances(step, self.horizon, &mut self.distances);
        let reached = self.distances[self.distances.len() - 1];
        self.add(
            Origin::Predicted,
            confidence.max(LEAST_CONFIDENCE),
            step,
            basis(expected, belief.acceleration),
            &poses,
        );
        if expected.is_steady() && !faster.drives_on() {
            return;
        }
        faster.distances(step, self.horizon, &mut self.distances);
        if self.distances[self.distances.len() - 1] > reached + DIFFERS * body.length() {
            self.add(Origin::Unlikely, UNLIKELY, step, basis(faster, belief.acceleration.max(0.0)), &poses);
        }
    }

    /// At the distances in the buffer.
    fn add(
        &mut self,
        origin: Origin,
        confidence: f64,
        step: f64,
        basis: Basis,
        poses: &impl Fn(&[f64], &mut Vec<Pose>),
    ) {
        /// Keeping a pose counts as this much, which bounds their memory.
        const STEPS_PER_POSE: usize = 8;
        if self.effort.spend(STEPS_PER_POSE * self.distances.len()) {
            self.poses.clear();
            poses(&self.distances, &mut self.poses);
            self.traffic.add_poses(origin, confidence, step, &self.poses);
            self.bases.push(basis);
        }
    }
}
