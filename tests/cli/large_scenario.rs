//! A JSON scenario is read frame by frame.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::Stdio,
};

use serde_json::{Value, json};

use crate::support::*;

/// Each frame has 40 KB of ids, and every third a parked car.
fn write_scenario(scratch: &Scratch, frames: u32) {
    let ids = json!({ "red": vec!["x".repeat(1000); 40] }).to_string();
    let text = |index: u32| {
        let objects = if index.is_multiple_of(3) { vec![car("van", 50.0, 0.0)] } else { Vec::new() };
        let mut frame = frame(index.into(), &objects);
        frame["reset"] = true.into();
        format!("{{\"signals\": {ids},{}", &frame.to_string()[1..])
    };
    scratch.write("large.json", format!("{{\"frames\": [{}]}}", (0..frames).map(text).collect::<Vec<_>>().join(",")));
}

#[track_caller]
fn assert_played(decisions: &[Value], frames: usize) {
    assert_eq!(decisions.len(), frames);
    for (index, decision) in decisions.iter().enumerate() {
        assert_eq!(decision["time"].as_f64().unwrap_or(0.0), index as f64);
        assert_eq!(decision["action"], if index % 3 == 0 { "ACTION_STOP" } else { "ACTION_PROCEED" });
    }
}

#[test]
fn it_takes_less_memory_than_its_file() {
    let scratch = Scratch::new();
    write_scenario(&scratch, 2500);
    let mut command = scratch.command(BINARY);
    let mut child = command.args(["check", "large.json", "--json"]).stdout(Stdio::piped()).spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    // The file has been read by now, and the program waits on the full pipe.
    output.fill_buf().unwrap();
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let decisions: Vec<Value> = output.lines().map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect();
    assert!(child.wait().unwrap().success());
    assert_played(&decisions, 2500);
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")).unwrap();
    assert!(peak.trim().parse::<u32>().unwrap() < 80_000, "{peak} kB for a file of 100 MB");
}

#[test]
fn it_needs_no_folder_for_temporary_files() {
    let scratch = Scratch::new();
    write_scenario(&scratch, 250);
    let output =
        scratch.command(BINARY).env("TMPDIR", "lost").args(["check", "large.json", "--json"]).output().unwrap();
    let decisions = serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap);
    assert_played(&decisions.collect::<Vec<_>>(), 250);
}
