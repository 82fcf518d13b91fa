//! The response: what it adds, what it releases, and what it shows.

use std::f64::consts::{FRAC_PI_2, PI};

use haltline::proto::*;
use serde_json::json;

use crate::{scenes::*, views::*};

pub fn usual() -> Config {
    config(json!({}))
}

pub fn named(id: &str, object: Object) -> Object {
    Object { id: id.into(), ..object }
}

/// The ego is across x = 39 to 41 from 3.5 s to 4.2 s. This car's front reaches its side that long after.
fn crossing_after(gap: f64) -> Object {
    car(40.0, -3.0 - 10.0 * (4.2 + gap), FRAC_PI_2, 10.0)
}

/// The ego's lane, and one that crosses it from x = 38 to 42.
fn crossroads() -> Map {
    let lanelets = vec![lane("own", (-20.0, 0.0), (220.0, 0.0)), lane("across", (40.0, -90.0), (40.0, 90.0))];
    Map { lanelets, ..Default::default() }
}

#[test]
fn a_near_miss_gets_a_margin_in_time() {
    each_decision(&plain_config(json!({})), at_speed(10.0, vec![crossing_after(0.3)]), |it| assert!(it.safe));
    each_decision(&usual(), at_speed(10.0, vec![crossing_after(0.3)]), |it| {
        let finding = found(it, Reason::GiveWay);
        assert_eq!((finding.check(), finding.object_id.as_str()), (Check::Response, "car"));
        // It is 1 m from the car's way after 34 m, leaves it 6 m to turn in, and need not stop much sooner.
        assert!(((4.0_f64 * 26.0).sqrt()..=(4.0_f64 * 28.0).sqrt()).contains(&it.velocity_limit()));
    });
    each_decision(&usual(), at_speed(10.0, vec![crossing_after(2.0)]), |it| assert!(it.safe));
}

#[test]
fn a_person_is_passed_slowly_whichever_way_they_face() {
    for (yaw, velocity) in [(-FRAC_PI_2, 0.0), (0.0, 0.0), (0.0, -0.01), (PI, 0.0)] {
        each_decision(&usual(), at_speed(14.0, vec![person(30.0, 1.35, yaw, velocity)]), |it| {
            let pass = found(it, Reason::ClosePass);
            assert_eq!((pass.action(), pass.velocity), (Action::Slowdown, 3.5));
            // The front is abreast after 25.75 m.
            assert!((23.0..=25.75).contains(&pass.distance));
        });
    }
    each_decision(&usual(), at_speed(14.0, vec![person(30.0, 1.95, -FRAC_PI_2, 0.0)]), |it| assert!(it.safe));
}

#[test]
fn an_oncoming_car_exactly_at_the_margin_keeps_it() {
    // Both are 2 m wide, and the margin is 0.3 m.
    for (y, is_close) in [(2.3, false), (2.29, true)] {
        each_decision(&usual(), at_speed(10.0, vec![car(70.0, y, PI, 5.0)]), |it| {
            assert_eq!(finding(it, Reason::ClosePass).is_some(), is_close);
        });
    }
}

#[test]
fn weak_brakes_start_early_behind_a_queue() {
    for comfortable in [1.5, 1.0] {
        let config = config(json!({"vehicle": {"max_deceleration": 2.5, "comfortable_deceleration": comfortable}}));
        each_decision(&config, at_speed(22.0, vec![car(116.0, 0.0, 0.0, 0.5)]), |it| {
            assert_eq!(found(it, Reason::BrakingDistance).object_id, "car");
            // The gap is 110 m, of which 1 m stays.
            assert!((it.velocity_limit() - 0.5 - (2.0_f64 * comfortable * 109.0).sqrt()).abs() < 0.2);
        });
    }
}

