//! One frame and its decision, as the page reads them.

use std::collections::BTreeSet;

use geo::Coord;
use serde_json::{Value, json};

use super::{
    lines::{corners, points, points_of, rounded, steps, thinned},
    score_in_words, word,
};
use crate::proto::{self, Action, Check, ShapeKind};

/// The last valid inputs: a frame may leave some out, and a refused one cannot be drawn.
#[derive(Default)]
pub(super) struct KeptInputs {
    time: f64,
    ego: Option<proto::Pose>,
    speed: f64,
    trajectory: proto::Trajectory,
    objects: Vec<proto::Object>,
    objects_time: f64,
    red: Vec<String>,
}

impl KeptInputs {
    pub(super) fn update(&mut self, frame: &proto::Frame, decision: &proto::Decision) {
        if frame.reset {
            *self = Self::default();
        }
        self.time = frame.time;
        if let Some(trajectory) = decision.revised_trajectory.as_ref().or(frame.trajectory.as_ref()) {
            self.trajectory.clone_from(trajectory);
        }
        if let Some(objects) = &frame.objects {
            self.objects.clone_from(&objects.items);
            self.objects_time = frame.time;
        }
        if let Some(signals) = &frame.signals {
            self.red.clone_from(&signals.red);
        }
        let evidence = decision.evidence.as_ref();
        (self.ego, self.speed) = match frame.ego {
            Some(ego) => (Some(proto::Pose { x: ego.x, y: ego.y, yaw: ego.yaw }), ego.velocity.abs()),
            None => evidence.map_or((None, 0.0), |evidence| (evidence.ego, evidence.ego_speed)),
        };
    }
}

/// What the timeline shows of a frame.
pub(super) fn tick(inputs: &KeptInputs, decision: &proto::Decision) -> Value {
    let marks: BTreeSet<_> = decision.findings.iter().map(|it| (it.check(), it.action(), it.held)).collect();
    let mark = |(check, action, held): (Check, Action, bool)| json!({ "check": word(check.as_str_name()), "action": word(action.as_str_name()), "held": held });
    let timers = decision.evidence.iter().flat_map(|evidence| &evidence.timers);
    json!({
        "time": decision.time,
        "action": word(decision.action().as_str_name()),
        "safe": decision.safe,
        "refused": !decision.error.is_empty(),
        "speed": rounded(inputs.speed, 2),
        "planned": rounded(inputs.trajectory.velocity.iter().fold(0.0, |top, speed| speed.abs().max(top)), 1),
        "limit": decision.velocity_limit.map(|limit| rounded(limit, 2)),
        "marks": list(marks, mark),
        "timers": list(timers, timer),
    })
}

/// What the view and the panel show of a frame.
pub(super) fn details(inputs: &KeptInputs, vehicle: &proto::VehicleConfig, decision: &proto::Decision) -> Value {
    let none = proto::Evidence::default();
    let evidence = decision.evidence.as_ref().unwrap_or(&none);
    // The input's own shapes are the ego, the plan and the objects again.
    let shapes = evidence.shapes.iter().filter(|shape| shape.check() != Check::Input);
    json!({
        "vehicle": { "front": vehicle.front(), "rear": vehicle.rear(), "width": vehicle.width(), "offset": vehicle.lateral_offset() },
        "ego": inputs.ego.map(pose),
        "stoppingDistance": decision.evidence.as_ref().map(|evidence| rounded(evidence.stopping_distance, 2)),
        "plan": plan(&inputs.trajectory),
        "objects": list(&inputs.objects, |item| object(item, inputs.time - inputs.objects_time)),
        "red": inputs.red,
        "error": decision.error,
        "findings": list(&decision.findings, finding),
        "shapes": list(shapes, shape),
        "comparisons": list(&evidence.comparisons, comparison),
        "verdicts": list(&evidence.verdicts, verdict),
        "score": decision.score.as_ref().map(score_in_words).unwrap_or_default(),
        "diagram": evidence.diagram.as_ref().map(diagram),
        "warnings": list(&decision.warnings, |it| json!({ "field": it.field, "message": it.message })),
    })
}

fn list<T>(items: impl IntoIterator<Item = T>, each: impl FnMut(T) -> Value) -> Vec<Value> {
    items.into_iter().map(each).collect()
}

fn pose(pose: proto::Pose) -> [f64; 3] {
    [rounded(pose.x, 2), rounded(pose.y, 2), rounded(pose.yaw, 3)]
}

