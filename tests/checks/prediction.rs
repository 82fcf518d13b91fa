//! Where a box without paths is expected to go, as the evidence draws it. The horizon is 8 s.

use std::f64::consts::{FRAC_PI_2, PI};

use haltline::proto::*;
use serde_json::json;

use crate::{scenes::*, views::*};

type Point = (f64, f64);

struct Forecast {
    /// Where each expected path ends.
    ends: Vec<Point>,
    words: String,
}

/// After frames 0.1 s apart that end at time 0, with the ego at the origin by then.
fn forecast(map: Option<&Map>, red: &[&str], frames: u32, mut objects_at: impl FnMut(f64) -> Vec<Object>) -> Forecast {
    let mut monitor = monitor_of(&config(json!({"static_collision": {"enabled": false}})), map);
    let signals = Signals { red: red.iter().map(ToString::to_string).collect() };
    let evidence = (0..frames).rev().map(|before| {
        let time = -0.1 * f64::from(before);
        let plan = trajectory(&[(10.0 * time, 0.0), (100.0, 0.0)], 10.0);
        let frame = with_ego(10.0 * time, 10.0, frame_on(10.0 + time, plan, objects_at(time)));
        monitor.step(&Frame { signals: Some(signals.clone()), ..frame }, EVERYTHING).unwrap().evidence.unwrap()
    });
    let Evidence { shapes, verdicts, .. } = evidence.reduce(|_, later| later).unwrap();
    let paths = shapes.iter().filter(|it| it.kind() == ShapeKind::PredictedPath).filter_map(|it| it.points.as_ref());
    let words = verdicts.into_iter().filter(|it| it.check() == Check::Prediction).map(|it| it.explanation);
    Forecast { ends: paths.map(|it| (it.x[it.x.len() - 1], it.y[it.y.len() - 1])).collect(), words: words.collect() }
}

impl Forecast {
    #[track_caller]
    fn ends_at(&self, expected: &[Point], tolerance: f64) {
        let is_near = |a: &Point, b: &Point| (a.0 - b.0).hypot(a.1 - b.1) < tolerance;
        let all_in = |some: &[Point], others: &[Point]| some.iter().all(|a| others.iter().any(|b| is_near(a, b)));
        let Self { ends, words } = self;
        assert!(all_in(ends, expected) && all_in(expected, ends), "{ends:.2?} is not {expected:.2?}: {words}");
    }

    #[track_caller]
    fn says(&self, text: &str) {
        assert!(self.words.contains(text), "{}", self.words);
    }
}

/// Along a circle from a pose. A negative radius turns right.
fn round((x, y): Point, yaw: f64, radius: f64, along: f64) -> Point {
    let end = yaw + along / radius;
    (x + radius * (end.sin() - yaw.sin()), y - radius * (end.cos() - yaw.cos()))
}

/// A lanelet of half a circle, 4 m wide.
fn bend(id: &str, start: Point, yaw: f64, radius: f64) -> Lanelet {
    let bound = |left: f64| {
        let (from, radius) = ((start.0 - left * yaw.sin(), start.1 + left * yaw.cos()), radius - left);
        let at = |step: u32| round(from, yaw, radius, radius.abs() * PI * f64::from(step) / 60.0);
        line(&(0..=60).map(at).collect::<Vec<_>>())
    };
    Lanelet { id: id.into(), left: bound(2.0), right: bound(-2.0), ..Default::default() }
}

fn map_of(lanelets: Vec<Lanelet>) -> Map {
    Map { lanelets, ..Default::default() }
}

/// A road along x = 40 that forks at y = -10, 28 m before the front of `northbound`, and the ego's lane across it.
fn fork() -> Map {
    map_of(vec![
        lane("own", (-30.0, 0.0), (120.0, 0.0)),
        lane("in", (40.0, -90.0), (40.0, -10.0)),
        lane("on", (40.0, -10.0), (40.0, 90.0)),
        bend("left", (40.0, -10.0), FRAC_PI_2, 30.0),
    ])
}

