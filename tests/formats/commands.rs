//! `haltline map` and `haltline config`, and the progress that they show.

use std::{
    process::Command,
    sync::{Arc, Mutex},
};

use haltline::formats::{MapOptions, read_map};

use crate::support::*;

/// The exit status, standard output and standard error.
fn haltline(args: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_haltline")).args(args).current_dir(sample_path("")).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[test]
fn map_says_what_a_file_holds() {
    let (status, out, _) = haltline(&["map", "street.osm", "--origin", "-33.9,151.2"]);
    assert_eq!(status, 0);
    for part in
        ["lanelets    2", "stop lines  1", "x 0.0 to 20.0, y 0.0 to 3.5", "local_x", "crosswalk", "has no effect"]
    {
        assert_says(&out, part);
    }
    assert_says(&haltline(&["map", "room.yaml"]).1, "3 × 2 cells of 0.5 m: 2 free, 2 occupied, 2 unknown");
    assert_says(&haltline(&["map", "bounds.csv"]).1, "1201 m long");
}

#[test]
fn map_as_json_reads_back() {
    assert_eq!(load(haltline(&["map", "--json", "traffic.xml"]).1).map, load(sample("traffic.xml")).map);
}

#[test]
fn bad_input_exits_with_2() {
    for args in [&["map", "room.pgm"][..], &["map", "lost.osm"], &["config", "--config", "room.yaml"]] {
        let (status, out, err) = haltline(args);
        assert_eq!((status, &*out), (2, ""));
        assert_says(&err, args[args.len() - 1]);
    }
}

#[test]
fn config_explains_each_key_and_reads_back() {
    let (status, printed, warnings) = haltline(&["config", "--config", "config.yaml", "--config", "tuning.param.yaml"]);
    assert_eq!(status, 0);
    assert_says(&printed, "  # The whole width.\n  width: 2.1  # m, default 1.896 (changed)\n");
    assert_says(&printed, "  max_jerk: 4.0  # m/s³, default 4.0\n");
    assert_says(&printed, "rear_vehicle_reaction_time: 1.25  # s, default 1.5 (changed)\n");
    assert_says(&warnings, "action.debug");
    assert_eq!(with_file(&printed, |path| haltline(&["config", "--config", path.to_str().unwrap()]).1), printed);
}

#[test]
fn a_long_read_reports_rising_progress() {
    let padding = format!("<note text='{}'/>", "x".repeat(100_000)).repeat(40);
    let shares = Arc::new(Mutex::new(Vec::new()));
    let (mut options, seen) = (MapOptions::default(), Arc::clone(&shares));
    options.progress = Some(Arc::new(move |share| seen.lock().unwrap().push(share)));
    with_file(edited(&sample("street.osm"), "<way", &format!("{padding}<way")), |path| read_map(path, &options))
        .unwrap();
    let shares = shares.lock().unwrap();
    assert!(shares.len() > 3 && shares.is_sorted() && shares.last() == Some(&1.0), "{shares:?}");
}

#[test]
fn with_all_egos_each_json_line_names_its_run() {
    let runs = |args: &[&str]| -> Vec<serde_json::Value> {
        let (status, out, err) = haltline(&[&["check", "--json"], args].concat());
        assert_eq!(status, 0, "{err}");
        out.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["run"].clone()).collect()
    };
    assert_eq!(runs(&["tracks.csv", "--ego", "all"]), ["ego a", "ego a", "ego a", "ego b", "ego b"]);
    assert_eq!(runs(&["street.mcap", "--map", "traffic.pb"]), [(); 3].map(|()| serde_json::Value::Null));
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_scenario_is_never_in_memory_as_a_tree() {
    // 48 MB, whose 8 million numbers would take 256 MB as a tree alone.
    let column = ["10.25"; 1000].join(",");
    let frames = vec![format!(r#"{{"trajectory": {{"x": [{column}], "y": [{column}]}}}}"#); 4000].join(",");
    let output = with_file(format!(r#"{{"map_file": "centre_line.csv", "frames": [{frames}]}}"#), |path| {
        let capped = ["-c", r#"ulimit -d 350000 && exec "$0" map "$1""#, env!("CARGO_BIN_EXE_haltline")];
        Command::new("sh").args(capped).arg(path).output().unwrap()
    });
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
