//! What gRPC's own documents and a real proxy expect of the server.

use std::{
    io::{Read, Write},
    net::{Ipv4Addr, Ipv6Addr, TcpListener, TcpStream},
    time::Duration,
};

use flate2::{Compression, write::GzEncoder};
use futures_util::future::join_all;
use haltline::proto::{check_stream_request::Message as Part, *};
use prost::Message;
use tokio_stream::StreamExt;
use tonic::{Code, Request};
use tonic_health::pb::{HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient};

use crate::{
    harness::*,
    proxy::Cluster,
    raw::{self, framed},
    scene::*,
};

const CHECK: &str = "/haltline.v1.SafetyService/Check";

fn check_request(frame: Frame) -> Vec<u8> {
    CheckRequest { frame: Some(frame), ..Default::default() }.encode_to_vec()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[tokio::test]
async fn gzip_is_taken_and_the_limit_holds_for_what_it_unpacks_to() {
    let server = capped_server(&["--max-message-size", "4MiB"]);
    let send = async |encoding, packed: &[u8]| {
        raw::call(server.address, CHECK, &[("grpc-encoding", encoding)], framed(true, packed)).await
    };
    let packed = gzip(&check_request(blocked_road(0)));
    let decision = CheckResponse::decode(send("gzip", &packed).await.message.unwrap()).unwrap().decision.unwrap();
    assert_eq!(decision.action(), Action::Stop);

    let bomb = gzip(&vec![0; 1 << 22]).repeat(64);
    assert_fails(send("gzip", &bomb).await.message, Code::InvalidArgument, "after decompression");
    assert!(server.peak_mebibytes() < 100, "{} MiB", server.peak_mebibytes());
    assert_fails(send("gzip", &packed[..packed.len() - 4]).await.message, Code::InvalidArgument, "decompressed");
    let unknown = send("snappy", &packed).await;
    assert_eq!(unknown.headers["grpc-accept-encoding"], "identity,gzip,deflate");
    assert_fails(unknown.message, Code::Unimplemented, "grpc-encoding");
}

#[tokio::test]
async fn no_frame_is_decided_after_its_deadline() {
    let server = capped_server(&[]);
    let send = async |timeout| {
        raw::call(server.address, CHECK, &[("grpc-timeout", timeout)], framed(false, &check_request(empty_road(0))))
            .await
    };
    let mut request = Request::new(tokio_stream::pending::<CheckStreamRequest>());
    request.set_timeout(Duration::from_secs(2));
    let mut replies = server.client().await.check_stream(request).await.unwrap().into_inner();
    assert_fails(replies.message().await, Code::DeadlineExceeded, "deadline");
    assert_fails(send("1n").await.message, Code::DeadlineExceeded, "deadline");
    assert_eq!(server.metric("haltline_frames_total"), 0.0);
    assert!(send("1M").await.message.is_ok());
}

#[tokio::test]
async fn connections_are_limited_and_a_silent_one_loses_its_place() {
    let server = capped_server(&["--max-connections", "2", "--keep-alive", "2"]);
    let client = server.client().await;
    check(&client, "", empty_road(0)).await.unwrap();
    let _silent = TcpStream::connect(server.address).unwrap();
    let mut third = TcpStream::connect(server.address).unwrap();
    third.set_read_timeout(Some(PATIENCE)).unwrap();
    assert_eq!(third.read(&mut [0; 64]).unwrap(), 0);
    server.await_metric("haltline_refused_connections_total", 1.0).await;
    server.await_metric("haltline_connections", 1.0).await;
    assert!(check(&server.client().await, "", empty_road(0)).await.unwrap().safe);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn streams_that_send_small_frames_and_do_not_read_harm_no_other() {
    // With the second budget there is no room for what they park, so they are ended.
    for (budget, are_ended) in [("2GiB", false), ("16MiB", true)] {
        let server = capped_server(&["--max-memory", budget, "--max-wait", "60"]);
        // Small windows for replies, so that the streams stall soon.
        let channel = endpoint(server.address).initial_stream_window_size(4096).connect().await.unwrap();
        let mut client = Client::new(channel);
        let mut healthy = Stream::open(&client).await;
        healthy.step(empty_road(0)).await.unwrap();
        let mut stalled = Vec::new();
        for _ in 0..6 {
            let parts = [Part::Start(StreamStart::default())]
                .into_iter()
                .chain(std::iter::repeat_n(Part::Frame(Frame::default()), 8000));
            // Each goes in a frame of its own. 48,000 of them count for 12 MB in the HTTP/2 library.
            let requests = tokio_stream::iter(parts).then(|part| async {
                tokio::task::yield_now().await;
                CheckStreamRequest { message: Some(part), extras: None }
            });
            stalled.push(client.check_stream(requests.chain(tokio_stream::pending())).await.unwrap().into_inner());
        }
        for step in 1..25 {
            assert!(healthy.step(empty_road(step)).await.unwrap().safe);
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        if are_ended {
            let end = async {
                while stalled[0].message().await?.is_some() {}
                Ok(())
            };
            assert_fails(tokio::time::timeout(PATIENCE, end).await.unwrap(), Code::ResourceExhausted, "too far ahead");
        } else {
            eventually("what they park counts", || server.metric("haltline_memory_bytes") > 6e6).await;
        }
        assert!(server.peak_mebibytes() < 100, "{} MiB", server.peak_mebibytes());
    }
}

#[tokio::test]
async fn first_calls_that_come_together_reach_one_replica() {
    let Some(cluster) = Cluster::start().await else { return };
    let mut most = [0.0_f64; 2];
    for key in 0..40 {
        let with_key = || {
            let mut request = Request::new(CreateMonitorRequest::default());
            request.metadata_mut().insert("haltline-affinity", key.into());
            request
        };
        let clients = join_all((0..8).map(|_| client_at(cluster.address))).await;
        let created =
            join_all(clients.iter().map(async |client| client.clone().create_monitor(with_key()).await)).await;
        let held = cluster.replicas.each_ref().map(|replica| replica.metric("haltline_monitors"));
        assert!(held == [8.0, 0.0] || held == [0.0, 8.0], "{held:?}");
        most = [most[0].max(held[0]), most[1].max(held[1])];
        for reply in created {
            let monitor_id = reply.unwrap().into_inner().monitor.unwrap().monitor_id;
            clients[0].clone().delete_monitor(with_key().map(|_| DeleteMonitorRequest { monitor_id })).await.unwrap();
        }
    }
    assert_eq!(most, [8.0, 8.0]);
}

#[tokio::test]
async fn a_refusal_of_a_large_request_passes_the_proxy() {
    let token = file_with(".txt", "secret");
    let Some(cluster) = Cluster::start_with(&["--token-file", path_of(&token), "--max-message-size", "1MiB"]).await
    else {
        return;
    };
    let body = framed(false, &check_request(bulky(0, 375)));
    for path in [CHECK, "/haltline.v1.SafetyService/PutMap"].repeat(3) {
        let send =
            async |token| raw::call(cluster.address, path, &[("authorization", token)], body.clone()).await.message;
        assert_fails(send("Bearer wrong").await, Code::Unauthenticated, "token");
        assert_fails(send("Bearer secret").await, Code::InvalidArgument, "--max-message-size");
    }
    assert_fails(Stream::unstarted(&client_at(cluster.address).await).await, Code::Unauthenticated, "token");
}

#[tokio::test]
async fn an_unknown_service_is_watched_as_unknown_until_the_server_stops() {
    let server = capped_server(&[]);
    let mut health = HealthClient::new(endpoint(server.address).connect().await.unwrap());
    let request = HealthCheckRequest { service: "other".into() };
    assert_fails(health.check(request.clone()).await, Code::NotFound, "service");
    let mut watch = health.watch(request).await.unwrap().into_inner();
    assert_eq!(watch.message().await.unwrap().unwrap().status(), ServingStatus::ServiceUnknown);
    assert!(tokio::time::timeout(Duration::from_millis(200), watch.message()).await.is_err());
    server.signal("TERM");
    assert_eq!(watch.message().await.unwrap(), None);
}

#[tokio::test]
async fn the_images_probe_works_with_metrics_off() {
    let mut server = capped_server(&[]);
    let mut probe = haltline(&["health", "--http", "--timeout", "10"]);
    probe.env("HALTLINE_METRICS_LISTEN", "off").env("HALTLINE_LISTEN", format!("[::]:{}", server.address.port()));
    assert_eq!(outcome(&mut probe), (0, "SERVING\n".into()));
    assert_eq!(outcome(probe.env("HALTLINE_TLS_CERT", "server.pem")).0, 0);
    server.signal("TERM");
    server.exit_status().await;
    assert_eq!(outcome(&mut probe).0, 1);
}

#[tokio::test]
async fn the_images_address_takes_both_families() {
    assert!(include_str!("../../Dockerfile").contains("HALTLINE_LISTEN=[::]:"));
    // It listens beyond loopback, so it gets a token that nobody knows.
    let token = file_with(".txt", &format!("{:x}", fastrand::u128(..)));
    let server = capped_server(&["--listen", "[::]:0", "--token-file", path_of(&token)]);
    let port = server.address.port();
    TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap();
    if TcpListener::bind((Ipv6Addr::LOCALHOST, 0)).is_ok() {
        TcpStream::connect((Ipv6Addr::LOCALHOST, port)).unwrap();
    }
}
