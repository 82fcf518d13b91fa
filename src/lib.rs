//! Safety checks for simulated automated driving. Not certified for a vehicle.

mod broad_phase;
mod checks;
#[doc(hidden)]
pub mod cli;
mod client;
pub mod formats;
mod geometry;
mod map;
mod monitor;
mod prediction;
pub mod proto;
mod recording;
mod report;
mod response;
mod scene;
mod score;
mod server;
#[doc(hidden)]
pub mod synthetic;
mod wire;

pub use wire::{FleetScene, IndexedMap, InputError, Limits, Monitor};
