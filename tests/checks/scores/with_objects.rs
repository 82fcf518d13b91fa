//! The figures that compare the ego with objects.

use std::f64::consts::PI;

use fastrand::Rng;
use haltline::proto::Score;
use serde_json::json;

use super::{
    SCORED, TOLERANCE, among, assert_between, assert_is,
    brute_force::{Footprint, Mover, PLAN_TIME, State, least, moments},
    ring::{Pace, Ring},
    score_of, seeds,
};
use crate::scenes::{config, frame_on, monitor_of};

/// Shapes are tried this much larger and smaller, in m.
const GRAZE: f64 = 0.02;

struct Scene {
    ring: Ring,
    pace: Pace,
    ego: Mover,
    objects: Vec<Mover>,
}

impl Scene {
    /// Each object drives an arc of its own, which meets the ego's at about the ego's time.
    fn draw(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (ring, pace) = (Ring::draw(rng), Pace::draw(rng));
        let object = |_| {
            let when = among(rng, 2.0..PLAN_TIME);
            let meeting = ring.at(pace.along(when), among(rng, -4.0..4.0), 0.0);
            let arc = Ring { start: State { yaw: among(rng, -PI..PI), ..meeting }, ..Ring::draw(rng) };
            let (speed, there_at) = (among(rng, 1.0..12.0), when + among(rng, -3.0..3.0));
            let (length, width) = (among(rng, 0.5..8.0), among(rng, 0.5..2.5));
            Mover::object(length, width, |time| arc.at(speed * (time - there_at), 0.0, speed))
        };
        Self { ring, pace, ego: pace.ego_on(ring), objects: (0..1 + seed % 3).map(object).collect() }
    }

    fn score(&self) -> Score {
        let items = self.objects.iter().enumerate().map(|(id, object)| object.as_object(id)).collect();
        score_of(&frame_on(0.0, self.ego.trajectory(), items), None)
    }

    fn first_touch(&self, object: &Mover, grown: f64) -> f64 {
        let touches = |time: &f64| self.ego.footprint_at(*time, grown).touches(&object.footprint_at(*time, 0.0));
        moments(PLAN_TIME, 0.002).find(touches).unwrap_or(f64::INFINITY)
    }

    /// For a moving ego and a moving object, without a map: the ego's front meets it.
    fn is_at_fault(&self, ego: State, object: &Footprint, within: f64) -> bool {
        let front = self.ego.footprint(ego, 0.0).sides()[3];
        object.distance_to_line(front) <= within
    }

    /// Whether an ego that brakes steadily, and is never ahead of its plan, runs into someone.
    fn is_too_little(&self, deceleration: f64, grown: f64) -> bool {
        let (speed, end) = (self.pace.speed, self.pace.along(PLAN_TIME));
        let steady = |time: f64| (speed - deceleration * time / 2.0) * time;
        let times =
            moments(speed / deceleration - 0.01, 0.002).take_while(|time| *time <= PLAN_TIME || steady(*time) <= end);
        let ego_at = |time: f64| self.ring.at(steady(time).min(self.pace.along(time.min(PLAN_TIME))), 0.0, 0.0);
        self.objects.iter().any(|object| {
            let touches =
                |time: &f64| self.ego.footprint(ego_at(*time), grown).touches(&object.footprint_at(*time, 0.0));
            let is_blamed =
                |time| self.is_at_fault(ego_at(time), &object.footprint_at(time, 0.0), 0.02 + 4.0 * grown.max(0.0));
            times.clone().find(touches).is_some_and(is_blamed)
        })
    }
}

