//! Recordings: what one monitor was given and what it decided, as an MCAP file. `docs/replay.md` has the format.
//!
//! A monitor hands its frames to a [`Tape`]. One thread writes all tapes, and a [`Reader`] gives the events back.

mod encoder;
mod error;
mod folder;
mod format;
mod jobs;
mod reader;
mod recorder;
mod writer;

pub(crate) use format::{Event, Setup};
pub(crate) use reader::Reader;
pub(crate) use recorder::{Recorder, Tape};