/// A leader at 20 m/s that turns off at x = 50, and after two half circles is back on the line at `x`.
fn lapping_to(x: f64) -> Object {
    let (radius, back) = (10.0, 50.0 - x);
    let at = |gone: f64| {
        let [first, second] = [gone - 10.0, gone - 10.0 - PI * radius - back].map(|it| (it / radius).clamp(0.0, PI));
        let westward = (gone - 10.0 - PI * radius).clamp(0.0, back);
        let eastward = gone - westward - radius * (first + second);
        (40.0 + eastward - westward + radius * (first.sin() - second.sin()), radius * (second.cos() - first.cos()))
    };
    let points: Vec<_> = (0..=80).map(|step| at(2.0 * f64::from(step))).collect();
    Object { paths: vec![path(0.1, &points)], ..car(40.0, 0.0, 0.0, 20.0) }
}

#[test]
fn a_leader_that_comes_round_behind_the_ego_is_no_leader_there() {
    // It is back after 6.6 s or 5.1 s, and after 8 s is still over 30 m behind an ego at 15 m/s.
    for x in [-10.0, 20.0] {
        each_decision(&usual(), at_speed(15.0, vec![lapping_to(x)]), |it| {
            assert!(it.velocity_limit.is_none_or(|limit| limit > 15.0), "{:#?}", it.findings);
            assert_eq!(finding(it, Reason::UnavoidableContact), None);
        });
    }
    // It still bars the line where it comes in, before x = 20. At 4 m/s the ego is there too, also with no RSS to say so.
    each_decision(&config(json!({"rss": {"enabled": false}})), at_speed(4.0, vec![lapping_to(20.0)]), |it| {
        assert!(found(it, Reason::GiveWay).distance < 20.0 - 4.0);
    });
}

#[test]
fn brakes_that_build_up_slowly_aim_short_of_the_stop() {
    // From 10 m/s, a ramp of 3 s covers 25.5 m and leaves 5.5 m/s, which take 5 m more. The stop is 31 m off.
    let config = config(json!({"vehicle": {"max_deceleration": 3, "comfortable_deceleration": 3, "max_jerk": 1}}));
    each_decision(&config, at_speed(10.0, vec![car(38.0, 0.0, FRAC_PI_2, 0.0)]), |it| {
        assert_near(found(it, Reason::Collision).distance, 31.0);
        assert_eq!(found(it, Reason::BrakingDistance).action(), Action::Stop);
        assert!(it.velocity_limit() < 11.0, "√(2 · 3 · 31) = 13.6 m/s would not brake for over a second");
    });
}

#[test]
fn a_contact_that_nothing_avoids_is_told_and_braked_for() {
    each_decision(&usual(), at_speed(10.0, vec![car(15.0, 0.0, FRAC_PI_2, 0.0)]), |it| {
        let contact = found(it, Reason::UnavoidableContact);
        assert!(contact.cannot_stop_in_time);
        // The gap is 10 m. The ramp covers 9.33 m in 1 s.
        assert!((contact.conflict_time() - 1.08).abs() < 0.2);
        assert_eq!(it.action(), Action::Stop);
    });
}

#[test]
fn the_ego_does_not_wait_for_one_walker_in_the_line_of_another() {
    let config = config(json!({"vehicle": {"front": 0.3, "rear": 0.3, "width": 0.6}}));
    let walkers = vec![named("near", person(1.9, -2.43, FRAC_PI_2, 0.7)), person(4.1, 4.42, -FRAC_PI_2, 0.86)];
    // The near one's line begins 1.35 m before the ego's front.
    each_decision(&config, at_speed(1.0, walkers), |it| assert!(it.velocity_limit.unwrap() < (4.0_f64 * 1.35).sqrt()));
}

