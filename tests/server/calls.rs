//! Streams, unary checks and monitors.

use haltline::proto::{check_stream_request::Message, *};
use tonic::Code;
use tonic_reflection::pb::v1::{
    ServerReflectionRequest, server_reflection_client::ServerReflectionClient,
    server_reflection_request::MessageRequest, server_reflection_response::MessageResponse,
};

use crate::{harness::*, scene::*};

#[tokio::test]
async fn a_stream_sees_a_stop_appear_and_clear_in_order() {
    let server = Server::start(&[]);
    let mut stream = Stream::open(&server.client().await).await;
    (0..40).for_each(|step| stream.send(encounter(step)));
    for step in 0..40 {
        let decision = stream.next().await.unwrap();
        assert_eq!((decision.time, decision.action()), (f64::from(step) / 10.0, action_in_encounter(step)));
        assert!(decision.snapshot.is_empty() && decision.evidence.is_none());
        if step == 5 {
            assert!((decision.findings[0].distance - ONCOMING_STOP_DISTANCE).abs() < 0.1, "{decision:?}");
        }
    }
}

#[tokio::test]
async fn bad_messages_leave_the_stream_open_and_its_timers_alone() {
    let server = Server::start(&[]);
    let mut stream = Stream::open(&server.client().await).await;
    for step in 0..5 {
        assert_eq!(stream.step(oncoming(step)).await.unwrap().action(), Action::Proceed);
    }
    let shrunken = frame(5, vec![Object { length: -4.5, ..car("a", 9.0, 9.0) }]);
    assert_refused(&stream.step(shrunken).await.unwrap(), "objects.items[0].length");
    stream.send_request(CheckStreamRequest::default());
    assert_refused(&stream.next().await.unwrap(), "frame: is missing");
    stream.send_request(CheckStreamRequest { message: Some(Message::Start(StreamStart::default())), extras: None });
    assert_refused(&stream.next().await.unwrap(), "only the first message");
    assert_eq!(stream.step(oncoming(5)).await.unwrap().findings[0].reason(), Reason::ImmediatePath);
}

