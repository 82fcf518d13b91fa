//! The score of a run: its row, its three formats, requirements and baselines.

use std::fs;

use quick_xml::{Reader, events::Event};
use serde_json::{Value, json};

use crate::support::*;

/// The ego drives along +x at 10 m/s for 4 s, a frame a second, whatever it is told.
fn drive(objects_at: impl Fn(f64) -> Vec<Value>) -> Value {
    let frame = |time: f64| {
        let trajectory = json!({ "x": [10.0 * time, 10.0 * time + 80.0], "y": [0, 0], "velocity": [10, 10] });
        json!({ "time": time, "trajectory": trajectory, "objects": { "items": objects_at(time) } })
    };
    scenario(&[0.0, 1.0, 2.0, 3.0, 4.0].map(frame))
}

/// Past a parked car, which the ego is beside only between two frames.
fn passing(id: &str, clearance: f64) -> Value {
    drive(|_| vec![json!({ "id": id, "x": 26.5, "y": 2.0 + clearance, "length": 2, "width": 2 })])
}

fn rows(scratch: &Scratch, name: &str) -> Vec<Value> {
    serde_json::from_slice(&fs::read(scratch.path(name)).unwrap()).unwrap()
}

fn row_of(scenario: &Value) -> Value {
    let scratch = Scratch::new();
    scratch.write("run.json", scenario);
    scratch.ok("check run.json --summary rows.json");
    rows(&scratch, "rows.json").remove(0)
}

#[track_caller]
fn assert_figures(row: &Value, expected: &[(&str, f64)]) {
    for (name, value) in expected {
        assert!(row[name].as_f64().is_some_and(|it| (it - value).abs() < 0.05), "{name} is not {value} in {row:#}");
    }
}

#[test]
fn a_row_tells_what_happened_between_the_frames_too() {
    let row = row_of(&passing("van", 0.8));
    assert_figures(
        &row,
        &[("frames", 5.0), ("duration", 4.0), ("distance", 40.0), ("contacts", 0.0), ("clearance", 0.8)],
    );
    // The two are side by side from when the front is at 25.5 until the rear is at 27.5.
    assert!((2.1..2.9).contains(&row["clearance_time"].as_f64().unwrap()), "{row:#}");
    assert_eq!(row["clearance_object_id"], "van");
    assert!(["time_to_contact", "off_road_time", "red_lights_run"].iter().all(|name| row[name].is_null()));
}

#[test]
fn contacts_count_once_each_with_their_fault() {
    // The follower closes 7 m at 5 m/s, and the ego's front reaches the parked car at x = 36.
    let row = row_of(&drive(|time| vec![car("follower", 15.0 * time - 10.0, 15.0), car("parked", 38.0, 0.0)]));
    assert_figures(&row, &[("contacts", 2.0), ("at_fault_contacts", 1.0), ("clearance", 0.0), ("clearance_time", 1.4)]);
}

#[test]
fn the_time_to_contact_is_that_at_steady_speeds() {
    // At the last frame the gap is 30 m, and closes at 5 m/s.
    let row = row_of(&drive(|time| vec![car("leader", 56.0 + 5.0 * time, 5.0)]));
    assert_figures(&row, &[("time_to_contact", 6.0), ("time_to_contact_time", 4.0), ("clearance", 30.0)]);
}

#[test]
fn time_off_the_road_red_lights_and_the_share_of_stops() {
    let mut run = drive(|_| Vec::new());
    // The front leaves the road at x = 29, half way between two frames.
    run["map"] = lane("road", 29.0);
    run["map"]["stop_lines"] =
        json!([{ "signal_id": "light", "line": { "x": [10, 10], "y": [-2, 2] }, "lanelets": ["road"] }]);
    assert_figures(&row_of(&run), &[("off_road_time", 1.5), ("red_lights_run", 0.0), ("stopped_share", 1.0)]);
    run["frames"][0]["signals"] = json!({ "red": ["light"] });
    assert_figures(&row_of(&run), &[("red_lights_run", 1.0)]);
}

#[test]
fn many_files_keep_their_order_and_a_broken_one_gets_a_row_of_its_own() {
    let scratch = Scratch::new();
    (1..=5).for_each(|metres| scratch.write(&format!("{metres}.json"), passing("van", metres.into())));
    scratch.write("broken.json", "{");
    let outcome = scratch.run("check 5.json 1.json broken.json 4.json 2.json 3.json --jobs 3 --summary rows.json");
    assert_eq!(outcome.status, 2, "{outcome:#?}");
    let rows = rows(&scratch, "rows.json");
    let clearances = Vec::from_iter(rows.iter().map(|row| row["clearance"].as_f64()));
    assert_eq!(clearances, [Some(5.0), Some(1.0), None, Some(4.0), Some(2.0), Some(3.0)]);
    assert_has(rows[2]["error"].as_str().unwrap(), "broken.json");
}

