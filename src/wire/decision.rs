//! A decision, as protobuf.

use super::values::pose_to_wire;
use crate::{
    checks::{Action, Check, Finding, Reason},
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

pub(super) fn check(check: Check) -> proto::Check {
    match check {
        Check::Input => proto::Check::Input,
        Check::Rss => proto::Check::Rss,
        Check::StaticCollision => proto::Check::StaticCollision,
        Check::DynamicObstacleStop => proto::Check::DynamicObstacleStop,
        Check::OutOfLane => proto::Check::OutOfLane,
        Check::Response => proto::Check::Response,
        Check::Rules => proto::Check::Rules,
        Check::Prediction => proto::Check::Prediction,
    }
}

pub(super) fn reason(reason: Reason) -> proto::Reason {
    match reason {
        Reason::NoTrajectory => proto::Reason::NoTrajectory,
        Reason::OffTrajectory => proto::Reason::OffTrajectory,
        Reason::StaleTrajectory => proto::Reason::StaleTrajectory,
        Reason::StaleObjects => proto::Reason::StaleObjects,
        Reason::TooCloseAhead => proto::Reason::TooCloseAhead,
        Reason::TooCloseBehind => proto::Reason::TooCloseBehind,
        Reason::Collision => proto::Reason::Collision,
        Reason::TrackBound => proto::Reason::TrackBound,
        Reason::OccupiedCell => proto::Reason::OccupiedCell,
        Reason::OffRoad => proto::Reason::OffRoad,
        Reason::ImmediatePath => proto::Reason::ImmediatePath,
        Reason::LaneOverlap => proto::Reason::LaneOverlap,
        Reason::RedLight => proto::Reason::RedLight,
        Reason::WrongWay => proto::Reason::WrongWay,
        Reason::SpeedLimit => proto::Reason::SpeedLimit,
        Reason::TooFastForBend => proto::Reason::TooFastForBend,
        Reason::TooTight => proto::Reason::TooTight,
        Reason::NoSafeEnd => proto::Reason::NoSafeEnd,
        Reason::GiveWay => proto::Reason::GiveWay,
        Reason::KeepClear => proto::Reason::KeepClear,
        Reason::ClosePass => proto::Reason::ClosePass,
        Reason::BrakingDistance => proto::Reason::BrakingDistance,
        Reason::UnavoidableContact => proto::Reason::UnavoidableContact,
    }
}
