use std::f64::consts::PI;

use haltline::{Limits, Monitor, proto::*};
use serde_json::{Value, json};

use crate::scenes::*;

fn monitor(parameters: Value) -> Monitor {
    only("dynamic_obstacle_stop", parameters, None)
}

/// Its immediate path is 20 m long from `x` − 2, and reaches down to y = 0.8, within the ego's width.
fn oncoming(x: f64) -> Object {
    car(x, 2.3, PI, 4.0)
}

fn at_once(object: Object) -> Decision {
    step(&mut monitor(json!({"add_stop_duration_buffer": 0})), &frame(0.0, vec![object]))
}

#[test]
fn the_stop_is_short_of_the_immediate_path() {
    let stop = sole(at_once(oncoming(70.0)));
    assert_eq!((stop.reason(), stop.action(), stop.cannot_stop_in_time), (Reason::ImmediatePath, Action::Stop, false));
    assert_near(stop.distance, 48.0 - 0.5 - 4.0);
}

#[test]
fn a_stop_that_braking_cannot_make_is_moved_on() {
    let stop = sole(at_once(oncoming(35.0)));
    assert_near(stop.distance, STOPPING_DISTANCE);
    assert!(stop.cannot_stop_in_time);
}

#[test]
fn each_filter_leaves_its_object_out() {
    let ignored = [
        Object { kind: ObjectKind::Pedestrian.into(), ..oncoming(70.0) },
        Object { velocity: 0.4, ..oncoming(70.0) },
        oncoming(5.9),
        // 1 + (2 + 2 + 1) / 2 = 3.5 m aside at the most, although its path slants onto the line.
        car(70.0, 3.6, PI + 0.3, 4.0),
        car(70.0, 0.0, PI, 4.0),
        car(70.0, 2.3, 0.0, 4.0),
    ];
    for object in ignored {
        assert!(at_once(object.clone()).safe, "{object:?}");
    }
    assert!(!at_once(car(70.0, 3.4, PI + 0.3, 4.0)).safe);
    let unavoidable_too = json!({"add_stop_duration_buffer": 0, "ignore_unavoidable_collisions": false});
    assert!(!step(&mut monitor(unavoidable_too), &frame(0.0, vec![car(70.0, 0.0, PI, 4.0)])).safe);
}

#[test]
fn the_buffers_delay_the_start_and_the_end() {
    let mut monitor = monitor(json!({}));
    // A gap at 0.3 s starts the half second anew. The last collision is at 1.0 s.
    let stopped = (0..=20).filter(|tenths| {
        let objects = if *tenths != 3 && *tenths <= 10 { vec![oncoming(70.0)] } else { vec![] };
        !step(&mut monitor, &frame(1.7e9 + f64::from(*tenths) * 0.1, objects)).safe
    });
    assert_eq!(Vec::from_iter(stopped), Vec::from_iter(9..20));
}

#[test]
fn a_stop_never_moves_away_and_hysteresis_keeps_it() {
    let mut monitor = monitor(json!({"add_stop_duration_buffer": 0}));
    step(&mut monitor, &frame(0.0, vec![oncoming(70.0)]));
    let aside = car(80.0, 3.3, PI, 4.0);
    assert!(at_once(aside.clone()).safe);
    let stop = sole(step(&mut monitor, &frame(0.1, vec![aside])));
    assert!(!stop.held);
    assert_near(stop.distance, 43.5);
}

#[test]
fn a_call_without_history_needs_no_buffer() {
    let mut monitor = Monitor::without_history(&config(json!({})), None, &Limits::default()).unwrap();
    assert!(finding(&step(&mut monitor, &frame(0.0, vec![oncoming(70.0)])), Reason::ImmediatePath).is_some());
}