#[test]
fn the_first_contact_its_speed_and_its_fault() {
    let mut faults = [0, 0];
    for seed in seeds() {
        let scene = Scene::draw(seed);
        let score = scene.score();
        let first = |grown| least(scene.objects.iter().map(|object| scene.first_touch(object, grown)));
        assert_between(score.contact_time, [GRAZE, -GRAZE].map(first), seed);
        let Some(time) = score.contact_time else {
            assert_eq!((score.contact_object_id, score.impact_speed, score.at_fault), (None, None, None));
            continue;
        };
        let object = &scene.objects[score.contact_object_id().parse::<usize>().unwrap()];
        assert_between(Some(time), [GRAZE, -GRAZE].map(|grown| scene.first_touch(object, grown)), seed);
        let (ego, other) = (scene.ego.at(time), object.at(time));
        let squared =
            ego.speed.powi(2) + other.speed.powi(2) - 2.0 * ego.speed * other.speed * (ego.yaw - other.yaw).cos();
        // Each moves along a chord, which is off its arc's tangent by up to 0.03 rad.
        assert!((score.impact_speed() - squared.sqrt()).abs() < 0.03 * (ego.speed + other.speed), "seed {seed}");
        let [surely, maybe] =
            [0.01, 0.03].map(|within| scene.is_at_fault(ego, &object.footprint_at(time, 0.0), within));
        assert!(score.at_fault() == surely || score.at_fault() == maybe, "seed {seed}");
        faults[usize::from(score.at_fault())] += 1;
    }
    assert!(faults.iter().all(|count| *count > 0), "{faults:?}");
}

#[test]
fn the_clearance_its_time_and_its_object() {
    let mut misses = 0;
    for seed in seeds() {
        let scene = Scene::draw(seed);
        let score = scene.score();
        let distance =
            |object: &Mover, time| scene.ego.footprint_at(time, 0.0).distance(&object.footprint_at(time, 0.0));
        let each =
            scene.objects.iter().map(|object| least(moments(PLAN_TIME, 0.004).map(|time| distance(object, time))));
        let expected = least(each);
        assert_is(score.clearance, expected, seed);
        let named = &scene.objects[score.clearance_object_id().parse::<usize>().unwrap()];
        assert!(distance(named, score.clearance_time()) < expected + 0.02, "seed {seed}");
        misses += usize::from(expected > 0.0);
    }
    assert!(misses > 5);
}

#[test]
fn the_time_margin() {
    const TICK: f64 = 0.01;
    let mut margins = 0;
    for seed in seeds() {
        let scene = Scene::draw(seed);
        let track =
            |mover: &Mover, until, grown| Vec::from_iter(moments(until, TICK).map(|it| mover.footprint_at(it, grown)));
        let others = Vec::from_iter(scene.objects.iter().map(|object| track(object, PLAN_TIME + 5.2, 0.0)));
        let margin = |grown| {
            let ego = track(&scene.ego, PLAN_TIME, grown);
            let meet = |a: &[Footprint], b: &[Footprint]| a.iter().zip(b).any(|(a, b)| a.touches(b));
            let touches = |shift: &usize| others.iter().any(|it| meet(&ego[*shift..], it) || meet(&ego, &it[*shift..]));
            (0..=500).find(touches).map_or(f64::INFINITY, |shift| shift as f64 * TICK)
        };
        // In half a tick the two move by up to 0.1 m.
        let (score, bounds) = (scene.score(), [0.1, -GRAZE].map(margin));
        assert_between(
            score.time_margin,
            [bounds[0].min(5.0), if bounds[1] > 4.95 { f64::INFINITY } else { bounds[1] }],
            seed,
        );
        margins += usize::from(score.time_margin.is_some_and(|margin| margin > 0.1));
    }
    assert!(margins > 5);
}

#[test]
fn the_required_deceleration() {
    let mut brakings = 0;
    for seed in seeds() {
        let scene = Scene::draw(seed);
        let required = scene.score().required_deceleration.unwrap_or(f64::INFINITY);
        if required == 0.0 || required > 12.0 {
            continue;
        }
        let a_little_more = [0.0, 0.02, TOLERANCE].map(|more| required + more);
        assert!(a_little_more.iter().any(|it| !scene.is_too_little(*it, -GRAZE)), "seed {seed}: {required}");
        for less in moments(required, 0.2).map(|less| required - TOLERANCE - less).filter(|it| *it > 0.05) {
            assert!(scene.is_too_little(less, GRAZE), "seed {seed}: {less} is enough, not only {required}");
        }
        brakings += 1;
    }
    assert!(brakings > 3);
}

