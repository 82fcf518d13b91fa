//! `haltline load`.

use std::{io::Read, process::Stdio, time::Duration};

use haltline::{formats::to_json, proto::*};
use serde_json::Value;

use crate::{harness::*, scene::*};

/// A run of `load --json` in the background.
pub struct Load(Process);

impl Load {
    pub fn start(address: std::net::SocketAddr, flags: &str) -> Self {
        let mut command = haltline(&["load", "--json", "--server", &address.to_string()]);
        Self(Process(command.args(flags.split_whitespace()).stdout(Stdio::piped()).spawn().unwrap()))
    }

    /// Ends it as Ctrl-C would.
    pub fn interrupt(self) -> (i32, Value) {
        signal(&self.0, "INT");
        self.finish()
    }

    pub fn finish(mut self) -> (i32, Value) {
        let mut json = String::new();
        self.0.0.stdout.take().unwrap().read_to_string(&mut json).unwrap();
        (self.0.0.wait().unwrap().code().unwrap(), serde_json::from_str(&json).unwrap())
    }
}

fn number(summary: &Value, name: &str) -> f64 {
    summary[name].as_f64().unwrap_or_else(|| panic!("no {name} in {summary}"))
}

#[test]
fn the_built_in_scene_runs_flat_out_and_the_server_agrees_on_the_count() {
    let server = Server::start(&[]);
    let (status, summary) = Load::start(server.address, "--streams 3 --seconds 1").finish();
    assert_eq!((status, number(&summary, "errors")), (0, 0.0), "{summary}");
    // Each stream's first frame is not timed.
    assert_eq!(number(&summary, "frames") + 3.0, server.metric("haltline_frames_total"));
    let [p50, p99, max] = ["p50_ms", "p99_ms", "max_ms"].map(|name| number(&summary, name));
    assert!(0.0 < p50 && p50 <= p99 && p99 <= max, "{summary}");
    let rate = number(&summary, "frames") / number(&summary, "seconds");
    assert!((number(&summary, "frames_per_second") - rate).abs() < 1e-6);
    assert_eq!(server.metric("haltline_maps"), 1.0);
}

#[test]
fn a_scenario_loops_with_time_moving_forward_at_the_given_rate() {
    let server = Server::start(&[]);
    let scenario = file_with(".json", &encounters_as_json(20, None));
    let flags = format!("--streams 2 --rate 50 --seconds 1.2 --scenario {}", path_of(&scenario));
    let (status, summary) = Load::start(server.address, &flags).finish();
    assert_eq!((status, number(&summary, "errors")), (0, 0.0), "{summary}");
    let (frames, unsent) = (number(&summary, "frames"), number(&summary, "unsent"));
    assert!((118.0..=120.0).contains(&(frames + unsent)), "{summary}");
    // Three rounds on each stream, with 12 stops in each.
    assert!((72.0 - unsent - 2.0..=72.0).contains(&number(&summary, "stop")), "{summary}");
}

#[tokio::test]
async fn at_a_fixed_rate_a_stall_shows_in_every_frame_that_was_due() {
    let server = Server::start(&[]);
    let scenario = file_with(".json", &encounters_as_json(20, None));
    let load = Load::start(server.address, &format!("--rate 100 --seconds 120 --scenario {}", path_of(&scenario)));
    eventually("the load begins", || server.metric("haltline_frames_total") > 2.0).await;
    server.signal("STOP");
    tokio::time::sleep(Duration::from_secs(1)).await;
    server.signal("CONT");
    eventually("the load catches up", || server.metric("haltline_frames_total") > 110.0).await;
    // Counted from sending, just one frame would be slow.
    let (_, summary) = load.interrupt();
    assert!(number(&summary, "p90_ms") > 300.0 && number(&summary, "max_ms") > 900.0, "{summary}");
}

#[test]
fn refused_frames_and_refused_streams_are_errors() {
    let server = Server::start(&["--max-streams", "2"]);
    let twins = frame(1, vec![car("twin", 9.0, 9.0), car("twin", 19.0, 9.0)]);
    let invalid = file_with(".json", &to_json(&Scenario { frames: vec![empty_road(0), twins], ..Default::default() }));
    let valid = file_with(".json", &encounters_as_json(20, None));
    for (scenario, streams, words) in [(&invalid, 1, "twin"), (&valid, 3, "max_streams")] {
        let flags = format!("--streams {streams} --seconds 0.5 --scenario {}", path_of(scenario));
        let (status, summary) = Load::start(server.address, &flags).finish();
        assert!(status == 1 && number(&summary, "errors") >= 1.0, "{summary}");
        assert!(summary["first_error"].as_str().unwrap().contains(words), "{summary}");
    }
}

#[tokio::test]
async fn a_run_ends_also_when_its_server_never_answers_again() {
    let server = Server::start(&[]);
    let load = Load::start(server.address, "--objects 1 --points 5 --seconds 120 --timeout 2");
    eventually("the load begins", || server.metric("haltline_frames_total") > 2.0).await;
    server.signal("STOP");
    let (status, summary) = load.finish();
    assert!(status == 1 && number(&summary, "seconds") < 60.0, "{summary}");
}
