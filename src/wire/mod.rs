//! Protobuf to and from the core's types: the one place where input is validated.

mod config;
mod decision;
mod error;
mod evidence;
mod frame;
mod limits;
mod map;
mod monitor;
mod objects;
mod snapshot;
mod values;

pub use error::InputError;
pub use limits::Limits;
pub use map::IndexedMap;
pub use monitor::Monitor;
