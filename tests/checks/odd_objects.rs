//! Objects whose boxes, speeds and paths disagree. The four checks take an object to be where its box is.

use std::f64::consts::FRAC_PI_2;

use haltline::proto::*;
use serde_json::json;

use crate::{scenes::*, views::*};

fn plain() -> Config {
    plain_config(json!({}))
}

/// With a path of 16 steps of 0.5 s, from a place on at a velocity.
fn moving(object: Object, from: (f64, f64), velocity: (f64, f64)) -> Object {
    let at = |time: f64| (from.0 + velocity.0 * time, from.1 + velocity.1 * time);
    let points: Vec<_> = (0..=16).map(|step| at(0.5 * f64::from(step))).collect();
    Object { paths: vec![path(0.5, &points)], ..object }
}

#[test]
fn a_lorry_lies_across_the_lane_whichever_way_its_path_drifts() {
    let lorry = Object { length: 12.0, width: 2.5, ..car(30.0, 4.5, FRAC_PI_2, 0.0) };
    // Its side is at x = 28.75, or 8 s of drift nearer.
    for (drift, side) in [(0.22, 28.75), (-0.22, 28.75 - 1.76)] {
        each_decision(&plain(), frame(0.0, vec![moving(lorry.clone(), (30.0, 4.5), (drift, 0.0))]), |it| {
            assert_near(found(it, Reason::Collision).distance, side - 6.0);
        });
    }
}

#[test]
fn a_parked_bus_that_drifts_away_does_not_swing_into_the_lane() {
    for (length, drift) in [(11.0, -0.22), (18.0, -0.5)] {
        let bus = Object { length, width: 2.5, ..car(25.0, -3.25, 0.0, 0.0) };
        each_decision(&plain(), frame(0.0, vec![moving(bus, (25.0, -3.25), (0.0, drift))]), |it| assert!(it.safe));
    }
}

#[test]
fn unlikely_paths_into_the_way_add_up() {
    // Each has 1/12, and 0.1 counts. Those that lead away add nothing.
    for (crossing, stop) in [(12, Some(39.75 - 6.0)), (2, Some(39.75 - 6.0)), (1, None)] {
        let walk = |number: u32| {
            let walker = moving(Object::default(), (40.0, -5.0), (0.0, if number < crossing { 1.3 } else { -1.3 }));
            PredictedPath { confidence: Some(1.0 / 12.0), ..walker.paths[0].clone() }
        };
        let walker = Object { paths: (0..12).map(walk).collect(), ..person(40.0, -5.0, FRAC_PI_2, 0.0) };
        each_decision(&plain(), frame(0.0, vec![walker]), |it| match stop {
            Some(stop) => assert_near(found(it, Reason::Collision).distance, stop),
            None => assert!(it.safe),
        });
    }
}

#[test]
fn a_path_that_starts_beside_its_object_does_not_move_the_box() {
    // The box is 0.5 m into the ego's way, and the ego closes the 24 m at 9 m/s.
    for path_y in [3.5, 6.0] {
        each_decision(&plain(), frame(0.0, vec![moving(car(30.0, 1.5, 0.0, 1.0), (30.0, path_y), (1.0, 0.0))]), |it| {
            assert_near(found(it, Reason::Collision).conflict_time(), 24.0 / 9.0);
        });
    }
}

#[test]
fn a_path_far_from_its_object_is_not_used_and_is_told() {
    for velocity in [(0.0, 8.0), (8.0, 0.0)] {
        each_decision(&plain(), frame(0.0, vec![moving(car(40.0, -30.0, 0.0, 8.0), (0.0, 0.0), velocity)]), |it| {
            assert_eq!(it.findings, []);
            let warning = it.warnings.iter().find(|warning| warning.kind() == WarningKind::DetachedPath).unwrap();
            assert_eq!(warning.field, "objects.items[0].paths[0]");
        });
    }
}

#[test]
fn a_parked_car_is_the_same_whatever_the_noise_in_its_speed() {
    // It is 0.1 m clear. The ego needs 0.8 · 10 + 10² / 8 = 20.5 m, and the gap of 29 m is below that after 0.9 s.
    for noise in [0.0, 0.01, -0.01, 0.08, -0.08] {
        each_decision(&plain(), frame(0.0, vec![car(35.0, 2.1, 0.0, noise)]), |it| {
            assert_near(found(it, Reason::TooCloseAhead).distance, 9.0);
        });
    }
}

#[test]
fn a_box_without_width_or_length_gets_a_usual_size_and_a_warning() {
    for (length, width, field) in [(1.7, 0.0, "width"), (0.0, 0.6, "length")] {
        let bicycle = Object { kind: ObjectKind::Bicycle.into(), length, width, ..car(30.0, 0.0, FRAC_PI_2, 0.0) };
        each_decision(&plain(), frame(0.0, vec![bicycle]), |it| {
            // A bicycle is between 0.4 m and 1 m wide.
            assert!((23.5..=23.8).contains(&found(it, Reason::Collision).distance));
            let warning = it.warnings.iter().find(|warning| warning.kind() == WarningKind::ZeroSize).unwrap();
            assert_eq!(warning.field, format!("objects.items[0].{field}"));
        });
    }
}
