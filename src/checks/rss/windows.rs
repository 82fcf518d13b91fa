//! The broad phase: short windows of time, in each of which a few rectangles tell what cannot happen.

use std::{cell::OnceCell, ops::Range};

use super::{
    Params, PolygonPolicy, Profile, SharedBounds,
    ego::{EgoFuture, Sample},
    encounter::Encounter,
};
use crate::{
    checks::Scene,
    geometry::{Aabb, Extent, Pose, Rect, Vec2, greater, lesser, turn_of_chord},
    scene::time,
};

/// About how long a short window is, in s, and how many make a long one.
const SHORT: f64 = 0.3;
const SHORT_IN_LONG: usize = 3;
const GROUP: usize = 1 + SHORT_IN_LONG;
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
    /// The same stretch of time has the same number for any ego.
    pub number: usize,
    pub samples: Range<usize>,
    pub from: f64,
    /// Where it ends, and where it would if the ego's motion did not end first.
    pub to: f64,
    pub full_end: f64,
    /// The ego stays within `travel` of this pose, and at each sample within the angle `turn`.
    pose: Pose,
    travel: f64,
    turn: f64,
    ego: OnceCell<Rect>,
    extended_ego: OnceCell<Rect>,
}

impl Window {
    fn new(ego: &EgoFuture, number: usize, steps: Range<usize>, resolution: f64) -> Self {
        let (samples, full_end) = (steps.start..ego.samples.len().min(steps.end), steps.end as f64 * resolution);
        let (first, middle) = (&ego.samples[samples.start], &ego.samples[samples.start.midpoint(samples.end)]);
        let to = greater(first.time, lesser(full_end, ego.until));
        let end = ego.samples.get(samples.end).map_or_else(|| ego.arc_length_at(to), |next| next.arc_length);
        let chord = |sample: &Sample| (sample.pose.heading - middle.pose.heading).length_squared();
        let chord = ego.samples[samples.clone()].iter().map(chord).fold(0.0, greater);
        Self {
            number,
            samples,
            from: first.time,
            to,
            full_end,
            pose: middle.pose,
            travel: greater(middle.arc_length - first.arc_length, end - middle.arc_length),
            turn: turn_of_chord(chord),
            ego: OnceCell::new(),
            extended_ego: OnceCell::new(),
        }
    }
}

pub(super) struct Windows {
    /// Each long window is followed by the short ones in it.
    all: Vec<Window>,
    /// The ego's reference point stays in this circle throughout.
    centre: Vec2,
    radius: f64,
}

impl Windows {
    pub fn new(ego: &EgoFuture, resolution: f64) -> Self {
        let (short, count) = (steps_in_short(resolution), ego.samples.len());
        let long = short * SHORT_IN_LONG;
        let mut all = Vec::with_capacity(count.div_ceil(long) * GROUP);
        for first in (0..count).step_by(long) {
            all.push(Window::new(ego, all.len(), first..first + long, resolution));
            for first in (first..count.min(first + long)).step_by(short) {
                all.push(Window::new(ego, all.len(), first..first + short, resolution));
            }
        }
        let long = all.iter().step_by(GROUP);
        let centre = Aabb::around(long.clone().map(|window| window.pose.position)).centre();
        let radius = long.map(|window| window.pose.position.distance(centre) + window.travel).fold(0.0, greater);
        Self { all, centre, radius }
    }

    /// Every window's number is below this.
    pub fn count_within(params: &Params) -> usize {
        let steps = (params.time_horizon / params.time_resolution) as usize + 2;
        steps.div_ceil(steps_in_short(params.time_resolution) * SHORT_IN_LONG) * GROUP
    }
}

fn steps_in_short(resolution: f64) -> usize {
    ((SHORT / resolution).round() as usize).max(1)
}

/// What one encounter needs to test windows.
pub(super) struct Screen<'a> {
    encounter: &'a Encounter<'a>,
    shared: Option<&'a SharedBounds>,
    /// The most that the object is extended by, forward and to each side.
    extension: Vec2,
    /// Reference points that are farther apart are not in contact, and not too close.
    contact_reach: f64,
    reach: f64,
}

impl<'a> Screen<'a> {
    pub fn new(encounter: &'a Encounter<'a>, shared: Option<&'a SharedBounds>) -> Self {
        let Encounter { profile, factor, .. } = *encounter;
        let (ego, object) = (&encounter.ego.speeds, &encounter.course.path.speeds);
        let extension = Vec2::new(profile.most_required(object, ego), profile.lateral_distance) * factor;
        let contact_reach = encounter.scene.plan.body.radius() + encounter.body.radius() + SLACK;
        let reach = contact_reach + greater(extension.x, factor * profile.most_required(ego, object)) + extension.y;
        Self { encounter, shared, extension, contact_reach, reach }
    }

    /// Each long window with the short ones in it, from when the object may first come near the ego's course.
    #[inline]
    pub fn windows<'b>(&self, windows: &'b Windows) -> impl Iterator<Item = (&'b Window, &'b [Window])> {
        let (Encounter { scene, ego, course, .. }, reach) = (self.encounter, windows.radius + self.reach);
        let near = course.earliest_near(windows.centre, reach, (0.0, ego.until + time::SLACK), scene.effort);
        let (groups, near) = near.map_or((&[][..], 0.0), |near| (&windows.all, near - time::SLACK));
        groups.chunks(GROUP).filter_map(<[Window]>::split_first).skip_while(move |(long, _)| long.to < near)
    }

    /// Those of `sought` that cannot be ruled out in `window`.
    #[inline(always)]
    pub fn possible(&self, window: &Window, sought: Events) -> Events {
        let Encounter { scene, ego, course, body, .. } = self.encounter;
        let (middle, spread) = ((window.from + window.to) / 2.0, (window.to - window.from) / 2.0);
        let apart_squared = (course.position_at(middle) - window.pose.position).length_squared();
        let within = |reach: f64| apart_squared <= (reach + window.travel + course.path.speeds.end * spread).powi(2);
        let mut possible = Events { contact: false, ahead: false, behind: false };
        if !within(self.reach) {
            return possible;
        }
        let (bounds, turn) = match self.shared {
            Some(shared) => shared.of(self.encounter, window),
            None => course.bounds_around(body, course.state_at(middle).0, spread),
        };
        let ego_bounds =
            window.ego.get_or_init(|| widened(ego.bounds(window.samples.clone(), window.to, scene.effort)));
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
