//! Small scenes. The ego is 4 m ahead of its point, 1 m behind it and 2 m wide, and drives along +x from the origin.

use std::sync::Arc;

use haltline::{IndexedMap, Limits, Monitor, formats::from_json, proto::*};
use serde_json::{Value, json};

pub const PLAIN: Extras =
    Extras { revised_trajectory: false, evidence: false, snapshot: false, score: false, figures: None };
pub const EVERYTHING: Extras =
    Extras { revised_trajectory: true, evidence: true, snapshot: true, score: true, figures: None };
/// From 10 m/s: a ramp of 1 s covers 10 − 4/6 m and leaves 8 m/s, which take 8 m more.
pub const STOPPING_DISTANCE: f64 = 17.0 + 1.0 / 3.0;

pub fn config(overrides: Value) -> Config {
    let vehicle: Config = from_json(r#"{"vehicle": {"front": 4, "rear": 1, "width": 2}}"#).unwrap();
    vehicle.overridden_by(&from_json(&overrides.to_string()).unwrap())
}

pub fn monitor_of(config: &Config, map: Option<&Map>) -> Monitor {
    let map = map.map(|map| Arc::new(IndexedMap::new(map, &Limits::default()).unwrap()));
    Monitor::new(config, map, &Limits::default()).unwrap()
}

/// The four checks alone, with no prediction and no response.
pub fn plain_config(mut overrides: Value) -> Config {
    overrides["response"] = json!({"enabled": false});
    overrides["prediction"] = json!({"enabled": false});
    config(overrides)
}

/// A monitor with one check, named by its config key, and that check's parameters.
pub fn only(check: &str, parameters: Value, map: Option<&Map>) -> Monitor {
    let off = json!({"enabled": false});
    let mut checks = json!({"rss": off, "static_collision": off, "dynamic_obstacle_stop": off, "out_of_lane": off});
    checks[check] = parameters;
    monitor_of(&plain_config(checks), map)
}

pub fn line(points: &[(f64, f64)]) -> Option<Line> {
    let (x, y) = points.iter().copied().unzip();
    Some(Line { x, y })
}

pub fn trajectory(points: &[(f64, f64)], speed: f64) -> Trajectory {
    let Line { x, y } = line(points).unwrap();
    Trajectory { velocity: vec![speed; x.len()], x, y, ..Default::default() }
}

pub fn frame_on(time: f64, trajectory: Trajectory, items: Vec<Object>) -> Frame {
    Frame { time, trajectory: Some(trajectory), objects: Some(Objects { items }), ..Default::default() }
}

/// 100 m straight on at 10 m/s.
pub fn frame(time: f64, items: Vec<Object>) -> Frame {
    frame_on(time, trajectory(&[(0.0, 0.0), (100.0, 0.0)], 10.0), items)
}

/// 4 m by 2 m.
pub fn car(x: f64, y: f64, yaw: f64, velocity: f64) -> Object {
    Object { id: "car".into(), x, y, yaw, velocity, length: 4.0, width: 2.0, ..Default::default() }
}

pub fn path(time_step: f64, points: &[(f64, f64)]) -> PredictedPath {
    let Line { x, y } = line(points).unwrap();
    PredictedPath { time_step, x, y, ..Default::default() }
}

/// A straight lanelet, 4 m wide.
pub fn lane(id: &str, from: (f64, f64), to: (f64, f64)) -> Lanelet {
    let length = (to.0 - from.0).hypot(to.1 - from.1);
    let (dx, dy) = (2.0 * (from.1 - to.1) / length, 2.0 * (to.0 - from.0) / length);
    let bound = |side: f64| line(&[from, to].map(|(x, y)| (x + side * dx, y + side * dy)));
    Lanelet { id: id.into(), left: bound(1.0), right: bound(-1.0), ..Default::default() }
}

pub fn step(monitor: &mut Monitor, frame: &Frame) -> Decision {
    monitor.step(frame, PLAIN).unwrap()
}

pub fn finding(decision: &Decision, reason: Reason) -> Option<Finding> {
    decision.findings.iter().find(|finding| finding.reason() == reason).cloned()
}

/// The decision's one finding.
#[track_caller]
pub fn sole(decision: Decision) -> Finding {
    assert_eq!(decision.findings.len(), 1, "{:#?}", decision.findings);
    decision.findings[0].clone()
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() < 0.05, "{value} is not {expected}");
}