#[test]
fn a_requirement_sets_the_exit_status_and_fails_its_test_case() {
    let scratch = Scratch::new();
    scratch.write("wide.json", passing("van", 0.8));
    scratch.write("tight.json", passing("van", 0.2));
    scratch.ok("check wide.json --require clearance>=0.3 --require contacts==0");
    let outcome = scratch.run("check wide.json tight.json --require clearance>=0.3 --summary junit.xml");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stdout, "FAILED tight.json: clearance is 0.2, not >= 0.3\n1 of 2 runs meet the requirements.");
    assert_has(&fs::read_to_string(scratch.path("junit.xml")).unwrap(), r#"tests="2" failures="1" errors="0""#);
    // Without a map nothing tells it, which must not pass.
    assert_eq!(scratch.run("check wide.json --require off_road_time==0").status, 1);
    for (flag, cause) in
        [("--require clearence>1", "no figure"), ("--require clearance", "a sign"), ("--summary a.txt", ".csv")]
    {
        let outcome = scratch.run(&format!("check wide.json {flag}"));
        assert_eq!(outcome.status, 2);
        assert_has(&outcome.stderr, cause);
    }
}

#[test]
fn a_baseline_lists_what_got_worse_what_is_new_and_what_is_missing() {
    let scratch = Scratch::new();
    ["a", "b", "c", "gone"].iter().for_each(|name| scratch.write(&format!("{name}.json"), passing("van", 1.5)));
    scratch.ok("check a.json b.json c.json gone.json --summary old.json");
    fs::create_dir(scratch.path("today")).unwrap();
    for (name, clearance) in [("a", 1.0), ("b", 1.48), ("c", 2.0), ("fresh", 1.0)] {
        scratch.write(&format!("today/{name}.json"), passing("van", clearance));
    }
    let outcome = scratch.ok("check today/a.json today/b.json today/c.json today/fresh.json --baseline old.json");
    let expected =
        "WORSE today/a.json: clearance 1.5 -> 1\nNEW today/fresh.json\nMISSING gone.json\n1 of 3 runs are worse";
    assert_has(&outcome.stdout, expected);
    assert_has(&scratch.run("check a.json --baseline b.json").stderr, "is no summary");
}

#[test]
fn an_id_stays_text_in_a_spreadsheet() {
    let cells = [
        ("van", r#""van""#),
        ("42", r#""42""#),
        ("=1+1", r#""'=1+1""#),
        (" @SUM(A1)", r#""' @SUM(A1)""#),
        ("-7", r#""'-7""#),
        ("007", r#""'007""#),
        ("1e5", r#""'1e5""#),
        ("12345678901234567", r#""'12345678901234567""#),
        ("MAR1", r#""'MAR1""#),
        ("3-Sep", r#""'3-Sep""#),
        ("true", r#""'true""#),
        (r#"a","=b"#, r#""a"",""=b""#),
    ];
    let scratch = Scratch::new();
    let names = Vec::from_iter((0..cells.len()).map(|number| format!("{number}.json")));
    cells.iter().zip(&names).for_each(|((id, _), name)| scratch.write(name, passing(id, 1.0)));
    scratch.write("lines.json", passing("a\n=b", 1.0));
    scratch.ok(&format!("check {} lines.json --summary rows.csv", names.join(" ")));
    let csv = fs::read_to_string(scratch.path("rows.csv")).unwrap();
    assert_eq!(csv.lines().count(), 1 + cells.len() + 1);
    cells.iter().zip(csv.lines().skip(1)).for_each(|((_, cell), row)| assert_has(row, &format!(",{cell},")));
}

#[test]
fn an_id_stays_text_in_xml() {
    let (scratch, id) = (Scratch::new(), r#""/><failure message="x"/><!-- & ]]>"#);
    scratch.write("run.json", passing(id, 1.0));
    scratch.write("bell.json", passing("a\u{7}b", 1.0));
    scratch.ok("check run.json bell.json --summary junit.xml");
    let xml = fs::read_to_string(scratch.path("junit.xml")).unwrap();
    assert!(!xml.contains('\u{7}'));
    let (mut reader, mut values) = (Reader::from_str(&xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Empty(element) => {
                let value = element.try_get_attribute("value").unwrap().expect("only properties are empty");
                values.push(quick_xml::escape::unescape(&value.value).unwrap().into_owned());
            }
            Event::Eof => break,
            _ => {}
        }
    }
    assert!(values.iter().any(|value| value == id), "{xml}");
}
