//! Safety checks for simulated automated driving. Not certified for a vehicle.
//!
//! With `default-features = false` the crate is [`Monitor`] and its messages. The feature `formats` adds the readers of
//! files, `grpc` the generated client and server, and `cli`, the default, all that and the `haltline` program.

// Some of the core serves only the program. The full build still finds what is dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod broad_phase;
mod checks;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "cli")]
mod client;
#[cfg(feature = "formats")]
pub mod formats;
mod geometry;
mod map;
mod monitor;
mod prediction;
pub mod proto;
#[cfg(feature = "cli")]
mod recording;
#[cfg(feature = "cli")]
mod report;
mod response;
mod scene;
mod score;
#[cfg(feature = "cli")]
mod server;
#[doc(hidden)]
pub mod synthetic;
mod wire;

pub use wire::{FleetScene, IndexedMap, InputError, Limits, Monitor};

#[cfg(all(doctest, feature = "formats"))]
#[doc = include_str!("../docs/api.md")]
struct TheManualsExample;