fn northbound(time: f64) -> Vec<Object> {
    vec![car(40.0, -40.0 + 8.0 * time, FRAC_PI_2, 8.0)]
}

/// Where 64 m take `northbound`, on each branch.
const STRAIGHT_ON: Point = (40.0, 24.0);
fn turned_left() -> Point {
    round((40.0, -10.0), FRAC_PI_2, 30.0, 34.0)
}
const AT_THE_FORK: Point = (40.0, -12.0);

#[test]
fn two_changes_that_agree_by_chance_are_no_acceleration() {
    // Speeds of 7.8, 8.0 and 8.2 m/s are within a tracker's noise, and would mean 2 m/s².
    let frames = |time: f64| vec![car(40.0, -40.0 + 8.0 * time, FRAC_PI_2, 8.2 + 2.0 * time)];
    assert!(!forecast(None, &[], 3, frames).words.contains("m/s²"));
    forecast(None, &[], 10, frames).says("m/s²");
}

#[test]
fn a_car_follows_its_lane_round_a_bend() {
    for radius in [40.0, -25.0] {
        let map = map_of(vec![bend("bend", (30.0, -10.0), FRAC_PI_2, radius)]);
        let (x, y) = round((30.0, -10.0), FRAC_PI_2, radius, 5.0);
        let forecast = forecast(Some(&map), &[], 1, |_| vec![car(x, y, FRAC_PI_2 + 5.0 / radius, 6.0)]);
        forecast.ends_at(&[round((30.0, -10.0), FRAC_PI_2, radius, 5.0 + 48.0)], 0.3);
        forecast.says("follows its lane");
    }
}

#[test]
fn an_oncoming_car_in_a_bend_stops_nobody() {
    let map = map_of(vec![bend("own", (0.0, 0.0), 0.0, 40.0), bend("oncoming", (0.0, 76.0), 0.0, -36.0)]);
    let points: Vec<Point> = (5..100).map(|along| round((0.0, 0.0), 0.0, 40.0, f64::from(along))).collect();
    let frame = |time: f64| {
        let along = 68.0 + 8.0 * time;
        let (x, y) = round((0.0, 76.0), 0.0, -36.0, along);
        frame_on(time, trajectory(&points, 8.0), vec![car(x, y, -along / 36.0, 8.0)])
    };
    let frames: Vec<Frame> = (0..25).map(|step| frame(0.1 * f64::from(step))).collect();
    let stops = |decisions: &[Decision]| decisions.iter().any(|it| it.action() == Action::Stop);
    in_each_view(&plain_config(json!({})), Some(&map), &frames, |it| assert!(stops(it)));
    in_each_view(&config(json!({})), Some(&map), &frames, |it| assert!(!stops(it)));
}

#[test]
fn a_car_may_take_each_branch_until_its_pose_rules_one_out() {
    forecast(Some(&fork()), &[], 1, northbound).ends_at(&[STRAIGHT_ON, turned_left()], 0.3);
    let (x, y) = round((40.0, -10.0), FRAC_PI_2, 30.0, 12.0);
    let turning = forecast(Some(&fork()), &[], 1, |_| vec![car(x, y, FRAC_PI_2 + 0.4, 8.0)]);
    turning.ends_at(&[round((40.0, -10.0), FRAC_PI_2, 30.0, 12.0 + 64.0)], 0.3);
}

#[test]
fn a_car_that_may_yet_take_the_other_branch_would_keep_to_its_lane() {
    // It is 0.6 m beside the straight lane, and heads 11° away from it.
    let (x, y) = round((40.0, -10.0), FRAC_PI_2, 30.0, 6.0);
    let turning = forecast(Some(&fork()), &[], 1, |_| vec![car(x, y, FRAC_PI_2 + 0.2, 8.0)]);
    turning.ends_at(&[(40.0, y + 64.0), round((40.0, -10.0), FRAC_PI_2, 30.0, 6.0 + 64.0)], 0.3);
}

