//! Safety checks for simulated automated driving. Not certified for a vehicle.

mod checks;
#[doc(hidden)]
pub mod cli;
mod client;
pub mod formats;
mod geometry;
mod map;
mod monitor;
pub mod proto;
mod recording;
mod report;
mod scene;
mod server;
#[doc(hidden)]
pub mod synthetic;
mod wire;

pub use wire::{FleetScene, IndexedMap, InputError, Limits, Monitor};
