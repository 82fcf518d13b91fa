//! `CheckFleet`, against monitors in this process that get every object.

use haltline::{IndexedMap, Limits, Monitor, proto::*};
use tonic::Code;

use crate::{harness::*, scene::*};

async fn check_fleet(client: &Client, frame: Frame, members: Vec<FleetMember>, call_id: u64) -> CheckFleetResponse {
    let request = CheckFleetRequest { frame: Some(frame), members, call_id, extras: None };
    client.clone().check_fleet(request).await.unwrap().into_inner()
}

async fn new_member(client: &Client) -> FleetMember {
    let monitor_id = create_monitor(client, CreateMonitorRequest::default()).await.unwrap().monitor_id;
    FleetMember { monitor_id, trajectory: empty_road(0).trajectory, ..Default::default() }
}

fn shared(frame: Frame) -> Frame {
    Frame { trajectory: None, ..frame }
}

/// Two lanes, one each way, that a plan along y = -1 overhangs.
fn two_lanes() -> Map {
    let line = |from: f64, y: f64| Some(Line { x: vec![from, -from], y: vec![y, y] });
    let lane = |id: &str, from: f64, y| Lanelet {
        id: id.into(),
        left: line(from, 0.0),
        right: line(from, y),
        ..Default::default()
    };
    Map { lanelets: vec![lane("east", -3000.0, -3.5), lane("west", 3000.0, 3.5)], ..Default::default() }
}

/// Cars over 3 km of that road: slow and very fast, both ways and across, some with a path that leaps far.
fn scattered_cars(random: &mut fastrand::Rng) -> Vec<Object> {
    let one = |index: u32| {
        let x = 3000.0 * random.f64() - 1500.0;
        let velocity = [0.0, 3.0, 15.0, 40.0, 90.0][random.usize(..5)];
        let (y, yaw) = [(-0.6, 0.0), (1.2, std::f64::consts::PI), (-150.0, 1.57)][random.usize(..3)];
        let leap = PredictedPath {
            time_step: 1.0,
            x: vec![x, x - 300.0, x - 600.0],
            y: vec![y, -0.6, -0.6],
            yaw: vec![yaw, 1.0, 2.0],
            ..Default::default()
        };
        let paths = if random.u8(..10) == 0 { vec![leap] } else { Vec::new() };
        Object { yaw, velocity, paths, ..car(&index.to_string(), x, y) }
    };
    (0..60).map(one).collect()
}

#[tokio::test]
async fn decisions_equal_those_of_single_calls_with_every_object() {
    let server = Server::start(&[]);
    let client = server.client().await;
    let limits = Limits::default();
    let map_id = put_map(&client, two_lanes()).await.unwrap().map_id;
    let map = std::sync::Arc::new(IndexedMap::new(&two_lanes(), &limits).unwrap());
    let configs = [
        "{}",
        r#"{"rss": {"time_horizon": 20}}"#,
        r#"{"rss": {"enabled": false}}"#,
        r#"{"input": {"derive_path_yaw": false}}"#,
    ];
    let mut random = fastrand::Rng::with_seed(12);
    let mut farthest = 0.0_f64;
    for _ in 0..6 {
        let mut cars = scattered_cars(&mut random);
        let mut fleet = Vec::new();
        for index in 0..24 {
            let config = config(configs[index % configs.len()]);
            let alone = Monitor::new(config.as_ref().unwrap(), Some(map.clone()), &limits).unwrap();
            let request = CreateMonitorRequest { config, map_id: map_id.clone(), resume: None };
            fleet.push((create_monitor(&client, request).await.unwrap().monitor_id, alone));
        }
        for step in 0..8 {
            let time = f64::from(step) / 5.0;
            let member = |((monitor_id, _), own): (&(String, Monitor), &Object)| {
                let ahead = |along: f64| (own.x + along * own.yaw.cos(), own.y + along * own.yaw.sin());
                let (x, y) = [0.0, 10.0 + 2.0 * own.velocity].map(ahead).into_iter().unzip();
                FleetMember {
                    monitor_id: monitor_id.clone(),
                    trajectory: Some(Trajectory { x, y, ..Default::default() }),
                    ego: Some(Ego { x: own.x, y: own.y, yaw: own.yaw, velocity: own.velocity, acceleration: 0.0 }),
                    object_id: Some(own.id.clone()),
                    ..Default::default()
                }
            };
            let members: Vec<_> = fleet.iter().zip(&cars).map(member).collect();
            let frame = Frame { time, objects: Some(Objects { items: cars.clone() }), ..Default::default() };
            let together = check_fleet(&client, frame, members.clone(), 0).await.decisions;
            assert_eq!(together.len(), members.len());
            for ((member, (_, alone)), decision) in members.into_iter().zip(&mut fleet).zip(together) {
                let items = cars.iter().filter(|it| Some(&it.id) != member.object_id.as_ref()).cloned().collect();
                let FleetMember { trajectory, ego, .. } = member;
                let frame = Frame { time, ego, trajectory, objects: Some(Objects { items }), ..Default::default() };
                assert_eq!(decision, alone.step(&frame, Extras::default()).unwrap());
                let blamed = cars.iter().filter(|car| decision.findings.iter().any(|it| it.object_id == car.id));
                farthest = blamed.map(|car| (car.x - ego.unwrap().x).abs()).fold(farthest, f64::max);
            }
            for car in cars.iter_mut().filter(|car| car.paths.is_empty()) {
                car.x += car.velocity * car.yaw.cos() / 5.0;
                car.y += car.velocity * car.yaw.sin() / 5.0;
            }
        }
    }
    assert!(farthest > 600.0, "no finding tried the reach: {farthest} m");
}

