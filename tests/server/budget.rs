//! `--max-memory`: past it new work is refused, running monitors carry on, and the process stays within it.

use haltline::proto::*;
use tonic::{Code, Status};

use crate::{harness::*, scene::*};

/// In MiB: the program itself, and what its allocator has yet to give back.
const OUTSIDE_THE_BUDGET: u64 = 128;

async fn new_monitor_with(client: &Client, frame: &Frame) -> Result<String, Status> {
    let monitor_id = create_monitor(client, CreateMonitorRequest::default()).await?.monitor_id;
    check(client, &monitor_id, frame.clone()).await?;
    Ok(monitor_id)
}

/// Starts monitors that each keep `frame`, until one is refused.
async fn fill(client: &Client, frame: &Frame) -> Vec<String> {
    let mut running = Vec::new();
    loop {
        match new_monitor_with(client, frame).await {
            Ok(monitor_id) => running.push(monitor_id),
            refused => {
                assert_fails(refused, Code::ResourceExhausted, "--max-memory raises it");
                return running;
            }
        }
        assert!(running.len() < 20_000);
    }
}

#[tokio::test]
async fn a_full_server_refuses_new_work_and_running_monitors_carry_on() {
    const BUDGET: u64 = 256;
    let server = capped_server(&["--max-memory", &format!("{BUDGET}MiB")]);
    let mut client = server.client().await;
    let busy = |step, objects| frame(step, predicted(ObjectKind::Car, objects, 3, 81));
    let running = fill(&client, &busy(0, 1900)).await;
    // The positions of each are 7.0 MiB, and new work may fill 192 MiB.
    assert!((10..=27).contains(&running.len()), "{}", running.len());
    assert_fails(check(&client, "", busy(0, 1900)).await, Code::ResourceExhausted, "max_memory");
    let grid = Grid { width: 9000, cells: vec![0; 9_000_000], ..big_grid(0.0).grid.unwrap() };
    let map = Map { grid: Some(grid), ..Default::default() };
    assert_fails(put_map(&client, map.clone()).await, Code::ResourceExhausted, "max_memory");

    let larger = busy(1, 2000);
    for monitor_id in &running {
        assert_eq!(check(&client, monitor_id, larger.clone()).await.unwrap().error, "");
    }
    println!("{} monitors, peak {} MiB", running.len(), server.peak_mebibytes());
    assert!(server.peak_mebibytes() < BUDGET + OUTSIDE_THE_BUDGET, "{} MiB", server.peak_mebibytes());

    for monitor_id in running {
        client.delete_monitor(DeleteMonitorRequest { monitor_id }).await.unwrap();
    }
    eventually("the memory is back", || server.metric("haltline_memory_bytes") < 1e6).await;
    put_map(&client, map).await.unwrap();
}

#[tokio::test]
async fn small_frames_and_their_tracks_count_too() {
    const BUDGET: u64 = 128;
    let server = capped_server(&["--max-memory", &format!("{BUDGET}MiB")]);
    let client = server.client().await;
    // 90 KB on the wire.
    let parked = |step| frame(step, (0..2000).map(|index| car(&index.to_string(), 0.0, 900.0)).collect());
    let running = fill(&client, &parked(0)).await;
    for monitor_id in &running {
        assert!(check(&client, monitor_id, parked(1)).await.unwrap().safe);
    }
    println!("{} monitors, peak {} MiB", running.len(), server.peak_mebibytes());
    assert!(server.peak_mebibytes() < BUDGET + OUTSIDE_THE_BUDGET / 2, "{} MiB", server.peak_mebibytes());
}

#[tokio::test]
async fn a_fleet_carries_on_in_a_full_server_and_a_ranking_without_a_monitor_does_not() {
    let server = capped_server(&["--max-memory", "32MiB"]);
    let mut client = server.client().await;
    let mut members = Vec::new();
    for _ in 0..3 {
        let monitor_id = create_monitor(&client, CreateMonitorRequest::default()).await.unwrap().monitor_id;
        members.push(FleetMember { monitor_id, trajectory: empty_road(0).trajectory, ..Default::default() });
    }
    let fleet = |step| CheckFleetRequest {
        frame: Some(Frame { trajectory: None, ..bulky(step, 100) }),
        members: members.clone(),
        ..Default::default()
    };
    client.check_fleet(fleet(0)).await.unwrap();
    assert!(server.metric("haltline_memory_bytes") > 3.2e6);
    fill(&client, &bulky(0, 10)).await;
    for step in 1..4 {
        assert!(client.check_fleet(fleet(step)).await.unwrap().into_inner().decisions.iter().all(|it| it.safe));
    }
    let ranking = RankRequest { frame: Some(bulky(0, 100)), ..Default::default() };
    assert_fails(client.rank(ranking).await, Code::ResourceExhausted, "max_memory");
}

#[tokio::test]
async fn a_map_is_refused_before_its_reading_could_pass_the_budget() {
    let server = capped_server(&["--max-memory", "64MiB"]);
    let mut image = std::io::Cursor::new(Vec::new());
    image::GrayImage::new(6000, 6000).write_to(&mut image, image::ImageFormat::Png).unwrap();
    let content =
        "image: a.png\nresolution: 1\norigin: [0, 0, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.2\nnegate: 0".into();
    let file = MapFile {
        name: "a.yaml".into(),
        content,
        companions: [("a.png".into(), image.into_inner())].into(),
        ..Default::default()
    };
    let request = PutMapRequest { source: Some(put_map_request::Source::File(file)) };
    assert_fails(server.client().await.put_map(request).await, Code::ResourceExhausted, "--max-memory");
    assert!(server.peak_mebibytes() < 64, "{} MiB", server.peak_mebibytes());
}
