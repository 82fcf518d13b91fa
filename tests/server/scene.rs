//! Small scenes whose answers follow from arithmetic on the default config.

use std::f64::consts::PI;

use haltline::proto::*;

/// The ego at the origin, about to drive 60 m along +x at 5 m/s, at `step` tenths of a second.
pub fn frame(step: u32, objects: Vec<Object>) -> Frame {
    let x = (0..=60).map(f64::from).collect();
    Frame {
        time: f64::from(step) / 10.0,
        trajectory: Some(Trajectory { x, y: vec![0.0; 61], velocity: vec![5.0; 61], ..Default::default() }),
        objects: Some(Objects { items: objects }),
        ..Default::default()
    }
}

pub fn empty_road(step: u32) -> Frame {
    frame(step, Vec::new())
}

pub fn car(id: &str, x: f64, y: f64) -> Object {
    Object { id: id.into(), x, y, length: 4.5, width: 1.8, ..Default::default() }
}

pub fn blocked_road(step: u32) -> Frame {
    frame(step, vec![car("parked", 25.0, 0.0)])
}

/// A car that passes 0.35 m clear of the ego, but whose immediate path overlaps it. That is a stop once it has been
/// seen for 0.5 s, and until it has been gone for 1 s.
pub fn oncoming(step: u32) -> Frame {
    frame(step, vec![Object { yaw: PI, velocity: 5.0, ..car("oncoming", 50.0, 2.2) }])
}

/// The oncoming car's front, less 5 s at 5 m/s, the stop buffer and the ego's front.
pub const ONCOMING_STOP_DISTANCE: f64 = 50.0 - 2.25 - 25.0 - 0.5 - 3.79;

/// Rounds of 20 frames: the oncoming car is there in steps 0 to 7, so steps 5 to 16 are stops. Only some frames carry
/// the trajectory, so the rest rely on the kept one.
pub fn encounter(step: u32) -> Frame {
    let frame = if step % 20 < 8 { oncoming(step) } else { empty_road(step) };
    Frame { trajectory: frame.trajectory.filter(|_| step.is_multiple_of(10)), ..frame }
}

pub fn action_in_encounter(step: u32) -> Action {
    if (5..=16).contains(&(step % 20)) { Action::Stop } else { Action::Proceed }
}

pub fn encounters_as_json(frames: u32, map: Option<Map>) -> String {
    haltline::formats::to_json(&Scenario { frames: (0..frames).map(encounter).collect(), map, ..Default::default() })
}

/// Small on the wire but long to check: `cars` that drive beside the ego.
pub fn crowd(cars: u32) -> Frame {
    let beside = |index: u32| Object { velocity: 5.0, ..car(&index.to_string(), f64::from(index % 7), 2.0) };
    frame(0, (0..cars).map(beside).collect())
}

/// A frame of about 16 KB for each of `cars`, all far from the ego.
pub fn bulky(step: u32, cars: u32) -> Frame {
    let distant_car = |index: u32| {
        let y = 500.0 + 5.0 * f64::from(index);
        let x = (0..1000).map(|point| f64::from(point) / 2.0).collect();
        let path = PredictedPath { time_step: 0.1, x, y: vec![y; 1000], ..Default::default() };
        Object { velocity: 5.0, paths: vec![path], ..car(&index.to_string(), 0.0, y) }
    };
    frame(step, (0..cars).map(distant_car).collect())
}

/// A straight track from x = -20 to 200, `half_width` to each side. The ego needs 0.948.
pub fn track(half_width: f64) -> Map {
    let bound = |y: f64| Some(Line { x: vec![-20.0, 200.0], y: vec![y, y] });
    let track = Track { left: bound(half_width), right: bound(-half_width), closed: Some(false) };
    Map { tracks: vec![track], ..Default::default() }
}

/// A free grid of a million cells, told from others by `x`.
pub fn big_grid(x: f64) -> Map {
    let origin = Some(Pose { x, y: -500.0, yaw: 0.0 });
    let grid = Grid { resolution: 1.0, origin, width: 1000, height: 1000, cells: vec![0; 1_000_000], top_down: false };
    Map { grid: Some(grid), ..Default::default() }
}

pub fn config(json: &str) -> Option<Config> {
    Some(haltline::formats::from_json(json).unwrap())
}

pub const WITH_SNAPSHOT: Option<Extras> =
    Some(Extras { snapshot: true, evidence: false, revised_trajectory: false, score: false, figures: None });

/// `count` road users in rows beside the ego's road, each with `paths` that fan out from it.
pub fn predicted(kind: ObjectKind, count: u32, paths: u32, poses: u32) -> Vec<Object> {
    let (size, speed) = if kind == ObjectKind::Pedestrian { ((0.6, 0.6), 1.4) } else { ((4.5, 1.8), 8.0) };
    let object = |index: u32| {
        let x = 4.0 * size.0 * f64::from(index % 25);
        let y = 5.0 + 2.0 * size.1 * f64::from(index / 25);
        let path = |number: u32| {
            let heading = 0.02 * (f64::from(number) - f64::from(paths - 1) / 2.0);
            let column =
                |start: f64, rate: f64| (0..poses).map(|pose| start + rate * speed * 0.1 * f64::from(pose)).collect();
            PredictedPath {
                time_step: 0.1,
                x: column(x, heading.cos()),
                y: column(y, heading.sin()),
                ..Default::default()
            }
        };
        Object {
            kind: kind.into(),
            length: size.0,
            width: size.1,
            velocity: speed,
            paths: (0..paths).map(path).collect(),
            ..car(&index.to_string(), x, y)
        }
    };
    (0..count).map(object).collect()
}
