//! The broad phase: short windows of time, in each of which a few rectangles tell what cannot happen.

use std::{cell::OnceCell, ops::Range};

use super::{
    PolygonPolicy, Profile,
    ego::{EgoFuture, Sample},
    encounter::Encounter,
};
use crate::{
    checks::Scene,
    geometry::{Aabb, Extent, Pose, Rect, Sweep, Vec2, greater, lesser, turn_per_chord},
    scene::time,
};

/// About how long a short window is, in s, and how many make a long one.
const SHORT: f64 = 0.3;
const SHORT_IN_LONG: usize = 3;
/// Covers the rounding in the bounds, in m.
const SLACK: f64 = 1e-3;

/// What is still sought, or what may happen in a window.
#[derive(Debug, Clone, Copy)]
pub(super) struct Events {
    pub contact: bool,
    pub ahead: bool,
    pub behind: bool,
}

impl Events {
    pub fn any(self) -> bool {
        self.contact | self.ahead | self.behind
    }
}

pub(super) struct Window {
    pub samples: Range<usize>,
    pub from: f64,
    pub to: f64,
    /// The ego stays within `travel` of this pose, and at each sample within the angle `turn`.
    pose: Pose,
    travel: f64,
    turn: f64,
    ego: OnceCell<Rect>,
    extended_ego: OnceCell<Rect>,
}

pub(super) struct Windows {
    long: Vec<Window>,
    short: Vec<Window>,
    /// The ego's reference point stays in this circle throughout.
    centre: Vec2,
    radius: f64,
}

impl Windows {
    pub fn new(ego: &EgoFuture, resolution: f64) -> Self {
        let of_length = |length: usize| {
            let window = |first: usize| {
                let samples = first..ego.samples.len().min(first + length);
                let (from, to) = (ego.samples[first].time, lesser(samples.end as f64 * resolution, ego.until));
                let middle = &ego.samples[samples.start.midpoint(samples.end)];
                let end = ego.samples.get(samples.end).map_or_else(|| ego.arc_length_at(to), |next| next.arc_length);
                let travel = greater(middle.arc_length - ego.samples[first].arc_length, end - middle.arc_length);
                let chord = |sample: &Sample| (sample.pose.heading - middle.pose.heading).length_squared();
                let chord = ego.samples[samples.clone()].iter().map(chord).fold(0.0, greater);
                let (turn, (ego, extended_ego)) = (chord.sqrt() * turn_per_chord(chord), Default::default());
                Window { samples, from, to: greater(from, to), pose: middle.pose, travel, turn, ego, extended_ego }
            };
            (0..ego.samples.len()).step_by(length).map(window).collect()
        };
        let short = ((SHORT / resolution).round() as usize).max(1);
        let (long, short): (Vec<Window>, _) = (of_length(short * SHORT_IN_LONG), of_length(short));
        let centre = Aabb::around(long.iter().map(|window| window.pose.position)).centre();
        let radius = long.iter().map(|window| window.pose.position.distance(centre) + window.travel).fold(0.0, greater);
        Self { long, short, centre, radius }
    }
}

/// What one encounter needs to test windows.
pub(super) struct Screen<'a> {
    encounter: &'a Encounter<'a>,
    /// The most that the object is extended by, forward and to each side.
    extension: Vec2,
    /// Reference points that are farther apart are not in contact, and not too close.
    contact_reach: f64,
    reach: f64,
}

impl<'a> Screen<'a> {
    pub fn new(encounter: &'a Encounter<'a>) -> Self {
        let Encounter { profile, factor, .. } = *encounter;
        let (ego, object) = (&encounter.ego.speeds, &encounter.course.path.speeds);
        let extension = Vec2::new(profile.most_required(object, ego), profile.lateral_distance) * factor;
        let contact_reach = encounter.scene.plan.body.radius() + encounter.body.radius() + SLACK;
        let reach = contact_reach + greater(extension.x, factor * profile.most_required(ego, object)) + extension.y;
        Self { encounter, extension, contact_reach, reach }
    }