#[test]
fn a_narrow_lane_beside_a_wide_one_is_no_branch_of_it() {
    let edge = |y: f64| line(&[(-30.0, y), (200.0, y)]);
    let cycle_lane = Lanelet { id: "cycles".into(), left: edge(-2.0), right: edge(-3.5), ..Default::default() };
    let map = map_of(vec![lane("own", (-30.0, 0.0), (200.0, 0.0)), cycle_lane]);
    // One who rides on the line between them does not swerve to the middle of either. In 16 of the 72 m that it takes
    // to ease onto a straight lane, it gets 0.45 m nearer at most.
    let cyclist = Object { length: 1.8, width: 0.6, ..car(30.0, -2.05, 0.0, 2.0) };
    let riding = forecast(Some(&map), &[], 1, |_| vec![cyclist.clone()]);
    assert_eq!(riding.ends.len(), 2);
    riding.ends_at(&[(46.0, -2.05)], 0.5);
}

fn bus(x: f64, y: f64, yaw: f64) -> Object {
    Object { length: 12.0, width: 2.5, ..car(x, y, yaw, 10.0) }
}

#[test]
fn a_bus_with_its_nose_in_a_bend_is_not_drifting() {
    let mut map = fork();
    map.lanelets[3] = bend("left", (40.0, -10.0), FRAC_PI_2, 10.0);
    // Its centre is 1 m before the fork. Its front is 5 m into the turn, which is 1.2 m to the left.
    let entering = forecast(Some(&map), &[], 1, |_| vec![bus(39.4, -11.0, FRAC_PI_2 + 0.1)]);
    assert!(!entering.words.contains("straight on") && !entering.words.contains("changes"), "{}", entering.words);
    // If it does not turn after all, it is back on the centre line within five lengths.
    assert!(entering.ends.iter().any(|(x, y)| (x - 40.0).hypot(y - 69.0) < 0.2), "{:?}", entering.ends);
}

#[test]
fn a_bus_that_goes_straight_is_not_on_the_lane_that_merges_with_its_own() {
    // The half circle ends at (40, -10), heading north.
    let merging = bend("merging", (10.0, -10.0), -FRAC_PI_2, 15.0);
    let map = map_of(vec![lane("in", (40.0, -90.0), (40.0, -10.0)), merging, lane("on", (40.0, -10.0), (40.0, 90.0))]);
    assert_eq!(forecast(Some(&map), &[], 1, |_| vec![bus(40.0, -15.0, FRAC_PI_2)]).ends.len(), 1);
}

#[test]
fn a_car_that_points_at_the_next_lane_may_change_to_it() {
    for side in [4.0, -4.0] {
        let map = map_of(vec![lane("own", (-30.0, 0.0), (200.0, 0.0)), lane("next", (-30.0, side), (200.0, side))]);
        forecast(Some(&map), &[], 1, |_| vec![car(20.0, side, 0.0, 10.0)]).ends_at(&[(100.0, side)], 0.1);
        let changing = forecast(Some(&map), &[], 1, |_| vec![car(20.0, 0.85 * side, -0.03 * side, 10.0)]);
        // Within 1 m of a centre line, a car is wholly in that lane.
        changing.ends_at(&[(100.0, side), (100.0, 0.0)], 1.0);
        changing.says("changes to the lane");
    }
}

