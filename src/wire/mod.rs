//! Protobuf to and from the core's types: the one place where input is validated.

mod config;
mod decision;
mod enums;
mod error;
mod evidence;
mod fleet;
mod frame;
mod limits;
mod map;
mod map_id;
mod monitor;
mod objects;
mod rank;
mod run_score;
mod score;
mod score_columns;
mod snapshot;
mod snapshot_tracks;
mod values;
mod warnings;

pub use error::InputError;
pub use fleet::FleetScene;
pub use limits::Limits;
pub(crate) use limits::the_limit;
pub use map::IndexedMap;
pub(crate) use map_id::{id_of_encoded, request_hash};
pub use monitor::Monitor;
pub(crate) use rank::{PackedCandidates, Wanted};
pub(crate) use run_score::RunScorer;