#[test]
fn the_rss_margin_to_a_leader_in_a_bend() {
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let (ring, pace) = (Ring::draw(rng), Pace::draw(rng));
        let (speed, left) = (among(rng, 8.0..14.0), among(rng, -1.5..1.5));
        // It starts so far ahead that it is never caught.
        let start =
            9.0 + among(rng, 0.0..9.0) - least(moments(PLAN_TIME, 0.1).map(|time| speed * time - pace.along(time)));
        let own_speed = speed * (1.0 - left / ring.radius);
        let leader = Mover::object(4.0, 2.0, |time| ring.at(start + speed * time, left, own_speed));
        let in_the_next_lane = Mover::object(4.0, 2.0, |time| ring.at(6.0 + speed * time, 3.5, speed));
        let end = pace.along(PLAN_TIME);
        let margin_at = |time: f64| {
            let corners = leader.footprint_at(time, 0.0).corners;
            let gap = least(corners.into_iter().map(|it| ring.place_of(it).0)) - pace.along(time) - 4.0;
            // The default profile: 0.8 s to respond, 4 m/s² against the leader's 6, and at least 2 m.
            let ego_speed = pace.speed_at(time);
            gap - (0.8 * ego_speed + ego_speed.powi(2) / 8.0 - own_speed.powi(2) / 12.0).max(2.0)
        };
        // The plan goes on round the bend past the horizon, so that the leader stays on its line.
        let mut ego = pace.ego_on(ring);
        ego.states.extend((1..100).map(|metres| ring.at(end + f64::from(metres), 0.0, pace.speed_at(PLAN_TIME))));
        let frame = frame_on(0.0, ego.trajectory(), vec![leader.as_object(0), in_the_next_lane.as_object(1)]);
        let config = config(json!({"input": {"derive_path_yaw": false}, "rss": {"time_horizon": PLAN_TIME}}));
        let score = monitor_of(&config, None).step(&frame, SCORED).unwrap().score.unwrap();
        assert_is(score.rss_margin, least(moments(PLAN_TIME, 0.01).map(margin_at)), seed);
        assert_is(score.progress, end, seed);
    }
}

#[test]
fn the_peaks_of_a_plan_with_and_without_noise() {
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let (ring, pace) = (Ring::draw(rng), Pace::draw(rng));
        let ends = [pace.acceleration, pace.acceleration + pace.jerk * PLAN_TIME];
        let top_speed = -least(moments(PLAN_TIME, 0.01).map(|time| -pace.speed_at(time)));
        let curvature = 1.0 / ring.radius.abs();
        let expected = [
            ends[0].max(ends[1]).max(0.0),
            (-ends[0].min(ends[1])).max(0.0),
            top_speed.powi(2) * curvature,
            pace.jerk.abs(),
            curvature,
        ];
        let assert_peaks = |plan, tolerances: [f64; 5]| {
            let it = score_of(&frame_on(0.0, plan, Vec::new()), None);
            let peaks = [
                it.peak_acceleration,
                it.peak_deceleration,
                it.peak_lateral_acceleration,
                it.peak_jerk,
                it.peak_curvature,
            ];
            let fits = |index: usize| (peaks[index].unwrap() - expected[index]).abs() < tolerances[index];
            assert!((0..5).all(fits), "seed {seed}: {peaks:?} are not {expected:?}");
        };
        let mut plan = pace.ego_on(ring).trajectory();
        assert_peaks(plan.clone(), [0.02, 0.02, 0.02, 0.01, 1e-4]);
        // Taken point by point, a centimetre would read as 4 m/s² and 80 m/s³.
        plan.x.iter_mut().chain(&mut plan.y).for_each(|value| *value += among(rng, -0.01..0.01));
        (plan.yaw, plan.velocity) = (Vec::new(), Vec::new());
        assert_peaks(plan, [0.4, 0.4, 0.6, 0.5, 0.005]);
    }
}