#[test]
fn the_ego_keeps_able_to_stop_for_a_car_that_has_slowed_and_may_drive_on() {
    let map = map_of(vec![lane("own", (-30.0, 0.0), (220.0, 0.0)), lane("across", (23.5, -90.0), (23.5, 90.0))]);
    // The ego is across its way from 1.85 s to 2.55 s. Its front is 8 m from the ego's side, which takes 5.3 s at 1.5 m/s,
    // and 2 s if it speeds up at 2.5 m/s².
    let slowed = |speed| [at_speed(10.0, vec![car(23.5, -11.0, FRAC_PI_2, speed)])];
    in_each_view(&config(json!({})), Some(&map), &slowed(1.5), |it| {
        assert_eq!(it[0].action(), Action::Slowdown);
        assert!(found(&it[0], Reason::GiveWay).message.contains("presses on"));
    });
    // Neither a speed that may be noise, nor one backward, is a sign of that.
    for speed in [0.4, -1.5] {
        in_each_view(&config(json!({})), Some(&map), &slowed(speed), |it| assert!(it[0].safe));
    }
}

/// They cross the ego's at x = 24 and x = 30.
fn two_lanes_across() -> Map {
    let across = |id, x| lane(id, (x, -90.0), (x, 90.0));
    map_of(vec![lane("own", (-30.0, 0.0), (220.0, 0.0)), across("near", 24.0), across("far", 30.0)])
}

#[test]
fn the_ego_keeps_able_to_stop_for_one_who_may_drive_on_where_no_other_would_hit_it() {
    let map = two_lanes_across();
    // The ego is across the slow car's way from 2.5 s to 3.2 s, and that gets there in 3 s if it drives on. The fast one
    // comes after 5.5 s: long after an ego that goes on, and right into one that stops for the slow car.
    let slow = car(30.0, -18.0, FRAC_PI_2, 1.5);
    let fast = Object { id: "fast".into(), ..car(24.0, -58.0, FRAC_PI_2, 10.0) };
    in_each_view(&config(json!({})), Some(&map), &[at_speed(10.0, vec![slow, fast])], |it| {
        assert!(found(&it[0], Reason::GiveWay).message.contains("car presses on"));
        // The fast car's way begins after 19 m, and one more frame at 10 m/s would leave it 0.7 m.
        assert!(it[0].velocity_limit() < 10.0);
    });
}

#[test]
fn the_ego_does_not_brake_hard_to_keep_a_stop_for_an_unlikely_path_out_of_anothers_way() {
    let map = two_lanes_across();
    let config = config(json!({"vehicle": {"max_deceleration": 6, "max_jerk": 30}}));
    // The ego is across the slow car's way from 1.8 s to 2.3 s, and that gets there in 2.2 s if it drives on. From 14 m/s
    // firm braking, at 4 m/s², takes 24.5 m. The slow car's way begins after 25 m, and the fast one's after 19 m.
    let slow = car(30.0, -12.0, FRAC_PI_2, 1.5);
    let fast = Object { id: "fast".into(), ..car(24.0, -58.0, FRAC_PI_2, 10.0) };
    in_each_view(&config, Some(&map), &[at_speed(14.0, vec![slow.clone()])], |it| {
        assert!(found(&it[0], Reason::GiveWay).message.contains("car presses on"));
    });
    in_each_view(&config, Some(&map), &[at_speed(14.0, vec![slow, fast])], |it| assert!(it[0].safe));
}

#[test]
fn a_near_miss_with_a_car_that_may_drive_on_outweighs_a_margin_in_space() {
    let map = map_of(vec![lane("own", (-30.0, 0.0), (220.0, 0.0)), lane("across", (23.0, -90.0), (23.0, 90.0))]);
    // If it drives on it comes a quarter of a second after the ego has left. The ego can stop only 0.7 m before its way.
    in_each_view(&config(json!({})), Some(&map), &[at_speed(10.0, vec![car(23.0, -19.0, FRAC_PI_2, 3.0)])], |it| {
        assert!(found(&it[0], Reason::GiveWay).message.contains("presses on"));
    });
}