#[test]
fn the_ego_waits_before_a_junction_that_it_could_not_leave() {
    // RSS alone would stop it at x = 41, in the middle.
    let frames = [at_speed(10.0, vec![car(49.0, 0.0, 0.0, 0.0)])];
    in_each_view(&usual(), Some(&crossroads()), &frames, |it| {
        assert_near(found(&it[0], Reason::Collision).distance, 41.0);
        let stop = found(&it[0], Reason::KeepClear);
        assert_eq!(stop.action(), Action::Stop);
        assert!((31.0..=34.0).contains(&stop.distance), "its front must stay before x = 38");
    });
    let unheeding = config(json!({"response": {"keep_junctions_clear": false}}));
    in_each_view(&unheeding, Some(&crossroads()), &frames, |it| assert_eq!(finding(&it[0], Reason::KeepClear), None));
    let room_beyond = [at_speed(10.0, vec![car(55.0, 0.0, 0.0, 0.0)])];
    in_each_view(&usual(), Some(&crossroads()), &room_beyond, |it| {
        assert_eq!(finding(&it[0], Reason::KeepClear), None)
    });
}

#[test]
fn without_lanes_the_ego_leaves_a_crossing_car_room_to_turn_into_its_road() {
    let waits_within = |config: Config, car: Object, places: std::ops::Range<f64>| {
        each_decision(&config, at_speed(10.0, vec![car]), |it| {
            let stops = it.findings.iter().filter(|it| it.action() == Action::Stop);
            let nearest = stops.map(|it| it.distance).fold(f64::INFINITY, f64::min);
            assert!(places.contains(&nearest), "{nearest}");
        });
    };
    // The ego is 1 m from the car's way after 34 m. One and a half of the car's lengths are 6 m.
    waits_within(usual(), crossing_after(0.3), 25.0..28.0);
    waits_within(config(json!({"response": {"keep_junctions_clear": false}})), crossing_after(0.3), 30.0..34.0);
    let told = Object { paths: vec![path(9.0, &[(40.0, -48.0), (40.0, 42.0)])], ..crossing_after(0.3) };
    waits_within(usual(), told, 30.0..34.0);
}

#[test]
fn a_stop_for_an_oncoming_car_ends_once_that_is_passed() {
    let config = config(json!({"vehicle": {"front": 2.4, "rear": 2.4, "width": 1.9}}));
    for speed in [11.0, 11.5] {
        let frame = |time: f64| {
            let plan = trajectory(&[(speed * time, 0.0), (speed * time + 80.0, 0.0)], speed);
            frame_on(time, plan, vec![car(21.0 - 3.0 * time, 2.9 - 0.15 * time, 3.19, 3.0)])
        };
        let frames: Vec<Frame> = (0..=16).map(|step| frame(0.1 * f64::from(step))).collect();
        in_each_view(&config, None, &frames, |it| assert_eq!(it[16].action(), Action::Proceed));
    }
}

#[test]
fn a_released_stop_is_not_handed_on_to_the_next_oncoming_car() {
    // Each passes 0.4 m beside the ego, which is within the check's strip and outside the response's margin.
    let frame = |time: f64| {
        let plan = trajectory(&[(10.0 * time, 0.0), (200.0, 0.0)], 10.0);
        let oncoming = |id, x: f64| named(id, car(x - 5.0 * time, 2.4, PI, 5.0));
        with_ego(10.0 * time, 10.0, frame_on(time, plan, vec![oncoming("near", 35.0), oncoming("far", 150.0)]))
    };
    let frames: Vec<Frame> = (0..40).map(|step| frame(0.1 * f64::from(step))).collect();
    in_each_view(&usual(), None, &frames, |it| {
        let [first, last] = [&it[10], &it[39]].map(|decision| found(decision, Reason::ImmediatePath));
        assert!(first.released && first.object_id == "near");
        // After 3.9 s the far one's strip begins at x = 103.5, which is 60.5 m before the ego's front.
        assert!(last.object_id == "far" && last.distance > 50.0, "{last:#?}");
    });
}

/// A car that crosses at x = 19 to 21 and reaches the ego's side after 4 s. By then an ego that goes on has been gone
/// for 1.8 s, and one that brakes stands at 17.3 m, with its front at 21.3 m.
fn late_crosser() -> Object {
    named("late", car(20.0, -43.0, FRAC_PI_2, 10.0))
}

