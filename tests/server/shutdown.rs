//! SIGTERM, and `haltline health`.

use haltline::proto::*;
use tonic::Code;
use tonic_health::pb::{HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient};

use crate::{harness::*, scene::*};

#[tokio::test]
async fn sigterm_answers_the_frames_in_flight_then_says_to_reconnect_and_exits_0() {
    let mut server = Server::start(&["--shutdown-timeout", "60"]);
    let channel = endpoint(server.address).connect().await.unwrap();
    let mut health = HealthClient::new(channel).watch(HealthCheckRequest::default()).await.unwrap().into_inner();
    assert_eq!(health.message().await.unwrap().unwrap().status(), ServingStatus::Serving);
    let client = server.client().await;
    let mut idle = Stream::open(&client).await;
    idle.step(empty_road(0)).await.unwrap();

    // After the first, the frames are a few bytes each and leave together, but each has 20 km to check.
    let mut busy = Stream::open(&client).await;
    let long = Trajectory { x: vec![0.0, 2e4], y: vec![0.0; 2], velocity: vec![5.0; 2], ..Default::default() };
    busy.send(Frame { trajectory: Some(long), ..blocked_road(0) });
    (0..100).for_each(|_| busy.send(Frame::default()));
    busy.next().await.unwrap();
    server.signal("TERM");

    assert_eq!(health.message().await.unwrap().unwrap().status(), ServingStatus::NotServing);
    assert_fails(idle.next().await, Code::Unavailable, "reconnect");
    for _ in 0..100 {
        assert_eq!(busy.next().await.unwrap().findings[0].object_id, "parked");
    }
    assert_fails(busy.next().await, Code::Unavailable, "reconnect");
    assert_eq!(server.exit_status().await.code(), Some(0));
    assert!(!server.log().contains("WARN"), "{}", server.log());
}

#[tokio::test]
async fn a_caller_that_never_finishes_cannot_hold_the_server_past_its_timeout() {
    let mut server = Server::start(&["--shutdown-timeout", "0.5"]);
    let mut grpc = tonic::client::Grpc::new(endpoint(server.address).connect().await.unwrap());
    grpc.ready().await.unwrap();
    let path = "/haltline.v1.SafetyService/PutMap".parse().unwrap();
    let (request, codec) = (tonic::Request::new(tokio_stream::pending()), tonic_prost::ProstCodec::<(), ()>::default());
    let mut other = grpc.clone();
    tokio::spawn(async move { grpc.client_streaming(request, path, codec).await });
    tokio::task::yield_now().await;
    // A later call on the same connection is answered only once the first has arrived.
    other.ready().await.unwrap();
    let path = "/haltline.v1.SafetyService/ListMaps".parse().unwrap();
    other.unary(tonic::Request::new(()), path, tonic_prost::ProstCodec::<(), ()>::default()).await.unwrap();

    server.signal("TERM");
    assert_eq!(server.exit_status().await.code(), Some(0));
    assert!(server.log().contains("dropping what is still open"), "{}", server.log());
}

#[tokio::test]
async fn during_the_delay_health_says_not_serving_and_frames_are_still_decided() {
    let mut server = Server::start(&["--shutdown-delay", "120"]);
    let (address, metrics) = (server.address.to_string(), server.metrics_address.to_string());
    let everywhere = format!("0.0.0.0:{}", server.address.port());
    let ask_each_way = || {
        [
            outcome(&mut haltline(&["health", "--server", &address])),
            outcome(haltline(&["health"]).env("HALTLINE_LISTEN", &everywhere)),
            outcome(haltline(&["health", "--http"]).env("HALTLINE_METRICS_LISTEN", &metrics)),
        ]
    };
    assert_eq!(ask_each_way(), [0; 3].map(|status| (status, "SERVING\n".into())));

    server.signal("TERM");
    eventually("health turns", || http_get(server.metrics_address, "/healthz").unwrap().0 == 503).await;
    assert_eq!(ask_each_way(), [1; 3].map(|status| (status, "NOT_SERVING\n".into())));
    assert!(Stream::open(&server.client().await).await.step(empty_road(0)).await.unwrap().safe);

    server.signal("INT");
    assert_eq!(server.exit_status().await.code(), Some(0));
}

#[test]
fn health_exits_1_when_nothing_answers() {
    let mute = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = mute.local_addr().unwrap().to_string();
    let (status, text) = outcome(&mut haltline(&["health", "--server", &address, "--timeout", "0.3"]));
    assert!(status == 1 && text.starts_with("UNREACHABLE"), "{status} {text}");
}

#[tokio::test]
async fn on_request_the_server_stops_with_its_standard_input() {
    let mut server = Server::start(&[]);
    drop(server.process.0.stdin.take());
    assert_eq!(server.exit_status().await.code(), Some(0));
}
