use std::{env, fs, path::Path};

use serde_json::json;

use crate::support::{Scratch, assert_has, car, frame, lane, parked_car, scenario, skip};

fn with_parked_car() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("scene.json", parked_car("van"));
    scratch
}

#[test]
fn the_timeline_has_a_line_for_each_span_and_ends_with_the_counts() {
    let out = with_parked_car().ok("check scene.json").stdout;
    let lines: Vec<String> = out.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(lines[1], "0.00 to 1.00 s frames 0-1 PROCEED");
    assert!(lines[2].starts_with("2.00 to 3.00 s frames 2-3 STOP, limit "), "{out}");
    assert_has(&out, "- RSS: collision (van) has cleared");
    assert_eq!(lines.last().unwrap(), "5 frames: 3 proceed, 0 slowdown, 2 stop");
}

#[test]
fn a_server_gives_the_same_json() {
    let scratch = with_parked_car();
    scratch.write("map.json", lane("a", 200.0));
    let server = scratch.serve("");
    let here = scratch.ok("check scene.json --json --map map.json");
    assert_eq!(here.actions(), ["PROCEED", "PROCEED", "STOP", "STOP", "PROCEED"]);
    assert_eq!(
        scratch.ok(&format!("check scene.json --json --map map.json --server {}", server.address)).stdout,
        here.stdout
    );
}

#[test]
fn config_files_override_key_by_key_and_later_ones_win() {
    let scratch = with_parked_car();
    scratch.write("a.yaml", "rss: {profiles: {default: {longitudinal_distance_min_threshold: 9}}}");
    scratch.write("b.yaml", "rss: {profiles: {default: {longitudinal_distance_min_threshold: 5}}}");
    let decisions = scratch.ok("check scene.json --json --config a.yaml --config b.yaml").decisions();
    let stop = decisions[2]["findings"].as_array().unwrap().iter().find(|it| it["action"] == "ACTION_STOP").unwrap();
    // The scenario's own front of 4 m stays.
    assert!((stop["distance"].as_f64().unwrap() - (50.0 - 2.0 - 5.0 - 4.0)).abs() < 0.1, "{stop}");
}

#[test]
fn the_map_flag_replaces_a_map_file_that_is_not_there() {
    let scratch = Scratch::new();
    let mut scene = scenario(&[frame(0.0, &[])]);
    scene["map_file"] = json!("elsewhere.osm");
    scratch.write("scene.json", scene);
    scratch.write("short.json", lane("a", 40.0));
    assert_eq!(scratch.run("check scene.json").status, 2);
    let decisions = scratch.ok("check scene.json --json --map short.json").decisions();
    assert_eq!(decisions[0]["findings"][0]["reason"], "REASON_OFF_ROAD");
}

#[test]
fn fail_on_counts_its_level_and_all_worse_ones() {
    let scratch = Scratch::new();
    // At 10 m/s each, RSS needs 8 + 12.5 - 8.3 = 12.2 m, and these gaps are 6 m.
    let (leader, follower) = (car("a", 12.0, 10.0), car("a", -9.0, 10.0));
    for (objects, statuses) in [
        (vec![], [0, 0, 0]),
        (vec![follower], [0, 0, 1]),
        (vec![leader], [0, 1, 1]),
        (vec![car("a", 50.0, 0.0)], [1, 1, 1]),
    ] {
        scratch.write("scene.json", scenario(&[frame(0.0, &objects)]));
        scratch.ok("check scene.json");
        let status = |level| scratch.run(&format!("check scene.json --fail-on {level}")).status;
        assert_eq!(["stop", "slowdown", "unsafe"].map(status), statuses, "{objects:?}");
    }
}

#[test]
fn an_invalid_frame_is_answered_and_the_run_goes_on_to_exit_2() {
    let scratch = Scratch::new();
    let broken = json!({ "id": "a", "x": "NaN", "length": 4, "width": 2 });
    scratch.write("scene.json", scenario(&[frame(0.0, &[]), frame(1.0, &[broken]), frame(2.0, &[])]));
    let outcome = scratch.run("check scene.json --json --fail-on stop --report out.html");
    assert_eq!((outcome.status, outcome.actions()), (2, ["PROCEED", "STOP", "PROCEED"].map(String::from).into()));
    assert_has(&outcome.stderr, "Frame 1: objects.items[0].x");
    assert!(scratch.path("out.html").is_file());
}

#[test]
fn json_carries_only_the_extras_that_were_asked_for() {
    let scratch = with_parked_car();
    let extras = |flags| {
        let decisions = scratch.ok(&format!("check scene.json --json {flags}")).decisions();
        ["evidence", "revisedTrajectory"].map(|key| decisions[2].get(key).is_some())
    };
    assert_eq!(extras("--report out.html"), [false, false]);
    assert_eq!(extras("--evidence"), [true, false]);
    assert_eq!(extras("--revised-trajectory"), [false, true]);
}

#[test]
fn a_report_never_overwrites_an_input() {
    let scratch = with_parked_car();
    let outcome = scratch.run("check scene.json --report ./scene.json");
    assert_eq!(outcome.status, 2);
    assert_eq!(fs::read_to_string(scratch.path("scene.json")).unwrap(), parked_car("van").to_string());
    assert_has(&scratch.run("check scene.json --report nowhere/out.html").stderr, "there is no folder nowhere");
}

#[test]
fn ids_cannot_steer_the_terminal() {
    let scratch = Scratch::new();
    scratch.write("scene.json", parked_car("a\u{1b}[2J\nb"));
    let out = scratch.ok("check scene.json").stdout;
    assert!(!out.contains('\u{1b}') && !out.contains("\nb"), "{out}");
}

#[test]
fn every_recorded_driver_takes_a_turn_as_the_ego() {
    let Some(shared) = env::var_os("HALTLINE_SHARED") else { return skip("HALTLINE_SHARED is not set") };
    let xml = fs::read_to_string(Path::new(&shared).join("data/commonroad/FRA_Anglet-1_1_T-1.xml")).unwrap();
    let scratch = Scratch::new();
    scratch.write("anglet.xml", &xml);
    let out = scratch.ok("check anglet.xml --ego all").stdout;
    assert_has(&out, &format!("All {} runs", xml.matches("<dynamicObstacle ").count()));
    // No two boxes of that recording overlap.
    assert!(!out.contains("RSS: collision"), "{out}");
}
