//! Straight scenes, and what asking for a score must leave alone.

use std::f64::consts::FRAC_PI_2;

use haltline::proto::*;
use serde_json::json;

use super::{SCORED, score_of};
use crate::{invariance::varied, scenes::*};

#[test]
fn a_parked_car_50_m_ahead() {
    let score = score_of(&frame(0.0, vec![car(56.0, 0.0, 0.0, 0.0)]), None);
    assert_near(score.contact_time(), 5.0);
    assert_near(score.impact_speed(), 10.0);
    assert_near(score.required_deceleration(), 10.0 * 10.0 / (2.0 * 50.0));
    assert_eq!((score.at_fault, score.clearance, score.time_margin), (Some(true), Some(0.0), Some(0.0)));
    // The horizon of 8 s ends it.
    assert_near(score.progress(), 80.0);
}

#[test]
fn what_does_not_apply_is_absent() {
    let Score { progress, required_deceleration, .. } = score_of(&frame(0.0, Vec::new()), None);
    let peak = Some(0.0);
    let expected = Score {
        progress,
        required_deceleration,
        peak_acceleration: peak,
        peak_deceleration: peak,
        peak_lateral_acceleration: peak,
        peak_jerk: peak,
        peak_curvature: peak,
        ..Default::default()
    };
    assert_eq!(score_of(&frame(0.0, Vec::new()), None), expected);
    assert_eq!(required_deceleration, Some(0.0));
}

#[test]
fn no_braking_avoids_an_oncoming_car_but_standing_ends_the_fault() {
    // They are 60 m apart. Braking at a, the ego stands after 10/a s, when both have covered 50/a + 100/a m.
    let score = score_of(&frame(0.0, vec![car(66.0, 0.0, std::f64::consts::PI, 10.0)]), None);
    assert_near(score.impact_speed(), 20.0);
    assert_near(score.required_deceleration(), 150.0 / 60.0);
    let touching = score_of(&frame(0.0, vec![car(5.9, 0.0, 0.0, 0.0)]), None);
    assert_eq!((touching.contact_time, touching.required_deceleration), (Some(0.0), None));
}

#[test]
fn the_time_margin_to_a_leader_and_a_follower_is_their_headway() {
    assert_near(score_of(&frame(0.0, vec![car(21.0, 0.0, 0.0, 10.0)]), None).time_margin(), 15.0 / 10.0);
    assert_near(score_of(&frame(0.0, vec![car(-11.0, 0.0, 0.0, 10.0)]), None).time_margin(), 8.0 / 10.0);
    assert_eq!(score_of(&frame(0.0, vec![car(60.0, 0.0, 0.0, 10.0)]), None).time_margin, None);
}

#[test]
fn the_fault_goes_by_who_stands_and_where_the_ego_is_hit() {
    let at_fault = |frame: Frame, map: Option<&Map>| score_of(&frame, map).at_fault;
    assert_eq!(at_fault(frame(0.0, vec![car(-13.0, 0.0, 0.0, 15.0)]), None), Some(false));
    let standing = frame_on(0.0, trajectory(&[(0.0, 0.0)], 0.0), vec![car(20.0, 0.0, std::f64::consts::PI, 5.0)]);
    assert_eq!(at_fault(standing, None), Some(false));
    // Its front reaches the ego's side after 2 s, at x = 21, when the ego covers x = 19 to 24.
    let from_the_side = || frame(0.0, vec![car(21.0, -13.0, FRAC_PI_2, 5.0)]);
    let road = |middles: &[f64]| Map {
        lanelets: middles.iter().map(|&y| lane(&y.to_string(), (-20.0, y), (200.0, y))).collect(),
        ..Default::default()
    };
    assert_eq!(at_fault(from_the_side(), Some(&road(&[0.0, 4.0]))), Some(false));
    assert_eq!(at_fault(from_the_side(), Some(&road(&[-2.0, 2.0]))), Some(true));
}

#[test]
fn an_outline_counts_and_not_its_box() {
    // A triangle whose tip is 3 m from the ego's axis, in a box that would reach the ego.
    let outline = line(&[(0.0, -1.0), (2.0, 2.0), (-2.0, 2.0)]);
    let object = Object { outline, width: 8.0, ..car(30.0, 4.0, 0.0, 0.0) };
    assert_near(score_of(&frame(0.0, vec![object]), None).clearance(), 2.0);
}

#[test]
fn only_the_figures_that_are_asked_for_come() {
    let extras = Extras { figures: Some(Figures { progress: true, ..Default::default() }), ..PLAIN };
    let mut monitor = monitor_of(&config(json!({})), None);
    let score = monitor.step(&frame(0.0, vec![car(56.0, 0.0, 0.0, 0.0)]), extras).unwrap().score;
    assert_eq!(score, Some(Score { progress: Some(80.0), ..Default::default() }));
    assert_eq!(step(&mut monitor, &frame(0.1, Vec::new())).score, None);
}

#[test]
fn asking_changes_no_decision() {
    for scene in (0..4).map(varied) {
        let [mut plain, mut scored] = [0; 2].map(|_| monitor_of(scene.config.as_ref().unwrap(), scene.map.as_ref()));
        for frame in &scene.frames {
            let decision = scored.step(frame, SCORED).unwrap();
            assert!(decision.score.is_some());
            assert_eq!(Decision { score: None, ..decision }, step(&mut plain, frame));
        }
    }
}

#[test]
fn speeding_up_during_the_response_time_lengthens_the_rss_distance() {
    // The paper's distance at 10 m/s behind 10 m/s, with 1 s, 2 m/s² and brakes of 4 against 5 m/s²:
    // 10 + 2/2 + 12²/8 − 10²/10 = 19 m. Without the acceleration it is 10 + 10²/8 − 10 = 12.5 m.
    let decide = |acceleration: f64, gap: f64| {
        let profile = json!({
            "rear_vehicle_reaction_time": 1,
            "rear_vehicle_safety_time_margin": 0,
            "expected_front_deceleration": 5,
            "rear_vehicle_response_acceleration": acceleration,
        });
        let mut monitor = only("rss", json!({"profiles": {"default": profile}}), None);
        monitor.step(&frame(0.0, vec![car(6.0 + gap, 0.0, 0.0, 10.0)]), SCORED).unwrap()
    };
    assert_near(decide(2.0, 30.0).score.unwrap().rss_margin(), 30.0 - 19.0);
    assert_near(decide(0.0, 30.0).score.unwrap().rss_margin(), 30.0 - 12.5);
    assert!(decide(2.0, 19.1).safe && decide(0.0, 18.9).safe);
    assert_eq!(sole(decide(2.0, 18.9)).reason(), Reason::TooCloseAhead);
    // At 8 m/s it needs 8 + 1 + 10²/8 − 10 = 11.5 m, on top of the least distance of 2 m.
    assert_near(sole(decide(2.0, 13.5)).velocity, 8.0);
}
