use std::f64::consts::PI;

use haltline::{Limits, Monitor, proto::*};
use serde_json::json;

use crate::scenes::*;

fn monitor() -> Monitor {
    monitor_of(&config(json!({})), None)
}

fn ego(x: f64, y: f64, yaw: f64, velocity: f64) -> Option<Ego> {
    Some(Ego { x, y, yaw, velocity, acceleration: 0.0 })
}

fn stop_distance(frame: &Frame) -> f64 {
    finding(&step(&mut monitor(), frame), Reason::Collision).unwrap().distance
}

#[test]
fn an_empty_road_is_safe() {
    let decision = step(&mut monitor(), &frame(0.0, vec![]));
    assert_eq!((decision.action(), decision.safe, decision.velocity_limit), (Action::Proceed, true, None));
}

#[test]
fn no_trajectory_stops_at_the_stopping_distance() {
    let decision = step(&mut monitor(), &Frame { ego: ego(5.0, 0.0, 0.0, 10.0), ..Default::default() });
    assert_eq!(decision.velocity_limit, Some(0.0));
    let stop = sole(decision);
    assert_eq!((stop.reason(), stop.action()), (Reason::NoTrajectory, Action::Stop));
    assert_near(stop.pose.unwrap().x, 5.0 + STOPPING_DISTANCE);
}

#[test]
fn an_ego_too_far_aside_or_facing_away_is_off_its_trajectory() {
    for (ego, off) in
        [(ego(9.0, 2.9, 1.0, 5.0), false), (ego(9.0, 3.1, 0.0, 5.0), true), (ego(9.0, 0.0, 1.1, 5.0), true)]
    {
        let decision = step(&mut monitor(), &Frame { ego, ..frame(0.0, vec![]) });
        assert_eq!(finding(&decision, Reason::OffTrajectory).is_some(), off, "{ego:?}");
    }
}

#[test]
fn distances_count_from_the_egos_place() {
    // The car's rear is at 58; less 2 m of gap, 4 m of front, and the 20 m already driven.
    assert_near(
        stop_distance(&Frame { ego: ego(20.0, 1.0, 0.0, 10.0), ..frame(0.0, vec![car(60.0, 0.0, 0.0, 0.0)]) }),
        32.0,
    );
}

#[test]
fn speeds_times_or_the_ego_each_tell_the_same_motion() {
    let bare = Trajectory { velocity: vec![], ..trajectory(&[(0.0, 0.0), (100.0, 0.0)], 0.0) };
    let parked = || vec![car(56.0, 0.0, 0.0, 0.0)];
    let frames = [
        frame(0.0, parked()),
        frame_on(0.0, Trajectory { time_from_start: vec![3.0, 13.0], ..bare.clone() }, parked()),
        Frame { ego: ego(0.0, 0.0, 0.0, 10.0), ..frame_on(0.0, bare, parked()) },
    ];
    for frame in frames {
        assert_near(finding(&step(&mut monitor(), &frame), Reason::Collision).unwrap().conflict_time(), 5.0);
    }
}

#[test]
fn reversing_leads_with_the_rear_and_reports_the_true_yaw() {
    let backing = trajectory(&[(0.0, 0.0), (-30.0, 0.0)], -2.0);
    let bare = Trajectory { velocity: vec![], ..backing.clone() };
    let parked = || vec![car(-12.0, 0.0, 0.0, 0.0)];
    for frame in
        [frame_on(0.0, backing, parked()), Frame { ego: ego(0.0, 0.0, 0.0, -2.0), ..frame_on(0.0, bare, parked()) }]
    {
        let stop = finding(&step(&mut monitor(), &frame), Reason::Collision).unwrap();
        assert_near(stop.distance, 10.0 - 2.0 - 1.0);
        assert_near(stop.pose.unwrap().yaw, 0.0);
    }
}

#[test]
fn a_wait_lets_a_crossing_car_pass() {
    let crossing = || vec![car(22.0, -20.0, PI / 2.0, 10.0)];
    assert_eq!(step(&mut monitor(), &frame(0.0, crossing())).action(), Action::Stop);
    let waiting = Trajectory {
        velocity: vec![],
        time_from_start: vec![0.0, 1.0, 4.0, 13.0],
        ..trajectory(&[(0.0, 0.0), (10.0, 0.0), (10.0, 0.0), (100.0, 0.0)], 0.0)
    };
    assert!(step(&mut monitor(), &frame_on(0.0, waiting, crossing())).safe);
}

