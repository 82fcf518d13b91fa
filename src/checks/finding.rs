//! What a check reports.

use super::Tenths;
use crate::{geometry::Pose, scene::Plan};

/// Ordered by strength.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Proceed,
    Slowdown,
    Stop,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Check {
    #[default]
    Input,
    Rss,
    StaticCollision,
    DynamicObstacleStop,
    OutOfLane,
    Response,
    Prediction,
    Rules,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    NoTrajectory,
    OffTrajectory,
    StaleTrajectory,
    StaleObjects,
    TooCloseAhead,
    TooCloseBehind,
    Collision,
    TrackBound,
    OccupiedCell,
    OffRoad,
    ImmediatePath,
    LaneOverlap,
    GiveWay,
    KeepClear,
    ClosePass,
    BrakingDistance,
    UnavoidableContact,
    RedLight,
    WrongWay,
    SpeedLimit,
    TooFastForBend,
    TooTight,
    NoSafeEnd,
}

impl Reason {
    pub fn check(self) -> Check {
        match self {
            Self::NoTrajectory | Self::OffTrajectory | Self::StaleTrajectory | Self::StaleObjects => Check::Input,
            Self::TooCloseAhead | Self::TooCloseBehind | Self::Collision => Check::Rss,
            Self::TrackBound | Self::OccupiedCell | Self::OffRoad => Check::StaticCollision,
            Self::ImmediatePath => Check::DynamicObstacleStop,
            Self::RedLight
            | Self::WrongWay
            | Self::SpeedLimit
            | Self::TooFastForBend
            | Self::TooTight
            | Self::NoSafeEnd => Check::Rules,
            Self::LaneOverlap => Check::OutOfLane,
            Self::GiveWay | Self::KeepClear | Self::ClosePass | Self::BrakingDistance | Self::UnavoidableContact => {
                Check::Response
            }
        }
    }
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub reason: Reason,
    pub action: Action,
    pub distance: f64,
    /// With the vehicle's true yaw. Absent only when neither an ego nor a trajectory is known.
    pub pose: Option<Pose>,
    pub velocity: f64,
    pub object_id: String,
    pub lanelet_id: String,
    pub conflict_time: Option<f64>,
    pub held: bool,
    pub cannot_stop_in_time: bool,
    /// The response has turned its action into `Proceed`.
    pub released: bool,
    pub message: String,
}

impl Finding {
    pub fn new(reason: Reason, action: Action, distance: f64, pose: Option<Pose>, message: String) -> Self {
        Self {
            reason,
            action,
            distance,
            pose,
            velocity: 0.0,
            object_id: String::new(),
            lanelet_id: String::new(),
            conflict_time: None,
            held: false,
            cannot_stop_in_time: false,
            released: false,
            message,
        }
    }

    /// The other stops keep the ego out of a strip or a lane, and are put where its brakes reach.
    pub fn stops_before_something_solid(&self) -> bool {
        self.action == Action::Stop && matches!(self.reason.check(), Check::Rss | Check::StaticCollision | Check::Rules)
    }

    /// At a distance along the plan. `message` is a sentence without its end, which tells of a stop out of reach.
    pub fn on(plan: &Plan, reason: Reason, action: Action, distance: f64, message: String) -> Self {
        let mut finding = Self::new(reason, action, distance, Some(plan.reported_pose(distance)), message);
        if action == Action::Stop && is_out_of_reach(plan, distance) {
            finding.cannot_stop_in_time = true;
            finding.message += &format!(", but braking takes {} m", Tenths(plan.stopping_distance));
        }
        finding.message.push('.');
        finding
    }
}

/// Whether braking within the limits overruns `distance`.
pub(super) fn is_out_of_reach(plan: &Plan, distance: f64) -> bool {
    distance.max(0.0) < plan.stopping_distance - 1e-6
}