#[test]
fn a_held_stop_that_would_end_in_someones_way_is_released() {
    let seen = at_speed(10.0, vec![person(24.25, 0.0, FRAC_PI_2, 0.0)]);
    let gone = Frame { time: 0.1, ..at_speed(10.0, vec![late_crosser()]) };
    let frames = [seen, gone];
    in_each_view(&plain_config(json!({})), None, &frames, |it| assert_eq!(it[1].action(), Action::Stop));
    in_each_view(&config(json!({"prediction": {"enabled": false}})), None, &frames, |it| {
        let stop = found(&it[1], Reason::Collision);
        assert_near(stop.distance, 18.0);
        assert_eq!((stop.released, stop.action(), it[1].velocity_limit), (true, Action::Proceed, None));
        assert!(stop.message.contains("Released: obeying it would leave the ego in the way of"), "{}", stop.message);
        assert!(stop.message.contains("late"));
    });
}

#[test]
fn a_held_stop_ends_early_only_for_an_object_that_is_seen_to_be_clear() {
    let seen = at_speed(10.0, vec![person(24.25, 0.0, FRAC_PI_2, 0.0)]);
    let then = |objects| [seen.clone(), Frame { time: 0.1, ..at_speed(10.0, objects) }];
    in_each_view(&usual(), None, &then(vec![]), |it| assert_eq!(it[1].action(), Action::Stop));
    in_each_view(&usual(), None, &then(vec![person(24.25, 30.0, FRAC_PI_2, 0.0)]), |it| {
        assert_eq!((found(&it[1], Reason::Collision).released, it[1].action()), (true, Action::Proceed));
    });
}

#[test]
fn the_ego_waits_where_the_junction_begins() {
    let mut map = crossroads();
    map.lanelets.splice(..1, [lane("before", (-20.0, 0.0), (31.0, 0.0)), lane("within", (31.0, 0.0), (220.0, 0.0))]);
    let beyond = car(47.0, 0.0, 0.0, 0.0);
    in_each_view(&usual(), Some(&map), &[at_speed(8.0, vec![beyond])], |it| {
        // Its front is 4 m ahead of its point, and the stop is aimed a little short.
        let stop = found(&it[0], Reason::KeepClear).distance;
        assert!((25.0..=27.0).contains(&stop), "{stop}");
    });
}

#[test]
fn the_ego_does_not_wait_ahead_of_a_car_that_will_join_its_lane() {
    // It stands beside the lane for 6 s, is in the lane from x = 48 on, and gets to x = 64 after 12 s.
    let places = (0..=16).map(|second| {
        let gone = 4.0 * f64::from((second - 6).max(0));
        (40.0 + gone, (4.0 - gone / 2.0).max(0.0))
    });
    let joining = Object { paths: vec![path(1.0, &places.collect::<Vec<_>>())], ..car(40.0, 4.0, 0.0, 0.0) };
    let frames = [at_speed(10.0, vec![joining, named("stalled", car(75.0, 0.0, 0.0, 0.0))])];
    in_each_view(&usual(), None, &frames, |it| assert!(found(&it[0], Reason::GiveWay).distance < 44.0));
}

#[test]
fn nor_ahead_of_one_whose_path_ends_while_it_is_joining() {
    // Straight on it would be across the lane by x = 60. Along the lane, 8 s more take it past the stalled car.
    let places: Vec<_> = [(40.0, 4.0); 8].into_iter().chain([(48.0, 1.0)]).collect();
    let joining = Object { paths: vec![path(1.0, &places)], ..car(40.0, 4.0, 0.0, 0.0) };
    let frames = [at_speed(10.0, vec![joining, named("stalled", car(80.0, 0.0, 0.0, 0.0))])];
    in_each_view(&usual(), None, &frames, |it| assert!(found(&it[0], Reason::GiveWay).distance < 44.0));
}

