use std::{fs, path::PathBuf};

use haltline::proto::{self, safety_service_client::SafetyServiceClient};
use serde_json::{Value, json};

use crate::support::{BINARY, Outcome, Scratch, Server, assert_has, car, frame, lane, parked_car, scenario};

fn recordings(scratch: &Scratch) -> Vec<PathBuf> {
    scratch.path("tapes").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// Stops the server, and moves its one recording to `run.mcap`.
fn keep_recording(scratch: &Scratch, server: Server) {
    drop(server);
    let [recording] = &recordings(scratch)[..] else { panic!("not one recording: {:?}", recordings(scratch)) };
    fs::rename(recording, scratch.path("run.mcap")).unwrap();
}

fn record(scratch: &Scratch, server: Server, scene: Value) -> Outcome {
    scratch.write("scene.json", scene);
    let live = scratch.ok(&format!("check scene.json --json --server {}", server.address));
    keep_recording(scratch, server);
    live
}

fn recorded_parked_car() -> Scratch {
    let scratch = Scratch::new();
    record(&scratch, scratch.serve("--record tapes"), parked_car("van"));
    scratch
}

/// 100 frames of about 3 kB each.
fn long_scene() -> Value {
    scenario(&(0..100).map(|second| frame(second.into(), &ballast(3))).collect::<Vec<_>>())
}

/// Cars that are out of the way, and take 1 kB each.
fn ballast(cars: u32) -> Vec<Value> {
    (0..cars).map(|number| car(&format!("{number:01000}"), 500.0, 0.0)).collect()
}

#[test]
fn a_replay_needs_neither_the_servers_config_nor_its_map() {
    let scratch = Scratch::new();
    scratch.write("short.json", lane("a", 70.0));
    scratch.write("server.yaml", "static_collision: {stop_distance_buffer: 7}");
    let live =
        record(&scratch, scratch.serve("--record tapes --map short.json --config server.yaml"), parked_car("van"));
    assert_has(&live.stdout, "REASON_OFF_ROAD");

    let replay = scratch.ok("check run.mcap --json");
    assert_eq!(replay.stdout, live.stdout);
    assert_eq!(replay.stderr.trim(), "Same decisions as recorded, in 5 frames.");
}

#[test]
fn another_config_names_the_frames_that_change() {
    let scratch = recorded_parked_car();
    scratch.write("off.yaml", "{rss: {enabled: false}, response: {enabled: false}}");
    let out = scratch.ok("check run.mcap --config off.yaml").stdout;
    assert_has(&out, "2 of 5 frames changed, 2 to another action.");
    assert_has(&out, "frames 2-3      STOP -> PROCEED; ");

    scratch.write("longer.yaml", "vehicle: {front: 5}");
    assert_has(
        &scratch.ok("check run.mcap --config longer.yaml").stdout,
        "2 of 5 frames changed, 0 to another action.",
    );
}

#[test]
fn a_file_that_is_cut_or_damaged_opens_up_to_its_last_whole_frame() {
    let scratch = recorded_parked_car();
    let (whole, all) = (fs::read(scratch.path("run.mcap")).unwrap(), scratch.ok("check run.mcap --json").stdout);
    let mut counts = Vec::new();
    for length in (8..whole.len()).rev().step_by(60) {
        let mut damaged = whole.clone();
        damaged[length..].fill(0xff);
        for bytes in [&damaged[..], &whole[..length]] {
            fs::write(scratch.path("cut.mcap"), bytes).unwrap();
            let outcome = scratch.run("check cut.mcap --json");
            assert!(all.starts_with(&outcome.stdout), "{outcome:?}");
            assert_has(&outcome.stderr, "ends early");
            assert_eq!(outcome.status, if outcome.stdout.is_empty() { 2 } else { 0 });
            counts.push(outcome.decisions().len());
        }
        if counts.last() == Some(&0) {
            break;
        }
    }
    counts.dedup();
    assert_eq!(counts, [5, 4, 3, 2, 1, 0]);
}

#[test]
fn the_cap_holds_and_the_recording_says_what_it_lacks() {
    let scratch = Scratch::new();
    let live = record(&scratch, scratch.serve("--record tapes --max-record-size 100KiB"), long_scene());
    assert_eq!(live.actions(), ["PROCEED"; 100]);
    assert!((90 << 10..=100 << 10).contains(&fs::metadata(scratch.path("run.mcap")).unwrap().len()));

    let replay = scratch.ok("check run.mcap --json");
    let kept = replay.decisions().len();
    assert_has(&replay.stderr, &format!("frames {kept} to 99 are missing: the folder reached its size limit"));
}

#[test]
fn earlier_recordings_count_toward_the_cap_and_are_never_deleted() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("tapes")).unwrap();
    scratch.write("tapes/old.mcap", "x".repeat(99 << 10));
    record(&scratch, scratch.serve("--record tapes --max-record-size 100KiB"), parked_car("van"));
    assert_eq!(fs::read(scratch.path("run.mcap")).unwrap(), [b'x'; 99 << 10]);
}

