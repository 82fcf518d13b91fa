//! What a recording holds, and the names under which it does.

use std::sync::Arc;

use crate::proto;

/// The MCAP profile is this and the format's version.
pub(super) const PROFILE: &str = "haltline.recording.v";
/// A recording of this version holds its maps itself.
pub(super) const WHOLE_VERSION: u32 = 1;
/// One of this version may name a file for a map, which many recordings then share.
pub(super) const VERSION: u32 = 2;
/// The folder of those files, beside the recordings.
pub(super) const MAPS_FOLDER: &str = "maps";

pub(super) fn map_file_name(map_id: &str) -> String {
    format!("{map_id}.pb")
}

pub(super) mod topic {
    pub(crate) const CONFIG: &str = "/config";
    pub(crate) const MAP: &str = "/map";
    pub(crate) const MAP_FILE: &str = "/map_file";
    pub(crate) const RESUME: &str = "/resume";
    pub(crate) const FRAME: &str = "/frame";
    pub(crate) const DECISION: &str = "/decision";
    pub(crate) const GAP: &str = "/gap";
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