#[tokio::test]
async fn a_later_plan_meets_kept_objects_that_were_no_neighbours() {
    let server = Server::start(&[]);
    let client = server.client().await;
    let member = new_member(&client).await;
    let answer = check_fleet(&client, shared(frame(0, vec![car("far", 5025.0, 0.0)])), vec![member.clone()], 0).await;
    assert!(answer.decisions[0].safe);
    let mut there = empty_road(1);
    there.trajectory.as_mut().unwrap().x.iter_mut().for_each(|x| *x += 5000.0);
    let candidates = Vec::from_iter(there.trajectory.clone());
    there.objects = None;
    let monitor_id = member.monitor_id;
    let request = CheckCandidatesRequest {
        frame: Some(there.clone()),
        candidates,
        monitor_id: monitor_id.clone(),
        ..Default::default()
    };
    let tried = client.clone().check_candidates(request).await.unwrap().into_inner().decisions;
    assert_eq!(tried[0].findings[0].object_id, "far");
    assert_eq!(check(&client, &monitor_id, there).await.unwrap().findings[0].object_id, "far");
}

#[tokio::test]
async fn a_bad_member_is_refused_alone_and_a_bad_scene_as_a_whole() {
    let server = Server::start(&["--max-objects", "4"]);
    let client = server.client().await;
    let good = new_member(&client).await;
    let invalid = FleetMember { trajectory: Some(Trajectory::default()), ..new_member(&client).await };
    let unknown = FleetMember { monitor_id: "gone".into(), ..good.clone() };
    let answer =
        check_fleet(&client, shared(empty_road(0)), vec![unknown, good.clone(), invalid, good.clone()], 0).await;
    assert_eq!(answer.missing_monitors, [0]);
    assert_refused(&answer.decisions[0], "no such monitor");
    assert!(answer.decisions[1].safe);
    assert_refused(&answer.decisions[2], "trajectory.x");
    assert_refused(&answer.decisions[3], "members[1]");
    assert_eq!(server.metric("haltline_invalid_frames_total"), 3.0);

    let inverted = Object { width: -1.0, ..car("inverted", 9.0, 9.0) };
    for (frame, count, words) in [
        (shared(frame(1, vec![inverted])), 1, "objects.items[0].width"),
        (empty_road(1), 1, "trajectory: belongs to a member"),
        (shared(empty_road(1)), 5, "max_objects"),
    ] {
        let request =
            CheckFleetRequest { frame: Some(frame), members: vec![good.clone(); count], ..Default::default() };
        assert_fails(client.clone().check_fleet(request).await, Code::InvalidArgument, words);
    }
}

#[tokio::test]
async fn a_repeated_call_advances_nothing_twice() {
    let server = Server::start(&[]);
    let client = server.client().await;
    let members = vec![new_member(&client).await];
    let first = check_fleet(&client, shared(blocked_road(0)), members.clone(), 7).await;
    assert_eq!(first.decisions[0].action(), Action::Stop);
    assert_eq!(check_fleet(&client, shared(blocked_road(0)), members.clone(), 7).await, first);
    assert_eq!(server.metric("haltline_frames_total"), 1.0);
    assert_eq!(check_fleet(&client, shared(blocked_road(1)), members, 8).await.decisions[0].time, 0.1);
}

#[tokio::test]
async fn fleets_that_share_monitors_do_not_block_each_other() {
    let server = Server::start(&[]);
    let client = server.client().await;
    let mut members = Vec::new();
    for _ in 0..20 {
        members.push(new_member(&client).await);
    }
    let calls = (0..40).map(|_| {
        members.reverse();
        check_fleet(&client, shared(empty_road(0)), members.clone(), 0)
    });
    let answers = futures_util::future::join_all(calls).await;
    assert_eq!(answers.iter().flat_map(|answer| &answer.decisions).filter(|decision| decision.safe).count(), 800);
}
