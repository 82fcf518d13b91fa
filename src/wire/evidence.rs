//! Evidence, as protobuf.

use super::{
    enums::{self, check},
    values::pose_to_wire,
};
use crate::{
    checks::{
        Reason,
        evidence::{
            Comparison, Diagram, Evidence, Occupancy, Rollout, RolloutKind, Shape, ShapeKind, Timer, TimerKind, Verdict,
        },
    },
    proto,
};

pub(super) fn to_wire(evidence: Evidence) -> proto::Evidence {
    proto::Evidence {
        ego: evidence.ego.map(pose_to_wire),
        ego_speed: evidence.ego_speed,
        stopping_distance: evidence.stopping_distance,
        shapes: evidence.shapes.into_iter().map(shape).collect(),
        comparisons: evidence.comparisons.into_iter().map(comparison).collect(),
        verdicts: evidence.verdicts.into_iter().map(verdict).collect(),
        timers: evidence.timers.into_iter().map(timer).collect(),
        diagram: evidence.diagram.map(diagram),
    }
}

fn diagram(Diagram { occupancies, rollouts }: Diagram) -> proto::Diagram {
    let occupancy = |Occupancy { object_id, unlikely, with_margins, boxes }| {
        let (from_time, to_time) = boxes.iter().map(|(times, _)| (times.start, times.end)).unzip();
        let (from_distance, to_distance) = boxes.iter().map(|(_, barred)| (barred.start, barred.end)).unzip();
        proto::Occupancy { object_id, unlikely, with_margins, from_time, to_time, from_distance, to_distance }
    };
    let rollout = |Rollout { kind, time_step, distances }| {
        let kind = match kind {
            RolloutKind::Go => proto::RolloutKind::Go,
            RolloutKind::Checks => proto::RolloutKind::Checks,
            RolloutKind::Chosen => proto::RolloutKind::Chosen,
        };
        proto::Rollout { kind: kind.into(), time_step, distance: distances }
    };
    proto::Diagram {
        occupancies: occupancies.into_iter().map(occupancy).collect(),
        rollouts: rollouts.into_iter().map(rollout).collect(),
    }
}

fn shape(shape: Shape) -> proto::Shape {
    let (x, y) = shape.points.iter().map(|point| (point.x, point.y)).unzip();
    proto::Shape {
        check: check(shape.check).into(),
        kind: shape_kind(shape.kind).into(),
        points: Some(proto::Line { x, y }),
        reason: reason(shape.reason),
        object_id: shape.object_id,
        lanelet_id: shape.lanelet_id,
        time: shape.time,
        time_to_collision: shape.time_to_collision,
    }
}

fn comparison(comparison: Comparison) -> proto::Comparison {
    proto::Comparison {
        check: check(comparison.check).into(),
        reason: reason(comparison.reason),
        object_id: comparison.object_id,
        name: comparison.name.to_owned(),
        value: comparison.value,
        threshold: comparison.threshold,
        unit: comparison.unit.to_owned(),
    }
}

fn verdict(Verdict { check: author, object_id, ignored, explanation }: Verdict) -> proto::Verdict {
    proto::Verdict { check: check(author).into(), object_id, ignored, explanation }
}

fn timer(Timer { check: owner, kind, object_id, elapsed, duration }: Timer) -> proto::Timer {
    let kind = match kind {
        TimerKind::Add => proto::TimerKind::Add,
        TimerKind::Hold => proto::TimerKind::Hold,
    };
    proto::Timer { check: check(owner).into(), kind: kind.into(), object_id, elapsed, duration }
}

fn reason(reason: Option<Reason>) -> i32 {
    reason.map_or(proto::Reason::Unspecified, enums::reason).into()
}

fn shape_kind(kind: ShapeKind) -> proto::ShapeKind {
    match kind {
        ShapeKind::EgoFootprint => proto::ShapeKind::EgoFootprint,
        ShapeKind::ObjectFootprint => proto::ShapeKind::ObjectFootprint,
        ShapeKind::Path => proto::ShapeKind::Path,
        ShapeKind::ExtendedPolygon => proto::ShapeKind::ExtendedPolygon,
        ShapeKind::Cell => proto::ShapeKind::Cell,
        ShapeKind::Bound => proto::ShapeKind::Bound,
        ShapeKind::ImmediatePath => proto::ShapeKind::ImmediatePath,
        ShapeKind::CollisionPoint => proto::ShapeKind::CollisionPoint,
        ShapeKind::EgoLanelet => proto::ShapeKind::EgoLanelet,
        ShapeKind::OtherLanelet => proto::ShapeKind::OtherLanelet,
        ShapeKind::Area => proto::ShapeKind::Area,
        ShapeKind::RedStopLine => proto::ShapeKind::RedStopLine,
        ShapeKind::PredictedPath => proto::ShapeKind::PredictedPath,
        ShapeKind::UnlikelyPath => proto::ShapeKind::UnlikelyPath,
    }
}