#[test]
fn nor_if_that_path_ends_long_before_the_horizon() {
    // It ends after 5 s. Straight on the car would have left the lane by x = 46. Along it, it gets to x = 84.
    let places: Vec<_> = [(30.0, 5.0); 5].into_iter().chain([(36.0, 2.0)]).collect();
    let joining = Object { paths: vec![path(1.0, &places)], ..car(30.0, 5.0, 0.0, 0.0) };
    let frames = [at_speed(10.0, vec![joining, named("stalled", car(80.0, 0.0, 0.0, 0.0))])];
    in_each_view(&usual(), None, &frames, |it| assert!(found(&it[0], Reason::GiveWay).distance < 34.0));
}

/// A car with a sent path, whose front reaches the ego's side at the time `arrival`.
fn crossing(x: f64, speed: f64, arrival: f64) -> Object {
    let y = -3.0 - speed * arrival;
    let paths = vec![path(8.0, &[(x, y), (x, y + 8.0 * speed)])];
    Object { id: format!("at {x}"), paths, ..car(x, y, FRAC_PI_2, speed) }
}

#[test]
fn an_ego_within_the_margin_of_a_sent_path_stays_off_its_ground() {
    // The crossing car's side will be 0.6 m before the ego's front. Behind the standing one the ego would be in its way.
    let objects = vec![crossing(5.6, 10.0, 11.0), car(12.0, 0.0, 0.0, 0.0)];
    each_decision(&usual(), at_speed(1.0, objects), |it| assert!(found(it, Reason::KeepClear).distance < 0.6));
}

#[test]
fn the_ego_does_not_enter_a_row_of_crossings_whose_exit_will_be_barred() {
    // They are 4 m apart, which is too little to wait in. The ego is past the last after 9.4 s, and they come after 11 s.
    let row = || [15.0, 21.0, 27.0, 33.0, 39.0, 45.0].map(|x| crossing(x, 10.0, 11.0)).to_vec();
    each_decision(&usual(), at_speed(5.0, row()), |it| assert!(it.safe, "{:?}", it.findings));
    // This one bars the lane from 9.5 s to 15.5 s, and the ego's front gets to it after 9.6 s.
    let barred = [row(), vec![crossing(53.0, 1.0, 9.5)]].concat();
    each_decision(&usual(), at_speed(5.0, barred), |it| assert!(found(it, Reason::GiveWay).distance < 10.0));
}

#[test]
fn a_close_call_is_not_braked_into_a_contact() {
    // At 20 m/s the ego is past x = 51 after 2.6 s. It cannot stop before the lorry's way.
    let with_lorry_after =
        |time: f64| at_speed(20.0, vec![Object { length: 12.0, ..car(50.0, -7.0 - 5.0 * time, FRAC_PI_2, 5.0) }]);
    for time in [2.63, 2.66, 2.69, 2.75] {
        each_decision(&usual(), with_lorry_after(time), |it| {
            assert!(it.velocity_limit.is_none() && finding(it, Reason::UnavoidableContact).is_none(), "{it:?}");
        });
    }
    each_decision(&usual(), with_lorry_after(2.55), |it| {
        assert!(found(it, Reason::UnavoidableContact).cannot_stop_in_time)
    });
}

/// It stands beside the lane at x = 60 for 7 s, and is then on its way in: at 6 m/s along the lane and 1 m/s across.
fn joining_late() -> Object {
    let places: Vec<_> = [(60.0, 5.0); 8].into_iter().chain([(66.0, 4.0)]).collect();
    Object { paths: vec![path(1.0, &places)], ..car(60.0, 5.0, 0.0, 0.0) }
}

#[test]
fn the_ego_does_not_pass_a_joining_car_that_would_catch_it_waiting_after_the_horizon() {
    // The walker is at the lane after 9.2 s, and the ego, at x = 80 after 8 s, may have to wait for it. The car is
    // within the margin from x = 76.2 on, and its tail is then 7 m from the ego's reference point with a margin of 1 m.
    let walker = person(88.0, -10.5, FRAC_PI_2, 1.0);
    each_decision(&usual(), at_speed(10.0, vec![joining_late(), walker]), |it| {
        let finding = found(it, Reason::GiveWay);
        assert!(finding.object_id == "car" && finding.message.contains("joins the ego's way"), "{finding:?}");
        assert!((60.0..=69.2).contains(&finding.distance), "{finding:?}");
    });
}

