//! Plans and brakes that could hide a collision from the four checks, or make one up.
//!
//! RSS stops 4 m of bonnet and 2 m of least distance before the near edge of what is in the way.

use std::f64::consts::{FRAC_PI_2, PI};

use haltline::proto::*;
use serde_json::json;

use crate::{scenes::*, views::*};

fn plain() -> Config {
    plain_config(json!({}))
}

fn straight(length: f64, speed: f64, items: Vec<Object>) -> Frame {
    frame_on(0.0, trajectory(&[(0.0, 0.0), (length, 0.0)], speed), items)
}

#[test]
fn weak_brakes_lengthen_the_distance_that_rss_keeps() {
    for brakes in [2.5, 1.8] {
        let config = plain_config(json!({"vehicle": {"max_deceleration": brakes}}));
        // The gap is 110 m, of which 2 m stay: 0.8 · v + v² / (2 · brakes) = 108 + 0.5² / 12.
        let safe_speed = brakes * ((0.64_f64 + 2.0 * 108.02 / brakes).sqrt() - 0.8);
        each_decision(&config, straight(200.0, 22.0, vec![car(116.0, 0.0, 0.0, 0.5)]), |decision| {
            assert_near(found(decision, Reason::TooCloseAhead).velocity, safe_speed);
        });
    }
}

#[test]
fn comfortable_braking_is_no_harder_than_the_hardest() {
    for brakes in [1.5, 0.7] {
        let config = plain_config(json!({"vehicle": {"max_deceleration": brakes}}));
        each_decision(&config, straight(200.0, 10.0, vec![car(76.0, 0.0, FRAC_PI_2, 0.0)]), |decision| {
            assert_near(decision.velocity_limit(), (2.0_f64 * brakes * (75.0 - 6.0)).sqrt());
        });
    }
}

#[test]
fn a_crawling_leader_that_no_braking_avoids_says_so() {
    // Braking from 20 m/s takes 59.8 m and 5.5 s, in which the leader gains 2.75 m.
    for (gap, is_too_near) in [(24.0, true), (55.0, true), (60.0, false)] {
        each_decision(&plain(), straight(150.0, 20.0, vec![car(gap + 6.0, 0.0, 0.0, 0.5)]), |decision| {
            assert_eq!(found(decision, Reason::Collision).cannot_stop_in_time, is_too_near, "{gap} m");
        });
    }
}

#[test]
fn an_ego_that_is_faster_than_its_plan_has_its_own_speed() {
    for planned in [2.0, 0.5] {
        each_decision(&plain(), with_ego(0.0, 20.0, straight(100.0, planned, vec![car(50.0, 0.0, 0.0, 0.0)])), |it| {
            let stop = found(it, Reason::Collision);
            assert_near(stop.distance, 48.0 - 6.0);
            assert!(stop.cannot_stop_in_time);
        });
    }
}

#[test]
fn a_plan_that_comes_back_is_measured_on_the_pass_concerned() {
    for beside in [0.02, 0.6] {
        let turn =
            (1..12).map(|step| f64::from(step) * PI / 6.0).map(|at| (80.0 + 8.0 * at.sin(), 8.0 - 8.0 * at.cos()));
        let back = [(70.0, 6.0), (50.0, beside), (0.0, beside)];
        let points: Vec<_> = [(0.0, 0.0), (79.0, 0.0)].into_iter().chain(turn.take(8)).chain(back).collect();
        each_decision(&plain(), frame_on(0.0, trajectory(&points, 8.0), vec![person(14.25, 0.6, 0.0, 1.4)]), |it| {
            // The gap is 10 m: 0.8 · v + v² / 8 = 8 + 1.4² / 12.
            assert_near(it.velocity_limit(), 5.49);
        });
    }
}

#[test]
fn at_a_cusp_the_next_leg_counts() {
    let plan = Trajectory {
        velocity: vec![1.0, 1.0, 0.0, -1.0, -1.0, 0.0],
        yaw: vec![0.0; 6],
        ..trajectory(&[0.0, 7.0, 8.0, 7.0, 2.0, 1.0].map(|x| (x, 0.0)), 0.0)
    };
    // The tail is at x = 7, and keeps 2 m from the child.
    for (edge, distance) in [(5.95, 0.0), (3.5, 1.5)] {
        let frame = frame_on(0.0, plan.clone(), vec![person(edge - 0.25, 0.0, FRAC_PI_2, 0.0)]);
        each_decision(&plain(), with_ego(8.0, 0.0, frame), |it| {
            assert_near(found(it, Reason::Collision).distance, distance);
        });
    }
}

