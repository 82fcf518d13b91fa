use std::f64::consts::{FRAC_PI_2, PI};

use haltline::proto::*;
use serde_json::json;

use crate::scenes::*;

fn decide(frame: &Frame) -> Decision {
    step(&mut only("rss", json!({}), None), frame)
}

#[test]
fn a_parked_car_stops_the_ego_the_least_distance_short() {
    let decision = decide(&frame(0.0, vec![car(60.0, 0.0, 0.0, 0.0)]));
    let stop = finding(&decision, Reason::Collision).unwrap();
    assert_eq!((stop.action(), &*stop.object_id, stop.cannot_stop_in_time), (Action::Stop, "car", false));
    assert_near(stop.distance, 58.0 - 2.0 - 4.0);
    assert_near(stop.conflict_time(), 5.4);
    // 10 · 0.8 + 100 / 8 = 20.5 m are needed, which the 54 m between them fall below after 3.35 s.
    let slowdown = finding(&decision, Reason::TooCloseAhead).unwrap();
    assert_near(slowdown.conflict_time(), 3.4);
    // The gap is then 18 m: 0.8 v + v² / 8 = 18.
    assert_near(slowdown.velocity, 9.219);
    assert_near(decision.velocity_limit(), f64::sqrt(2.0 * 2.0 * 52.0));
}

#[test]
fn a_fast_thin_crosser_cannot_slip_between_samples() {
    let bullet = Object { length: 0.2, width: 0.2, ..car(31.0, -305.0, FRAC_PI_2, 100.0) };
    let stop = sole(decide(&frame(0.0, vec![bullet])));
    assert_near(stop.conflict_time(), 3.04);
    assert_near(stop.distance, 30.9 - 6.0);
}

#[test]
fn a_gap_of_a_few_centimetres_is_no_contact() {
    assert!(decide(&frame(0.0, vec![car(80.0, 2.06, PI, 20.0)])).safe);
    assert_eq!(decide(&frame(0.0, vec![car(80.0, 1.94, PI, 20.0)])).action(), Action::Stop);
}

#[test]
fn a_leader_slows_the_ego_and_does_not_stop_it() {
    let decision = decide(&frame(0.0, vec![car(21.0, 0.0, 0.0, 6.0)]));
    assert_eq!(decision.action(), Action::Slowdown);
    assert_eq!(finding(&decision, Reason::Collision).unwrap().action(), Action::Proceed);
    // The gap is 13 m: 0.8 v + v² / 8 − 36 / 12 = 13.
    assert_near(decision.velocity_limit(), 8.558);
}

#[test]
fn a_follower_is_reported_but_brakes_nothing() {
    let decision = decide(&frame(0.0, vec![car(-20.0, 0.0, 0.0, 15.0)]));
    assert_eq!((decision.action(), decision.safe, decision.velocity_limit), (Action::Proceed, false, None));
    assert_near(finding(&decision, Reason::Collision).unwrap().conflict_time(), 17.0 / 5.0);
    assert!(finding(&decision, Reason::TooCloseBehind).is_some());
}

#[test]
fn merging_in_front_of_a_faster_car_stops_short_of_its_lane() {
    let merging = trajectory(&[(0.0, 0.0), (30.0, 0.0), (50.0, 4.0), (120.0, 4.0)], 10.0);
    let stop = finding(&decide(&frame_on(0.0, merging, vec![car(-30.0, 4.0, 0.0, 15.0)])), Reason::Collision).unwrap();
    assert_eq!(stop.action(), Action::Stop);
    assert!((20.0..40.0).contains(&stop.distance), "{stop:?}");
}

#[test]
fn the_policies_differ_on_a_bend() {
    let mut bend = trajectory(&[(0.0, 0.0), (10.0, 0.0), (11.0, 0.5), (80.0, 35.0)], 10.0);
    bend.yaw = vec![0.0, 0.0, 0.46, 0.46];
    let frame = frame_on(0.0, bend, vec![car(25.0, -1.0, 0.0, 0.0)]);
    assert!(decide(&frame).safe);
    let rectangle = json!({"profiles": {"default": {"extended_polygon_policy": "rectangle"}}});
    assert_eq!(sole(step(&mut only("rss", rectangle, None), &frame)).reason(), Reason::TooCloseAhead);
}

#[test]
fn a_frame_picks_its_profile() {
    // 1.5 m lie between the two: more than the default's 0.3 m, and less than the lane change's 2 m.
    let frame = frame(0.0, vec![car(20.0, 3.5, 0.0, 10.0)]);
    assert!(decide(&frame).safe);
    assert_eq!(decide(&Frame { rss_profile: "lane_change".into(), ..frame }).action(), Action::Slowdown);
}

#[test]
fn hysteresis_keeps_a_finding_that_would_not_start() {
    // At 10 m/s each, 20.5 − 100 / 12 = 12.17 m are needed, and 14.6 m with the factor.
    let ahead = |time, room: f64| frame(time, vec![car(6.0 + room, 0.0, 0.0, 10.0)]);
    let mut monitor = only("rss", json!({}), None);
    let safe = [(0.0, 14.0), (0.1, 12.0), (0.2, 14.0), (0.3, 15.0), (0.4, 14.0)];
    assert_eq!(safe.map(|(time, room)| step(&mut monitor, &ahead(time, room)).safe), [true, false, false, true, true]);
}