#[test]
fn an_ego_that_is_too_late_for_the_margin_still_waits_before_the_joining_car() {
    // The margins begin after 6.2 m, and the car's ground after 9 m. The ego needs about 8 m to stop.
    let places: Vec<_> = [(-3.0, 5.0); 8].into_iter().chain([(3.0, 4.0)]).collect();
    let joining = Object { paths: vec![path(1.0, &places)], ..car(-3.0, 5.0, 0.0, 0.0) };
    each_decision(&usual(), at_speed(6.0, vec![joining, named("stalled", car(42.0, 0.0, 0.0, 0.0))]), |it| {
        assert!(found(it, Reason::GiveWay).object_id == "car" && it.velocity_limit() < 6.0, "{it:?}");
    });
}

#[test]
fn it_does_pass_one_that_nothing_lets_catch_up() {
    each_decision(&usual(), at_speed(10.0, vec![joining_late()]), |it| assert!(it.safe, "{:?}", it.findings));
}

#[test]
fn the_rss_distance_is_given_up_only_to_avoid_a_contact() {
    // At 20 m/s the ego is past x = 51 after 2.6 s. It cannot stop before the lorry's way, and braking takes it there later.
    let with_lorry_after = |time: f64| {
        let lorry = Object { length: 12.0, ..car(50.0, -7.0 - 5.0 * time, FRAC_PI_2, 5.0) };
        at_speed(20.0, vec![named("leader", car(16.0, 0.0, 0.0, 20.0)), named("lorry", lorry)])
    };
    each_decision(&usual(), with_lorry_after(2.85), |it| {
        assert!(found(it, Reason::TooCloseAhead).released && finding(it, Reason::UnavoidableContact).is_none());
        assert!(it.velocity_limit.is_none_or(|limit| limit >= 20.0));
    });
    each_decision(&usual(), with_lorry_after(6.0), |it| {
        assert!(!found(it, Reason::TooCloseAhead).released && it.velocity_limit() < 19.0);
    });
}

#[test]
fn a_plan_may_close_up_to_a_car_that_waits_in_a_queue() {
    // The plan ends with the ego's front at x = 7, and the car's tail stays at x = 7.8 for 5 s.
    let places = [(9.8, 0.0), (9.8, 0.0), (9.8, 0.0), (12.0, 0.0)];
    let waiting = Object { paths: vec![path(2.5, &places)], ..car(9.8, 0.0, 0.0, 0.0) };
    let plan = Trajectory { velocity: vec![1.5, 1.5, 0.0], ..trajectory(&[(0.0, 0.0), (1.5, 0.0), (3.0, 0.0)], 0.0) };
    in_each_view(&usual(), None, &[frame_on(0.0, plan, vec![waiting])], |it| assert_ne!(it[0].action(), Action::Stop));
}

#[test]
fn a_stop_before_a_wall_is_never_released() {
    let (left, right) = (line(&[(-9.0, 3.0), (20.5, 3.0), (23.5, 0.0)]), line(&[(-9.0, -3.0), (23.5, -3.0)]));
    let map = Map { tracks: vec![Track { left, right, closed: Some(false) }], ..Default::default() };
    in_each_view(&usual(), Some(&map), &[at_speed(10.0, vec![late_crosser()])], |it| {
        let stop = found(&it[0], Reason::TrackBound);
        assert_eq!((stop.released, stop.action()), (false, Action::Stop));
        assert!(it[0].velocity_limit.unwrap() <= (4.0_f64 * 18.01).sqrt());
    });
}

