//! Prediction: where objects without paths may go, from their history and the map.
//!
//! A forecast does not depend on the ego's plan, so all candidates of a call share one.

mod basis;
mod filter;
mod free;
mod lane_match;
mod pace;
mod paths;
mod route;
mod rules;
mod shared;
mod track;
mod tracks;

use std::cell::OnceCell;

use basis::Basis;
pub use filter::Filter;
use free::Curve;
use lane_match::Matches;
use paths::Paths;
use rules::Rules;
pub use shared::{SharedPaths, Sharing};
use track::Belief;
pub use track::{History, Track};
pub use tracks::Tracks;

use crate::{
    checks::{
        Tenths,
        evidence::{About, Evidence, ShapeKind},
    },
    geometry::{Effort, Pose},
    map::Lanes,
    scene::{Ego, Object, ObjectKind, Origin, Predicted, Rates, Tracked, Traffic},
};

/// A kept way has a pose every this many vehicle lengths, and no more than this many.
const KEPT_WAY_SPACING: f64 = 0.5;
const MOST_KEPT_POSES: f64 = 100.0;

#[derive(Debug, Clone)]
pub struct Params {
    pub time_horizon: f64,
    /// How long an object that is missing from the frames still counts, if at all.
    pub missing_duration: Option<f64>,
}

/// What a forecast is made from.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub traffic: &'a Traffic,
    /// When the traffic was sent, and the tracks as they are after it.
    pub sent_at: f64,
    pub tracks: &'a Tracks,
    pub lanes: Option<&'a Lanes>,
    pub red_signals: &'a [String],
    pub ego: Option<&'a Ego>,
    pub horizon: f64,
    /// For a fleet's member.
    pub sharing: Option<Sharing<'a>>,
}

#[derive(Default)]
pub struct Forecast {
    pub predicted: Predicted,
    /// One for each predicted path, in their order.
    bases: Vec<Basis>,
    /// For how long each of the last objects has been missing.
    missing_for: Vec<f64>,
}

impl Forecast {
    /// Objects for which `matters` does not hold keep their speed and heading.
    pub fn new(sources: &Sources, matters: impl Fn(Tracked) -> bool, effort: &Effort) -> Self {
        let Sources { traffic, sent_at, tracks, lanes, red_signals, ego, horizon, sharing } = *sources;
        let mut paths = Paths {
            traffic: traffic.continuation(),
            bases: Vec::new(),
            lanes,
            rules: Rules { red_signals, ego, claimed: OnceCell::new(), effort },
            horizon,
            effort,
            distances: Vec::new(),
            poses: Vec::new(),
        };
        let (mut finder, mut replaces) = (tracks.finder(), Vec::new());
        for (index, object) in traffic.aged(0.0).enumerate().take_while(|_| effort.spend(1)) {
            if object.predicted_courses().next().is_some() || !matters(object) {
                continue;
            }
            let belief = belief_of(object, finder.find(object.id()).map(|number| &tracks.0[number]));
            if !keeps_speed_and_heading(object, &belief, lanes.is_some()) {
                replaces.resize(index, false);
                replaces.push(true);
                let predict = |paths: &mut Paths| add(paths, object.sent(), object.kind(), &belief);
                match sharing {
                    Some(sharing) => sharing.add(&mut paths, object, &belief, predict),
                    None => predict(&mut paths),
                }
            }
        }
        let mut missing_for = Vec::new();
        for track in tracks.0.iter().filter(|track| track.is_missing) {
            let stand_in = track.stand_in(sent_at);
            let belief = track.belief(Rates::default());
            let pose = stand_in.true_pose().turned_about_if(belief.velocity < 0.0);
            add(&mut paths, &stand_in, track.kind, &Belief { pose, ..belief });
            missing_for.push(sent_at - track.last_seen);
        }
        Self { predicted: Predicted { traffic: paths.traffic, replaces }, bases: paths.bases, missing_for }
    }

    /// The objects that are missing from the frame, each with for how long.
    pub fn missing(&self) -> impl Iterator<Item = (&str, f64)> {
        let last_first = self.predicted.traffic.aged(0.0).rev().map(Tracked::id);
        last_first.zip(self.missing_for.iter().rev().copied())
    }

