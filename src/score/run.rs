//! The score of a run: what happened, from the real poses in its frames.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{
    edges::Edges,
    fault::{self, Party},
    outlook::{Params, motion_through},
    red_lights::RedLights,
};
use crate::{
    geometry::{Body, Effort, Knot, Motion, Passage, Polyline, Pose, Segment, first_contact},
    map::Map,
    scene::{Ego, Tracked, Traffic, Vehicle},
};

/// What moves more than this many times as far as its speeds tell, and this many m more, has been put there.
const JUMP_FACTOR: f64 = 2.0;
const JUMP_SLACK: f64 = 3.0;
/// Two that have touched must part by this share of the ego's length before a new contact counts.
const PARTED: f64 = 0.05;
/// The ego is off the road once it is this near an edge, in m.
const TOUCHING: f64 = 1e-3;

/// One frame.
pub struct Observation<'a> {
    pub time: f64,
    pub ego: Ego,
    pub vehicle: &'a Vehicle,
    pub traffic: &'a Traffic,
    /// How long ago the objects were sent.
    pub age: f64,
    pub red_signals: &'a [String],
    pub map: Option<&'a Arc<Map>>,
}

/// The least of a figure, when that was, and with whom.
#[derive(Debug, Clone)]
pub struct Least {
    pub value: f64,
    pub time: f64,
    pub object_id: Arc<str>,
}

/// How near the ego is to others.
#[derive(Debug, Clone, Default)]
pub struct Closeness {
    pub clearance: Option<Least>,
    /// If everyone kept their speed and heading.
    pub time_to_contact: Option<Least>,
}

#[derive(Debug, Clone, Default)]
pub struct RunScore {
    pub duration: f64,
    pub distance: f64,
    pub contacts: usize,
    pub at_fault_contacts: usize,
    pub closeness: Closeness,
    /// Absent without a map, and without lanelets.
    pub off_road_time: Option<f64>,
    pub red_lights_run: Option<usize>,
}

#[derive(Default)]
pub struct Run {
    score: RunScore,
    last: Option<Last>,
    touching: HashSet<Arc<str>>,
    red_lights: RedLights,
}

/// The previous frame. Its poses have their true yaws.
struct Last {
    ego: Knot,
    objects: HashMap<Arc<str>, Knot>,
    is_off_road: bool,
}

impl Run {
    /// The next frame does not follow on from the last.
    pub fn interrupt(&mut self) {
        self.last = None;
        self.touching.clear();
        self.red_lights.interrupt();
    }

    pub fn score(&self) -> RunScore {
        RunScore { red_lights_run: self.red_lights.count(), ..self.score.clone() }
    }

    /// Returns how near the ego has been to others since the previous frame.
    pub fn observe(&mut self, seen: &Observation, params: &Params, effort: &Effort) -> Closeness {
        let last = self.last.take();
        let now = Knot { at: seen.time, pose: seen.ego.pose, speed: seen.ego.velocity.abs() };
        let before = last.as_ref().map(|last| last.ego).filter(|before| leads_to(before, &now));
        let body = seen.vehicle.body(false);
        if before.is_none() {
            self.red_lights.interrupt();
        }
        let step = Segment::new(before.unwrap_or(now).pose.position, now.pose.position);
        self.score.distance += step.span().length();
        self.red_lights.observe(seen.map, now.pose.to_world(body.nose()), seen.red_signals, seen.vehicle.scale, effort);
        let is_off_road = seen.map.map(|map| is_off_road(map, body, now.pose, params, effort));
        let elapsed = last.as_ref().map_or(0.0, |last| (now.at - last.ego.at).max(0.0));
        self.score.duration += elapsed;
        if let Some(is_off_road) = is_off_road {
            let ends_off_road = u8::from(is_off_road) + u8::from(last.as_ref().is_some_and(|last| last.is_off_road));
            *self.score.off_road_time.get_or_insert(0.0) += elapsed * f64::from(ends_off_road) / 2.0;
        }
        let (mut closeness, mut objects) = (Closeness::default(), HashMap::new());
        for object in seen.traffic.aged(seen.age) {
            let here = Knot { at: seen.time, pose: object.pose(), speed: object.speed() };
            let was = last.as_ref().and_then(|last| last.objects.get(object.id()));
            // A box that has begun to reverse is stored turned about.
            let was = was.map(|was| Knot {
                pose: was.pose.turned_about_if(was.pose.heading.dot(here.pose.heading) < 0.0),
                ..*was
            });
            let (ego, other) = match before.zip(was.filter(|was| leads_to(was, &here))) {
                Some((before, was)) if before.at < now.at => (vec![before, now], vec![was, here]),
                _ => (vec![now], vec![here]),
            };
            self.meet(seen, object, [motion_through(&ego), motion_through(&other)], &mut closeness, effort);
            let soon = time_to_contact(seen, object, params.time_horizon, effort);
            let least = soon.map(|value| Least { value, time: seen.time, object_id: object.shared_id() });
            keep_least(&mut closeness.time_to_contact, least);
            objects.insert(object.shared_id(), here);
        }
        self.last = Some(Last { ego: now, objects, is_off_road: is_off_road == Some(true) });
        keep_least(&mut self.score.closeness.clearance, closeness.clearance.clone());
        keep_least(&mut self.score.closeness.time_to_contact, closeness.time_to_contact.clone());
        closeness
    }

