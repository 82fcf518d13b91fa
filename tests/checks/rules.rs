//! The plan's own faults: each rule alone, and all of them in closed loop.

use std::f64::consts::PI;

use haltline::proto::*;
use serde_json::{Value, json};

use crate::scenes::*;

/// Three lanelets in a row to x = 300, with a red line at x = 44, and an oncoming one on their left.
fn street() -> Map {
    let limited = |speed_limit, lanelet| Lanelet { speed_limit, ..lanelet };
    let lanelets = vec![
        limited(Some(14.0), lane("first", (-20.0, 0.0), (44.0, 0.0))),
        limited(None, lane("second", (44.0, 0.0), (70.0, 0.0))),
        limited(Some(6.0), lane("slow", (70.0, 0.0), (300.0, 0.0))),
        lane("oncoming", (300.0, 4.0), (-20.0, 4.0)),
    ];
    let line = line(&[(44.0, -2.0), (44.0, 6.0)]);
    let light = StopLine { signal_id: "light".into(), line, lanelets: vec!["first".into()], toward: Vec::new() };
    Map { lanelets, stop_lines: vec![light], ..Default::default() }
}

fn at_red(frame: Frame) -> Frame {
    Frame { signals: Some(Signals { red: vec!["light".into()] }), ..frame }
}

fn along(points: &[(f64, f64)], speed: f64) -> Frame {
    frame_on(0.0, trajectory(points, speed), Vec::new())
}

/// A straight, and then a quarter turn to the left.
fn bend(straight: f64, radius: f64, speed: f64) -> Frame {
    let before = (0..straight as u32).map(|x| (f64::from(x), 0.0));
    let angles = (0..=(PI * radius) as u32).map(|step| f64::from(step) / (2.0 * radius));
    let arc = angles.map(|angle| (straight + radius * angle.sin(), radius * (1.0 - angle.cos())));
    along(&Vec::from_iter(before.chain(arc)), speed)
}

fn decide(overrides: Value, map: Option<&Map>, frame: &Frame) -> Decision {
    step(&mut monitor_of(&plain_config(overrides), map), frame)
}

#[test]
fn every_rule_is_off_until_it_is_asked_for() {
    assert!(decide(json!({}), Some(&street()), &at_red(along(&[(0.0, 0.0), (100.0, 0.0)], 20.0))).safe);
    assert!(decide(json!({}), Some(&street()), &along(&[(0.0, 4.0), (100.0, 4.0)], 10.0)).safe);
    assert!(decide(json!({}), None, &bend(10.0, 5.0, 30.0)).safe);
}

#[test]
fn a_red_light_stops_the_front_at_the_line() {
    let rules = json!({"rules": {"red_light": true}});
    let stop = sole(decide(rules.clone(), Some(&street()), &at_red(frame(0.0, Vec::new()))));
    assert_eq!((stop.check(), stop.reason(), stop.action()), (Check::Rules, Reason::RedLight, Action::Stop));
    assert_near(stop.distance, 44.0 - 4.0);
    assert!(decide(rules.clone(), Some(&street()), &frame(0.0, Vec::new())).safe);
    // The line reaches across the oncoming lane, which it does not govern.
    assert!(decide(rules, Some(&street()), &at_red(along(&[(90.0, 4.0), (0.0, 4.0)], 10.0))).safe);
}

#[test]
fn an_ego_that_cannot_stop_when_the_light_turns_goes_on_and_one_that_was_stopping_does_not() {
    // 10 m from the line, and braking takes 17.3 m.
    let late = Frame { time: 1.0, ..at_red(along(&[(30.0, 0.0), (69.0, 0.0)], 10.0)) };
    let monitor = || monitor_of(&plain_config(json!({"rules": {"red_light": true}})), Some(&street()));
    let told = sole(step(&mut monitor(), &late));
    assert_eq!((told.action(), told.cannot_stop_in_time), (Action::Proceed, true));
    let mut warned = monitor();
    let snapshot = warned.step(&at_red(frame(0.0, Vec::new())), EVERYTHING).unwrap().snapshot;
    let mut resumed = monitor();
    resumed.resume(&Resume { snapshot, ..Default::default() }).unwrap();
    assert_eq!([warned, resumed].map(|mut it| step(&mut it, &late).action()), [Action::Stop; 2]);
}

