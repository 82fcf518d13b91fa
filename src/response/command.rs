//! What the response can ask for, and what comes of it.

use super::{
    clear_places::KINDS,
    harm::Harm,
    rollout::{Cap, Rollout},
};

/// Why a command is not simply what the checks ask for.
#[derive(Debug, Clone, Copy)]
pub(super) enum Cause {
    Harm(Harm),
    /// The ego would have come to rest there.
    UnclearRest(f64),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Command {
    /// How many of the releasable findings it leaves out, nearest first.
    pub released: usize,
    /// A stop of its own.
    pub stop: Option<Cap>,
    pub cause: Option<Cause>,
    /// It gives up the RSS distance to leaders until this time.
    pub closes_in: Option<f64>,
    /// In place of a stop.
    pub pace: Option<Pace>,
}

/// A limit for this frame alone.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    pub limit: f64,
    /// Whom the ego would otherwise touch, among the diagram's ways and followers, and when.
    pub way: usize,
    pub time: f64,
}

impl Command {
    pub const OBEY: Self = Self { released: 0, stop: None, cause: None, closes_in: None, pace: None };
}

pub(super) struct Trial {
    pub command: Command,
    pub rollout: Rollout,
    pub harms: Vec<Harm>,
    /// Where the stretches start in which it rests, and which are no place to wait.
    pub unclear_from: [Option<f64>; KINDS],
    /// Its place of rest, if that is only just inside one of them.
    pub at_edge: Option<f64>,
    pub cost: f64,
    pub limit: f64,
}