#[test]
fn without_a_map_a_car_that_brakes_may_drive_on_too() {
    // Its front is 8 m from the ego's side. From 3 m/s it halts within 2.25 m. If it lets go at once it takes 3.2 s, and
    // 2.1 s if it then speeds up. The ego is across its way from 1.85 s to 2.55 s.
    let braking = Object { acceleration: Some(-2.0), ..car(23.5, -11.0, FRAC_PI_2, 3.0) };
    each_decision(&config(json!({})), at_speed(10.0, vec![braking]), |it| {
        assert_eq!(it.action(), Action::Slowdown);
        assert!(found(it, Reason::GiveWay).message.contains("presses on"));
    });
}

#[test]
fn the_stop_for_a_leader_that_will_turn_off_is_where_it_turns() {
    let map = map_of(vec![lane("own", (-30.0, 0.0), (60.0, 0.0)), bend("turn", (60.0, 0.0), 0.0, 6.0)]);
    let off = json!({"enabled": false});
    let checks = config(json!({"response": off, "static_collision": off, "rss": {"yaw_difference_threshold": 0.3}}));
    // From x = 40 at 4 m/s it is 4 m into the turn after 6 s, and has turned by 38°. The ego's front is at x = 62 then.
    in_each_view(&checks, Some(&map), &[at_speed(9.7, vec![car(40.0, 0.0, 0.0, 4.0)])], |it| {
        let stop = found(&it[0], Reason::Collision);
        assert_eq!(stop.action(), Action::Stop);
        assert!((52.0..60.0).contains(&stop.distance), "its tail is at x = 38 now, and past x = 60 then");
    });
}

#[test]
fn a_car_that_comes_out_of_a_turn_askew_stays_on_its_lane() {
    let map = map_of(vec![lane("oncoming", (200.0, 4.0), (-30.0, 4.0))]);
    // It heads 0.2 rad off the road, to the side away from the ego. At 0.5 rad/s it is straight in 0.4 s.
    let askew = |yaw_rate| {
        forecast(Some(&map), &[], 1, |_| vec![Object { yaw_rate: Some(yaw_rate), ..car(70.0, 4.2, PI - 0.2, 6.0) }])
    };
    askew(0.5).ends_at(&[(22.0, 4.0)], 1.5);
    askew(0.1).says("keeps its turn rate");
    askew(-0.5).says("keeps its turn rate");
}

#[test]
fn a_car_halts_at_a_red_light_if_it_still_can() {
    let mut map = fork();
    let line = line(&[(38.0, -10.0), (42.0, -10.0)]);
    map.stop_lines.push(StopLine { signal_id: "light".into(), line, lanelets: vec!["in".into()], toward: vec![] });
    forecast(Some(&map), &["another"], 1, northbound).ends_at(&[STRAIGHT_ON, turned_left()], 0.3);
    let halting = forecast(Some(&map), &["light"], 1, northbound);
    halting.ends_at(&[AT_THE_FORK], 1.0);
    halting.says("halts at a red light");
    // 3 m before the line, 8 m/s would take 10.7 m/s².
    let late = forecast(Some(&map), &["light"], 1, |_| vec![car(40.0, -15.0, FRAC_PI_2, 8.0)]);
    late.ends_at(&[(40.0, 49.0), round((40.0, -10.0), FRAC_PI_2, 30.0, 59.0)], 0.3);
    map.stop_lines[0].toward = vec!["left".into()];
    forecast(Some(&map), &["light"], 1, northbound).ends_at(&[STRAIGHT_ON, AT_THE_FORK], 1.0);
}

#[test]
fn a_car_gives_way_where_its_lanelet_yields_to_the_egos() {
    let mut map = fork();
    map.lanelets[2].yields_to = vec!["own".into()];
    let yielding = forecast(Some(&map), &[], 1, northbound);
    yielding.ends_at(&[AT_THE_FORK, turned_left()], 1.0);
    yielding.says("gives way to the ego");
    map.lanelets[2].yields_to = vec!["left".into()];
    forecast(Some(&map), &[], 1, northbound).ends_at(&[STRAIGHT_ON, turned_left()], 0.3);
}