#[tokio::test]
async fn a_bad_start_ends_the_stream_and_says_why() {
    let server = Server::start(&[]);
    let client = server.client().await;
    let mut stream = Stream::unstarted(&client).await.unwrap();
    assert_fails(stream.step(empty_road(0)).await, Code::InvalidArgument, "the first message");

    let narrow = config(r#"{"vehicle": {"width": -1}}"#);
    let plain = StreamStart::default;
    for (start, code, words) in [
        (StreamStart { config: narrow, ..plain() }, Code::InvalidArgument, "vehicle.width"),
        (StreamStart { map_id: "nowhere".into(), ..plain() }, Code::NotFound, "map_id:"),
        (StreamStart { monitor_id: "nobody".into(), ..plain() }, Code::NotFound, "monitor_id:"),
        (
            StreamStart { monitor_id: "a".into(), map_id: "b".into(), ..plain() },
            Code::InvalidArgument,
            "cannot go with",
        ),
    ] {
        assert_fails(Stream::start(&client, start).await.unwrap().next().await, code, words);
    }
}

#[tokio::test]
async fn extras_come_on_request_for_a_stream_or_for_one_frame() {
    let server = Server::start(&[]);
    let start = StreamStart { extras: WITH_SNAPSHOT, ..Default::default() };
    let mut stream = Stream::start(&server.client().await, start).await.unwrap();
    let decision = stream.step(blocked_road(0)).await.unwrap();
    assert!(!decision.snapshot.is_empty() && decision.revised_trajectory.is_none());

    let extras = Some(Extras { revised_trajectory: true, ..Default::default() });
    stream.send_request(CheckStreamRequest { message: Some(Message::Frame(blocked_road(1))), extras });
    let decision = stream.next().await.unwrap();
    assert!(decision.snapshot.is_empty() && decision.revised_trajectory.is_some());
}

#[tokio::test]
async fn monitors_share_nothing() {
    let server = Server::start(&[]);
    let client = server.client().await;
    let (mut troubled, mut calm) = (Stream::open(&client).await, Stream::open(&client).await);
    for step in 0..20 {
        assert_eq!(troubled.step(encounter(step)).await.unwrap().action(), action_in_encounter(step));
        assert!(calm.step(empty_road(step)).await.unwrap().safe);
    }
}

#[tokio::test]
async fn a_check_without_a_monitor_has_no_history() {
    let server = Server::start(&[]);
    let mut client = server.client().await;
    assert_eq!(check(&client, "", oncoming(9)).await.unwrap().action(), Action::Stop);
    assert!(check(&client, "", empty_road(0)).await.unwrap().safe);
    let timeless = Frame { time: f64::NAN, ..empty_road(0) };
    assert_fails(check(&client, "", timeless).await, Code::InvalidArgument, "time");
    assert_fails(client.check(CheckRequest::default()).await, Code::InvalidArgument, "frame: is missing");
}

#[tokio::test]
async fn a_monitor_keeps_its_timers_over_calls_streams_and_updates() {
    let server = Server::start(&[]);
    let mut client = server.client().await;
    let monitor_id = create_monitor(&client, CreateMonitorRequest::default()).await.unwrap().monitor_id;
    assert!(check(&client, &monitor_id, oncoming(0)).await.unwrap().safe);

    let config = config(r#"{"dynamic_obstacle_stop": {"stop_distance_buffer": 2.5}}"#);
    client.update_monitor(UpdateMonitorRequest { monitor_id: monitor_id.clone(), config, map_id: None }).await.unwrap();
    let got = client.get_monitor(GetMonitorRequest { monitor_id: monitor_id.clone() }).await.unwrap().into_inner();
    let in_force = got.monitor.unwrap().config.unwrap();
    assert_eq!(in_force.dynamic_obstacle_stop.unwrap().stop_distance_buffer, Some(2.5));
    assert_eq!(in_force.vehicle.unwrap().front, Some(3.79));

    let join = StreamStart { monitor_id: monitor_id.clone(), ..Default::default() };
    let mut stream = Stream::start(&client, join).await.unwrap();
    let distance = stream.step(oncoming(5)).await.unwrap().findings[0].distance;
    assert!((distance - (ONCOMING_STOP_DISTANCE - 2.0)).abs() < 0.1, "{distance}");

    client.delete_monitor(DeleteMonitorRequest { monitor_id: monitor_id.clone() }).await.unwrap();
    assert_eq!(server.metric("haltline_monitors"), 0.0);
    assert_fails(stream.step(oncoming(6)).await, Code::NotFound, "monitor_id:");
    assert_fails(check(&client, &monitor_id, oncoming(6)).await, Code::NotFound, "monitor_id:");
}

#[tokio::test]
async fn a_failed_update_changes_nothing() {
    let server = Server::start(&[]);
    let mut client = server.client().await;
    let before = create_monitor(&client, CreateMonitorRequest::default()).await.unwrap();
    let monitor_id = before.monitor_id.clone();
    let known_map = put_map(&client, track(3.0)).await.unwrap().map_id;
    for (width, map_id) in [(3.0, "nowhere".into()), (-3.0, known_map)] {
        let config = config(&format!(r#"{{"vehicle": {{"width": {width}}}}}"#));
        let update = UpdateMonitorRequest { monitor_id: monitor_id.clone(), config, map_id: Some(map_id) };
        assert!(client.update_monitor(update).await.is_err());
    }
    assert_eq!(client.get_monitor(GetMonitorRequest { monitor_id }).await.unwrap().into_inner().monitor, Some(before));
}

#[tokio::test]
async fn candidates_get_a_decision_each_and_change_no_state() {
    let server = Server::start(&[]);
    let mut client = server.client().await;
    let monitor_id = create_monitor(&client, CreateMonitorRequest::default()).await.unwrap().monitor_id;
    let straight = empty_road(0).trajectory.unwrap();
    let beside = Trajectory { y: vec![10.0; 61], ..straight.clone() };
    let ragged = Trajectory { y: vec![0.0; 3], ..straight.clone() };
    let request = CheckCandidatesRequest {
        frame: Some(blocked_road(50)),
        candidates: vec![straight, beside, ragged],
        monitor_id: monitor_id.clone(),
        ..Default::default()
    };
    let decisions = client.check_candidates(request).await.unwrap().into_inner().decisions;
    assert_eq!(
        decisions.iter().map(Decision::action).collect::<Vec<_>>(),
        [Action::Stop, Action::Proceed, Action::Stop]
    );
    assert_refused(&decisions[2], "y");
    assert!(check(&client, &monitor_id, empty_road(0)).await.unwrap().safe);
}

#[tokio::test]
async fn a_callers_config_goes_on_top_of_the_servers() {
    let file = file_with(".json", r#"{"vehicle": {"width": 2.5, "rear": 2}}"#);
    let server = Server::start(&["--config", path_of(&file)]);
    let request = CreateMonitorRequest { config: config(r#"{"vehicle": {"rear": 3}}"#), ..Default::default() };
    let vehicle = create_monitor(&server.client().await, request).await.unwrap().config.unwrap().vehicle.unwrap();
    assert_eq!((vehicle.front, vehicle.width, vehicle.rear), (Some(3.79), Some(2.5), Some(3.0)));
}

#[tokio::test]
async fn reflection_names_the_service_and_each_of_its_methods_is_served() {
    let server = Server::start(&[]);
    let channel = endpoint(server.address).connect().await.unwrap();
    let list = ServerReflectionRequest {
        host: String::new(),
        message_request: Some(MessageRequest::ListServices(String::new())),
    };
    let mut reflection = ServerReflectionClient::new(channel.clone());
    let mut replies = reflection.server_reflection_info(tokio_stream::once(list)).await.unwrap().into_inner();
    let reply = replies.message().await.unwrap().unwrap().message_response;
    let Some(MessageResponse::ListServicesResponse(list)) = reply else { panic!("{reply:?}") };
    assert!(list.service.iter().any(|service| service.name == "haltline.v1.SafetyService"));

    let pool = prost_reflect::DescriptorPool::decode(FILE_DESCRIPTOR_SET).unwrap();
    let service = pool.get_service_by_name("haltline.v1.SafetyService").unwrap();
    for name in service.methods().map(|method| method.name().to_owned()).chain(["Unknown".into()]) {
        let mut grpc = tonic::client::Grpc::new(channel.clone());
        grpc.ready().await.unwrap();
        let path = format!("/haltline.v1.SafetyService/{name}").parse().unwrap();
        let reply = grpc.unary(tonic::Request::new(()), path, tonic_prost::ProstCodec::<(), ()>::default()).await;
        assert_eq!(reply.is_err_and(|status| status.code() == Code::Unimplemented), name == "Unknown", "{name}");
    }
}

#[test]
fn a_server_that_cannot_start_exits_2_and_says_why() {
    let running = Server::start(&[]);
    let taken = running.address.to_string();
    let bad_config = file_with(".json", r#"{"vehicle": {"widht": 2}}"#);
    for (flags, words) in [
        (["--listen", &*taken], "cannot listen on"),
        (["--metrics-listen", &*taken], "--metrics-listen"),
        (["--config", path_of(&bad_config)], "width"),
        (["--map", "missing.osm"], "missing.osm"),
        (["--max-message-size", "lots"], "such as"),
        (["--max-input-memory=1MiB", "--max-message-size=2MiB"], "must not be above"),
    ] {
        let mut command = haltline(&["serve", "--stop-with-stdin"]);
        command.args(flags).env("HALTLINE_LISTEN", "127.0.0.1:0").env("HALTLINE_METRICS_LISTEN", "off");
        let (status, text) = outcome(&mut command);
        assert!(status == 2 && text.contains(words), "{flags:?}: {status} {text}");
    }
}
