use haltline::formats::{LoadedConfig, ReadError, from_json, read_configs};

use crate::support::*;

fn read(text: &str) -> Result<LoadedConfig, ReadError> {
    with_file(text, |path| read_configs(&[path]))
}

#[test]
fn later_files_win_key_by_key() {
    let loaded = read_configs(&["config.yaml", "tuning.param.yaml"].map(sample_path)).unwrap();
    let expected = r#"{
        "vehicle": {"width": 2.1},
        "rss": {"enabled": false, "profiles": {
            "parked": {"extended_polygon_policy": "along-path"},
            "lane_change_cancel": {"rear_vehicle_reaction_time": 1.25}}},
        "out_of_lane": {"mode": "threshold", "action": {"min_duration": 2.5, "min_on_duration": 0.3}}}"#;
    assert_eq!(loaded.config, from_json(expected).unwrap());
    let [warning] = &loaded.warnings[..] else { panic!("{:?}", loaded.warnings) };
    assert_says(warning, "no effect here: out_of_lane.action.debug");
}

#[test]
fn yaml_and_json_are_the_same() {
    let json = read(r#"{"outOfLane": {"ego": {"extraLeftOffset": 0.5}}, "rss": {"enabled": false}}"#).unwrap();
    let yaml = read("out_of_lane:\n  ego: {extra_left_offset: 5e-1}  # m\nrss:\n  enabled: no\n").unwrap();
    assert_eq!(json.config, yaml.config);
    assert_eq!(json.config.rss.unwrap().enabled, Some(false));
}

#[test]
fn a_fault_names_its_line_and_key() {
    let faults = [
        ("vehicle:\n  widht: 2", "line 2: vehicle.widht: unknown field; did you mean width?"),
        ("max_jerk: 2", "did you mean vehicle.max_jerk?"),
        ("vehicle:\n  width: wide", r#"line 2: vehicle.width: must be a number, got "wide""#),
        ("vehicle:\n  front: 3\n  width: -2", "line 3: "),
        ("rss: {}\nout_of_lane:\n  mode: guess", "line 3: "),
        ("/**:\n  ros__parameters:\n    wheel_base: 2.8", "front_overhang is missing"),
    ];
    for (text, message) in faults {
        assert_says(&read(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn the_planners_files_set_brakes_and_profiles_and_the_rest_takes_one_line() {
    let unused: String = (0..200).map(|index| format!("    other.key_{index}: 1\n")).collect();
    let loaded = read(&format!(
        "/**:\n  ros__parameters:\n{unused}    out_of_lane.mdoe: ttc
    limit: {{min_acc: -2.5, min_jerk: -1.5}}
    wheel_tread: 1.6\n    left_overhang: 0.5\n    right_overhang: 0.1
    lane_change.collision_check.yaw_diff_threshold: 3.0
    lane_change.safety_check.stuck.rear_vehicle_reaction_time: 2.0
    avoidance.safety_check: {{hysteresis_factor_expand_rate: 1.5, expected_rear_deceleration: -2.0}}
    goal_planner.path_safety_check.safety_check_params:
      collision_check_yaw_diff_threshold: 1.5
      rss_params: {{rear_vehicle_reaction_time: 2.0}}\n"
    ))
    .unwrap();
    let expected = r#"{
        "vehicle": {"width": 2.2, "lateral_offset": 0.2, "max_deceleration": -2.5, "max_jerk": -1.5},
        "rss": {"profiles": {
            "lane_change": {"yaw_difference_threshold": 3},
            "stuck": {"yaw_difference_threshold": 3, "rear_vehicle_reaction_time": 2},
            "avoidance": {"hysteresis_factor": 1.5, "expected_rear_deceleration": -2},
            "goal_planner": {"yaw_difference_threshold": 1.5, "rear_vehicle_reaction_time": 2,
                "expected_front_deceleration": 1, "expected_rear_deceleration": 1, "extended_polygon_policy": "rectangle"}}}}"#;
    assert_eq!(loaded.config, from_json(expected).unwrap());
    assert!(loaded.warnings[0].ends_with("here: out_of_lane.mdoe, other.key_0, other.key_1 and 198 more"));
}
