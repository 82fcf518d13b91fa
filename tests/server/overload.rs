//! A server with too much to do sheds it, and holds a bounded amount for callers who do not keep up.

use std::time::Duration;

use haltline::proto::{check_stream_request::Message, *};
use tokio::task::JoinSet;
use tokio_stream::StreamExt;
use tonic::{Code, Status};

use crate::{harness::*, scene::*};

#[track_caller]
fn assert_shed<T>(result: Result<T, Status>, limit: &str) {
    let status = assert_fails(result, Code::ResourceExhausted, limit);
    assert!(status.metadata().contains_key("grpc-retry-pushback-ms"));
}

#[tokio::test]
async fn heavy_frames_past_the_queue_are_shed_while_light_ones_go_on() {
    let server = Server::start(&["--max-queued", "1"]);
    let mut light = Stream::open(&server.client().await).await;
    // Small on the wire, so that they arrive together, but 20 km long.
    let long = Trajectory { x: vec![0.0, 2e4], y: vec![0.0; 2], velocity: vec![5.0; 2], ..Default::default() };
    let request =
        CheckCandidatesRequest { frame: Some(blocked_road(0)), candidates: vec![long; 20], ..Default::default() };
    let client = server.client().await;
    let mut calls = JoinSet::new();
    for _ in 0..40 {
        let (mut client, request) = (client.clone(), request.clone());
        calls.spawn(async move { client.check_candidates(request).await });
    }
    let mut shed = 0;
    while let Some(result) = calls.join_next().await {
        match result.unwrap() {
            Ok(reply) => assert_eq!(reply.into_inner().decisions[0].action(), Action::Stop),
            refused => {
                assert_shed(refused, "max_queued");
                shed += 1;
            }
        }
        if shed == 1 {
            assert!(light.step(empty_road(0)).await.unwrap().safe);
        }
    }
    assert!((1..40).contains(&shed), "{shed} were shed");
}

#[tokio::test]
async fn only_heavy_frames_change_threads_and_they_get_the_same_answer() {
    let server = Server::start(&[]);
    let mut stream = Stream::open(&server.client().await).await;
    let mut local = haltline::Monitor::new(&Config::default(), None, &haltline::Limits::default()).unwrap();
    for (frame, heavy_so_far) in [(crowd(3), 0.0), (crowd(2000), 1.0), (bulky(0, 20), 2.0)] {
        let expected = local.step(&frame, Extras::default()).unwrap();
        assert_eq!(stream.step(frame).await.unwrap(), expected);
        assert_eq!(server.metric("haltline_heavy_frames_total"), heavy_so_far);
    }
    assert_eq!(server.metric("haltline_frames_total"), 3.0);
    assert_eq!(server.metric(r#"haltline_check_duration_seconds_count{check="input"}"#), 3.0);
}

#[tokio::test]
async fn calls_past_the_limit_are_shed_and_health_still_answers() {
    let server = Server::start(&["--max-calls", "1"]);
    let client = server.client().await;
    // A call whose request never comes holds the one place.
    let mut grpc = tonic::client::Grpc::new(endpoint(server.address).connect().await.unwrap());
    let stalled = tokio::spawn(async move {
        let path: http::uri::PathAndQuery = "/haltline.v1.SafetyService/Check".parse().unwrap();
        for _ in 0..1000 {
            grpc.ready().await.unwrap();
            let (request, codec) =
                (tonic::Request::new(tokio_stream::pending()), tonic_prost::ProstCodec::<(), ()>::default());
            let _ = grpc.client_streaming(request, path.clone(), codec).await;
        }
    });
    let until_it = async |fails: bool| loop {
        let result = check(&client, "", empty_road(0)).await;
        if result.is_err() == fails {
            return result;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    };
    assert_shed(tokio::time::timeout(PATIENCE, until_it(true)).await.unwrap(), "max_calls");
    assert_eq!(outcome(&mut haltline(&["health", "--server", &server.address.to_string()])).0, 0);
    stalled.abort();
    assert!(tokio::time::timeout(PATIENCE, until_it(false)).await.unwrap().unwrap().safe);
}

#[tokio::test]
async fn large_inputs_that_monitors_keep_count_against_the_input_memory() {
    let server = Server::start(&["--max-message-size", "1MiB", "--max-input-memory", "1MiB"]);
    let client = server.client().await;
    let mut holder = Stream::open(&client).await;
    assert!(holder.step(bulky(0, 40)).await.unwrap().safe);
    assert_shed(Stream::open(&client).await.step(bulky(0, 40)).await, "max_input_memory");
    let small_until_decoded = frame(0, vec![Object::default(); 10_000]);
    assert_shed(check(&client, "", small_until_decoded).await, "max_input_memory");
    // Its own next frame replaces what it keeps.
    assert!(holder.step(bulky(1, 40)).await.unwrap().safe);
    assert!(holder.step(empty_road(1)).await.unwrap().safe);
    assert_eq!(server.metric("haltline_input_memory_bytes"), 0.0);
    assert!(check(&client, "", bulky(0, 40)).await.unwrap().safe);
}

#[tokio::test]
async fn a_caller_that_never_reads_is_no_longer_read() {
    const OFFERED: usize = 200_000;
    let server = Server::start(&[]);
    let extras = Some(Extras { revised_trajectory: true, ..Default::default() });
    let start = Message::Start(StreamStart { extras, ..Default::default() });
    let messages = [start].into_iter().chain(std::iter::repeat_n(Message::Frame(empty_road(0)), OFFERED));
    let requests =
        tokio_stream::iter(messages).map(|message| CheckStreamRequest { message: Some(message), extras: None });
    let mut unread = server.client().await.check_stream(requests).await.unwrap().into_inner();

    let mut answered = 0.0;
    while answered == 0.0 || answered < server.metric("haltline_frames_total") {
        answered = server.metric("haltline_frames_total");
        tokio::time::sleep(Duration::from_millis(500)).await;
    }
    // Each reply is above 1 KB, and the windows of both sides come to a few MB.
    assert!(answered < 10_000.0 && server.peak_mebibytes() < 100, "{answered}, {} MiB", server.peak_mebibytes());
    assert!(check(&server.client().await, "", empty_road(0)).await.unwrap().safe);
    for _ in 0..answered as usize + 100 {
        assert!(unread.message().await.unwrap().unwrap().decision.unwrap().safe);
    }
}

#[tokio::test]
async fn light_frames_are_shed_while_they_wait_too_long_and_then_taken_again() {
    let server = capped_server(&["--max-wait", "0.001"]);
    let mut callers = JoinSet::new();
    for _ in 0..200 {
        let client = server.client().await;
        callers.spawn(async move {
            loop {
                check(&client, "", crowd(20)).await?;
            }
        });
    }
    let first: Result<(), Status> =
        tokio::time::timeout(PATIENCE, callers.join_next()).await.unwrap().unwrap().unwrap();
    assert_shed(first, "--max-wait");
    callers.shutdown().await;
    let client = server.client().await;
    let taken = async {
        while check(&client, "", empty_road(0)).await.is_err() {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    };
    tokio::time::timeout(PATIENCE, taken).await.unwrap();
}
