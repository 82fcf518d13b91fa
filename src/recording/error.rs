//! Why a recording cannot be read. One that was cut off or damaged ends with an event instead.

use std::{io, path::PathBuf};

use super::format::VERSION;

#[derive(Debug, thiserror::Error)]
pub(crate) enum RecordingError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Mcap(#[from] mcap::McapError),
    #[error("it was compressed with {0}: undo that with `mcap decompress`")]
    Compressed(String),
    #[error("it is an MCAP file, but not one from `haltline serve --record`")]
    Foreign,
    #[error("it is a recording of version {0}: this Haltline reads up to {VERSION}")]
    TooNew(u32),
    #[error("it has no MCAP header")]
    NoHeader,
    #[error("{topic} of frame {frame}")]
    Message { topic: String, frame: u32, source: MessageError },
}

/// What is wrong with one message of a recording.
#[derive(Debug, thiserror::Error)]
pub(crate) enum MessageError {
    #[error(transparent)]
    Protobuf(#[from] prost::DecodeError),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error("no frame comes before it")]
    NoFrame,
    #[error("the map's id is damaged")]
    DamagedMapId,
    #[error("its map is in {}, which must be copied along with it", path.display())]
    MissingMap { path: PathBuf, source: io::Error },
    #[error("{} is damaged", .0.display())]
    DamagedMap(PathBuf),
}
