//! Rules out most times for RSS: the ego's strides against an object's, eight cells at once.

use std::{
    cell::OnceCell,
    ops::{Range, RangeInclusive},
};

use fearless_simd::{Simd, f32x8, prelude::*};

use super::{Params, PolygonPolicy, Profile, ego::EgoFuture, encounter::Encounter};
use crate::{
    broad_phase::{Slot, Stride},
    checks::Scene,
    geometry::{Aabb, BATCH, Chords, Column, Extent, Loaded, Vec2, greater, lesser, vectorised},
    scene::time,
};

/// The line's bundles are loose by about twice this, in m for a car.
const TOLERANCE: f64 = 0.05;

/// What cannot be ruled out for one encounter: times of contact, and samples at which the object is too close.
#[derive(Default)]
pub(super) struct Times {
    pub contact: Vec<RangeInclusive<f64>>,
    pub ahead: Vec<Range<usize>>,
    pub behind: Vec<Range<usize>>,
}

/// The cells of a stride in which each may happen, as bits.
struct Events {
    contact: u8,
    ahead: u8,
    behind: u8,
}

/// The ego in one slot.
struct Visit {
    /// Its reference point stays in this circle.
    centre: Vec2,
    radius: f64,
    detail: OnceCell<Box<Detail>>,
}

struct Detail {
    stride: Stride,
    /// The first sample of each cell, and the one after the last.
    samples: [usize; BATCH + 1],
    /// At the first and the last sample of each cell.
    arc_lengths: [Column; 2],
}

pub(super) struct Screen<'a> {
    scene: &'a Scene<'a>,
    params: &'a Params,
    /// For the ego behind an object.
    own_profile: &'a Profile,
    ego: &'a EgoFuture<'a>,
    /// Around its reference point throughout.
    bounds: Aabb,
    /// By the slots' numbers.
    visits: Vec<Visit>,
    /// As far as the ego may be extended along it.
    line: OnceCell<Chords>,
}

impl<'a> Screen<'a> {
    pub fn new(scene: &'a Scene<'a>, params: &'a Params, own_profile: &'a Profile, ego: &'a EgoFuture<'a>) -> Self {
        scene.effort.spend(ego.samples.len());
        let visit = |slot: Slot| {
            let (centre, radius) = ego.circle(slot.start, slot.end());
            Visit { centre, radius, detail: OnceCell::new() }
        };
        let mut visits = Vec::with_capacity(16);
        visits.extend(Slot::until(ego.until).map(visit));
        let around = |visit: &Visit| Aabb::around([visit.centre]).grown(visit.radius);
        let bounds = visits.iter().map(around).fold(Aabb::EMPTY, Aabb::joined);
        Self { scene, params, own_profile, ego, bounds, visits, line: OnceCell::new() }
    }

    /// Fills `times`, and returns whether there are any.
    #[inline]
    pub fn find(&self, encounter: &Encounter, times: &mut Times) -> bool {
        let Encounter { profile, factor, body, course, effort, .. } = *encounter;
        let until = lesser(self.ego.until, encounter.horizon());
        let [by_ego, by_object] = self.extensions(encounter, &self.ego.speeds, &course.path.speeds);
        let reach = self.ego.plan.body.radius() + greater(by_ego, by_object) + factor * profile.lateral_distance;
        times.clear();
        if !course.reach(until).grown(reach + body.radius()).overlaps(self.bounds) {
            return false;
        }
        if course.is_steady() && !self.may_meet_steady(encounter, until, by_object) {
            return false;
        }
        let is_near = |slot: &Slot, centre: Vec2, radius: f64| {
            let visit = &self.visits[slot.number];
            (centre - visit.centre).length_squared() <= (visit.radius + radius + reach).powi(2)
        };
        self.scene.strides.follow((&body, &course), (until, effort), is_near, |stride| {
            let own = self.visits[stride.slot.number].detail.get_or_init(|| self.detail(stride.slot));
            let events = vectorised!(simd => self.possible(simd, encounter, own, stride));
            if events.contact | events.ahead | events.behind != 0 {
                times.add(&events, own, until);
            }
            true
        });
        !(times.contact.is_empty() && times.ahead.is_empty() && times.behind.is_empty())
    }

    /// One rectangle holds all of a steady course, with the object's extension. That settles most other lanes.
    #[inline]
    fn may_meet_steady(&self, Encounter { body, course, effort, .. }: &Encounter, until: f64, forward: f64) -> bool {
        let ground = course.steady_ground(&body.grown(Extent::ahead_and_aside(forward, 0.0)), until);
        let is_near = |line: &Chords| {
            effort.spend(line.bundles.len() / 8) && line.bundles.iter().any(|bundle| bundle.bounds.overlaps(&ground))
        };
        self.own_profile.policy != PolygonPolicy::AlongPath || is_near(self.line.get_or_init(|| self.chords()))
    }