#[test]
fn a_stop_is_held_in_the_world_for_half_a_second() {
    let mut monitor = only("rss", json!({}), None);
    step(&mut monitor, &frame(0.0, vec![car(60.0, 0.0, 0.0, 0.0)]));
    let moved_on = Frame { ego: Some(Ego { x: 4.0, velocity: 10.0, ..Default::default() }), ..frame(0.4, vec![]) };
    let held = sole(step(&mut monitor, &moved_on));
    assert!(held.held);
    assert_near(held.distance, 48.0);
    assert!(step(&mut monitor, &frame(0.5, vec![])).safe);
}

#[test]
fn short_inputs_hide_no_collision() {
    let brief = Object { paths: vec![path(0.5, &[(31.0, -30.0), (31.0, -25.0)])], ..car(31.0, -30.0, FRAC_PI_2, 10.0) };
    let stub = trajectory(&[(0.0, 0.0), (2.0, 0.0)], 10.0);
    let mut trusting = monitor_of(&config(json!({"input": {"extrapolate": false}})), None);
    for frame in [frame(0.0, vec![brief]), frame_on(0.0, stub, vec![car(20.0, 0.0, FRAC_PI_2, 0.0)])] {
        assert_eq!(decide(&frame).action(), Action::Stop);
        assert!(step(&mut trusting, &frame).safe);
    }
}

#[test]
fn an_unlikely_path_is_ignored() {
    let with = |confidence| {
        let paths = vec![PredictedPath { confidence: Some(confidence), ..path(3.0, &[(31.0, -30.0), (31.0, 0.0)]) }];
        decide(&frame(0.0, vec![Object { paths, ..car(31.0, -30.0, 0.0, 0.0) }])).safe
    };
    assert_eq!([0.09, 0.1].map(with), [true, false]);
}

#[test]
fn the_ego_may_drive_into_a_concave_outline() {
    let bay = [(-9.0, 4.0), (9.0, 4.0), (9.0, -4.0), (-9.0, -4.0), (-9.0, -3.0), (8.0, -3.0), (8.0, 3.0), (-9.0, 3.0)];
    let garage = Object { outline: line(&bay), length: 0.0, width: 0.0, ..car(50.0, 0.0, 0.0, 0.0) };
    assert_near(finding(&decide(&frame(0.0, vec![garage])), Reason::Collision).unwrap().distance, 58.0 - 6.0);
}

#[test]
fn a_path_of_short_steps_goes_on_the_way_that_it_went() {
    // At 0.9 m/s its steps are too short to turn its heading from +x. It reaches y = 0 after 4 s.
    let paths = vec![path(0.1, &Vec::from_iter((0..20).map(|step| (42.0, -3.6 + 0.09 * f64::from(step)))))];
    let walker = Object { length: 0.5, width: 0.5, paths, ..car(42.0, -3.6, 0.0, 0.9) };
    let stop = finding(&decide(&frame(0.0, vec![walker])), Reason::Collision).unwrap();
    assert_eq!(stop.action(), Action::Stop);
    assert_near(stop.conflict_time(), 3.775);
}

#[test]
fn a_wait_at_the_end_does_not_hide_an_overrun() {
    let too_abrupt = Trajectory {
        velocity: vec![10.0, 0.0, 0.0],
        time_from_start: vec![0.0, 2.0, 9.0],
        ..trajectory(&[(0.0, 0.0), (10.0, 0.0), (10.0, 0.0)], 0.0)
    };
    assert_near(sole(decide(&frame_on(0.0, too_abrupt, vec![car(20.0, 0.0, FRAC_PI_2, 0.0)]))).distance, 19.0 - 6.0);
}

#[test]
fn of_two_paths_that_part_after_the_contact_the_nearer_stop_counts() {
    let shared = [(41.0, -40.0), (41.0, -20.0), (41.0, 0.0), (41.0, 20.0)];
    // The second comes back across the ego's line at x = 31.
    let paths = vec![path(2.0, &shared), path(1.0, &[-40.0, -30.0, -20.0, -10.0, 0.0, 10.0].map(|y| (41.0, y)))];
    let mut returning = Object { paths, ..car(41.0, -40.0, FRAC_PI_2, 10.0) };
    returning.paths[1].x.extend([31.0, 31.0, 31.0]);
    returning.paths[1].y.extend([10.0, -10.0, -30.0]);
    let stop = sole(decide(&frame(0.0, vec![returning])));
    assert_near(stop.distance, 30.0 - 6.0);
}

#[test]
fn paths_in_another_frame_do_not_hide_their_object() {
    let van = Object { paths: vec![path(1.0, &[(0.0, 500.0), (1.0, 500.0)])], ..car(60.0, 0.0, 0.0, 0.0) };
    assert_near(finding(&decide(&frame(0.0, vec![van])), Reason::Collision).unwrap().distance, 52.0);
}
