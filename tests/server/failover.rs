//! Losing a replica changes no decision.

use std::{
    io::{BufRead, BufReader},
    process::Stdio,
};

use haltline::proto::*;
use tonic::{Code, Request, Status};

use crate::{harness::*, load::Load, proxy::Cluster, scene::*};

async fn start_on_track(client: &Client, resume: Option<Resume>) -> Result<Stream, Status> {
    let map_id = put_map(client, track(9.0)).await?.map_id;
    Stream::start(client, StreamStart { map_id, resume, extras: WITH_SNAPSHOT, ..Default::default() }).await
}

async fn decide(stream: &mut Stream, steps: std::ops::Range<u32>) -> Vec<Decision> {
    let mut decisions = Vec::new();
    for step in steps {
        decisions.push(stream.step(encounter(step)).await.unwrap());
        assert_eq!(decisions.last().unwrap().action(), action_in_encounter(step), "step {step}");
    }
    decisions
}

async fn survive_a_kill_before(step: u32) {
    let Some(cluster) = Cluster::start().await else { return };
    let reference = Server::start(&[]);
    let undisturbed = decide(&mut start_on_track(&reference.client().await, None).await.unwrap(), 0..20).await;

    let client = client_at(cluster.address).await;
    let mut stream = start_on_track(&client, None).await.unwrap();
    let mut decisions = decide(&mut stream, 0..step).await;
    let spare = cluster.lose_busy_replica("KILL");
    assert!(stream.next().await.is_err());
    assert_eq!(spare.metric("haltline_maps"), 0.0);

    let resume = Resume {
        snapshot: decisions.last().unwrap().snapshot.clone(),
        trajectory: encounter(0).trajectory,
        objects: encounter(step - 1).objects,
    };
    decisions.extend(decide(&mut start_on_track(&client, Some(resume)).await.unwrap(), step..20).await);
    assert_eq!(decisions, undisturbed);
}

#[tokio::test]
async fn a_kill_in_the_middle_of_an_add_buffer_changes_no_decision() {
    survive_a_kill_before(3).await;
}

#[tokio::test]
async fn a_kill_during_a_held_stop_changes_no_decision() {
    survive_a_kill_before(12).await;
}

#[tokio::test]
async fn check_prints_the_same_when_its_replica_is_killed() {
    let Some(cluster) = Cluster::start().await else { return };
    // More output than a pipe holds, so the run cannot end before the kill.
    let scenario = file_with(".json", &encounters_as_json(1500, Some(track(9.0))));
    let check = || haltline(&["check", "--json", path_of(&scenario)]);
    let undisturbed = String::from_utf8(check().output().unwrap().stdout).unwrap();

    let mut remote = check();
    let mut run =
        Process(remote.args(["--server", &cluster.address.to_string()]).stdout(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(run.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut printed: Vec<String> = lines.by_ref().take(3).collect();
    let spare = cluster.lose_busy_replica("KILL");
    printed.extend(lines);
    assert!(run.0.wait().unwrap().success());
    assert_eq!(spare.metric("haltline_resumes_total"), 1.0);
    assert_eq!(printed.len(), 1500);
    assert!(printed.iter().eq(undisturbed.lines()));
}

#[tokio::test]
async fn load_loses_no_frame_when_a_replica_is_killed_or_told_to_stop() {
    for signal in ["KILL", "TERM"] {
        let Some(cluster) = Cluster::start().await else { return };
        let scenario = file_with(".json", &encounters_as_json(20, Some(track(9.0))));
        let flags = format!("--streams 6 --rate 50 --seconds 120 --scenario {}", path_of(&scenario));
        let load = Load::start(cluster.address, &flags);
        let frames = || cluster.replicas.iter().map(|replica| replica.metric("haltline_frames_total")).sum::<f64>();
        eventually("the load begins", || frames() > 20.0).await;
        let spare = cluster.lose_busy_replica(signal);
        spare.await_metric("haltline_monitors", 6.0).await;
        assert!(spare.metric("haltline_resumes_total") >= 3.0);
        let (status, summary) = load.interrupt();
        assert!(status == 0 && summary["errors"] == 0, "{signal}: {summary}");
    }
}

#[tokio::test]
async fn calls_reach_their_monitor_by_connection_or_by_affinity_key() {
    let Some(cluster) = Cluster::start().await else { return };
    fn keyed<T>(message: T, key: &str) -> Request<T> {
        let mut request = Request::new(message);
        request.metadata_mut().insert("haltline-affinity", key.parse().unwrap());
        request
    }
    for key in ["a", "b", "c", "d"] {
        let mut client = client_at(cluster.address).await;
        let monitor_id = create_monitor(&client, CreateMonitorRequest::default()).await.unwrap().monitor_id;
        for step in 0..7 {
            assert_eq!(check(&client, &monitor_id, encounter(step)).await.unwrap().action(), action_in_encounter(step));
        }
        let created = client.create_monitor(keyed(CreateMonitorRequest::default(), key)).await.unwrap().into_inner();
        let query = GetMonitorRequest { monitor_id: created.monitor.unwrap().monitor_id };
        for _ in 0..4 {
            client_at(cluster.address).await.get_monitor(keyed(query.clone(), key)).await.unwrap();
        }
    }
    assert!(cluster.replicas.iter().all(|replica| replica.metric("haltline_monitors") > 0.0));
}

#[tokio::test]
async fn a_damaged_or_foreign_snapshot_is_refused() {
    let server = Server::start(&[]);
    let client = server.client().await;
    let snapshot = decide(&mut start_on_track(&client, None).await.unwrap(), 0..7).await.pop().unwrap().snapshot;
    let resume = |snapshot: &[u8]| Some(Resume { snapshot: snapshot.into(), ..Default::default() });
    let map_id = put_map(&client, track(9.0)).await.unwrap().map_id;
    let sound = CreateMonitorRequest { config: None, map_id, resume: resume(&snapshot) };
    create_monitor(&client, sound.clone()).await.unwrap();

    let mut flipped = snapshot.clone();
    flipped[snapshot.len() / 2] ^= 1;
    for request in [
        CreateMonitorRequest { resume: resume(&flipped), ..sound.clone() },
        CreateMonitorRequest { resume: resume(&snapshot[..snapshot.len() - 1]), ..sound.clone() },
        CreateMonitorRequest { config: config(r#"{"vehicle": {"width": 2.5}}"#), ..sound.clone() },
        CreateMonitorRequest { map_id: String::new(), ..sound.clone() },
    ] {
        assert_fails(create_monitor(&client, request).await, Code::InvalidArgument, "snapshot");
    }
    let mut stream = start_on_track(&client, resume(&flipped)).await.unwrap();
    assert_fails(stream.step(empty_road(9)).await, Code::InvalidArgument, "snapshot");
}