#[test]
fn a_jump_between_two_points_at_one_time_is_swept() {
    let jumping = Trajectory {
        time_from_start: vec![0.0, 1.0, 1.0, 2.0],
        ..trajectory(&[(0.0, 0.0), (10.0, 0.0), (90.0, 0.0), (100.0, 0.0)], 10.0)
    };
    assert_near(stop_distance(&frame_on(0.0, jumping, vec![car(60.0, 0.0, 0.0, 0.0)])), 52.0);
}

#[test]
fn kept_objects_move_on_and_then_grow_stale() {
    let mut monitor = only("rss", json!({}), None);
    let epoch = 1.7e9;
    step(&mut monitor, &frame(epoch, vec![car(106.0, 0.0, PI, 10.0)]));
    let kept = step(&mut monitor, &Frame { objects: None, ..frame(epoch + 0.5, vec![]) });
    // 100 m between the bumpers, less the 5 m that the car has come, at 20 m/s.
    assert_near(sole(kept).conflict_time(), 4.75);
    let stale = step(&mut monitor, &Frame { objects: None, ..frame(epoch + 0.6, vec![]) });
    assert_near(finding(&stale, Reason::StaleObjects).unwrap().distance, STOPPING_DISTANCE);
    assert_eq!(stale.velocity_limit, Some(0.0));
}

#[test]
fn a_kept_trajectory_grows_stale_and_reset_forgets_it() {
    let mut monitor = monitor();
    step(&mut monitor, &Frame { objects: None, ..frame(0.0, vec![]) });
    assert!(step(&mut monitor, &Frame { time: 2.0, ..Default::default() }).safe);
    assert_eq!(sole(step(&mut monitor, &Frame { time: 2.1, ..Default::default() })).reason(), Reason::StaleTrajectory);
    assert_eq!(sole(step(&mut monitor, &Frame { reset: true, ..Default::default() })).reason(), Reason::NoTrajectory);
}

#[test]
fn an_invalid_frame_names_its_field_and_changes_nothing() {
    let valid = || frame(9.0, vec![Object { paths: vec![path(1.0, &[(60.0, 0.0); 2])], ..car(60.0, 0.0, 0.0, 0.0) }]);
    fn first(frame: &mut Frame) -> &mut Object {
        &mut frame.objects.as_mut().unwrap().items[0]
    }
    type Fault = fn(&mut Frame);
    let faults: [(Fault, &str); 9] = [
        (|it| first(it).length = -4.5, "objects.items[0].length: must be positive, got -4.5"),
        (|it| first(it).paths[0].y[1] = f64::NAN, "objects.items[0].paths[0].y[1]: must be finite"),
        (|it| first(it).paths[0].time_step = 0.0, "objects.items[0].paths[0].time_step: must be positive"),
        (|it| it.objects.as_mut().unwrap().items.push(car(9.0, 9.0, 0.0, 0.0)), "objects.items[1].id"),
        (|it| it.trajectory.as_mut().unwrap().time_from_start = vec![2.0, 1.0], "trajectory.time_from_start[1]"),
        (|it| it.trajectory.as_mut().unwrap().velocity.clear(), "trajectory: nothing tells its speed"),
        (|it| it.trajectory.as_mut().unwrap().x[1] = 1e7, "max_trajectory_length"),
        (|it| it.rss_profile = "sporty".into(), "rss_profile"),
        (|it| (it.time, it.reset) = (0.5, false), "time: 0.5 is earlier"),
    ];
    for (fault, expected) in faults {
        let mut monitor = monitor();
        step(&mut monitor, &Frame { time: 1.0, ..valid() });
        let mut invalid = Frame { reset: true, ..valid() };
        fault(&mut invalid);
        let error = monitor.step(&invalid, PLAIN).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
        let stop = finding(&step(&mut monitor, &frame(1.1, vec![])), Reason::Collision);
        assert!(stop.is_some_and(|it| it.held), "{expected}");
    }
}