    /// Each long window with the short ones in it, from when the object may first come near the ego's course.
    #[inline]
    pub fn windows<'b>(&self, all: &'b Windows) -> impl Iterator<Item = (&'b Window, &'b [Window])> {
        let Encounter { scene, ego, course, .. } = self.encounter;
        let near =
            course.earliest_near(all.centre, all.radius + self.reach, (0.0, ego.until + time::SLACK), scene.effort);
        let first =
            near.map_or(all.long.len(), |near| all.long.iter().take_while(|it| it.to < near - time::SLACK).count());
        all.long.iter().zip(all.short.chunks(SHORT_IN_LONG)).skip(first)
    }

    /// Those of `sought` that cannot be ruled out in `window`.
    #[inline]
    pub fn possible(&self, window: &Window, sought: Events) -> Events {
        let Encounter { scene, ego, course, body, .. } = self.encounter;
        let (middle, spread) = ((window.from + window.to) / 2.0, (window.to - window.from) / 2.0);
        let apart_squared = (course.position_at(middle) - window.pose.position).length_squared();
        let within = |reach: f64| apart_squared <= (reach + window.travel + course.path.speeds.end * spread).powi(2);
        let mut possible = Events { contact: false, ahead: false, behind: false };
        if !within(self.reach) {
            return possible;
        }
        let (bounds, turn) = course.bounds_around(body, course.state_at(middle).0, spread);
        let ego_bounds = window.ego.get_or_init(|| {
            let sweep = Sweep { body: scene.plan.body, motion: ego.motion(), from: window.from, to: window.to };
            widened(sweep.bounds(scene.effort))
        });
        // A cosine changes by no more than its angle.
        let most_alike = bounds.pose.heading.dot(window.pose.heading) + turn + window.turn + SLACK;
        possible.contact = sought.contact && within(self.contact_reach) && bounds.overlaps(ego_bounds);
        if most_alike >= self.encounter.params.yaw_threshold_cosine {
            possible.behind = sought.behind && self.extended(bounds, turn).overlaps(ego_bounds);
            possible.ahead =
                sought.ahead && bounds.overlaps(window.extended_ego.get_or_init(|| self.extended_ego(window)));
        }
        possible
    }

    /// The object's bounds with its extension, whose far end swings as the object turns.
    #[inline]
    fn extended(&self, bounds: Rect, turn: f64) -> Rect {
        let (Vec2 { x: forward, y: aside }, swing) = (self.extension, lesser(turn, 1.0));
        let backward = if turn > 1.5 { forward } else { 0.0 };
        let half = bounds.half + Vec2::new((forward + backward) / 2.0 + aside * swing, aside + forward * swing);
        Rect { pose: bounds.pose.advanced((forward - backward) / 2.0), half }
    }

    /// Holds the ego's extended shape at each moment of the window, for any object.
    #[inline(never)]
    fn extended_ego(&self, window: &Window) -> Rect {
        let Encounter { scene, ego, profile, params, .. } = *self.encounter;
        let (samples, factor) = (&ego.samples[window.samples.clone()], params.hysteresis_factor.max(1.0));
        let top_speed = samples.iter().map(|sample| sample.speed).fold(0.0, greater);
        let forward = factor * profile.most_required(&(0.0..top_speed), &(0.0..scene.traffic.top_speed()));
        widened(extended_ego_bounds(scene, profile, samples, Vec2::new(forward, factor * profile.lateral_distance)))
    }
}

fn extended_ego_bounds(scene: &Scene, profile: &Profile, samples: &[Sample], by: Vec2) -> Rect {
    let (plan, first, last) = (scene.plan, &samples[0], &samples[samples.len() - 1]);
    match profile.policy {
        PolygonPolicy::AlongPath => {
            let body = plan.body.grown(Extent::ahead_and_aside(0.0, by.y));
            plan.line.sweep(body, first.arc_length, last.arc_length + by.x).bounds(scene.effort)
        }
        PolygonPolicy::Rectangle => {
            let body = plan.body.grown(Extent::ahead_and_aside(by.x, by.y));
            let each = samples.iter().map(|sample| body.rect_at(sample.pose).aabb_in(first.pose));
            Rect::in_frame(first.pose, each.fold(Aabb::EMPTY, Aabb::joined))
        }
    }
}

fn widened(bounds: Rect) -> Rect {
    Rect { half: bounds.half + Vec2::new(SLACK, SLACK), ..bounds }
}
