//! Defaults that follow the vehicle's size.

use std::f64::consts::FRAC_PI_2;

use haltline::proto::*;
use serde_json::{Value, json};

use crate::{scenes::*, views::*};

fn sized(length: f64) -> Value {
    json!({"vehicle": {"front": 0.8 * length, "rear": 0.2 * length, "width": 0.5 * length}})
}

#[test]
fn defaults_in_metres_shrink_with_a_vehicle_below_a_small_car() {
    // The least distance is 2 m for a vehicle of 2.5 m or more.
    for (length, least) in [(0.5, 0.4), (1.25, 1.0), (2.5, 2.0), (12.0, 2.0)] {
        each_decision(&config(sized(length)), at_speed(3.0, vec![car(21.0, 0.0, FRAC_PI_2, 0.0)]), |it| {
            assert_near(found(it, Reason::Collision).distance, 20.0 - 0.8 * length - least);
        });
    }
}

#[test]
fn a_distance_that_is_set_does_not_shrink_and_nor_does_any_with_both_stages_off() {
    let mut set = sized(0.5);
    set["rss"] = json!({"profiles": {"default": {"longitudinal_distance_min_threshold": 2}}});
    for config in [config(set), plain_config(sized(0.5))] {
        each_decision(&config, at_speed(3.0, vec![car(21.0, 0.0, FRAC_PI_2, 0.0)]), |it| {
            assert_near(found(it, Reason::Collision).distance, 20.0 - 0.4 - 2.0);
        });
    }
}

/// Version 1 gave every vehicle a car's defaults, and this one was 0.5 m long.
#[test]
fn a_small_vehicles_snapshot_of_version_1_resumes() {
    use base64::Engine;
    let encoded = "AQoIdE1VTTRlCyYZAAAAAAAA8D8hAAAAAAAA8D8pAAAAAAAA8D86A2NhckIwCgNjYXISIJQYBFYOzUtAAAAAAAAAAA\
                   AAAAAAAADwPwAAAAAAAAAAGQAAAAAAAPA/qHxqAANUE/k=";
    let snapshot = base64::prelude::BASE64_STANDARD.decode(encoded).unwrap();
    let mut monitor = monitor_of(&config(json!({"vehicle": {"front": 0.4, "rear": 0.1, "width": 0.25}})), None);
    monitor.resume(&Resume { snapshot, ..Default::default() }).unwrap();
    // It was taken at 1 s, with a stop for a car whose tail was at x = 58.
    let held = found(&step(&mut monitor, &frame(1.4, vec![])), Reason::Collision);
    assert_near(held.distance, 58.0 - 0.4 - 2.0);
    assert!(step(&mut monitor, &frame(1.5, vec![])).safe);
}
