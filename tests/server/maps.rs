//! Putting, finding, sharing and evicting maps.

use haltline::{formats::to_json, proto::*};
use tonic::{Code, Status};

use crate::{harness::*, scene::*};

async fn reasons_on(client: &Client, map_id: &str) -> Result<Vec<Reason>, Status> {
    let request = CheckRequest { frame: Some(empty_road(0)), map_id: map_id.into(), ..Default::default() };
    let decision = client.clone().check(request).await?.into_inner().decision.unwrap();
    Ok(decision.findings.iter().map(Finding::reason).collect())
}

async fn held_ids(client: &Client) -> Vec<String> {
    let maps = client.clone().list_maps(ListMapsRequest {}).await.unwrap().into_inner().maps;
    maps.into_iter().map(|info| info.map_id).collect()
}

async fn put_file(client: &Client, name: &str, content: String) -> Result<MapInfo, Status> {
    let file = MapFile { name: name.into(), content: content.into(), ..Default::default() };
    let request = PutMapRequest { source: Some(put_map_request::Source::File(file)) };
    Ok(client.clone().put_map(request).await?.into_inner().info.unwrap())
}

#[tokio::test]
async fn the_same_content_is_held_once_whether_it_comes_as_a_map_or_a_file() {
    let server = Server::start(&[]);
    let mut client = server.client().await;
    let info = put_map(&client, track(0.5)).await.unwrap();
    assert_eq!((info.tracks, info.lanelets), (1, 0));
    let from_file = put_file(&client, "narrow.json", to_json(&track(0.5))).await.unwrap();
    assert_eq!((&from_file.map_id, &*from_file.name), (&info.map_id, "narrow.json"));
    assert_eq!(held_ids(&client).await, [&*info.map_id]);

    let got = client.get_map(GetMapRequest { map_id: info.map_id.clone(), include_map: true }).await.unwrap();
    assert_eq!(got.into_inner().map, Some(track(0.5)));
    assert_eq!(reasons_on(&client, &info.map_id).await.unwrap(), [Reason::TrackBound]);
    assert_eq!(reasons_on(&client, "").await.unwrap(), []);
}

#[tokio::test]
async fn a_bad_map_is_refused_and_no_path_is_opened() {
    let server = Server::start(&[]);
    let mut client = server.client().await;
    assert_fails(put_map(&client, track(f64::NAN)).await, Code::InvalidArgument, "tracks[0]");
    assert_fails(client.put_map(PutMapRequest::default()).await, Code::InvalidArgument, "source");
    assert_fails(put_file(&client, "notes.osm", "<osm".into()).await, Code::InvalidArgument, "notes.osm");

    let on_disk = file_with(".json", &to_json(&track(3.0)));
    let pointer = to_json(&Scenario { map_file: path_of(&on_disk).into(), ..Default::default() });
    assert_fails(put_file(&client, "scenario.json", pointer).await, Code::InvalidArgument, "");
    assert!(held_ids(&client).await.is_empty());
}

#[tokio::test]
async fn a_map_larger_than_grpcs_usual_limit_is_taken() {
    let server = Server::start(&[]);
    let grid = Grid { width: 6000, cells: vec![0; 6_000_000], ..big_grid(0.0).grid.unwrap() };
    let info = put_map(&server.client().await, Map { grid: Some(grid), ..Default::default() }).await.unwrap();
    assert_eq!(info.grid_cells, 6_000_000);
}

#[tokio::test]
async fn the_only_map_of_a_server_is_the_default_and_stays() {
    let narrow = file_with(".json", &to_json(&track(0.5)));
    let name = narrow.path().file_name().unwrap().to_str().unwrap();
    let server = Server::start(&["--map", path_of(&narrow)]);
    let mut client = server.client().await;
    assert_eq!(reasons_on(&client, "").await.unwrap(), [Reason::TrackBound]);
    assert_eq!(reasons_on(&client, "none").await.unwrap(), []);
    assert_fails(
        client.delete_map(DeleteMapRequest { map_id: name.into() }).await,
        Code::FailedPrecondition,
        "started",
    );

    let wide = file_with(".json", &to_json(&track(3.0)));
    let server = Server::start(&["--map", path_of(&narrow), "--map", path_of(&wide)]);
    let client = server.client().await;
    assert_eq!(reasons_on(&client, "").await.unwrap(), []);
    assert_eq!(reasons_on(&client, name).await.unwrap(), [Reason::TrackBound]);
}