#[test]
fn a_frame_past_the_step_limit_is_refused_and_changes_nothing() {
    let mut limits = Limits::default();
    limits.max_steps = 500;
    let mut monitor = Monitor::new(&config(json!({})), None, &limits).unwrap();
    let convoy = (0..100).map(|id| Object { id: id.to_string(), ..car(0.0, 4.0, 0.0, 10.0) }).collect();
    assert!(monitor.step(&frame(5.0, convoy), PLAIN).unwrap_err().to_string().contains("max_steps"));
    assert!(step(&mut monitor, &frame(0.0, vec![])).safe);
}

#[test]
fn ever_new_ids_at_one_time_cannot_pile_up() {
    let mut limits = Limits::default();
    limits.max_objects = 2;
    let mut monitor = Monitor::new(&config(json!({})), None, &limits).unwrap();
    let mut answers = (0..)
        .map(|id| monitor.step(&frame(0.0, vec![Object { id: format!("{id}"), ..car(60.0, 0.0, 0.0, 0.0) }]), PLAIN));
    assert_eq!(answers.position(|answer| answer.is_err()), Some(4 * 2));
}

#[test]
fn noise_in_the_egos_position_does_not_skip_a_wait() {
    let waiting = Trajectory {
        time_from_start: vec![0.0, 4.0, 8.0],
        velocity: vec![0.0, 0.0, 10.0],
        ..trajectory(&[(0.0, 0.0), (0.0, 0.0), (20.0, 0.0)], 0.0)
    };
    // The car crosses x = 11 after 6 s, as an ego that has waited does.
    let frame =
        Frame { ego: ego(0.001, 0.0, 0.0, 0.0), ..frame_on(0.0, waiting, vec![car(11.0, -60.0, PI / 2.0, 10.0)]) };
    assert_near(stop_distance(&frame), 10.0 - 6.0);
}

#[test]
fn noise_in_a_standing_start_is_no_change_of_direction() {
    let start =
        Trajectory { velocity: vec![-0.02, 5.0, 10.0], ..trajectory(&[(0.0, 0.0), (5.0, 0.0), (60.0, 0.0)], 0.0) };
    assert_near(stop_distance(&frame_on(0.0, start, vec![car(25.0, 0.0, 0.0, 0.0)])), 23.0 - 6.0);
}

#[test]
fn jitter_at_a_standstill_does_not_spin_the_footprint() {
    let points = [(0.0, 0.0), (10.0, 0.0), (10.0, 0.002), (9.999, 0.0)];
    let stopping = Trajectory {
        velocity: vec![3.0, 0.0, 0.0, 0.0],
        time_from_start: vec![0.0, 4.0, 5.0, 6.0],
        ..trajectory(&points, 0.0)
    };
    assert!(step(&mut monitor(), &frame_on(0.0, stopping, vec![car(10.0, 3.0, 0.0, 0.0)])).safe);
}

#[test]
fn a_backing_ego_is_on_the_leg_that_reverses_or_on_none() {
    let points = [(0.0, 0.0), (19.0, 0.0), (20.0, 0.0), (19.0, 0.0), (0.0, 0.0)];
    let parking = Trajectory { velocity: vec![3.0, 3.0, 0.0, -3.0, -3.0], ..trajectory(&points, 0.0) };
    let backing = ego(12.0, 0.0, 0.0, -3.0);
    assert_near(
        stop_distance(&Frame { ego: backing, ..frame_on(0.0, parking, vec![car(2.0, 0.0, 0.0, 0.0)]) }),
        8.0 - 3.0,
    );
    assert_eq!(
        sole(step(&mut monitor(), &Frame { ego: backing, ..frame(0.0, vec![]) })).reason(),
        Reason::OffTrajectory
    );
}

#[test]
fn a_first_step_backward_does_not_make_a_plan_reverse() {
    let plan = Trajectory {
        yaw: vec![0.0; 4],
        velocity: vec![],
        ..trajectory(&[(0.0, 0.0), (-0.2, 0.0), (10.0, 0.0), (100.0, 0.0)], 0.0)
    };
    let frame = Frame { ego: ego(0.0, 0.0, 0.0, 0.0), ..frame_on(0.0, plan, vec![car(10.0, 0.0, 0.0, 0.0)]) };
    // The step back and forth adds 0.4 m.
    assert_near(stop_distance(&frame), 8.0 - 6.0 + 0.4);
}
