//! The metrics page and the logs.

use std::{fs::File, process::Command};

use haltline::proto::*;

use crate::{harness::*, scene::*};

async fn server_after_an_encounter(flags: &[&str]) -> (Server, Stream) {
    let server = Server::start(flags);
    let client = server.client().await;
    let map_id = put_map(&client, track(9.0)).await.unwrap().map_id;
    let mut stream = Stream::start(&client, StreamStart { map_id, ..Default::default() }).await.unwrap();
    for step in 0..20 {
        stream.step(encounter(step)).await.unwrap();
    }
    let forged = Frame { rss_profile: "x\nERROR forged".into(), ..empty_road(20) };
    assert_refused(&stream.step(forged).await.unwrap(), "rss_profile");
    (server, stream)
}

#[tokio::test]
async fn the_metrics_count_what_happened() {
    let (server, _stream) = server_after_an_encounter(&[]).await;
    for (series, expected) in [
        ("haltline_frames_total", 21.0),
        ("haltline_invalid_frames_total", 1.0),
        (r#"haltline_decisions_total{action="proceed"}"#, 8.0),
        (r#"haltline_decisions_total{action="slowdown"}"#, 0.0),
        (r#"haltline_decisions_total{action="stop"}"#, 13.0),
        (r#"haltline_findings_total{check="dynamic_obstacle_stop",reason="immediate_path"}"#, 12.0),
        (r#"haltline_findings_total{check="rss",reason="collision"}"#, 0.0),
        (r#"haltline_frame_duration_seconds_bucket{le="+Inf"}"#, 20.0),
        (r#"haltline_check_duration_seconds_bucket{check="rss",le="+Inf"}"#, 20.0),
        (r#"haltline_calls_total{method="PutMap",code="Ok"}"#, 1.0),
        ("haltline_monitors", 1.0),
        ("haltline_streams", 1.0),
        ("haltline_maps", 1.0),
    ] {
        assert_eq!(server.metric(series), expected, "{series}");
    }
    assert!(!server.metrics_page().contains("oncoming"));
}

#[tokio::test]
async fn promtool_accepts_the_metrics_page() {
    if !installed(&["promtool"]) {
        return;
    }
    let (server, _stream) = server_after_an_encounter(&[]).await;
    let page = file_with(".txt", &server.metrics_page());
    let verdict = outcome(Command::new("promtool").args(["check", "metrics"]).stdin(File::open(&page).unwrap()));
    assert_eq!(verdict, (0, String::new()));
}

#[tokio::test]
async fn logs_are_text_or_json_and_a_caller_cannot_forge_a_line() {
    let (server, _stream) = server_after_an_encounter(&["--log", "haltline=debug"]).await;
    let log = server.log();
    assert!(log.contains("forged") && !log.lines().any(|line| line.starts_with("ERROR")), "{log}");

    let (server, _stream) = server_after_an_encounter(&["--log-format", "json"]).await;
    let lines: Vec<serde_json::Value> = server.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["message"] == "serving" && line["address"] == server.address.to_string()));
}

#[test]
fn the_operations_page_names_every_metric_and_every_flag() {
    let manual = include_str!("../../docs/operations.md");
    let page = Server::start(&[]).metrics_page();
    let metrics = page.lines().filter_map(|line| line.strip_prefix("# TYPE ")?.split(' ').next());
    let help = outcome(&mut haltline(&["serve", "--help"])).1;
    let flags = help.lines().filter_map(|line| line.strip_prefix("      ")?.split(' ').next());
    let names: Vec<&str> = metrics.chain(flags.filter(|word| word.starts_with("--"))).collect();
    assert!(names.len() > 50, "{names:?}");
    for name in names {
        assert!([' ', '`'].iter().any(|end| manual.contains(&format!("{name}{end}"))), "{name} is not documented");
    }
}
