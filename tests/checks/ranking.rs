//! Packed candidates: scores without checks, and the end of a plan that is timed by its speeds.

use fastrand::Rng;
use haltline::proto::*;
use serde_json::json;

use crate::{invariance::varied, scenes::*};

const CONTACT: Figures = Figures {
    contact: true,
    clearance: false,
    time_margin: false,
    required_deceleration: false,
    rss_margin: false,
    edge_clearance: false,
    progress: false,
    peaks: false,
    wrong_way_distance: false,
    runs_red_light: false,
};

/// Of plans with equally many points, and speeds.
fn packed(plans: &[Trajectory]) -> Candidates {
    let points = plans.iter().flat_map(|plan| plan.x.iter().zip(&plan.y)).flat_map(|(x, y)| [x, y]);
    Candidates {
        count: plans.len() as u32,
        poses: plans[0].x.len() as u32,
        points: points.flat_map(|it| it.to_le_bytes()).collect(),
        velocity: plans.iter().flat_map(|plan| &plan.velocity).flat_map(|it| it.to_le_bytes()).collect(),
        ..Default::default()
    }
}

fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
}

#[test]
fn sifting_many_candidates_loses_no_contact_that_a_single_frame_finds() {
    let mut contacts = [0, 0];
    for seed in 0..6 {
        let (scene, mut random) = (varied(seed), Rng::with_seed(seed));
        let frame = Frame { ego: None, ..scene.frames[0].clone() };
        let items = &frame.objects.as_ref().unwrap().items;
        let mut among = |most: f64| most * (2.0 * random.f64() - 1.0);
        let arc = |index: usize| {
            let near = &items[index % items.len()];
            let (mut point, mut yaw, turn) = ((near.x + among(15.0), near.y + among(15.0)), among(3.2), among(0.6));
            let step = 1.6 + among(1.5);
            let mut next = |_| {
                yaw += turn;
                point = (point.0 + step * yaw.cos(), point.1 + step * yaw.sin());
                point
            };
            trajectory(&Vec::from_iter((0..3 + 3 * seed).map(&mut next)), 6.0 + among(5.9))
        };
        let plans = Vec::from_iter((0..60).map(arc));
        let monitor = || only("rss", json!({"enabled": false}), None);
        let scored = monitor().score(&frame, &packed(&plans), CONTACT).unwrap();
        assert_eq!(scored.score, monitor().rank(&frame, &packed(&plans), Some(CONTACT)).unwrap().score);
        for (plan, time) in plans.into_iter().zip(doubles(&scored.score["contact_time"])) {
            let extras = Extras { figures: Some(CONTACT), ..PLAIN };
            let single = monitor().step(&Frame { trajectory: Some(plan), ..frame.clone() }, extras).unwrap();
            assert_eq!(single.score.unwrap().contact_time.unwrap_or(f64::INFINITY), time, "seed {seed}");
            contacts[usize::from(time.is_finite())] += 1;
        }
    }
    assert!(contacts.iter().all(|count| *count > 30), "{contacts:?}");
}

#[test]
fn scores_alone_hold_no_decision_and_stale_objects_get_none() {
    let (mut monitor, plans) =
        (monitor_of(&config(json!({})), None), packed(&[trajectory(&[(0.0, 0.0), (50.0, 0.0)], 5.0)]));
    step(&mut monitor, &frame(0.0, Vec::new()));
    let at = |time| monitor.score(&Frame { time, ..Default::default() }, &plans, CONTACT).unwrap();
    let (fresh, stale) = (at(0.1), at(60.0));
    assert_eq!(doubles(&fresh.score["contact_time"]), [f64::INFINITY]);
    assert!(fresh.errors.is_empty() && fresh.safe.is_empty() && fresh.action.is_empty());
    assert_eq!(doubles(&stale.score["contact_time"]), [0.0]);
    assert!(stale.errors[&0].starts_with("candidates[0]: The objects are 60.00 s old"), "{:?}", stale.errors);
}

#[test]
fn a_sidestep_that_the_speeds_leave_out_loses_no_contact_at_the_plans_end() {
    // 45 m along the road in 3 s. A sidestep of 3.5 m adds 0.17 m, so by its speeds the plan ends 11 ms later, when the
    // leader has gone on by 0.15 m.
    let hits = |aside: f64, overlap: f64| {
        let share = |point: u32| f64::from(point) / 30.0;
        let place = |share: f64| (45.0 * share, aside * (1.0 - (std::f64::consts::PI * share).cos()) / 2.0);
        let plan = trajectory(&Vec::from_iter((0..=30).map(share).map(place)), 15.0);
        let leader = car(45.0 + 4.0 + 2.0 - overlap - 14.0 * 3.0, aside, 0.0, 14.0);
        finding(&step(&mut only("rss", json!({}), None), &frame_on(0.0, plan, vec![leader])), Reason::Collision)
            .is_some()
    };
    assert!(hits(3.5, 0.02) && hits(0.0, 0.02));
    assert!(!hits(3.5, -0.25) && !hits(0.0, -0.02));
}
