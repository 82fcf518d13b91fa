//! Rules out most times for RSS, with a few rectangles for each window of the broad phase.

use std::{
    cell::OnceCell,
    ops::{Range, RangeInclusive},
};

use super::{
    Params, PolygonPolicy, Profile,
    ego::{EgoFuture, Sample},
    encounter::Encounter,
};
use crate::{
    broad_phase::{Mover, SLACK, Sighting, Whereabouts, Window, Windows},
    checks::Scene,
    geometry::{Aabb, Extent, Rect, Vec2, greater, lesser, turn_of_chord},
};

/// What cannot be ruled out for one encounter: times of contact, and samples at which the object is too close.
#[derive(Default)]
pub(super) struct Times {
    pub contact: Vec<RangeInclusive<f64>>,
    pub ahead: Vec<Range<usize>>,
    pub behind: Vec<Range<usize>>,
}

/// What may happen in a window.
#[derive(Clone, Copy)]
struct Events {
    contact: bool,
    ahead: bool,
    behind: bool,
}

/// Rectangles around the ego in one window, and around its extended shape.
#[derive(Clone, Default)]
struct EgoBounds {
    bare: OnceCell<Rect>,
    extended: OnceCell<Rect>,
}

pub(super) struct Screen<'a> {
    scene: &'a Scene<'a>,
    ego: &'a EgoFuture<'a>,
    windows: Windows,
    /// By the windows' numbers. Most frames on an open road need none.
    bounds: OnceCell<Vec<EgoBounds>>,
}

impl<'a> Screen<'a> {
    pub fn new(scene: &'a Scene<'a>, params: &Params, ego: &'a EgoFuture<'a>) -> Self {
        scene.effort.spend(ego.samples.len());
        let windows = Windows::new(ego.until, params.time_resolution, |samples, to| whereabouts(ego, samples, to));
        Self { scene, ego, windows, bounds: OnceCell::new() }
    }

    /// Fills `times`, and returns whether there are any.
    #[inline]
    pub fn find(&self, encounter: &Encounter, times: &mut Times) -> bool {
        let Encounter { profile, own_profile, factor, body, course, .. } = *encounter;
        let (ego, object) = (&self.ego.speeds, &course.path.speeds);
        let extension = Vec2::new(profile.most_required(object, ego), profile.lateral_distance) * factor;
        let contact_reach = self.ego.plan.body.radius() + body.radius();
        let reach = contact_reach + greater(extension.x, factor * own_profile.most_required(ego, object)) + extension.y;
        let mover = Mover { body, course, until: encounter.horizon(), shared: self.scene.shared };
        times.contact.clear();
        times.ahead.clear();
        times.behind.clear();
        let possible = |window: &Window, sighting: &Sighting| {
            let events = self.possible(encounter, window, sighting, (extension, contact_reach));
            (events.contact | events.ahead | events.behind).then_some(events)
        };
        self.windows.search(&mover, reach, self.scene.effort, possible, |window, events| {
            if events.contact {
                times.contact.push(window.from..=window.to);
            }
            if events.ahead {
                times.ahead.push(window.steps.clone());
            }
            if events.behind {
                times.behind.push(window.steps.clone());
            }
        });
        !(times.contact.is_empty() && times.ahead.is_empty() && times.behind.is_empty())
    }

    /// `extension` is the most that the object is extended by, forward and to each side.
    #[inline(always)]
    fn possible(
        &self,
        encounter: &Encounter,
        window: &Window,
        sighting: &Sighting,
        (extension, contact_reach): (Vec2, f64),
    ) -> Events {
        let known = &self.bounds.get_or_init(|| vec![EgoBounds::default(); self.windows.count()])[window.number];
        let ego =
            known.bare.get_or_init(|| widened(self.ego.bounds(window.steps.clone(), window.to, self.scene.effort)));
        let Sighting { bounds, turn, .. } = *sighting;
        // A cosine changes by no more than its angle.
        let most_alike = bounds.pose.heading.dot(window.ego.pose.heading) + turn + window.ego.turn + SLACK;
        let may_head_alike = most_alike >= encounter.params.yaw_threshold_cosine;
        Events {
            contact: sighting.is_within(contact_reach) && bounds.overlaps(ego),
            ahead: may_head_alike
                && bounds.overlaps(known.extended.get_or_init(|| self.extended_ego(encounter, window))),
            behind: may_head_alike && extended(bounds, turn, extension).overlaps(ego),
        }
    }

    /// Holds the ego's extended shape at each moment of the window, for any object.
    #[inline(never)]
    fn extended_ego(&self, encounter: &Encounter, window: &Window) -> Rect {
        let (samples, profile) = (&self.ego.samples[window.steps.clone()], encounter.own_profile);
        let factor = encounter.params.hysteresis_factor.max(1.0);
        let top_speed = samples.iter().map(|sample| sample.speed).fold(0.0, greater);
        let forward = profile.most_required(&(0.0..top_speed), &(0.0..self.scene.crowd.top_speed()));
        widened(self.extended_ego_bounds(profile, samples, Vec2::new(forward, profile.lateral_distance) * factor))
    }

    fn extended_ego_bounds(&self, profile: &Profile, samples: &[Sample], by: Vec2) -> Rect {
        let (plan, first, last) = (self.ego.plan, &samples[0], &samples[samples.len() - 1]);
        match profile.policy {
            PolygonPolicy::AlongPath => {
                let body = plan.body.grown(Extent::ahead_and_aside(0.0, by.y));
                plan.line.sweep(body, first.arc_length, last.arc_length + by.x).bounds(self.scene.effort)
            }
            PolygonPolicy::Rectangle => {
                let body = plan.body.grown(Extent::ahead_and_aside(by.x, by.y));
                let each = samples.iter().map(|sample| body.rect_at(sample.pose).aabb_in(first.pose));
                Rect::in_frame(first.pose, each.fold(Aabb::EMPTY, Aabb::joined))
            }
        }
    }
}

/// Of the ego from the first of some samples until the time `to`.
fn whereabouts(ego: &EgoFuture, samples: Range<usize>, to: f64) -> Whereabouts {
    let (first, middle) = (&ego.samples[samples.start], &ego.samples[samples.start.midpoint(samples.end)]);
    let end = ego.samples.get(samples.end).map_or_else(|| ego.arc_length_at(to), |next| next.arc_length);
    let chord = |sample: &Sample| (sample.pose.heading - middle.pose.heading).length_squared();
    Whereabouts {
        pose: middle.pose,
        travel: greater(middle.arc_length - first.arc_length, end - middle.arc_length),
        turn: turn_of_chord(ego.samples[samples].iter().map(chord).fold(0.0, greater)),
    }
}

/// An object's bounds with its extension, whose far end swings as the object turns.
#[inline]
fn extended(bounds: Rect, turn: f64, Vec2 { x: forward, y: aside }: Vec2) -> Rect {
    let swing = lesser(turn, 1.0);
    let backward = if turn > 1.5 { forward } else { 0.0 };
    let half = bounds.half + Vec2::new((forward + backward) / 2.0 + aside * swing, aside + forward * swing);
    Rect { pose: bounds.pose.advanced((forward - backward) / 2.0), half }
}

fn widened(bounds: Rect) -> Rect {
    Rect { half: bounds.half + Vec2::new(SLACK, SLACK), ..bounds }
}
