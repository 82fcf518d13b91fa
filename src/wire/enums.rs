//! Checks and reasons, as protobuf.

use crate::{
    checks::{Check, Reason},
    proto,
};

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
