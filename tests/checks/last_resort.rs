//! What the response gives up to avoid a contact, and what it never does.

use std::f64::consts::FRAC_PI_2;

use haltline::proto::*;
use serde_json::json;

use crate::{
    response::{named, usual},
    scenes::*,
    views::*,
};

/// With a path on which it keeps its speed and heading for 8 s.
fn with_path(object: Object) -> Object {
    let (ahead, Object { x, y, yaw, .. }) = (8.0 * object.velocity, &object);
    Object { paths: vec![path(8.0, &[(*x, *y), (x + ahead * yaw.cos(), y + ahead * yaw.sin())])], ..object }
}

/// It keeps 10 m/s along the lane from x on, and says so.
fn steady_follower(x: f64) -> Object {
    with_path(named("follower", car(x, 0.0, 0.0, 10.0)))
}

/// So far ahead of the ego's front, at 10 m/s, on a sent path.
fn steady_leader(gap: f64) -> Object {
    named("leader", steady_follower(gap + 6.0))
}

#[test]
fn the_rss_distance_gives_way_to_a_follower_that_will_not_brake() {
    // The follower is 2 m behind. To stop behind the leader takes 10 m/s · (0.1 s + 0.5 s) = 6 m of the 11 m.
    each_decision(&usual(), at_speed(10.0, vec![steady_leader(11.0), steady_follower(-5.0)]), |it| {
        let distance = found(it, Reason::TooCloseAhead);
        assert!(distance.released && distance.message.contains("follower"), "{distance:?}");
        assert!(it.velocity_limit.is_none_or(|limit| limit >= 10.0), "{it:?}");
    });
}

#[test]
fn it_does_not_for_one_that_may_brake_or_is_far_behind() {
    for follower in [Object { paths: vec![], ..steady_follower(-5.0) }, steady_follower(-30.0)] {
        each_decision(&usual(), at_speed(10.0, vec![steady_leader(11.0), follower]), |it| {
            assert!(!found(it, Reason::TooCloseAhead).released && it.velocity_limit() < 10.0, "{it:?}");
        });
    }
}

#[test]
fn a_follower_never_takes_the_room_to_stop_behind_a_leader() {
    each_decision(&usual(), at_speed(10.0, vec![steady_leader(4.0), steady_follower(-5.0)]), |it| {
        assert!(it.velocity_limit() < 10.0, "{it:?}");
    });
}

#[test]
fn a_follower_is_no_reason_to_cut_in_front_of_a_walker() {
    // Going on, the ego's tail is past x = 24.25 after 2.5 s, and the walker is at its side after 2.8 s.
    let walker = person(24.0, -1.25 - 2.8 * 1.4, FRAC_PI_2, 1.4);
    for walker in [walker.clone(), with_path(walker)] {
        each_decision(&usual(), at_speed(10.0, vec![walker, steady_follower(-5.0)]), |it| {
            assert!(found(it, Reason::GiveWay).object_id == "person" && it.velocity_limit() < 10.0, "{it:?}");
        });
    }
}

#[test]
fn nor_to_drive_on_where_one_has_just_vanished() {
    let seen = at_speed(10.0, vec![person(24.25, 0.0, FRAC_PI_2, 0.0), steady_follower(-5.0)]);
    let gone = Frame { time: 0.1, ..at_speed(10.0, vec![steady_follower(-5.0)]) };
    in_each_view(&config(json!({"prediction": {"enabled": false}})), None, &[seen, gone], |it| {
        assert_eq!((found(&it[1], Reason::Collision).released, it[1].action()), (false, Action::Stop));
    });
}

#[test]
fn the_ego_does_not_push_what_it_touches_to_get_out_of_the_way() {
    // The person is 5 cm into the ego's front, and the car gets to its side after 4 s.
    let crossing = car(1.5, -43.0, FRAC_PI_2, 10.0);
    for other in [crossing.clone(), with_path(crossing)] {
        for velocity in [0.0, 0.1] {
            let objects = vec![person(4.2, 0.0, FRAC_PI_2, velocity), other.clone()];
            each_decision(&usual(), with_ego(0.0, 0.0, at_speed(10.0, objects)), |it| {
                assert_eq!(
                    (it.velocity_limit, found(it, Reason::UnavoidableContact).object_id),
                    (Some(0.0), "car".into())
                );
            });
        }
    }
}

#[test]
fn nor_does_it_run_into_one_whom_it_can_stop_for() {
    // The ego can stand 2.7 m before the person. It is then in the way of a car that arrives after 4 s at 30 m/s.
    let fast = car(20.0, -123.0, FRAC_PI_2, 30.0);
    for ahead in [
        person(24.25, 0.0, FRAC_PI_2, 0.0),
        person(24.25, -2.0, FRAC_PI_2, 1.0),
        named("parked", car(26.0, 0.0, 0.0, 0.0)),
    ] {
        each_decision(&usual(), at_speed(10.0, vec![ahead, fast.clone()]), |it| {
            assert!(!found(it, Reason::Collision).released && it.velocity_limit() < 9.0, "{it:?}");
        });
    }
}

