//! Haltline's own scenarios, and Scenario Architect's.

use std::{
    f64::consts::FRAC_PI_2,
    io::{Cursor, Write},
};

use haltline::{
    formats::{from_json, to_json},
    proto,
};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::support::*;

pub fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_scenario_brings_its_config_and_the_map_beside_it() {
    let loaded = runs_at(&sample_path("scenario.json"), None).unwrap();
    assert_eq!(loaded.runs[0].config.vehicle.unwrap().width, Some(2.0));
    assert_eq!(loaded.map.unwrap().map, load(sample("centre_line.csv")).map);
    let frame = loaded.runs[0].frames().next().unwrap();
    assert_eq!((frame.time, objects(&frame)[0].kind()), (0.5, proto::ObjectKind::Bus));
}

#[test]
fn either_spelling_of_a_field_is_read() {
    let scenario = sample("scenario.json");
    assert_eq!(
        frames(scenario.replace("time_from_start", "timeFromStart").replace("map_file", "mapFile")),
        frames(scenario)
    );
}

#[test]
fn numbers_that_are_not_finite_reach_the_monitor() {
    for spelling in ["NaN", "\"NaN\""] {
        assert!(frames(edited(&sample("scenario.json"), "0.5", spelling))[0].time.is_nan());
    }
}

#[test]
fn a_fault_names_its_line_and_field() {
    let faults = [
        ("\"length\"", "\"lenght\"", "line 8: frames[0].objects.items[0].lenght: unknown field; did you mean length?"),
        ("KIND_BUS", "KIND_BUSS", "did you mean OBJECT_KIND_BUS?"),
        ("[0.0, 10.0]", "[0.0, true]", "line 7: frames[0].trajectory.x[1]: must be a number, got true"),
        ("\"time\": 0.5,", "\"time\": 0.5, \"time\": 1,", "the key \"time\" is already given"),
        ("centre_line.csv", "lost.csv", "line 3: map_file: there is no file"),
        ("centre_line.csv", "input", "a map_file cannot name another"),
    ];
    for (from, to, message) in faults {
        assert_says(&runs(edited(&sample("scenario.json"), from, to), None).unwrap_err().to_string(), message);
    }
}

#[test]
fn json_is_canonical_and_reads_back() {
    let decision = proto::Decision::refusal(1.5, "bad");
    assert_eq!(to_json(&decision), r#"{"time":1.5,"action":"ACTION_STOP","velocityLimit":0.0,"error":"bad"}"#);
    assert_eq!(from_json::<proto::Decision>(&to_json(&decision)).unwrap(), decision);
    for name in ["street.osm", "room.yaml", "junction.xodr", "bounds.csv"] {
        let map = load(sample(name)).map;
        assert_eq!(load(to_json(&map)).map, map);
    }
}

#[test]
fn profiles_are_written_in_the_order_of_their_names() {
    let json = r#"{"rss":{"profiles":{"a":{},"b":{},"c":{},"d":{},"e":{},"f":{}}}}"#;
    assert_eq!(to_json(&from_json::<proto::Config>(json).unwrap()), json);
}

#[test]
fn scenario_architect_headings_count_from_north() {
    let loaded = runs(sample("overtake.scn"), None).unwrap();
    let vehicle = loaded.runs[0].config.vehicle.unwrap();
    assert_eq!([vehicle.front, vehicle.rear, vehicle.width], [Some(2.35), Some(2.35), Some(2.8)]);
    assert_eq!(points(&loaded.map.unwrap().map.tracks[0].left), [(-5.0, 0.0), (-5.0, 100.0)]);

    let [first, second] = &loaded.runs[0].frames().collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!(first.ego, Some(proto::Ego { x: 0.5, y: 10.0, yaw: FRAC_PI_2, velocity: 20.0, acceleration: 1.5 }));
    let plan = first.trajectory.as_ref().unwrap();
    assert_eq!([&plan.y, &plan.yaw, &plan.velocity], [&[10.0, 30.0], &[FRAC_PI_2, FRAC_PI_2 + 0.1], &[20.0, 21.0]]);
    let car = &objects(first)[0];
    assert_eq!((&*car.id, car.yaw, car.velocity, car.length, car.width), ("veh_2", FRAC_PI_2 - 0.2, 15.0, 4.0, 2.0));
    assert_eq!((second.time, objects(second).len()), (0.1, 0));
}

#[test]
fn a_zipped_recording_gives_the_same_frames() {
    let plain = sample("overtake.scn");
    let archive = zipped(&[("a_ggv.csv", "0,1"), ("__MACOSX/._a.scn", "?"), ("runs/a.scn", &plain)]);
    assert_eq!(frames(&archive), frames(&plain));
    assert_says(&refusal(&archive[..archive.len() - 30]), "the zip archive is damaged");
    assert_says(&refusal(zipped(&[("a.txt", "")])), "must hold one .scn file");
}

#[test]
fn a_recording_that_is_cut_short_names_the_row() {
    let text = sample("overtake.scn");
    let error = runs(&text[..text.len() - 40], None).unwrap_err().to_string();
    assert_says(&error, "line 5: ego_traj: expected");
}

#[test]
fn a_scenario_reads_the_same_wherever_its_pieces_are_cut() {
    let id = "é€😀\\\"".repeat(100);
    let objects = format!("{{\"items\": [{{\"id\": \"{id}\", /* é */ 'x': -12.5e1}}]}}");
    let frame = format!("{{\"objects\": {objects}, // a\r\n \"time\": 1234.5}},\r\n");
    // The first piece is 4,096 bytes long.
    for padding in (0..frame.len()).filter(|padding| *padding < 100 || padding % 7 == 0) {
        let start = format!("{{\"frames\": [{}{}", " ".repeat(4096 - 12 - frame.len() + padding), frame.repeat(2));
        let read = frames(format!("{start}]}}"));
        assert_eq!(read.len(), 2);
        for frame in &read {
            let object = &crate::support::objects(frame)[0];
            assert_eq!((frame.time, object.x, &object.id), (1234.5, -125.0, &"é€😀\"".repeat(100)));
        }
        let fault = runs(format!("{start}{{\"time\": oops}}]}}"), None).unwrap_err().to_string();
        assert_says(&fault, "line 5: expected a value, found \"oops}]}\"");
    }
}

#[test]
fn a_scenario_that_turns_out_not_to_be_utf_8_is_read_all_the_same() {
    let start = format!("{{\"frames\": [{{\"time\": 1}},{}{{\"signals\": {{\"red\": [\"", " ".repeat(9000));
    let loaded = runs([start.as_bytes(), b"caf\xe9\"]}}]}"].concat(), None).unwrap();
    assert_says(&loaded.warnings[0], "Windows-1252");
    let read: Vec<_> = loaded.runs[0].frames().collect();
    assert_eq!((read.len(), &*read[1].signals.as_ref().unwrap().red[0]), (2, "café"));
}