#[test]
fn a_plan_of_any_length_sees_as_far_as_the_ego_can_get() {
    // Braking from 14 m/s takes 31.3 m.
    for length in [3.0, 20.0, 31.0, 31.5, 32.5, 40.0] {
        let frame = straight(length, 14.0, vec![person(37.25, 0.0, FRAC_PI_2, 0.0)]);
        each_decision(&plain(), with_ego(0.0, 14.0, frame), |it| {
            assert_near(found(it, Reason::Collision).distance, 37.0 - 6.0);
        });
    }
}

#[test]
fn a_short_plan_sees_a_wall_past_its_end() {
    let left = line(&[(-9.0, 3.0), (18.0, 3.0), (21.0, 0.0)]);
    let right = line(&[(-9.0, -3.0), (18.0, -3.0), (21.0, -3.0)]);
    let map = Map { tracks: vec![Track { left, right, closed: Some(false) }], ..Default::default() };
    // The front left corner meets the bound at (20, 1), and the stop is 0.5 m before that.
    in_each_view(&plain(), Some(&map), &[straight(5.0, 10.0, vec![])], |it| {
        assert_near(found(&it[0], Reason::TrackBound).distance, 20.0 - 4.0 - 0.5);
    });
}

#[test]
fn noise_in_the_last_point_does_not_swing_the_rest_of_the_way() {
    for last in [(12.02, 0.03), (12.0, -0.04), (11.98, 0.02)] {
        let plan = trajectory(&[(0.0, 0.0), (4.0, 0.0), (8.0, 0.0), (12.0, 0.0), last], 12.0);
        each_decision(&plain(), with_ego(0.0, 12.0, frame_on(0.0, plan, vec![person(22.25, 0.0, 1.6, 0.0)])), |it| {
            assert!((found(it, Reason::Collision).distance - 16.0).abs() < 0.2);
        });
    }
}

#[test]
fn a_short_plan_goes_on_round_its_bend() {
    for radius in [25.0, 60.0] {
        let at = |along: f64| (radius * (along / radius).sin(), radius * (1.0 - (along / radius).cos()));
        let plan = trajectory(&(0..=8).map(|step| at(f64::from(step))).collect::<Vec<_>>(), 12.0);
        let (x, y) = at(24.0);
        each_decision(&plain(), frame_on(0.0, plan, vec![car(x, y, 24.0 / radius, 0.0)]), |it| {
            // The inner corners meet a little sooner than on a straight.
            assert!((15.5..16.1).contains(&found(it, Reason::Collision).distance));
        });
    }
}

#[test]
fn a_turn_on_the_spot_sweeps_the_corners() {
    let no_distances = json!({"longitudinal_distance_min_threshold": 0, "lateral_distance_max_threshold": 0});
    let timed = vec![0.0, 1.0, 2.0, 3.0];
    for (times, profile) in [(vec![], json!({})), (timed.clone(), json!({})), (timed, no_distances)] {
        let vehicle = json!({"front": 0.6, "rear": 0.6, "width": 0.5});
        let config = plain_config(json!({"vehicle": vehicle, "rss": {"profiles": {"default": profile}}}));
        let yaw = vec![0.0, 0.5, 1.0, 1.5];
        let plan = Trajectory { yaw, time_from_start: times, ..trajectory(&[(0.0, 0.0); 4], 0.0) };
        // The corners are 0.65 m from the centre, and the post's nearest corner 0.51 m or 0.79 m.
        for (y, action) in [(0.5, Action::Stop), (0.8, Action::Proceed)] {
            let post = Object { length: 0.1, width: 0.1, ..person(0.3, y, FRAC_PI_2, 0.0) };
            each_decision(&config, frame_on(0.0, plan.clone(), vec![post]), |it| {
                assert_eq!(finding(it, Reason::Collision).map_or(Action::Proceed, |it| it.action()), action);
            });
        }
    }
}

#[test]
fn a_small_step_back_does_not_spin_the_body() {
    for back in [0.05, 0.1] {
        let plan = trajectory(&[0.0, 5.0, 10.0, 10.0 - back, 15.0, 80.0].map(|x| (x, 0.0)), 10.0);
        let frame = with_ego(0.0, 10.0, frame_on(0.0, plan, vec![car(10.0, 3.05, 0.0, 0.0)]));
        each_decision(&plain(), frame, |it| assert_eq!(finding(it, Reason::Collision), None));
    }
}

