//! Inputs that are valid but probably wrong: each slip is told, and a clean run is silent.

use fastrand::Rng;
use haltline::proto::*;
use serde_json::json;

use crate::scenes::*;

type Slip = fn(&mut Frame);

/// An ego and a leader on one circle, for 3 s. The plan has all its columns, and the leader no path.
fn run(radius: f64, speed: f64, scale: f64) -> Vec<Frame> {
    let at = |along: f64| {
        let yaw = 1.0 + along / radius;
        (200.0 + radius * yaw.sin(), 100.0 - radius * yaw.cos(), yaw)
    };
    let frame = |time: f64| {
        let times = Vec::from_iter((0..30).map(|point| 0.1 * f64::from(point)));
        let (x, y, yaw): (Vec<_>, Vec<_>, Vec<_>) = times.iter().map(|ahead| at(speed * (time + ahead))).collect();
        let ego = Ego { x: x[0], y: y[0], yaw: yaw[0], velocity: speed, acceleration: 0.0 };
        let plan = Trajectory { x, y, yaw, velocity: vec![speed; 30], time_from_start: times };
        let (x, y, yaw) = at(speed * time + 30.0 * scale);
        let leader = Object { length: 4.0 * scale, width: 2.0 * scale, ..car(x, y, yaw, speed) };
        Frame { ego: Some(ego), ..frame_on(time, plan, vec![leader]) }
    };
    (0..30).map(|step| frame(0.1 * f64::from(step))).collect()
}

/// Each kind and field that any decision has, in their order.
fn told(config: &Config, map: Option<&Map>, frames: &[Frame]) -> Vec<(WarningKind, String)> {
    let (mut monitor, mut all) = (monitor_of(config, map), Vec::new());
    for warning in frames.iter().flat_map(|frame| step(&mut monitor, frame).warnings) {
        assert!(!warning.message.is_empty());
        if !all.contains(&(warning.kind(), warning.field.clone())) {
            all.push((warning.kind(), warning.field));
        }
    }
    all
}

#[track_caller]
fn assert_told(slip: Slip, kind: WarningKind, field: &str) {
    let mut frames = run(80.0, 10.0, 1.0);
    frames.iter_mut().for_each(slip);
    assert_eq!(told(&config(json!({})), None, &frames), [(kind, field.to_owned())]);
}

fn plan(frame: &mut Frame) -> &mut Trajectory {
    frame.trajectory.as_mut().unwrap()
}

fn leader(frame: &mut Frame) -> &mut Object {
    &mut frame.objects.as_mut().unwrap().items[0]
}

fn scale(column: &mut [f64], factor: f64) {
    column.iter_mut().for_each(|value| *value *= factor);
}

#[test]
fn a_car_a_racer_and_a_model_car_get_no_warning_also_with_noise() {
    for (seed, (radius, speed, size)) in
        (0..).zip([(80.0, 10.0, 1.0), (250.0, 85.0, 1.0), (2.0, 3.0, 0.1), (9.0, 1.0, 1.0)])
    {
        let config = config(json!({"vehicle": {"front": 4.0 * size, "rear": size, "width": 2.0 * size}}));
        let (mut frames, mut random) = (run(radius, speed, size), Rng::with_seed(seed));
        assert_eq!(told(&config, None, &frames), []);
        for Object { x, y, yaw, velocity, .. } in frames.iter_mut().map(leader) {
            for (value, most) in [(x, 0.2 * size), (y, 0.2 * size), (yaw, 0.04), (velocity, 0.4 * size)] {
                *value += most * (2.0 * random.f64() - 1.0);
            }
        }
        assert_eq!(told(&config, None, &frames), []);
    }
}

#[test]
fn yaws_in_degrees() {
    const DEGREES: f64 = 180.0 / std::f64::consts::PI;
    assert_told(|frame| scale(&mut plan(frame).yaw, DEGREES), WarningKind::Degrees, "trajectory.yaw");
    assert_told(|frame| leader(frame).yaw *= DEGREES, WarningKind::Degrees, "objects.items[0].yaw");
    assert_told(|frame| frame.ego.as_mut().unwrap().yaw *= DEGREES, WarningKind::Degrees, "ego.yaw");
}

#[test]
fn mirrored_yaws() {
    assert_told(|frame| scale(&mut plan(frame).yaw, -1.0), WarningKind::Mirrored, "trajectory.yaw");
    assert_told(|frame| leader(frame).yaw *= -1.0, WarningKind::Mirrored, "objects.items[0].yaw");
    assert_told(|frame| frame.ego.as_mut().unwrap().yaw *= -1.0, WarningKind::Mirrored, "ego.yaw");
}

#[test]
fn speeds_in_kilometres_an_hour() {
    let kind = WarningKind::KilometresAnHour;
    assert_told(|frame| scale(&mut plan(frame).velocity, 3.6), kind, "trajectory.velocity");
    assert_told(|frame| leader(frame).velocity *= 3.6, kind, "objects.items[0].velocity");
    assert_told(|frame| frame.ego.as_mut().unwrap().velocity *= 3.6, kind, "ego.velocity");
}