#[test]
fn driving_the_wrong_way_is_unsafe_past_the_allowance_and_does_not_brake() {
    // It is over the middle from x = 20 to 60: 20 m straight, and twice √(10² + 2²) m.
    let overtaking = along(&[(0.0, 0.0), (10.0, 0.0), (30.0, 4.0), (50.0, 4.0), (70.0, 0.0), (90.0, 0.0)], 5.0);
    let allowing = |most: f64| decide(json!({"rules": {"max_wrong_way_distance": most}}), Some(&street()), &overtaking);
    assert!(allowing(40.5).safe);
    assert_eq!(allowing(40.3).velocity_limit, None);
    let found = sole(allowing(40.3));
    assert_eq!((found.reason(), found.action()), (Reason::WrongWay, Action::Proceed));
    assert_near(found.distance, 10.0 + 104.0_f64.sqrt());
}

#[test]
fn a_speed_limit_holds_from_where_its_lanelet_starts() {
    let at = |speed| {
        decide(json!({"rules": {"speed_limits": true}}), Some(&street()), &along(&[(0.0, 0.0), (100.0, 0.0)], speed))
    };
    assert!(at(6.0).safe);
    assert_near(at(10.0).velocity_limit(), (6.0_f64 * 6.0 + 2.0 * 2.0 * 70.0).sqrt());
    let slow = sole(at(10.0));
    assert_eq!((slow.reason(), slow.velocity, slow.lanelet_id.as_str()), (Reason::SpeedLimit, 6.0, "slow"));
    assert_near(at(16.0).velocity_limit(), 14.0);
}

#[test]
fn a_bend_allows_the_root_of_grip_times_radius() {
    let with_grip = |frame: Frame| decide(json!({"vehicle": {"max_lateral_acceleration": 4.5}}), None, &frame);
    assert!(with_grip(bend(0.0, 50.0, 15.0)).safe);
    assert_near(with_grip(bend(0.0, 50.0, 20.0)).velocity_limit(), 15.0);
    // Comfortable braking over the 40 m before it: √(15² + 2 · 2 · 40) = 19.6 m/s.
    let ahead = with_grip(bend(40.0, 50.0, 25.0));
    assert!((ahead.velocity_limit() - 19.62).abs() < 0.2, "{ahead:?}");
    assert_eq!((sole(ahead.clone()).reason(), ahead.action()), (Reason::TooFastForBend, Action::Slowdown));
}

#[test]
fn braking_in_a_bend_shares_the_grip() {
    // 30 m at a radius of 100 m lead into one of 25 m, for which a grip of 4 m/s² allows 10 m/s.
    let (mut points, mut yaw) = (vec![(0.0, 0.0)], 0.0_f64);
    for step in 0..100 {
        let (turn, (x, y)) = (if step < 60 { 0.5 / 100.0 } else { 0.5 / 25.0 }, points[step]);
        points.push((x + 0.5 * (yaw + turn / 2.0).cos(), y + 0.5 * (yaw + turn / 2.0).sin()));
        yaw += turn;
    }
    let vehicle = json!({"max_lateral_acceleration": 4, "max_deceleration": 4, "comfortable_deceleration": 4});
    let limit = decide(json!({"vehicle": vehicle}), None, &along(&points, 25.0)).velocity_limit();
    // With u = v² / 400, du/ds = √(1 − u²) / 50, so asin u grows by 0.6. Braking alone would allow 18.4 m/s.
    let expected = (400.0 * (0.25_f64.asin() + 0.6).sin()).sqrt();
    // The bend is taken to begin up to 2 m sooner, since it is measured over that.
    assert!((expected - 0.5..=expected).contains(&limit), "{limit} is not {expected}");
}

#[test]
fn a_bend_that_is_too_tight_stops_the_ego_before_it() {
    let turning = |radius| decide(json!({"vehicle": {"min_turning_radius": 6}}), None, &bend(30.0, radius, 3.0));
    assert!(turning(6.0).safe);
    let stop = sole(turning(4.0));
    assert_eq!((stop.reason(), stop.action()), (Reason::TooTight, Action::Stop));
    assert!((27.0..=30.0).contains(&stop.distance), "{stop:?}");
}

