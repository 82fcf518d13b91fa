//! Safety checks for simulated automated driving. Not certified for a vehicle.

pub mod proto;
mod wire;

pub use wire::{IndexedMap, InputError, Limits, Monitor};
