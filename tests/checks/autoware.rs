//! The parameters that Autoware's files set, and that do nothing by default.

use std::f64::consts::PI;

use haltline::{Monitor, proto::*};
use serde_json::{Value, json};

use crate::scenes::*;

/// A lanelet that leads against the ego, and reaches 20 cm into its width from x = 14.55 on. The ego's first area is
/// 11 m ahead, after 5.5 s, and it stops at 9 m.
fn map() -> Map {
    let lanelets = vec![lane("own", (-20.0, -1.2), (120.0, -1.2)), lane("other", (120.0, 2.8), (14.55, 2.8))];
    Map { lanelets, ..Default::default() }
}

fn monitor(parameters: Value) -> Monitor {
    only("out_of_lane", parameters, Some(&map()))
}

fn among(time: f64, objects: Vec<Object>) -> Frame {
    frame_on(time, trajectory(&[(0.0, 0.0), (100.0, 0.0)], 2.0), objects)
}

/// Its front comes to the first area at `arrival`, and it has left that 0.4 s later.
fn oncoming(arrival: f64) -> Object {
    car(16.55 + 10.0 * arrival, 1.9, PI, 10.0)
}

#[test]
fn a_wider_gap_in_time_is_needed_to_release() {
    let parameters = json!({"mode": "TTC", "ttc": {"release_threshold": 3}});
    assert!(step(&mut monitor(parameters.clone()), &among(0.0, vec![oncoming(3.5)])).safe);
    for (parameters, is_released) in [(parameters, false), (json!({}), true)] {
        let mut monitor = monitor(parameters);
        assert!(!step(&mut monitor, &among(0.0, vec![oncoming(5.5)])).safe);
        let decisions = [0.6, 1.2].map(|time| step(&mut monitor, &among(time, vec![oncoming(3.5)])));
        assert_eq!(decisions[1].safe, is_released);
    }
}

#[test]
fn extra_width_is_shared_between_both_sides() {
    // The car's side is 0.4 m from the ego's.
    let beside = Object { y: 2.4, ..oncoming(5.5) };
    let is_safe =
        |extra| step(&mut monitor(json!({"objects": {"extra_width": extra}})), &among(0.0, vec![beside.clone()])).safe;
    assert_eq!([0.0, 0.7, 0.9].map(is_safe), [true, true, false]);
}

#[test]
fn a_conflict_must_last_without_a_break_also_across_a_snapshot() {
    let parameters = json!({"action": {"min_on_duration": 0.3}});
    let mut first = monitor(parameters.clone());
    for (time, objects) in [(0.0, vec![oncoming(5.5)]), (0.1, vec![]), (0.2, vec![oncoming(5.5)])] {
        assert!(step(&mut first, &among(time, objects)).safe);
    }
    let waiting =
        first.step(&among(0.4, vec![oncoming(5.5)]), Extras { snapshot: true, ..Default::default() }).unwrap();
    assert!(waiting.safe);
    let mut second = monitor(parameters);
    second.resume(&Resume { snapshot: waiting.snapshot, ..Default::default() }).unwrap();
    assert_near(sole(step(&mut second, &among(0.5, vec![oncoming(5.5)]))).distance, 9.0);
}

#[test]
fn a_conflict_far_from_the_held_one_does_not_keep_it_alive() {
    for (distance, is_still_held) in [(3.0, false), (10.0, true)] {
        let mut monitor = monitor(json!({"action": {"update_distance_th": distance}}));
        step(&mut monitor, &among(0.0, vec![oncoming(5.5)]));
        let mut later = map();
        later.lanelets[1] = lane("other", (120.0, 2.8), (19.55, 2.8));
        monitor.set_map(Some(haltline::IndexedMap::new(&later, &Default::default()).unwrap().into()));
        let [_, last] = [0.6, 1.2].map(|time| sole(step(&mut monitor, &among(time, vec![oncoming(8.5)]))));
        assert_near(last.distance, if is_still_held { 9.0 } else { 14.0 });
    }
}

#[test]
fn a_path_counts_only_if_it_keeps_to_the_lanelets() {
    let is_safe = |start_y: f64, validates: bool| {
        let path = PredictedPath {
            time_step: 2.6,
            x: vec![71.55, 45.0, 16.0],
            y: vec![start_y, 1.9, 1.9],
            ..Default::default()
        };
        let object = Object { y: start_y, paths: vec![path], ..oncoming(5.5) };
        let mut monitor = monitor(json!({"objects": {"validate_predicted_paths_on_lanelets": validates}}));
        step(&mut monitor, &among(0.0, vec![object])).safe
    };
    assert_eq!([is_safe(1.9, true), is_safe(9.0, true), is_safe(9.0, false)], [false, true, false]);
}

#[test]
fn the_nose_stops_on_the_first_line_that_the_ego_can_stop_for() {
    let mut map = map();
    // Stopping takes 1.4 m, and the nose is 4 m ahead.
    map.waiting_lines = [4.5, 10.2, 12.0].into_iter().filter_map(|x| line(&[(x, -3.0), (x, 0.8)])).collect();
    for (uses_lines, distance) in [(true, 6.2), (false, 9.0)] {
        let mut monitor = only("out_of_lane", json!({"action": {"use_map_stop_lines": uses_lines}}), Some(&map));
        assert_near(sole(step(&mut monitor, &among(0.0, vec![oncoming(5.5)]))).distance, distance);
    }
}

fn with_config(config: Value) -> Monitor {
    Monitor::new(&haltline::formats::from_json(&config.to_string()).unwrap(), None, &Default::default()).unwrap()
}

#[test]
fn a_lopsided_vehicle_keeps_its_side_when_it_reverses() {
    let hits = |velocity: f64, y: f64| {
        let mut monitor = with_config(json!({"vehicle": {"width": 2, "lateral_offset": 0.8}}));
        let plan = Trajectory { yaw: vec![0.0; 2], ..trajectory(&[(0.0, 0.0), (20.0 * velocity, 0.0)], velocity) };
        let decision = step(&mut monitor, &frame_on(0.0, plan, vec![car(6.0 * velocity, y, 0.0, 0.0)]));
        decision.findings.iter().any(|finding| finding.reason() == Reason::Collision)
    };
    for velocity in [2.0, -2.0] {
        assert_eq!([2.6, 3.0, -1.4].map(|y| hits(velocity, y)), [true, false, false]);
    }
}

#[test]
fn a_profile_may_ask_for_distance_whatever_the_heading() {
    let is_too_close = |profile: Value| {
        let mut monitor = with_config(json!({"rss": {"profiles": {"default": profile}}}));
        // It creeps away at a right angle, and is still within 2 m when the ego passes.
        let frame = frame_on(0.0, trajectory(&[(0.0, 0.0), (80.0, 0.0)], 10.0), vec![car(30.0, 3.05, PI / 2.0, 0.4)]);
        step(&mut monitor, &frame).findings.iter().any(|finding| finding.reason() == Reason::TooCloseAhead)
    };
    let wide = |yaw: f64| json!({"lateral_distance_max_threshold": 2, "yaw_difference_threshold": yaw});
    assert_eq!([0.0, 3.0].map(|yaw| is_too_close(wide(yaw))), [false, true]);
}