#[test]
fn jitter_in_dense_points_does_not_swing_the_body() {
    for (seed, spacing, jitter) in [(1, 0.1, 0.017), (2, 0.05, 0.01), (3, 0.25, 0.03)] {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut noise = || jitter * (2.0 * rng.f64() - 1.0);
        let steps = 0..(40.0 / spacing) as u32;
        let points: Vec<_> = steps.map(|step| (f64::from(step) * spacing + noise(), noise())).collect();
        let parked = [15.0, 23.0, 31.0].map(|x| Object { id: x.to_string(), ..car(x, 2.7, 0.0, 0.0) });
        each_decision(&plain(), frame_on(0.0, trajectory(&points, 8.0), parked.into()), |it| {
            assert_eq!(finding(it, Reason::Collision), None);
        });
    }
}

#[test]
fn nor_do_map_coordinates_that_went_through_single_precision() {
    for yaw in [0.3_f64, 1.2, -2.5] {
        let at = |ahead: f64, left: f64| {
            (691_000.0 + ahead * yaw.cos() - left * yaw.sin(), 5_334_000.0 + ahead * yaw.sin() + left * yaw.cos())
        };
        let rounded = |(x, y): (f64, f64)| (f64::from(x as f32), f64::from(y as f32));
        let points: Vec<_> = (0..125).map(|step| rounded(at(0.4 * f64::from(step), 0.0))).collect();
        let parked = [15.0, 23.0, 31.0].map(|ahead| {
            let (x, y) = at(ahead, 3.15);
            Object { id: ahead.to_string(), ..car(x, y, yaw, 0.0) }
        });
        each_decision(&plain(), frame_on(0.0, trajectory(&points, 8.0), parked.into()), |it| {
            assert_eq!(finding(it, Reason::Collision), None);
        });
    }
}

#[test]
fn an_ego_within_the_margin_of_a_bound_may_drive_away_but_no_nearer() {
    let (left, right) = (line(&[(-20.0, 6.0), (100.0, 6.0)]), line(&[(-20.0, -1.25), (100.0, -1.25)]));
    let map = Map { tracks: vec![Track { left, right, closed: None }], ..Default::default() };
    let config = plain_config(json!({"static_collision": {"margin": 0.4}}));
    for (drift, limit) in [(3.0, None), (1.5, None), (-1.0, Some(0.0))] {
        let frame = frame_on(0.0, trajectory(&[(0.0, 0.0), (60.0, drift)], 2.0), vec![]);
        in_each_view(&config, Some(&map), &[frame], |it| assert_eq!(it[0].velocity_limit, limit));
    }
}

#[test]
fn an_ego_that_touches_a_car_may_drive_away_but_not_into_it() {
    for (x, action) in [(-2.9, Action::Proceed), (5.9, Action::Stop)] {
        each_decision(&plain(), straight(30.0, 2.0, vec![car(x, 0.0, 0.0, 0.0)]), |it| {
            assert_eq!(found(it, Reason::Collision).action(), action);
        });
    }
}

#[test]
fn an_ego_inside_its_own_lane_is_not_out_of_lane() {
    let config = plain_config(json!({"rss": {"enabled": false}}));
    // The other lanelet reaches in to y = 0.5, and so under the ego and its leader.
    let lanelets = vec![lane("own", (-20.0, 0.0), (120.0, 0.0)), lane("other", (20.0, 2.5), (50.0, 2.5))];
    let map = Map { lanelets, ..Default::default() };
    let frame = frame_on(0.0, trajectory(&[(12.0, 0.0), (100.0, 0.0)], 4.0), vec![car(22.0, 0.0, 0.0, 4.0)]);
    in_each_view(&config, Some(&map), &[frame], |it| assert!(it[0].safe));
}

#[test]
fn a_footprint_with_offsets_is_still_in_its_own_lane() {
    let piece = |number: i32| {
        let start = 6.0 * f64::from(number);
        lane(&number.to_string(), (start, 0.0), (start + 6.0, 0.0))
    };
    let map = Map { lanelets: (-5..20).map(piece).collect(), ..Default::default() };
    for offsets in [json!({"extra_rear_offset": 8}), json!({"extra_rear_offset": 14, "extra_front_offset": 14})] {
        let config = plain_config(json!({"out_of_lane": {"mode": "threshold", "ego": offsets}}));
        let frame = frame_on(0.0, trajectory(&[(1.2, 0.0), (60.0, 0.0)], 6.0), vec![car(-22.0, 0.0, 0.0, 6.0)]);
        in_each_view(&config, Some(&map), &[frame], |it| assert!(it[0].safe));
    }
}
