use std::f64::consts::PI;

use haltline::proto::*;
use serde_json::json;

use crate::{
    invariance::{decisions, varied},
    scenes::*,
};

#[test]
fn every_object_has_a_verdict_of_each_check_and_every_finding_its_shapes() {
    for seed in 0..5 {
        let scene = varied(seed);
        for (frame, decision) in scene.frames.iter().zip(decisions(&scene, EVERYTHING)) {
            let evidence = decision.evidence.unwrap();
            for check in [Check::Rss, Check::DynamicObstacleStop, Check::OutOfLane] {
                for item in &frame.objects.as_ref().unwrap().items {
                    assert_eq!(
                        evidence.verdicts.iter().filter(|it| it.check() == check && it.object_id == item.id).count(),
                        1
                    );
                }
            }
            for finding in decision.findings {
                let key = (finding.check, &finding.object_id);
                let shown =
                    evidence.shapes.iter().any(|it| (it.check, &it.object_id) == key && it.reason == finding.reason);
                let timed = evidence.timers.iter().any(|it| (it.check, &it.object_id) == key);
                let is_missing = |it: &Verdict| it.object_id == finding.object_id && it.explanation.contains("missing");
                let stood_in = shown && evidence.verdicts.iter().any(is_missing);
                assert!(if finding.held { timed || stood_in } else { shown }, "{finding:?}");
            }
        }
    }
}

#[test]
fn the_extended_polygon_and_its_numbers_are_those_compared() {
    let decision = only("rss", json!({}), None).step(&frame(0.0, vec![car(16.0, 0.0, 0.0, 10.0)]), EVERYTHING).unwrap();
    let (evidence, needed) = (decision.evidence.unwrap(), 8.0 + 100.0 / 8.0 - 100.0 / 12.0);
    let polygon = evidence.shapes.iter().find(|shape| shape.kind() == ShapeKind::ExtendedPolygon).unwrap();
    let Line { x, y } = polygon.points.clone().unwrap();
    assert_near(x.into_iter().fold(0.0, f64::max), 4.0 + needed);
    assert_near(y.into_iter().fold(0.0, f64::max), 1.3);
    assert_near(evidence.comparisons[0].value, 10.0);
    assert_near(evidence.comparisons[0].threshold, needed);
    assert_near(evidence.stopping_distance, STOPPING_DISTANCE);
}

#[test]
fn an_area_tells_its_time_to_collision_although_nothing_is_found() {
    let map = Map { lanelets: vec![lane("other", (120.0, 2.8), (14.55, 2.8))], ..Default::default() };
    // The car's rear leaves the first area after 2.4 s, and the ego comes after 5.5 s.
    let early = frame_on(0.0, trajectory(&[(0.0, 0.0), (100.0, 0.0)], 2.0), vec![car(36.55, 1.9, PI, 10.0)]);
    let decision = only("out_of_lane", json!({}), Some(&map)).step(&early, EVERYTHING).unwrap();
    assert!(decision.safe);
    let area = decision.evidence.unwrap().shapes.into_iter().find(|shape| shape.kind() == ShapeKind::Area).unwrap();
    assert_near(area.time_to_collision(), 3.1);
}

#[test]
fn an_ignored_object_says_why_and_an_add_buffer_how_full_it_is() {
    let mut monitor = only("dynamic_obstacle_stop", json!({}), None);
    let objects = || vec![car(70.0, 2.3, PI, 4.0), Object { id: "slow".into(), ..car(90.0, 2.3, PI, 0.2) }];
    step(&mut monitor, &frame(0.0, objects()));
    let evidence = monitor.step(&frame(0.3, objects()), EVERYTHING).unwrap().evidence.unwrap();
    assert!(evidence.verdicts[1].ignored && evidence.verdicts[1].explanation.contains("0.20 m/s"));
    assert_eq!(
        (evidence.timers[0].kind(), evidence.timers[0].elapsed, evidence.timers[0].duration),
        (TimerKind::Add, 0.3, 0.5)
    );
}