#[test]
fn a_two_way_lanelet_is_followed_against_its_direction() {
    let start = (30.0, -40.0);
    let (x, y) = round(start, 0.0, 30.0, 70.0);
    let against = |_| vec![car(x, y, 70.0 / 30.0 + PI, 6.0)];
    let map = |two_way| map_of(vec![Lanelet { two_way, ..bend("bend", start, 0.0, 30.0) }]);
    forecast(Some(&map(true)), &[], 1, against).ends_at(&[round(start, 0.0, 30.0, 70.0 - 48.0)], 0.3);
    forecast(Some(&map(false)), &[], 1, against).says("goes straight on");
}

/// At 8 m/s, heading north from (40, -20) at time 0.
fn circling(radius: f64, time: f64) -> Object {
    let (x, y) = round((40.0, -20.0), FRAC_PI_2, radius, 8.0 * time);
    car(x, y, FRAC_PI_2 + 8.0 * time / radius, 8.0)
}

/// A quarter turn at a radius of 20 m takes 31.4 of its 64 m.
fn after_a_quarter_turn(radius: f64) -> Point {
    (40.0 - radius - (64.0 - 10.0 * PI).copysign(radius), 0.0)
}

#[test]
fn without_a_map_a_car_keeps_its_turn_rate_for_a_quarter_turn() {
    for radius in [20.0, -20.0] {
        let turning = forecast(None, &[], 20, |time| vec![circling(radius, time)]);
        turning.ends_at(&[after_a_quarter_turn(radius)], 1.0);
        turning.says("keeps its turn rate");
    }
}

#[test]
fn a_track_stands_a_lost_frame_and_a_changed_id() {
    let lost = |time: f64| (time + 0.1).abs() > 0.01;
    let with_a_gap = forecast(None, &[], 20, |time| lost(time).then(|| circling(20.0, time)).into_iter().collect());
    with_a_gap.ends_at(&[after_a_quarter_turn(20.0)], 1.0);
    let renamed =
        |time: f64| vec![Object { id: if time < 0.0 { "old" } else { "new" }.into(), ..circling(20.0, time) }];
    let renamed = forecast(None, &[], 20, renamed);
    renamed.ends_at(&[after_a_quarter_turn(20.0)], 1.0);
    assert!(!renamed.words.contains("missing"), "{}", renamed.words);
}

#[test]
fn a_missing_leader_counts_for_half_a_second() {
    for speed in [3.0, 0.5] {
        let frame = |time: f64| {
            let leader = (time == 0.0).then(|| car(26.0, 0.0, 0.0, speed));
            frame_on(time, trajectory(&[(speed * time, 0.0), (200.0, 0.0)], 11.0), leader.into_iter().collect())
        };
        in_each_view(&config(json!({})), None, &[0.0, 0.1, 0.4, 0.5].map(frame), |decisions| {
            // The gap stays 20 m: 0.8 · v + v² / 8 = 18 + speed² / 12.
            let safe_speed = 4.0 * ((0.64 + (18.0 + speed * speed / 12.0) / 2.0).sqrt() - 0.8);
            for (number, decision) in decisions[..3].iter().enumerate() {
                let slowdown = found(decision, Reason::TooCloseAhead);
                assert_near(slowdown.velocity, safe_speed);
                assert_eq!(slowdown.held, number > 0);
            }
            assert!(decisions[3].safe);
        });
    }
}

#[test]
fn a_pedestrian_keeps_a_velocity_that_is_not_along_the_yaw() {
    for (yaw, along_the_yaw) in [(0.0, 0.0), (PI, 0.0), (FRAC_PI_2 / 3.0, 0.6)] {
        let walking = forecast(None, &[], 15, |time| vec![person(30.0, -4.0 + 1.2 * time, yaw, along_the_yaw)]);
        walking.ends_at(&[(30.0, -4.0 + 9.6)], 0.5);
    }
}