/// From 10 m/s, toward a car that is across x = 29 to 31 from 2.2 s to 3.4 s, with a follower at `speed` whose front is at
/// x = −2. Returns the least gap to the follower and the response's findings.
fn between_a_crossing_and_a_follower(speed: f64, is_sent: bool) -> (f64, Vec<Finding>) {
    let mut monitor = monitor_of(&usual(), None);
    let (mut ego, mut least, mut findings) = (Ego { velocity: 10.0, ..Default::default() }, f64::INFINITY, vec![]);
    for time in (0..80).map(|frame| f64::from(frame) / 10.0) {
        let crossing = with_path(car(30.0, -3.0 + 5.0 * (time - 2.2), FRAC_PI_2, 5.0));
        let follower = named("follower", car(-4.0 + speed * time, 0.0, 0.0, speed));
        assert!(crossing.y.abs() > 3.0 || ego.x + 4.0 < 29.0, "it touches the crossing car after {time} s");
        least = least.min(ego.x - 1.0 - (follower.x + 2.0));
        let plan = trajectory(&[(ego.x, 0.0), (ego.x + 100.0, 0.0)], 10.0);
        let objects = vec![crossing, if is_sent { with_path(follower) } else { follower }];
        let decision = step(&mut monitor, &Frame { ego: Some(ego), ..frame_on(time, plan, objects) });
        let wanted = (decision.velocity_limit.unwrap_or(10.0).min(10.0) - ego.velocity) / 0.1;
        ego.acceleration = wanted.clamp((ego.acceleration.min(0.0) - 0.4).max(-4.0), 1.0);
        ego.x += (ego.velocity + ego.acceleration * 0.05) * 0.1;
        ego.velocity += ego.acceleration * 0.1;
        findings.extend(decision.findings.into_iter().filter(|it| it.check() == Check::Response));
    }
    (least, findings)
}

#[test]
fn a_well_timed_speed_passes_between_a_crossing_and_a_follower() {
    for speed in [6.2, 6.5, 6.8] {
        let (gap, _) = between_a_crossing_and_a_follower(speed, true);
        assert!(gap > 0.0, "{gap} m at {speed} m/s");
    }
    assert!(between_a_crossing_and_a_follower(6.8, false).0 < 0.0);
    let (_, findings) = between_a_crossing_and_a_follower(6.2, true);
    let timed = findings.iter().find(|it| it.message.contains("well-timed")).unwrap();
    assert_eq!((timed.reason(), timed.object_id.as_str()), (Reason::GiveWay, "follower"));
}

#[test]
fn a_close_pass_is_not_slowed_for_into_a_contact() {
    // At 14 m/s the ego is past x = 31 after 2.3 s. It cannot stop before the lorry's way, and slowing takes it 3 s or more.
    let with_lorry_after = |time: f64| {
        let lorry = Object { length: 12.0, ..car(30.0, -7.0 - 5.0 * time, FRAC_PI_2, 5.0) };
        at_speed(14.0, vec![person(40.0, 1.35, 0.0, 0.0), named("lorry", lorry)])
    };
    each_decision(&usual(), with_lorry_after(2.7), |it| {
        let pass = found(it, Reason::ClosePass);
        assert!(pass.released && pass.message.contains("lorry"), "{pass:?}");
        // The pass alone would ask for √(3.5² + 4 · 34.75) = 12.3 m/s.
        assert!(
            it.velocity_limit.is_none_or(|limit| limit > 13.0) && finding(it, Reason::UnavoidableContact).is_none()
        );
    });
    each_decision(&usual(), with_lorry_after(7.0), |it| {
        assert!(!found(it, Reason::ClosePass).released && it.velocity_limit() < 13.0, "{it:?}");
    });
}

#[test]
fn a_person_is_passed_without_a_margin_only_to_avoid_a_sure_contact() {
    // The walker is clear of the ego's lane after 2.75 s, and an ego that keeps its speed is there after 2.2 s. One that
    // stops before the walker stands across x = 15, where the car may be after 3 s.
    let scene = |confidence: f64, bystander: Option<Object>| {
        let way = |to: (f64, f64), confidence| PredictedPath {
            confidence: Some(confidence),
            ..path(8.0, &[(15.0, -33.0), to])
        };
        let mut paths = vec![way((15.0, 47.0), confidence)];
        paths.extend((confidence < 1.0).then(|| way((15.0, -20.0), 1.0 - confidence)));
        let moving = [Object { paths, ..car(15.0, -33.0, FRAC_PI_2, 10.0) }, person(22.0, -1.5, FRAC_PI_2, 1.0)];
        at_speed(8.0, moving.into_iter().chain(bystander).collect())
    };
    // Slowing for this one keeps the ego in the car's way, so the choice is made again without that.
    let close_by = named("bystander", person(10.0, 1.35, 0.0, 0.0));
    for (confidence, bystander, is_released) in [(1.0, None, true), (0.5, None, false), (0.5, Some(close_by), false)] {
        each_decision(&usual(), scene(confidence, bystander), |it| {
            let stop = it.findings.iter().find(|it| it.reason() == Reason::Collision && it.object_id == "person");
            assert_eq!(stop.map(|it| it.released), Some(is_released));
        });
    }
}