#[test]
fn times_in_milliseconds() {
    let kind = WarningKind::Milliseconds;
    assert_told(|frame| scale(&mut plan(frame).time_from_start, 1e3), kind, "trajectory.time_from_start");
    assert_told(|frame| frame.time *= 1e3, kind, "time");
    let path_in_milliseconds: Slip = |frame| {
        let Object { x, y, yaw, .. } = *leader(frame);
        leader(frame).paths = vec![path(100.0, &[(x, y), (x + yaw.cos(), y + yaw.sin())])];
    };
    assert_told(path_in_milliseconds, kind, "objects.items[0].paths[0].time_step");
}

#[test]
fn an_outline_a_path_or_a_plan_in_the_wrong_frame() {
    let outline_in_the_world: Slip = |frame| {
        let Object { x, y, .. } = *leader(frame);
        leader(frame).outline = line(&[(x - 2.0, y - 1.0), (x + 2.0, y - 1.0), (x, y + 1.0)]);
    };
    assert_told(outline_in_the_world, WarningKind::WrongFrame, "objects.items[0].outline");
    let own_path: Slip = |frame| leader(frame).paths = vec![path(1.0, &[(0.0, 0.0), (10.0, 0.0)])];
    assert_told(own_path, WarningKind::DetachedPath, "objects.items[0].paths[0]");
    let own_plan: Slip = |frame| *plan(frame) = trajectory(&[(0.0, 0.0), (50.0, 0.0)], 10.0);
    assert_told(own_plan, WarningKind::WrongFrame, "trajectory");
}

#[test]
fn the_ego_among_the_objects_and_a_box_without_a_size() {
    let itself: Slip = |frame| {
        let Ego { x, y, yaw, velocity, .. } = frame.ego.unwrap();
        *leader(frame) = car(x, y, yaw, velocity);
    };
    assert_told(itself, WarningKind::EgoAmongObjects, "objects.items[0]");
    assert_told(|frame| leader(frame).width = 0.0, WarningKind::ZeroSize, "objects.items[0].width");
}

#[test]
fn an_ego_far_from_the_map_but_not_one_that_has_left_the_road() {
    let road_at = |y| Map { lanelets: vec![lane("road", (-20.0, y), (200.0, y))], ..Default::default() };
    let on = |map: Map| told(&config(json!({})), Some(&map), &[frame(0.0, Vec::new())]);
    assert_eq!(on(road_at(5000.0)), [(WarningKind::FarFromMap, "trajectory".to_owned())]);
    assert_eq!(on(road_at(10.0)), []);
}

#[test]
fn a_signal_that_no_line_has_and_a_profile_that_no_frame_names() {
    let red: Slip = |frame| frame.signals = Some(Signals { red: vec!["light".into()] });
    assert_told(red, WarningKind::UnknownSignal, "signals.red[0]");
    let config = config(json!({"rss": {"profiles": {"defualt": {"expected_front_deceleration": 8}}}}));
    let naming =
        |profile: &str| told(&config, None, &[Frame { rss_profile: profile.into(), ..frame(0.0, Vec::new()) }]);
    assert_eq!(naming(""), [(WarningKind::UnusedProfile, "config.rss.profiles.defualt".to_owned())]);
    assert_eq!(naming("defualt"), []);
}

/// Whether each decision has a warning, under a config that adds `profile`. A frame is its `rss_profile` and `reset`.
fn warns_of_profile(profile: &str, frames: &[(&str, bool)]) -> Vec<bool> {
    let mut monitor = monitor_of(&config(json!({"rss": {"profiles": {profile: {}}}})), None);
    let warns = |&(named, reset): &(&str, bool)| {
        let frame = Frame { rss_profile: named.into(), reset, ..frame(0.0, Vec::new()) };
        step(&mut monitor, &frame).warnings.iter().any(|warning| warning.kind() == WarningKind::UnusedProfile)
    };
    frames.iter().map(warns).collect()
}

#[test]
fn a_profile_is_unused_only_after_a_whole_episode() {
    let used_late = [("", true), ("", false), ("overtake", false), ("", true)];
    assert_eq!(warns_of_profile("overtake", &used_late), [false; 4]);
    let left_out = [("", true), ("parked", false), ("", true), ("overtake", false)];
    assert_eq!(warns_of_profile("overtake", &left_out), [false, false, true, false]);
}

#[test]
fn a_misspelt_profile_is_told_at_once() {
    for name in ["Default", "defaults", "defalt", "devault", "edfault", "lane-change"] {
        assert_eq!(warns_of_profile(name, &[("", false)]), [true], "{name}");
    }
    for name in ["default2", "default_wet", "parking", "d", "défaut"] {
        assert_eq!(warns_of_profile(name, &[("", false)]), [false], "{name}");
    }
}

#[test]
fn a_path_that_halts_in_its_first_step_is_not_in_kilometres_an_hour() {
    // From 7.2 m/s, braking at 6.48 m/s² takes 4 m. So do 2 s at 7.2 km/h.
    let told_by = |xs: &[f64]| {
        let points = Vec::from_iter(xs.iter().map(|x| (50.0 + x, 10.0)));
        let other = Object { paths: vec![path(2.0, &points)], ..car(50.0, 10.0, 0.0, 7.2) };
        told(&config(json!({})), None, &[frame(0.0, vec![other])])
    };
    assert_eq!(told_by(&[0.0, 4.0, 4.0]), []);
    assert_eq!(told_by(&[0.0, 4.0]), []);
    assert_eq!(told_by(&[0.0, 4.0, 8.0]), [(WarningKind::KilometresAnHour, "objects.items[0].velocity".to_owned())]);
}
