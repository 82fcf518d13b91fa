//! A decision, as protobuf.

use super::{
    enums::{check, reason},
    values::pose_to_wire,
};
use crate::{
    checks::{Action, Finding},
    monitor::Decision,
    proto,
    scene::Waypoint,
};

pub(super) fn to_wire(time: f64, decision: Decision) -> proto::Decision {
    proto::Decision {
        time,
        action: action(decision.action).into(),
        safe: decision.findings.is_empty(),
        velocity_limit: decision.velocity_limit,
        findings: decision.findings.into_iter().map(finding).collect(),
        revised_trajectory: decision.revised_trajectory.as_deref().map(trajectory),
        evidence: decision.evidence.map(|evidence| super::evidence::to_wire(*evidence)),
        score: decision.score.map(|score| super::score::to_wire(*score)),
        ..proto::Decision::default()
    }
}

fn finding(finding: Finding) -> proto::Finding {
    proto::Finding {
        check: check(finding.reason.check()).into(),
        reason: reason(finding.reason).into(),
        action: action(finding.action).into(),
        distance: finding.distance,
        pose: finding.pose.map(pose_to_wire),
        velocity: finding.velocity,
        object_id: finding.object_id,
        lanelet_id: finding.lanelet_id,
        conflict_time: finding.conflict_time,
        held: finding.held,
        cannot_stop_in_time: finding.cannot_stop_in_time,
        released: finding.released,
        message: finding.message,
    }
}

fn trajectory(points: &[Waypoint]) -> proto::Trajectory {
    let column = |value: fn(&Waypoint) -> f64| points.iter().map(value).collect();
    proto::Trajectory {
        x: column(|point| point.pose.position.x),
        y: column(|point| point.pose.position.y),
        yaw: column(|point| point.pose.heading.angle()),
        velocity: column(|point| point.velocity),
        time_from_start: column(|point| point.time),
    }
}

pub(super) fn action(action: Action) -> proto::Action {
    match action {
        Action::Proceed => proto::Action::Proceed,
        Action::Slowdown => proto::Action::Slowdown,
        Action::Stop => proto::Action::Stop,
    }
}
