use fastrand::Rng;
use haltline::proto::*;
use serde_json::json;

use crate::{invariance::varied, scenes::*};

#[test]
fn each_candidate_gets_the_decision_that_a_step_would() {
    for seed in 0..6 {
        let (scene, mut random) = (varied(seed), Rng::with_seed(seed));
        let after_history = || {
            let mut monitor = monitor_of(scene.config.as_ref().unwrap(), scene.map.as_ref());
            scene.frames[..4].iter().for_each(|frame| drop(step(&mut monitor, frame)));
            monitor
        };
        let frame = &scene.frames[4];
        let candidates = Vec::from_iter((0..20).map(|_| {
            let (mut candidate, aside, speed) =
                (frame.trajectory.clone().unwrap(), 4.0 * random.f64() - 2.0, 12.0 * random.f64());
            candidate.y.iter_mut().for_each(|y| *y += aside);
            candidate.velocity.fill(speed);
            candidate
        }));
        let mut monitor = after_history();
        for (decision, candidate) in monitor.check_candidates(frame, &candidates, PLAIN).unwrap().iter().zip(candidates)
        {
            assert_eq!(*decision, step(&mut after_history(), &Frame { trajectory: Some(candidate), ..frame.clone() }));
        }
        assert_eq!(monitor.step(frame, EVERYTHING), after_history().step(frame, EVERYTHING));
    }
}

#[test]
fn an_invalid_candidate_is_refused_alone() {
    let good = trajectory(&[(0.0, 0.0), (50.0, 0.0)], 5.0);
    let candidates =
        [good.clone(), Trajectory { y: vec![0.0], ..good.clone() }, Trajectory { velocity: vec![], ..good }];
    let decisions =
        monitor_of(&config(json!({})), None).check_candidates(&Frame::default(), &candidates, PLAIN).unwrap();
    assert_eq!(Vec::from_iter(decisions.iter().map(Decision::action)), [Action::Proceed, Action::Stop, Action::Stop]);
    assert!(decisions[1].error.starts_with("candidates[1].y: "), "{}", decisions[1].error);
    assert!(decisions[2].error.starts_with("candidates[2]: nothing tells"), "{}", decisions[2].error);
}

#[test]
fn the_evidence_of_many_candidates_counts_against_the_step_limit() {
    let mut limits = haltline::Limits::default();
    limits.max_steps = 1_000_000;
    let monitor = haltline::Monitor::new(&config(json!({})), None, &limits).unwrap();
    let far_away = frame(0.0, (0..100).map(|id| Object { id: id.to_string(), ..car(0.0, 900.0, 0.0, 0.0) }).collect());
    let candidates = vec![trajectory(&[(0.0, 0.0), (50.0, 0.0)], 5.0); 100];
    assert!(monitor.check_candidates(&far_away, &candidates, PLAIN).is_ok());
    assert!(
        monitor.check_candidates(&far_away, &candidates, EVERYTHING).unwrap_err().to_string().contains("max_steps")
    );
}
