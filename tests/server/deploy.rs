//! The files in `deploy/`, with a real Prometheus in front of two replicas.

use std::{
    fs,
    net::SocketAddr,
    process::{Command, Stdio},
};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{
    harness::*,
    proxy::{Cluster, DEPLOY},
    scene::*,
};

struct Prometheus {
    address: SocketAddr,
    _process: Process,
    _folder: TempDir,
}

impl Prometheus {
    /// With the shipped config and rules. The targets have another job, as in a cluster, and one is Prometheus itself.
    fn start(cluster: &Cluster) -> Self {
        let (folder, address) = (TempDir::new().unwrap(), free_address());
        for name in ["prometheus.yml", "alerts.yml"] {
            fs::copy(format!("{DEPLOY}/prometheus/{name}"), folder.path().join(name)).unwrap();
        }
        let targets = cluster.replicas.each_ref().map(|replica| replica.metrics_address.to_string());
        fs::write(
            folder.path().join("targets.yml"),
            json!([{"targets": [targets[0], targets[1], address], "labels": {"job": "pods"}}]).to_string(),
        )
        .unwrap();
        let mut command = Command::new("prometheus");
        command.args(["--config.file=prometheus.yml", "--storage.tsdb.path=data"]);
        command.arg(format!("--web.listen-address={address}")).current_dir(&folder).stderr(Stdio::null());
        Self { address, _process: Process(command.spawn().unwrap()), _folder: folder }
    }

    fn get(&self, path: &str) -> Option<Value> {
        let (_, body) = http_get(self.address, &format!("/api/v1/{path}")).filter(|(status, _)| *status == 200)?;
        Some(serde_json::from_str::<Value>(&body).ok()?["data"].take())
    }

    /// The value of each series that `query` gives, or none if it fails.
    fn query(&self, query: &str) -> Option<Vec<f64>> {
        let escaped: String = query.bytes().map(|byte| format!("%{byte:02X}")).collect();
        let data = self.get(&format!("query?query={escaped}"))?;
        data["result"].as_array()?.iter().map(|series| series["value"][1].as_str()?.parse().ok()).collect()
    }
}

/// Every string under `key`, at any depth.
fn strings_under<'a>(key: &str, value: &'a Value) -> Vec<&'a str> {
    match value {
        Value::Array(items) => items.iter().flat_map(|item| strings_under(key, item)).collect(),
        Value::Object(fields) => {
            let nested = fields.values().flat_map(|field| strings_under(key, field));
            fields.get(key).and_then(Value::as_str).into_iter().chain(nested).collect()
        }
        _ => Vec::new(),
    }
}

#[tokio::test]
async fn prometheus_sees_both_replicas_and_every_metric_of_the_dashboard_and_the_alerts() {
    let Some(cluster) = Cluster::start().await.filter(|_| installed(&["prometheus"])) else { return };
    let prometheus = Prometheus::start(&cluster);
    let mut streams = Vec::new();
    for replica in cluster.replicas.iter().cycle().take(4) {
        let mut stream = Stream::open(&replica.client().await).await;
        for step in 0..20 {
            stream.step(encounter(step)).await.unwrap();
        }
        streams.push(stream);
    }
    // A rate needs two samples.
    let rates = "count(rate(haltline_frames_total[1m]) and haltline_frames_total == 40)";
    eventually("both replicas are scraped", || prometheus.query(rates) == Some(vec![2.0])).await;
    for (query, expected) in [
        ("haltline_streams", vec![2.0, 2.0]),
        (r#"sum(haltline_decisions_total{action="stop"})"#, vec![48.0]),
        (r#"sum(haltline_findings_total{reason="immediate_path"})"#, vec![48.0]),
        (r#"sum(haltline_frame_duration_seconds_bucket{le="+Inf"})"#, vec![80.0]),
    ] {
        assert_eq!(prometheus.query(query), Some(expected), "{query}");
    }

    eventually("no alert is pending", || prometheus.query("ALERTS") == Some(vec![])).await;
    let processes = || prometheus.query("count(process_resident_memory_bytes)");
    eventually("the other program is scraped", || processes() == Some(vec![3.0])).await;

    let dashboard = fs::read_to_string(format!("{DEPLOY}/grafana/dashboards/haltline.json")).unwrap();
    let dashboard: Value = serde_json::from_str(&dashboard.replace("$__rate_interval", "1m")).unwrap();
    let rules = prometheus.get("rules").unwrap();
    let (panels, alerts) = (strings_under("expr", &dashboard), strings_under("query", &rules));
    assert!(panels.len() >= 10 && alerts.len() >= 5);
    for query in &panels {
        assert!(prometheus.query(query).is_some_and(|series| !series.is_empty()), "no data for {query}");
    }
    let memory = panels.iter().find(|query| query.contains("process_resident")).unwrap();
    assert_eq!(prometheus.query(memory).unwrap().len(), 2);
    let words = panels.iter().chain(&alerts).flat_map(|query| query.split(|c: char| !c.is_alphanumeric() && c != '_'));
    for metric in words.filter(|word| word.starts_with("haltline_") || word.starts_with("process_")) {
        assert!(prometheus.query(metric).is_some_and(|series| !series.is_empty()), "there is no {metric}");
    }
}

#[test]
fn the_alert_rules_pass_their_tests() {
    if !installed(&["promtool"]) {
        return;
    }
    for args in [["check", "config", "prometheus.yml"], ["test", "rules", "alerts_test.yml"]] {
        let (status, text) = outcome(Command::new("promtool").args(args).current_dir(format!("{DEPLOY}/prometheus")));
        assert_eq!(status, 0, "{text}");
    }
}