/// The trajectory, thinned to the points where it bends or its speed does.
fn plan(trajectory: &proto::Trajectory) -> Value {
    let line = points(&trajectory.x, &trajectory.y);
    let mut distance = 0.0;
    let profile = line.iter().zip(&trajectory.velocity).enumerate().map(|(index, (point, speed))| {
        let step = *point - line[index.saturating_sub(1)];
        distance += step.x.hypot(step.y);
        Coord { x: distance, y: speed.abs() }
    });
    let profile: Vec<Coord> = profile.collect();
    let mut kept = [corners(&line), corners(&profile)].concat();
    kept.sort_unstable();
    kept.dedup();
    let speeds: Vec<f64> = kept.iter().filter_map(|&index| profile.get(index)).map(|at| rounded(at.y, 2)).collect();
    let line: Vec<Coord> = kept.iter().map(|&index| line[index]).collect();
    json!({ "line": steps(&line), "speeds": speeds })
}

/// An object where the checks take it to be, `age` seconds after it was sent.
fn object(object: &proto::Object, age: f64) -> Value {
    let (sin, cos) = object.yaw.sin_cos();
    let moved = object.velocity * age;
    let path = |path: &proto::PredictedPath| {
        let line = steps(&thinned(&points(&path.x, &path.y)));
        json!({ "line": line, "confidence": rounded(path.confidence.unwrap_or(1.0), 2) })
    };
    let kind = if object.kind() == proto::ObjectKind::Unspecified { proto::ObjectKind::Car } else { object.kind() };
    json!({
        "id": object.id,
        "kind": word(kind.as_str_name()),
        "pose": pose(proto::Pose { x: object.x + moved * cos, y: object.y + moved * sin, yaw: object.yaw }),
        "speed": rounded(object.velocity, 1),
        "size": [rounded(object.length, 2), rounded(object.width, 2)],
        "outline": steps(&points_of(&object.outline)),
        "paths": list(&object.paths, path),
    })
}

fn finding(finding: &proto::Finding) -> Value {
    json!({
        "check": word(finding.check().as_str_name()),
        "reason": word(finding.reason().as_str_name()),
        "action": word(finding.action().as_str_name()),
        "object": finding.object_id,
        "distance": rounded(finding.distance, 2),
        "pose": finding.pose.map(pose),
        "speed": rounded(finding.velocity, 2),
        "held": finding.held,
        "late": finding.cannot_stop_in_time,
        "released": finding.released,
        "message": finding.message,
    })
}

fn shape(shape: &proto::Shape) -> Value {
    // The page has the map, and takes a lanelet's outline from there.
    let is_lanelet = matches!(shape.kind(), ShapeKind::EgoLanelet | ShapeKind::OtherLanelet);
    json!({
        "check": word(shape.check().as_str_name()),
        "kind": word(shape.kind().as_str_name()),
        "reason": word(shape.reason().as_str_name()),
        "object": shape.object_id,
        "lanelet": shape.lanelet_id,
        "line": (!is_lanelet).then(|| steps(&thinned(&points_of(&shape.points)))),
        "time": shape.time.map(|time| rounded(time, 1)),
        "ttc": shape.time_to_collision.map(|time| rounded(time, 1)),
    })
}

fn comparison(comparison: &proto::Comparison) -> Value {
    json!({
        "check": word(comparison.check().as_str_name()),
        "reason": word(comparison.reason().as_str_name()),
        "object": comparison.object_id,
        "name": comparison.name,
        "value": rounded(comparison.value, 2),
        "threshold": rounded(comparison.threshold, 2),
        "unit": comparison.unit,
    })
}

fn verdict(verdict: &proto::Verdict) -> Value {
    json!({
        "check": word(verdict.check().as_str_name()),
        "object": verdict.object_id,
        "ignored": verdict.ignored,
        "text": verdict.explanation,
    })
}

fn diagram(diagram: &proto::Diagram) -> Value {
    let occupancy = |it: &proto::Occupancy| {
        let times = it.from_time.iter().zip(&it.to_time);
        let distances = it.from_distance.iter().zip(&it.to_distance);
        let boxes = list(times.zip(distances), |((start, end), (from, to))| {
            json!([start, end, from, to].map(|value| rounded(value.min(f64::from(f32::MAX)), 2)))
        });
        json!({ "object": it.object_id, "unlikely": it.unlikely, "margins": it.with_margins, "boxes": boxes })
    };
    let rollout = |it: &proto::Rollout| {
        let distances = list(&it.distance, |&distance| json!(rounded(distance, 2)));
        json!({ "kind": word(it.kind().as_str_name()), "step": it.time_step, "distances": distances })
    };
    json!({ "occupancies": list(&diagram.occupancies, occupancy), "rollouts": list(&diagram.rollouts, rollout) })
}

fn timer(timer: &proto::Timer) -> Value {
    json!({
        "check": word(timer.check().as_str_name()),
        "kind": word(timer.kind().as_str_name()),
        "object": timer.object_id,
        "elapsed": rounded(timer.elapsed, 3),
        "duration": timer.duration,
    })
}