#[tokio::test]
async fn a_map_can_be_deleted_once_no_monitor_uses_it() {
    let server = Server::start(&[]);
    let mut client = server.client().await;
    let map_id = put_map(&client, track(3.0)).await.unwrap().map_id;
    let mut stream =
        Stream::start(&client, StreamStart { map_id: map_id.clone(), ..Default::default() }).await.unwrap();
    assert!(stream.step(empty_road(0)).await.unwrap().safe);
    let delete = DeleteMapRequest { map_id: map_id.clone() };
    assert_fails(client.delete_map(delete.clone()).await, Code::FailedPrecondition, "a monitor uses");

    drop(stream);
    server.await_metric("haltline_monitors", 0.0).await;
    client.delete_map(delete).await.unwrap();
    assert_fails(reasons_on(&client, &map_id).await, Code::NotFound, "map_id:");
}

#[tokio::test]
async fn unused_maps_make_room_and_a_map_in_use_is_never_evicted() {
    let each = put_map(&Server::start(&[]).client().await, big_grid(-1.0)).await.unwrap().memory_bytes;
    let server = Server::start(&["--max-map-memory", &(each * 5 / 2).to_string()]);
    let client = server.client().await;
    let put_and_use = async |x| {
        let map_id = put_map(&client, big_grid(x)).await.unwrap().map_id;
        create_monitor(&client, CreateMonitorRequest { map_id, ..Default::default() }).await.unwrap().map_id
    };
    let oldest = put_and_use(-10.0).await;
    put_map(&client, big_grid(-20.0)).await.unwrap();
    let mut in_use = [oldest, put_and_use(-30.0).await];
    in_use.sort();
    assert_eq!(held_ids(&client).await, in_use);

    assert_fails(put_map(&client, big_grid(-40.0)).await, Code::ResourceExhausted, "max_map_memory");
    assert_eq!(held_ids(&client).await, in_use);
}

#[tokio::test]
async fn of_many_who_ask_for_a_map_by_its_hash_one_sends_it() {
    use {
        prost::Message,
        sha2::{Digest, Sha256},
    };
    let server = capped_server(&[]);
    let request = PutMapRequest { source: Some(put_map_request::Source::Map(big_grid(0.0))) };
    let hash: String = Sha256::digest(request.encode_to_vec()).iter().map(|byte| format!("{byte:02x}")).collect();
    let by_hash = |hash: &str| PutMapRequest { source: Some(put_map_request::Source::RequestSha256(hash.into())) };
    let worker = async || {
        let mut client = server.client().await;
        let reply = match client.put_map(by_hash(&hash)).await {
            Err(status) if status.code() == Code::NotFound => client.put_map(request.clone()).await,
            reply => reply,
        };
        reply.unwrap().into_inner().info.unwrap().grid_cells
    };
    assert_eq!(futures_util::future::join_all((0..64).map(|_| worker())).await, [1_000_000; 64]);
    assert_eq!(server.metric("haltline_map_received_bytes_total"), request.encoded_len() as f64);

    let mut client = server.client().await;
    let map_id = put_map(&client, big_grid(0.0)).await.unwrap().map_id;
    assert_eq!(server.metric("haltline_maps_read_total"), 1.0);
    client.delete_map(DeleteMapRequest { map_id }).await.unwrap();
    // The first to be asked never sends it, so the next is asked in its turn.
    for _ in 0..2 {
        assert_fails(client.put_map(by_hash(&hash)).await, Code::NotFound, "map_id:");
    }
    assert_fails(client.put_map(by_hash("abc")).await, Code::InvalidArgument, "request_sha256");
}
