//! The largest inputs that users really have pass with the default limits and the default config.

use std::{f64::consts::TAU, time::Duration};

use haltline::proto::*;

use crate::{harness::*, scene::*};

/// These take minutes in a build without optimisation.
async fn patient_client(server: &Server) -> Client {
    let channel = endpoint(server.address).timeout(Duration::from_secs(600)).connect().await.unwrap();
    Client::new(channel).max_decoding_message_size(usize::MAX)
}

/// 8,192 plans at 10 m/s, which end from 8 m to the right to 8 m to the left.
fn fan(poses: u32) -> impl Iterator<Item = Trajectory> {
    (0..8192).map(move |index| {
        let sideways = 16.0 * f64::from(index) / 8191.0 - 8.0;
        let y = (0..poses).map(|pose| sideways * (f64::from(pose) / f64::from(poses - 1)).powi(2)).collect();
        Trajectory {
            x: (0..poses).map(f64::from).collect(),
            y,
            velocity: vec![10.0; poses as usize],
            ..Default::default()
        }
    })
}

async fn rank_fan(server: &Server, poses: u32, objects: Vec<Object>) -> RankResponse {
    let points = fan(poses).flat_map(|plan| plan.x.into_iter().zip(plan.y)).flat_map(|(x, y)| [x, y]);
    let candidates = Candidates {
        count: 8192,
        poses,
        points: points.flat_map(f64::to_le_bytes).collect(),
        velocity: 10.0_f64.to_le_bytes().repeat(poses as usize),
        ..Default::default()
    };
    let request = RankRequest { frame: Some(frame(0, objects)), candidates: Some(candidates), ..Default::default() };
    let ranked = patient_client(server).await.rank(request).await.unwrap().into_inner();
    assert!(ranked.errors.is_empty() && ranked.safe.len() == 8192);
    ranked
}

#[tokio::test]
async fn a_whole_lap_at_a_tenth_of_a_metre() {
    let server = capped_server(&[]);
    let radius = 6000.0 / TAU;
    let angles = || (0..60_000).map(|point| TAU * f64::from(point) / 60_000.0);
    let lap = Trajectory {
        x: angles().map(|angle| radius * angle.sin()).collect(),
        y: angles().map(|angle| radius * (1.0 - angle.cos())).collect(),
        velocity: vec![20.0; 60_000],
        ..Default::default()
    };
    let on_lap = |objects| Frame { trajectory: Some(lap.clone()), ..frame(0, objects) };
    let client = patient_client(&server).await;
    assert!(check(&client, "", on_lap(Vec::new())).await.unwrap().safe);
    let blocked = check(&client, "", on_lap(vec![car("parked", 50.0, 1.3)])).await.unwrap();
    assert_eq!((blocked.action(), &*blocked.error), (Action::Stop, ""));
}

#[tokio::test]
async fn two_thousand_objects_with_six_paths_of_91_poses() {
    let server = capped_server(&[]);
    let mut objects = predicted(ObjectKind::Car, 1999, 6, 91);
    objects.push(car("parked", 25.0, 0.0));
    let decision = check(&patient_client(&server).await, "", frame(0, objects)).await.unwrap();
    assert!(decision.findings.iter().any(|finding| finding.object_id == "parked"));
}

#[tokio::test]
async fn candidates_of_128_poses() {
    let server = capped_server(&[]);
    let ranked = rank_fan(&server, 128, vec![car("parked", 60.0, 0.0)]).await;
    assert_eq!(ranked.safe[4096], 0);
}

#[tokio::test]
async fn candidates_of_50_poses_among_200_pedestrians() {
    let server = capped_server(&[]);
    let ranked = rank_fan(&server, 50, predicted(ObjectKind::Pedestrian, 200, 3, 50)).await;
    // The first swerves away from them, and the last into them.
    assert_eq!((ranked.safe[0], ranked.safe[8191]), (1, 0));
}
