//! Panics, and callers that vanish.

use std::process::Stdio;

use crate::{harness::*, scene::*};

fn server_that_panics_at_time_1() -> Server {
    Server::start_as(haltline(&[]).env("HALTLINE_DEBUG_PANIC_AT_TIME", "1"), &[])
}

#[cfg(debug_assertions)]
#[tokio::test]
async fn a_panic_answers_stop_is_counted_and_harms_no_other_stream() {
    use haltline::proto::Frame;

    let server = server_that_panics_at_time_1();
    let client = server.client().await;
    let (mut victim, mut bystander) = (Stream::open(&client).await, Stream::open(&client).await);
    victim.step(blocked_road(0)).await.unwrap();
    bystander.step(oncoming(7)).await.unwrap();

    assert_refused(&victim.step(empty_road(10)).await.unwrap(), "bug");
    assert_refused(&check(&client, "", bulky(10, 30)).await.unwrap(), "bug");
    assert_eq!(server.metric("haltline_panics_total"), 2.0);
    assert_eq!(bystander.step(oncoming(12)).await.unwrap().findings[0].object_id, "oncoming");

    let kept = victim.step(Frame { objects: None, ..empty_road(1) }).await.unwrap();
    assert_eq!((&*kept.error, &*kept.findings[0].object_id), ("", "parked"));
}

#[cfg(not(debug_assertions))]
#[tokio::test]
async fn a_release_build_cannot_be_asked_to_panic() {
    let server = server_that_panics_at_time_1();
    assert!(check(&server.client().await, "", empty_road(10)).await.unwrap().safe);
}

#[tokio::test]
async fn keep_alive_finds_a_frozen_caller_and_frees_its_monitors() {
    let server = Server::start(&["--keep-alive", "1"]);
    let scenario = file_with(".json", &encounters_as_json(20, None));
    let mut load = haltline(&["load", "--streams", "3", "--rate", "5", "--seconds", "120"]);
    load.args(["--server", &server.address.to_string(), "--scenario", path_of(&scenario)]);
    let caller = Process(load.stdout(Stdio::null()).spawn().unwrap());
    let mut quiet = Stream::open(&server.client().await).await;
    server.await_metric("haltline_monitors", 4.0).await;

    // Its sockets stay open, so only an unanswered ping can tell.
    signal(&caller, "STOP");
    server.await_metric("haltline_monitors", 1.0).await;
    assert!(quiet.step(empty_road(0)).await.unwrap().safe);
}