#[test]
fn a_plan_must_let_the_ego_stand_by_its_end() {
    let rules = json!({"rules": {"safe_end_state": true}});
    let open_ended = decide(rules.clone(), None, &along(&[(0.0, 0.0), (36.0, 0.0)], 10.0));
    assert_near(open_ended.velocity_limit(), (2.0_f64 * 2.0 * 36.0).sqrt());
    assert_eq!(sole(open_ended).reason(), Reason::NoSafeEnd);
    let halting = |length| {
        let plan = Trajectory { velocity: vec![10.0, 0.0], ..trajectory(&[(0.0, 0.0), (length, 0.0)], 0.0) };
        decide(rules.clone(), None, &frame_on(0.0, plan, Vec::new()))
    };
    assert!(halting(STOPPING_DISTANCE + 1.0).safe);
    assert!(sole(halting(STOPPING_DISTANCE - 1.0)).cannot_stop_in_time);
}

#[test]
fn a_rule_has_evidence() {
    let mut monitor = monitor_of(&plain_config(json!({"rules": {"red_light": true}})), Some(&street()));
    let evidence = monitor.step(&at_red(frame(0.0, Vec::new())), EVERYTHING).unwrap().evidence.unwrap();
    let of_rules = |shape: &&Shape| shape.check() == Check::Rules;
    let kinds = Vec::from_iter(evidence.shapes.iter().filter(of_rules).map(Shape::kind));
    assert_eq!(kinds, [ShapeKind::RedStopLine, ShapeKind::EgoFootprint]);
}

/// The light is red for 12 s, while cars cross behind it, and a walker crosses the slow lanelet later.
#[test]
fn an_ego_that_obeys_waits_at_red_keeps_the_limit_touches_nobody_and_arrives() {
    const PERIOD: f64 = 0.1;
    let rules = json!({"red_light": true, "speed_limits": true, "safe_end_state": true, "max_wrong_way_distance": 0});
    for (cruise, walker_at) in [(8.0, 20.0), (11.0, 21.0), (13.0, 22.0)] {
        let mut monitor = monitor_of(&config(json!({"rules": rules})), Some(&street()));
        let (mut x, mut speed, mut acceleration) = (0.0, cruise, 0.0_f64);
        for time in (0..400).map(|frame| f64::from(frame) * PERIOD) {
            let crossing = car(52.0, 8.0 * (time - 9.0), PI / 2.0, 8.0);
            let walker = Object {
                id: "walker".into(),
                length: 0.5,
                width: 0.5,
                kind: ObjectKind::Pedestrian.into(),
                ..car(90.0, time - walker_at, PI / 2.0, 1.0)
            };
            let touches =
                |it: &Object| (it.x - x - 1.5).abs() < 2.5 + it.width / 2.0 && it.y.abs() < 1.0 + it.length / 2.0;
            assert!(!touches(&crossing) && !touches(&walker), "{cruise} m/s: a contact at {time} s");
            assert!(time >= 12.0 || x + 4.0 < 44.3, "{cruise} m/s: past the line at {time} s");
            assert!(x < 72.0 || speed < 6.3, "{cruise} m/s: {speed} m/s at x = {x}");
            let frame = Frame {
                ego: Some(Ego { x, velocity: speed, acceleration, ..Default::default() }),
                signals: Some(Signals { red: Vec::from_iter((time < 12.0).then(|| "light".into())) }),
                ..frame_on(time, trajectory(&[(x, 0.0), (x + 70.0, 0.0)], cruise), vec![crossing, walker])
            };
            let target = step(&mut monitor, &frame).velocity_limit.unwrap_or(cruise).min(cruise);
            // The default brakes: 4 m/s³ up to 4 m/s².
            acceleration = ((target - speed) / PERIOD).clamp((acceleration.min(0.0) - 4.0 * PERIOD).max(-4.0), 1.5);
            x += (speed + acceleration * PERIOD / 2.0) * PERIOD;
            speed = (speed + acceleration * PERIOD).max(0.0);
        }
        assert!(x > 120.0, "{cruise} m/s: only at x = {x}");
    }
}
