//! Recordings: what one monitor was given and what it decided, as an MCAP file. `docs/replay.md` has the format.
//!
//! A monitor hands its frames to a [`Tape`]. One thread writes all tapes, and a [`Reader`] gives the events back.

mod encoder;
mod folder;
mod reader;
mod recorder;
mod writer;

use std::sync::Arc;

pub(crate) use reader::Reader;
pub(crate) use recorder::{Recorder, Tape};

use crate::proto;

/// The MCAP profile is this and the format's version.
const PROFILE: &str = "haltline.recording.v";
const VERSION: u32 = 1;

mod topic {
    pub(super) const CONFIG: &str = "/config";
    pub(super) const MAP: &str = "/map";
    pub(super) const RESUME: &str = "/resume";
    pub(super) const FRAME: &str = "/frame";
    pub(super) const DECISION: &str = "/decision";
    pub(super) const GAP: &str = "/gap";
}

/// One step of a monitor's life.
pub(crate) enum Event {
    /// The monitor starts, or gets another config or map.
    SetUp(Box<Setup>),
    /// A frame, with the decision that it got if one was recorded.
    Frame(Box<(proto::Frame, Option<proto::Decision>)>),
    Gap(Gap),
    /// The file ends early, for this reason.
    CutOff(String),
}

/// A tape takes the map encoded, as the server keeps it: empty for none.
#[derive(Clone, Default)]
pub(crate) struct Setup<Map = Option<Arc<proto::Map>>> {
    pub(crate) config: proto::Config,
    pub(crate) map: Map,
    /// The state that the monitor started from, if it carried on from another.
    pub(crate) resume: Option<proto::Resume>,
}

/// Frames that were decided but not recorded.
#[derive(serde::Serialize, serde::Deserialize)]
pub(crate) struct Gap {
    pub(crate) frames: u64,
    pub(crate) cause: String,
}
