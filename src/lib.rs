//! Safety checks for simulated automated driving. Not certified for a vehicle.

#[doc(hidden)]
pub mod cli;
mod client;
pub mod formats;
pub mod proto;
mod recording;
mod report;
mod server;
mod wire;

pub use wire::{IndexedMap, InputError, Limits, Monitor};