    /// The most that the ego and the object are extended forward, at speeds in these ranges.
    #[inline(always)]
    fn extensions(&self, encounter: &Encounter, ego: &Range<f64>, object: &Range<f64>) -> [f64; 2] {
        let (by_ego, by_object) =
            (self.own_profile.most_required(ego, object), encounter.profile.most_required(object, ego));
        [encounter.factor * by_ego, encounter.factor * by_object]
    }

    #[inline(always)]
    fn possible<S: Simd>(&self, simd: S, encounter: &Encounter, own: &Detail, stride: &Stride) -> Events {
        let origin = own.stride.grounds.origin;
        let (ego, object) = (own.stride.bounds(simd, origin), stride.bounds(simd, origin));
        let contact = ego.overlaps(&object).to_bitmask() as u8;
        // A cosine changes by no more than its chord.
        let most_alike = ego.cos * object.cos + ego.sin * object.sin + (own.stride.turn + stride.turn);
        let alike = most_alike.simd_ge(self.params.yaw_threshold_cosine as f32).to_bitmask() as u8;
        if alike == 0 {
            return Events { contact, ahead: 0, behind: 0 };
        }
        let [by_ego, by_object] = self.extensions(encounter, &own.stride.speeds, &stride.speeds);
        let aside = (encounter.factor * encounter.profile.lateral_distance) as f32;
        let behind = extended(object, stride.turn, by_object as f32, aside).overlaps(&ego);
        let ahead = match self.own_profile.policy {
            PolygonPolicy::Rectangle => extended(ego, own.stride.turn, by_ego as f32, aside).overlaps(&object),
            PolygonPolicy::AlongPath => {
                let (line, [from, to]) = (self.line.get_or_init(|| self.chords()), own.arc_lengths);
                let among = [f32x8::load_array(simd, from), f32x8::load_array(simd, to) + by_ego as f32];
                line.may_touch(&stride.bounds(simd, line.origin), among, self.scene.effort)
            }
        };
        Events { contact, ahead: alike & ahead.to_bitmask() as u8, behind: alike & behind.to_bitmask() as u8 }
    }

    #[inline(never)]
    fn detail(&self, slot: Slot) -> Box<Detail> {
        let (ego, mut arc_lengths) = (self.ego, [[0.0; BATCH]; 2]);
        let samples: [usize; BATCH + 1] = std::array::from_fn(|index| ego.samples_before(slot.cell(index).start));
        for (index, [first, next]) in samples.array_windows().enumerate() {
            // With the next, which may be at the very end of the last cell that counts.
            [arc_lengths[0][index], arc_lengths[1][index]] =
                [*first, *next].map(|number| ego.samples[number.min(ego.samples.len() - 1)].arc_length as f32);
        }
        self.scene.effort.spend(4 + ego.plan.knots.len() / 32);
        Box::new(Detail { stride: Stride::new(&ego.plan.body, ego.motion(), slot, ego.until), samples, arc_lengths })
    }

    #[inline(never)]
    fn chords(&self) -> Chords {
        let Self { scene, ego, own_profile, .. } = *self;
        let factor = self.params.hysteresis_factor.max(1.0);
        let forward = factor * own_profile.most_required(&ego.speeds, &(0.0..scene.crowd.top_speed()));
        // A turn on the spot at the very end lies just past the plan's length.
        let length = ego.length + forward + TOLERANCE;
        let looseness = [TOLERANCE * scene.vehicle.scale, factor * own_profile.lateral_distance];
        Chords::new(&ego.plan.line, &ego.plan.body, length, looseness, scene.effort)
    }
}

impl Times {
    fn clear(&mut self) {
        self.contact.clear();
        self.ahead.clear();
        self.behind.clear();
    }

    fn add(&mut self, events: &Events, Detail { stride, samples, .. }: &Detail, until: f64) {
        let cells = |bits: u8| (0..stride.cells_until(until)).filter(move |index| bits >> index & 1 == 1);
        for Range { start, end } in cells(events.contact).map(|index| stride.during(index)) {
            let before = self.contact.pop_if(|last| *last.end() >= start - time::SLACK);
            self.contact.push(before.map_or(start, |before| *before.start())..=end);
        }
        for (bits, ranges) in [(events.ahead, &mut self.ahead), (events.behind, &mut self.behind)] {
            for index in cells(bits) {
                let is_last = stride.slot.cell(index).end >= until - time::SLACK;
                let before = ranges.pop_if(|last| last.end >= samples[index]);
                ranges.push(before.map_or(samples[index], |it| it.start)..samples[index + 1] + usize::from(is_last));
            }
        }
    }
}

/// A body's bounds with its extension, whose far end swings as it turns.
#[inline(always)]
fn extended<S: Simd>(bounds: Loaded<S>, turn: f32, forward: f32, aside: f32) -> Loaded<S> {
    let (swing, backward) = (turn.min(1.0), if turn > 1.4 { forward } else { 0.0 });
    Loaded {
        x: bounds.x + bounds.cos * ((forward - backward) / 2.0),
        y: bounds.y + bounds.sin * ((forward - backward) / 2.0),
        half_length: bounds.half_length + ((forward + backward) / 2.0 + aside * swing),
        half_width: bounds.half_width + (aside + forward * swing),
        ..bounds
    }
}
