//! What a predicted path rests on, for people.

use std::fmt;

use super::pace::Restraint;
use crate::checks::Tenths;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Lane,
    LaneChange,
    Turn,
    Straight,
    Velocity,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Basis {
    pub way: Way,
    pub restraint: Option<Restraint>,
    pub acceleration: f64,
}

impl fmt::Display for Basis {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.way {
            Way::Lane => "follows its lane",
            Way::LaneChange => "changes to the lane that it drifts toward",
            Way::Turn => "keeps its turn rate",
            Way::Straight => "goes straight on",
            Way::Velocity => "keeps its velocity, which is not along its yaw",
        })?;
        if self.acceleration != 0.0 {
            let change = if self.acceleration < 0.0 { "braking" } else { "speeding up" };
            write!(out, ", {change} at {} m/s²", Tenths(self.acceleration.abs()))?;
        }
        out.write_str(match self.restraint {
            Some(Restraint::RedLight) => ", and halts at a red light",
            Some(Restraint::RightOfWay) => ", and gives way to the ego",
            Some(Restraint::Bend) => ", and slows for a bend",
            None => "",
        })
    }
}
