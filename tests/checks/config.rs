use haltline::{Limits, Monitor, proto::*};
use serde_json::json;

use crate::scenes::*;

#[test]
fn a_value_out_of_range_is_refused_by_name() {
    let faults = [
        (json!({"rss": {"time_resolution": 0}}), "config.rss.time_resolution"),
        (
            json!({"out_of_lane": {"enabled": false, "action": {"precision": 1e-12}}}),
            "config.out_of_lane.action.precision",
        ),
        (json!({"out_of_lane": {"mode": "soon"}}), "config.out_of_lane.mode"),
        (json!({"vehicle": {"max_jerk": "NaN"}}), "config.vehicle.max_jerk"),
        (
            json!({"rss": {"profiles": {"wet": {"expected_rear_deceleration": 0}}}}),
            "config.rss.profiles.wet.expected_rear_deceleration",
        ),
    ];
    for (fault, field) in faults {
        assert_eq!(Monitor::new(&config(fault), None, &Limits::default()).unwrap_err().field(), field);
    }
}

#[test]
fn a_profile_is_completed_from_its_built_in_one_or_else_from_default() {
    let profiles = json!({"default": {"rear_vehicle_reaction_time": 0.9}, "parked": {}, "wet": {"expected_rear_deceleration": -2}});
    let profiles = monitor_of(&config(json!({"rss": {"profiles": profiles}})), None).config().rss.unwrap().profiles;
    assert_eq!(profiles["parked"].rear_vehicle_reaction_time, Some(1.0));
    assert_eq!(
        (profiles["wet"].rear_vehicle_reaction_time, profiles["wet"].expected_rear_deceleration),
        (Some(0.9), Some(2.0))
    );
}

#[test]
fn an_update_goes_key_by_key_and_keeps_the_timers() {
    let mut monitor = only("rss", json!({"profiles": {"default": {"rear_vehicle_reaction_time": 0.9}}}), None);
    step(&mut monitor, &frame(0.0, vec![car(60.0, 0.0, 0.0, 0.0)]));
    let update = json!({"rss": {"min_duration": 2, "profiles": {"default": {"lateral_distance_max_threshold": 1}}}});
    monitor.update_config(&config(update)).unwrap();
    assert!(monitor.update_config(&config(json!({"rss": {"min_duration": -1}}))).is_err());
    assert_eq!(monitor.config().rss.unwrap().profiles["default"].rear_vehicle_reaction_time, Some(0.9));
    assert_eq!(sole(step(&mut monitor, &frame(1.5, vec![]))).action(), Action::Stop);
}