    /// `age` is how long ago the objects were sent.
    pub fn explain(&self, evidence: &mut Evidence, age: f64) {
        let mut bases = self.bases.iter();
        for object in self.predicted.traffic.aged(age) {
            let mut ways: Vec<String> = Vec::new();
            for (course, basis) in object.predicted_courses().zip(bases.by_ref()) {
                let (kind, lead) = match course.path.origin {
                    Origin::Unlikely => (ShapeKind::UnlikelyPath, "Less likely, it"),
                    _ => (ShapeKind::PredictedPath, "It"),
                };
                evidence.shape(About::object(object.id()), kind, course.trace(course.last_pose()));
                ways.push(format!("{lead} {basis}."));
            }
            ways.sort_unstable();
            ways.dedup();
            if ways.is_empty() {
                ways.push(format!("It keeps its heading, at {} m/s.", Tenths(object.speed())));
            }
            if let Some((_, missing_for)) = self.missing().find(|(id, _)| *id == object.id()) {
                ways.insert(0, format!("It has been missing for {} s.", Tenths(missing_for + age)));
                let footprint = object.body().corners_at(object.pose());
                evidence.shape(About::object(object.id()), ShapeKind::ObjectFootprint, footprint);
            }
            evidence.tested(object.id(), ways.join(" "));
        }
    }
}

/// Poses from a vehicle's own on, for some length, if it is keeping to a lane or a curve. At a fork it goes straightest.
pub fn way_kept_by(sources: &Sources, object: Tracked, length: f64, effort: &Effort) -> Option<Vec<Pose>> {
    effort.spend(sources.tracks.0.len() / 8);
    let track = sources.tracks.0.iter().find(|track| *track.id == *object.id());
    let belief = Belief { pose: object.pose(), ..belief_of(object, track) };
    let body_length = object.body().length();
    let steps = (length / (KEPT_WAY_SPACING * body_length)).ceil().clamp(1.0, MOST_KEPT_POSES);
    let distances: Vec<f64> = (0..=steps as usize).map(|step| length * step as f64 / steps).collect();
    effort.spend(distances.len());
    let matched = sources.lanes.map(|lanes| (lanes, Matches::of(lanes, &belief, body_length, effort)));
    match &matched {
        Some((_, Matches { is_leaving: true, .. })) => None,
        Some((lanes, Matches { on, .. })) if let Some(start) = on.first() => {
            let mut poses = None;
            route::each(lanes, (start, body_length), length, 1, effort, &mut |route, _| {
                poses = Some(route.poses(&belief, start, body_length, &distances).collect());
            });
            poses
        }
        _ => Curve::kept(&belief).map(|curve| distances.iter().map(|&at| curve.pose_at(&belief, at)).collect()),
    }
}

fn belief_of(object: Tracked, track: Option<&Track>) -> Belief {
    let rates = object.sent().rates;
    track.map_or_else(|| Track::of(object, 0.0, None).belief(rates), |track| track.belief(rates))
}

/// Whether there is nothing to add to what any object without paths does.
fn keeps_speed_and_heading(object: Tracked, belief: &Belief, has_lanes: bool) -> bool {
    let may_steer = object.kind() == ObjectKind::Vehicle && !belief.stays();
    belief.speed == object.speed()
        && belief.lateral_speed == 0.0
        && !(may_steer && (has_lanes || belief.acceleration != 0.0 || belief.turn_rate != 0.0))
}

fn add(paths: &mut Paths, object: &Object, kind: ObjectKind, belief: &Belief) {
    let believed = object.with_velocity(belief.velocity);
    let body = believed.bounds();
    paths.traffic.add_object(believed);
    // A vehicle that moves more to the side than ahead is sliding, and follows no lane.
    if kind == ObjectKind::Vehicle && !belief.stays() && belief.lateral_speed.abs() <= belief.speed {
        paths.add_for_vehicle(belief, &body);
    } else if belief.lateral_speed != 0.0 {
        paths.add_sliding(belief);
    }
}
