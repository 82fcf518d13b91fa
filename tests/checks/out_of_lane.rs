use std::f64::consts::PI;

use haltline::{Monitor, proto::*};
use serde_json::{Value, json};

use crate::scenes::*;

/// A lanelet that leads against the ego, and reaches 20 cm into its width from `start` on.
fn map(start: f64) -> Map {
    let stop_line = StopLine {
        signal_id: "light".into(),
        line: line(&[(50.0, 0.8), (50.0, 4.8)]),
        lanelets: vec!["other".into()],
        toward: vec![],
    };
    let lanelets = vec![lane("own", (-20.0, -1.2), (120.0, -1.2)), lane("other", (120.0, 2.8), (start, 2.8))];
    Map { lanelets, stop_lines: vec![stop_line], ..Default::default() }
}

fn monitor(start: f64, parameters: Value) -> Monitor {
    only("out_of_lane", parameters, Some(&map(start)))
}

/// The ego at 2 m/s, which it can stop from within 1.4 m, and a car whose front comes to `start` at `arrival`.
fn meeting(time: f64, start: f64, arrival: f64) -> Frame {
    let oncoming = car(start + 2.0 + 10.0 * arrival, 1.9, PI, 10.0);
    frame_on(time, trajectory(&[(0.0, 0.0), (100.0, 0.0)], 2.0), vec![oncoming])
}

#[test]
fn a_near_conflict_stops_where_the_buffered_footprint_is_clear() {
    // The first station with an area is at 11 m, after 5.5 s. The front, with 1.5 m of buffer, must stay short of 14.55.
    let stop = sole(step(&mut monitor(14.55, json!({})), &meeting(0.0, 14.55, 5.5)));
    assert_eq!((stop.action(), &*stop.lanelet_id, &*stop.object_id), (Action::Stop, "other", "car"));
    assert_near(stop.distance, 9.0);
}

#[test]
fn a_farther_conflict_slows_down_and_a_distant_one_waits() {
    let slowdown = sole(step(&mut monitor(19.55, json!({})), &meeting(0.0, 19.55, 8.0)));
    assert_eq!((slowdown.action(), slowdown.velocity), (Action::Slowdown, 2.0));
    assert_near(slowdown.distance, 14.0);
    let short_range = json!({"action": {"slowdown": {"distance_threshold": 16}}});
    assert!(step(&mut monitor(19.55, short_range), &meeting(0.0, 19.55, 8.0)).safe);
}

#[test]
fn each_mode_judges_the_same_meeting_its_own_way() {
    let conflicts =
        |mode: &str, arrival| !step(&mut monitor(14.55, json!({"mode": mode})), &meeting(0.0, 14.55, arrival)).safe;
    // The car has left the first area 0.4 s after its arrival.
    assert_eq!([4.0, 4.2].map(|arrival| conflicts("ttc", arrival)), [false, true]);
    assert_eq!([4.0, 4.2].map(|arrival| conflicts("intervals", arrival)), [false, true]);
    // The farthest area within range reaches to x = 33, where the car is 1.845 s before its arrival.
    assert_eq!([1.0, 6.8, 6.9].map(|arrival| conflicts("threshold", arrival)), [true, true, false]);
    // The ego stays in that lanelet to the end, so intervals objects at the first area and ttc only where they meet.
    let distance =
        |mode: &str| sole(step(&mut monitor(14.55, json!({"mode": mode})), &meeting(0.0, 14.55, 9.5))).action();
    assert_eq!(["intervals", "ttc"].map(distance), [Action::Stop, Action::Slowdown]);
}

#[test]
fn a_red_light_ends_the_path() {
    let with_red = |red: &str, parameters| {
        let frame = Frame { signals: Some(Signals { red: vec![red.into()] }), ..meeting(0.0, 14.55, 5.5) };
        step(&mut monitor(14.55, parameters), &frame).safe
    };
    assert!(with_red("light", json!({})));
    assert!(!with_red("another", json!({})));
    assert!(!with_red("light", json!({"objects": {"cut_predicted_paths_beyond_red_lights": false}})));
}

#[test]
fn an_overlap_at_the_start_may_be_skipped() {
    let safe =
        |skip| step(&mut monitor(-10.0, json!({"skip_if_already_overlapping": skip})), &meeting(0.0, 14.55, 5.5)).safe;
    assert_eq!([false, true].map(safe), [false, true]);
}

#[test]
fn a_lanelet_that_the_line_crosses_is_the_egos_own() {
    let mut frame = meeting(0.0, 14.55, 5.5);
    frame.trajectory = Some(trajectory(&[(0.0, 0.0), (60.0, 0.0), (90.0, 2.8)], 2.0));
    assert!(step(&mut monitor(14.55, json!({})), &frame).safe);
    assert!(!step(&mut monitor(14.55, json!({"max_arc_length": 50})), &frame).safe);
}

#[test]
fn a_stop_is_held_for_a_second_and_no_slowdown_replaces_it() {
    let mut monitor = monitor(14.55, json!({}));
    step(&mut monitor, &meeting(0.0, 14.55, 5.5));
    let still = sole(step(&mut monitor, &meeting(0.5, 14.55, 9.5)));
    assert_eq!((still.action(), still.held), (Action::Stop, false));
    assert!(sole(step(&mut monitor, &frame(1.4, vec![]))).held);
    assert!(step(&mut monitor, &frame(1.5, vec![])).safe);
}

#[test]
fn the_ego_is_at_a_station_for_the_whole_of_a_wait_that_jitters() {
    let mut frame = meeting(0.0, 14.55, 8.5);
    frame.trajectory = Some(Trajectory {
        time_from_start: vec![0.0, 5.5, 11.5, 12.5],
        ..trajectory(&[(0.0, 0.0), (11.0, 0.0), (11.0001, 0.0), (12.0, 0.0)], 2.0)
    });
    assert_eq!(step(&mut monitor(14.55, json!({})), &frame).action(), Action::Stop);
}