#[test]
fn a_braking_car_comes_to_rest_and_stays() {
    // From 6 m/s at 3 m/s² it takes 6 m, in reverse too.
    for sign in [1.0, -1.0] {
        let at = |time: f64| car(40.0 + sign * (6.0 * time - 1.5 * time * time), 0.0, 0.0, sign * (6.0 - 3.0 * time));
        let braking = forecast(None, &[], 15, |time| vec![at(time)]);
        braking.ends_at(&[(40.0 + sign * 6.0, 0.0)], 0.3);
        braking.says("braking at 3.0 m/s²");
    }
}

#[test]
fn a_car_that_has_just_halted_does_not_speed_up_backward() {
    // As in SUMO, each step is driven at its last speed. So while it brakes at 6 m/s² its positions lag by 0.3 m/s.
    let at = |time: f64| car(40.0 - 3.0 * time * time - 0.3 * time, 0.0, 0.0, -6.0 * time);
    forecast(None, &[], 15, |time| vec![at(time)]).ends_at(&[], 0.1);
    // One that rocks back on its springs keeps no more than that speed.
    let rocking = |time: f64| vec![Object { velocity: if time < 0.0 { -6.0 * time } else { -0.15 }, ..at(time) }];
    assert!(!forecast(None, &[], 15, rocking).words.contains("speeding up"));
    // Positions still tell of a car that reverses with no speed sent.
    forecast(None, &[], 15, |time| vec![car(40.0 - time, 0.0, 0.0, 0.0)]).ends_at(&[(32.0, 0.0)], 0.1);
}

#[test]
fn rates_that_are_sent_count_from_the_first_frame() {
    let first = |object: Object| forecast(None, &[], 1, |_| vec![object.clone()]);
    first(Object { yaw_rate: Some(0.4), ..circling(20.0, 0.0) }).ends_at(&[after_a_quarter_turn(20.0)], 0.1);
    first(Object { acceleration: Some(-3.0), ..car(40.0, 0.0, 0.0, 6.0) }).ends_at(&[(46.0, 0.0)], 0.1);
    first(Object { lateral_velocity: Some(1.2), ..person(30.0, -4.0, 0.0, 0.5) }).ends_at(&[(34.0, 5.6)], 0.1);
}

#[test]
fn a_trackers_noise_is_no_motion_once_a_track_is_a_second_old() {
    for seed in 0..4 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut noisy = |object: Object| {
            let mut noise = |size: f64| size * (2.0 * rng.f64() - 1.0);
            let (x, y) = (object.x + noise(0.08), object.y + noise(0.08));
            Object { x, y, yaw: object.yaw + noise(0.01), velocity: object.velocity + noise(0.15), ..object }
        };
        let mut frame = |time: f64| {
            let parked = noisy(Object { id: "parked".into(), ..car(60.0, -3.0, 0.0, 0.0) });
            let beside = noisy(car(12.0 + 10.0 * time, 4.0, 0.0, 10.0));
            frame_on(time, trajectory(&[(10.0 * time, 0.0), (200.0, 0.0)], 10.0), vec![parked, beside])
        };
        let frames: Vec<Frame> = (0..40).map(|step| frame(0.1 * f64::from(step))).collect();
        in_each_view(&config(json!({})), None, &frames, |decisions| {
            assert_eq!(decisions[10..].iter().find(|it| it.action() == Action::Stop), None, "seed {seed}");
        });
    }
}

#[test]
fn an_object_that_comes_with_paths_keeps_them() {
    let sent = Object { paths: vec![path(8.0, &[(40.0, -40.0), (40.0, -30.0)])], ..northbound(0.0).remove(0) };
    forecast(Some(&fork()), &[], 1, |_| vec![sent.clone()]).ends_at(&[], 0.1);
}