#[test]
fn a_stop_for_stale_objects_is_never_released() {
    let frames = [at_speed(10.0, vec![late_crosser()]), Frame { time: 0.6, objects: None, ..at_speed(10.0, vec![]) }];
    in_each_view(&usual(), None, &frames, |it| {
        let stop = found(&it[1], Reason::StaleObjects);
        assert_eq!((stop.released, stop.action(), it[1].velocity_limit), (false, Action::Stop, Some(0.0)));
    });
}

#[test]
fn the_diagram_shows_who_bars_the_way_and_what_each_command_does() {
    let decide = |items| monitor_of(&usual(), None).step(&at_speed(10.0, items), EVERYTHING).unwrap().evidence.unwrap();
    assert_eq!(decide(vec![]).diagram, None);
    let diagram = decide(vec![crossing_after(-0.5)]).diagram.unwrap();
    let span = |with_margins: bool, from: fn(&Occupancy) -> &Vec<f64>, to: fn(&Occupancy) -> &Vec<f64>| {
        let boxes = diagram.occupancies.iter().find(|it| it.with_margins == with_margins).unwrap();
        assert_eq!(boxes.object_id, "car");
        from(boxes).iter().copied().fold(f64::INFINITY, f64::min)..to(boxes).iter().copied().fold(0.0, f64::max)
    };
    // The car is across the ego's way from 3.7 s to 4.3 s, where the ego's point is from 35 m to 42 m.
    let times = span(false, |it| &it.from_time, |it| &it.to_time);
    assert!((3.4..=3.71).contains(&times.start) && (4.29..=4.6).contains(&times.end), "{times:?}");
    let distances = span(false, |it| &it.from_distance, |it| &it.to_distance);
    assert_near(distances.start, 35.0);
    assert_near(distances.end, 42.0);
    let with_margins = span(true, |it| &it.from_time, |it| &it.to_time);
    // At 10 m/s a doubt of 1 m/s is 0.09 s for each second: from 3.7 − 0.34 s to 4.3 + 0.39 s, to within a step.
    assert!(with_margins.start < 3.46 && with_margins.end > 4.59, "{with_margins:?}");
    let after_six_seconds = |kind: RolloutKind| {
        let rollout = diagram.rollouts.iter().find(|it| it.kind() == kind).unwrap();
        rollout.distance[(6.0 / rollout.time_step).round() as usize]
    };
    assert_near(after_six_seconds(RolloutKind::Go), 60.0);
    assert!(after_six_seconds(RolloutKind::Checks) < 34.0 && after_six_seconds(RolloutKind::Chosen) < 34.0);
}

#[test]
fn failover_in_every_frame_changes_no_decision() {
    let (config, map) = (usual(), crossroads());
    let extras = Extras { snapshot: true, ..PLAIN };
    let mut steady = monitor_of(&config, Some(&map));
    let (mut x, mut speed, mut snapshot) = (0.0, 10.0_f64, Vec::new());
    let mut reasons = Vec::new();
    for number in 0..40 {
        let time = 0.1 * f64::from(number);
        let braking = named("braking", car(45.0 + 4.0 * time - 0.5 * time * time, 0.0, 0.0, 4.0 - time));
        let crossing = Object { y: crossing_after(0.3).y + 10.0 * time, ..crossing_after(0.3) };
        let items = if number % 7 == 6 { vec![crossing] } else { vec![braking, crossing] };
        let frame = with_ego(x, speed, Frame { time, ..at_speed(10.0, items) });
        let mut fresh = monitor_of(&config, Some(&map));
        if number > 0 {
            fresh.resume(&Resume { snapshot, ..Default::default() }).unwrap();
        }
        let decision = steady.step(&frame, extras).unwrap();
        assert_eq!(fresh.step(&frame, extras).unwrap(), decision, "frame {number}");
        reasons.extend(decision.findings.iter().map(|finding| (finding.check(), finding.held)));
        speed = decision.velocity_limit.unwrap_or(speed).clamp(speed - 0.4, speed);
        x += 0.1 * speed;
        snapshot = decision.snapshot;
    }
    assert!(reasons.contains(&(Check::Response, false)) && reasons.contains(&(Check::Rss, true)));
}