#[test]
fn a_disk_that_refuses_writes_costs_no_decision() {
    let scratch = Scratch::new();
    // A limit on file size fails a write half-way, as a full disk does.
    let mut limited = scratch.command("sh");
    limited.args(["-c", r#"trap '' XFSZ; ulimit -f 100; exec "$0" "$@""#, BINARY]);
    let mut too_large = frame(0.0, &ballast(200));
    too_large["reset"] = json!(true);
    let scene = scenario(&[frame(9.0, &[]), too_large, frame(1.0, &[car("van", 50.0, 0.0)])]);
    let live = record(&scratch, Server::start(limited, "--record tapes"), scene);
    assert_eq!(live.actions(), ["PROCEED", "PROCEED", "STOP"]);

    // Time falls across the gap, which hides the reset.
    let replay = scratch.ok("check run.mcap --json");
    assert_eq!(replay.actions(), ["PROCEED", "STOP"]);
    assert_has(&replay.stderr, "frame 1 is missing: writing failed");
    assert_has(&replay.stderr, "Same decisions as recorded, in 2 frames.");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_resumed_and_updated_monitor_replays_the_same() {
    let scratch = Scratch::new();
    let server = scratch.serve("--record tapes");
    let mut client = SafetyServiceClient::connect(format!("http://{}", server.address)).await.unwrap();
    let message = |value: Value| haltline::formats::from_json::<proto::Frame>(&value.to_string()).unwrap();

    // The snapshot holds a stop, which the empty frames below keep only if the replay resumes from it too.
    let mut earlier = haltline::Monitor::new(&Default::default(), None, &Default::default()).unwrap();
    let extras = proto::Extras { snapshot: true, ..Default::default() };
    let snapshot = earlier.step(&message(frame(0.0, &[car("van", 50.0, 0.0)])), extras).unwrap().snapshot;
    let resume = Some(proto::Resume { snapshot, ..Default::default() });
    let created = client.create_monitor(proto::CreateMonitorRequest { resume, ..Default::default() }).await.unwrap();
    let monitor_id = created.into_inner().monitor.unwrap().monitor_id;
    for time in [0.1, 1.0, 3.0] {
        let frame = Some(message(frame(time, &[])));
        client
            .check(proto::CheckRequest { frame, monitor_id: monitor_id.clone(), ..Default::default() })
            .await
            .unwrap();
        let config = haltline::formats::from_json(&json!({ "rss": { "min_duration": 2 } }).to_string()).ok();
        client
            .update_monitor(proto::UpdateMonitorRequest { monitor_id: monitor_id.clone(), config, map_id: None })
            .await
            .unwrap();
    }
    drop(client);
    keep_recording(&scratch, server);

    let replay = scratch.ok("check run.mcap --json");
    assert_eq!(replay.actions(), ["STOP", "STOP", "PROCEED"]);
    assert_has(&replay.stderr, "Same decisions as recorded");
    let bytes = fs::read(scratch.path("run.mcap")).unwrap();
    assert!(!bytes.windows(monitor_id.len()).any(|window| window == monitor_id.as_bytes()));
}

/// Written by release 0.1.0 from every 20th frame of the demo's race track. Never write it again.
const VERSION_1: &[u8] = include_bytes!("fixtures/recording-v1.mcap");

#[test]
fn a_recording_of_version_1_opens() {
    let scratch = Scratch::new();
    fs::write(scratch.path("old.mcap"), VERSION_1).unwrap();
    let replay = scratch.ok("check old.mcap --json");
    assert_eq!(replay.actions(), ["PROCEED", "PROCEED", "STOP", "STOP", "STOP", "STOP"]);
    assert!(!replay.stderr.contains("warning"), "{replay:?}");
    assert_has(&replay.stdout, "REASON_TRACK_BOUND");
}

#[test]
fn a_frame_that_damage_hides_is_reported_as_a_gap() {
    // After the magic, each record is a kind, a length and a body: the header, the schemas, then a frame each.
    let next = |at: usize| at + 9 + u64::from_le_bytes(VERSION_1[at + 1..at + 9].try_into().unwrap()) as usize;
    let mut bytes = VERSION_1.to_vec();
    bytes[next(next(next(8)))] = 0x80;
    let scratch = Scratch::new();
    fs::write(scratch.path("run.mcap"), bytes).unwrap();
    assert_has(&scratch.ok("check run.mcap").stderr, "frame 1 is missing: the file was damaged");
}

#[test]
fn a_later_version_and_another_programs_file_are_refused_by_name() {
    let scratch = Scratch::new();
    let profile = VERSION_1.windows(21).position(|window| window == b"haltline.recording.v1").unwrap();
    for (offset, byte, cause) in [(20, b'3', "version 3"), (0, b'x', "not one from `haltline serve --record`")] {
        let mut bytes = VERSION_1.to_vec();
        bytes[profile + offset] = byte;
        fs::write(scratch.path("other.mcap"), bytes).unwrap();
        let outcome = scratch.run("check other.mcap");
        assert_eq!(outcome.status, 2);
        assert_has(&outcome.stderr, cause);
    }
}

#[test]
fn a_large_map_is_recorded_once_for_all_monitors() {
    let scratch = Scratch::new();
    // 1.5 million free cells, in base64.
    let grid = json!({"resolution": 1, "origin": {"x": -500, "y": -500}, "width": 1500, "height": 1000, "cells": "A".repeat(2_000_000)});
    scratch.write("map.json", json!({"grid": grid}));
    scratch.write("scene.json", parked_car("van"));
    let server = scratch.serve("--record tapes");
    let check = format!("check scene.json --map map.json --json --server {}", server.address);
    let live = [scratch.ok(&check), scratch.ok(&check)];
    drop(server);

    let tapes: Vec<_> = recordings(&scratch).into_iter().filter(|path| path.is_file()).collect();
    assert!(tapes.len() == 2 && tapes.iter().all(|tape| tape.metadata().unwrap().len() < 100_000));
    let maps: Vec<_> = scratch.path("tapes/maps").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(maps.len(), 1);
    let replay = format!("check {} --json", tapes[1].display());
    assert_eq!(scratch.ok(&replay).decisions(), live[1].decisions());
    fs::write(&maps[0], "").unwrap();
    assert_has(&scratch.run(&replay).stderr, "is damaged");
    fs::remove_file(&maps[0]).unwrap();
    assert_has(&scratch.run(&replay).stderr, "must be copied along");
}
