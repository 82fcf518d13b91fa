//! `Rank`'s arrays. The Python client's tests compare its answers with `CheckCandidates`.

use haltline::proto::*;
use tonic::{Code, Status};

use crate::{harness::*, scene::*};

fn packed(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// Three plans at 5 m/s: into the parked car, away from it, and one that is not finite.
fn three() -> Candidates {
    let points = packed(&[0.0, 0.0, 60.0, 0.0, 0.0, 0.0, 0.0, 60.0, 0.0, 0.0, f64::NAN, 0.0]);
    Candidates { count: 3, poses: 2, points, velocity: packed(&[5.0, 5.0]), ..Default::default() }
}

async fn rank(client: &Client, candidates: Candidates) -> Result<RankResponse, Status> {
    let request = RankRequest { frame: Some(blocked_road(0)), candidates: Some(candidates), ..Default::default() };
    Ok(client.clone().rank(request).await?.into_inner())
}

#[tokio::test]
async fn each_candidate_has_its_place_in_each_array() {
    let server = Server::start(&[]);
    let ranked = rank(&server.client().await, three()).await.unwrap();
    let contacts: Vec<f64> = ranked.contact_time.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    // The car's rear, less the ego's front, at 5 m/s.
    assert!((contacts[0] - (25.0 - 2.25 - 3.79) / 5.0).abs() < 0.01, "{contacts:?}");
    assert_eq!(contacts[1..], [f64::INFINITY, 0.0]);
    assert_eq!(ranked.velocity_limit[8..], packed(&[f64::INFINITY, 0.0]));
    assert_eq!((ranked.safe, ranked.action), (vec![0, 1, 0], vec![3, 1, 3]));
    assert_eq!(ranked.object, [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(ranked.object_ids, ["", "parked"]);
    assert!(ranked.errors.len() == 1 && ranked.errors[&2].starts_with("candidates[2].x[1]"), "{:?}", ranked.errors);
    assert_eq!(server.metric("haltline_candidates_total"), 3.0);
}

#[tokio::test]
async fn arrays_that_do_not_fit_are_refused() {
    let server = Server::start(&[]);
    let client = server.client().await;
    for (candidates, words) in [
        (Candidates { count: 4, ..three() }, "candidates.points"),
        (Candidates { yaw: vec![0; 17], ..three() }, "candidates.yaw"),
        (Candidates { poses: 0, points: Vec::new(), ..three() }, "candidates.poses"),
        (Candidates { count: u32::MAX, poses: u32::MAX, ..three() }, "max_candidates"),
    ] {
        assert_fails(rank(&client, candidates).await, Code::InvalidArgument, words);
    }
    assert!(rank(&client, Candidates::default()).await.unwrap().safe.is_empty());
    let hurried = Server::start(&["--max-steps", "10"]);
    assert_fails(rank(&hurried.client().await, three()).await, Code::InvalidArgument, "max_steps");
}