    /// The clearance and any contact with one object, over the motions since the previous frame.
    fn meet(
        &mut self,
        seen: &Observation,
        object: Tracked,
        [ego, other]: [Motion; 2],
        closeness: &mut Closeness,
        effort: &Effort,
    ) {
        let (own, body, during) = (seen.vehicle.body(false), object.body(), ego.knots[0].at..=seen.time);
        let passage = Passage { a: (&own, ego.walk()), b: (&body, other.walk()), effort };
        let contact = first_contact(passage.a, passage.b, during.clone(), effort);
        let below = closeness.clearance.as_ref().map_or(f64::INFINITY, |least| least.value);
        let nearest =
            contact.map(|time| (0.0, time)).or_else(|| passage.nearest(during, below).map(|it| (it.distance, it.at)));
        let least = |value, time| Some(Least { value, time, object_id: object.shared_id() });
        keep_least(&mut closeness.clearance, nearest.and_then(|(distance, time)| least(distance, time)));
        if let Some(time) = contact.filter(|_| self.touching.insert(object.shared_id())) {
            let reversing = seen.ego.velocity < 0.0;
            let party = |body, motion: Motion, about| Party {
                body,
                pose: motion.pose_at(time).turned_about_if(about),
                speed: motion.walk_from(time).speed(time),
            };
            let (ego, other) = (party(seen.vehicle.body(reversing), ego, reversing), party(body, other, false));
            let road = seen.map.and_then(|map| map.road.as_ref());
            self.score.contacts += 1;
            self.score.at_fault_contacts += usize::from(fault::is_the_egos(&ego, &other, road, effort));
            keep_least(&mut closeness.time_to_contact, least(0.0, time));
        }
        if self.touching.contains(object.id()) && passage.distance_at(seen.time) > PARTED * own.length() {
            self.touching.remove(object.id());
        }
    }
}

/// Of equals the earlier stays.
fn keep_least(least: &mut Option<Least>, other: Option<Least>) {
    let is_less = |other: &Least| {
        least.as_ref().is_none_or(|it| other.value < it.value - 1e-9 || other.value <= it.value && other.time < it.time)
    };
    if let Some(other) = other.filter(is_less) {
        *least = Some(other);
    }
}

/// Whether something has driven from one place to the next. A simulator may also put it there.
fn leads_to(from: &Knot, to: &Knot) -> bool {
    from.pose.position.distance(to.pose.position)
        <= JUMP_FACTOR * from.speed.max(to.speed) * (to.at - from.at) + JUMP_SLACK
}

fn time_to_contact(seen: &Observation, object: Tracked, horizon: f64, effort: &Effort) -> Option<f64> {
    let Ego { pose, velocity, .. } = seen.ego;
    let knots = [Knot { at: 0.0, pose, speed: velocity.abs() }];
    let ego = Motion { knots: &knots, shift: 0.0, tail: pose.heading * velocity, top_speed: velocity.abs() };
    let other = (&object.body(), object.steady_course().motion().walk());
    first_contact((&seen.vehicle.body(false), ego.walk()), other, 0.0..=horizon, effort)
}

fn is_off_road(map: &Map, body: Body, pose: Pose, params: &Params, effort: &Effort) -> bool {
    let (edges, place) = (
        Edges { map, unknown_is_occupied: params.unknown_is_occupied, effort },
        Polyline::new([(0.0, pose)].into_iter()),
    );
    edges.nearest(&place.sweep(body, 0.0, 0.0), TOUCHING).is_some()
}
