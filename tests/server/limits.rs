//! Past each limit comes a refusal that names it, from a server under a cap on its memory.

use haltline::proto::*;
use tonic::Code;

use crate::{harness::*, scene::*};

fn along(x: Vec<f64>) -> Frame {
    let (y, velocity) = (vec![0.0; x.len()], vec![5.0; x.len()]);
    Frame { trajectory: Some(Trajectory { x, y, velocity, ..Default::default() }), ..empty_road(0) }
}

fn with_paths(count: usize, points: u32) -> Frame {
    let x = (0..points).map(f64::from).collect();
    let path = PredictedPath { time_step: 0.1, x, y: vec![99.0; points as usize], ..Default::default() };
    frame(0, vec![Object { paths: vec![path; count], ..car("a", 0.0, 99.0) }])
}

fn cars(count: u32) -> Frame {
    frame(0, (0..count).map(|index| car(&index.to_string(), 0.0, 99.0)).collect())
}

#[tokio::test]
async fn each_flag_sets_its_limit_on_input() {
    let points = |count: u32| along((0..count).map(f64::from).collect());
    let car_at = |y| frame(0, vec![car("a", 0.0, y)]);
    for (flag, limit, within, past) in [
        ("--max-points", "100", points(100), points(101)),
        ("--max-total-points", "200", with_paths(2, 50), with_paths(5, 50)),
        ("--max-objects", "3", cars(3), cars(4)),
        ("--max-paths", "2", with_paths(2, 5), with_paths(3, 5)),
        ("--max-trajectory-length", "70", points(70), points(72)),
        ("--max-coordinate", "1000", car_at(999.0), car_at(1001.0)),
        ("--max-steps", "1000", empty_road(0), crowd(500)),
        ("--max-message-size", "100KiB", bulky(0, 5), bulky(0, 200)),
    ] {
        let server = capped_server(&[flag, limit]);
        let client = server.client().await;
        let name = flag.trim_start_matches('-').replace('-', "_");
        assert_fails(check(&client, "", past.clone()).await, Code::InvalidArgument, &format!("{flag} raises it"));
        let mut stream = Stream::open(&client).await;
        assert_refused(&stream.step(past).await.unwrap(), &name);
        assert!(stream.step(within).await.unwrap().safe, "{flag}");
    }
}

#[tokio::test]
async fn candidates_are_limited() {
    let server = capped_server(&["--max-candidates", "2"]);
    let mut client = server.client().await;
    let request = |count| CheckCandidatesRequest {
        frame: Some(empty_road(0)),
        candidates: vec![empty_road(0).trajectory.unwrap(); count],
        ..Default::default()
    };
    assert_fails(client.check_candidates(request(3)).await, Code::InvalidArgument, "max_candidates");
    assert_eq!(client.check_candidates(request(2)).await.unwrap().into_inner().decisions.len(), 2);
}

#[tokio::test]
async fn values_that_would_mean_endless_work_are_refused_by_default() {
    let server = capped_server(&[]);
    let client = server.client().await;
    for (json, field) in [
        (r#"{"out_of_lane": {"action": {"precision": 1e-12}}}"#, "precision"),
        (r#"{"rss": {"time_resolution": 0}}"#, "time_resolution"),
        (r#"{"rss": {"time_horizon": 1e12}}"#, "time_horizon"),
    ] {
        let request = CreateMonitorRequest { config: config(json), ..Default::default() };
        assert_fails(create_monitor(&client, request).await, Code::InvalidArgument, field);
    }
    assert_fails(check(&client, "", along(vec![0.0, 1e9])).await, Code::InvalidArgument, "the limit max_");
    assert_fails(check(&client, "", along(vec![0.0, 1e7])).await, Code::InvalidArgument, "max_trajectory_length");
    let vast = Grid { width: u32::MAX, height: u32::MAX, ..big_grid(0.0).grid.unwrap() };
    assert_fails(put_map(&client, Map { grid: Some(vast), ..Default::default() }).await, Code::InvalidArgument, "grid");
    assert!(check(&client, "", empty_road(0)).await.unwrap().safe);
}

/// A message whose field 1 is the given bytes.
#[derive(prost::Message)]
struct Wrapper {
    #[prost(bytes, tag = "1")]
    content: Vec<u8>,
}

async fn check_raw_frame(server: &Server, frame: Vec<u8>) -> Result<tonic::Response<()>, tonic::Status> {
    let mut grpc = tonic::client::Grpc::new(endpoint(server.address).connect().await.unwrap());
    grpc.ready().await.unwrap();
    let path = "/haltline.v1.SafetyService/Check".parse().unwrap();
    grpc.unary(tonic::Request::new(Wrapper { content: frame }), path, tonic_prost::ProstCodec::default()).await
}

#[tokio::test]
async fn millions_of_empty_objects_are_refused_before_they_are_decoded() {
    let server = capped_server(&[]);
    // 40 MB on the wire, and over 2 GB decoded.
    let mut frame = Vec::new();
    prost::encoding::bytes::encode(4, &[0x0a_u8, 0x00].repeat(20_000_000), &mut frame);
    assert_fails(check_raw_frame(&server, frame).await, Code::InvalidArgument, "max_message_size");
    assert!(server.peak_mebibytes() < 300, "{} MiB", server.peak_mebibytes());
}

#[tokio::test]
async fn bytes_that_are_no_message_are_invalid() {
    let server = capped_server(&[]);
    for length in [9, 900_000] {
        assert_fails(check_raw_frame(&server, vec![0xff; length]).await, Code::InvalidArgument, "message:");
    }
}

#[tokio::test]
async fn monitors_and_streams_are_limited_and_their_places_come_back() {
    let server = capped_server(&["--max-monitors", "2", "--max-streams", "1"]);
    let client = server.client().await;
    let mut stream = Stream::open(&client).await;
    stream.step(empty_road(0)).await.unwrap();
    assert_fails(Stream::unstarted(&client).await, Code::ResourceExhausted, "max_streams of 1");
    create_monitor(&client, CreateMonitorRequest::default()).await.unwrap();
    let third = create_monitor(&client, CreateMonitorRequest::default()).await;
    assert_fails(third, Code::ResourceExhausted, "max_monitors of 2");
    assert!(check(&client, "", empty_road(0)).await.unwrap().safe);

    drop(stream);
    server.await_metric("haltline_streams", 0.0).await;
    server.await_metric("haltline_monitors", 1.0).await;
    assert!(Stream::open(&client).await.step(empty_road(0)).await.unwrap().safe);
}

#[tokio::test]
async fn idle_monitors_and_streams_end_while_busy_ones_stay() {
    let server = capped_server(&["--idle-timeout", "2"]);
    let client = server.client().await;
    let busy = create_monitor(&client, CreateMonitorRequest::default()).await.unwrap().monitor_id;
    let idle = create_monitor(&client, CreateMonitorRequest::default()).await.unwrap().monitor_id;
    let mut silent = Stream::open(&client).await;
    let started = std::time::Instant::now();
    while server.metric("haltline_expired_monitors_total") == 0.0 && started.elapsed() < PATIENCE {
        check(&client, &busy, empty_road(0)).await.unwrap();
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    }
    assert_fails(check(&client, &idle, empty_road(0)).await, Code::NotFound, "expired");
    assert!(check(&client, &busy, empty_road(0)).await.unwrap().safe);
    assert_fails(silent.next().await, Code::Unavailable, "idle_timeout");
}
