//! Protobuf to and from the core's types: the one place where input is validated.
//!
//! This fixes the signatures. The checks are not built yet, so every frame is refused.
#![allow(unused)]

mod error;
mod limits;

use std::sync::Arc;

pub use error::InputError;
pub use limits::Limits;

use crate::proto;

/// A map that is validated and indexed once, and shared by any number of monitors.
pub struct IndexedMap;

impl IndexedMap {
    /// Validates and indexes `map`. It takes long for a city: keep it off async threads.
    pub fn new(map: &proto::Map, limits: &Limits) -> Result<Self, InputError> {
        Ok(Self)
    }
    /// The id that `map` gets: a hash of its content, in hex.
    pub fn id_of(map: &proto::Map) -> String {
        String::new()
    }
    /// The hash of its content, in hex.
    pub fn id(&self) -> &str {
        ""
    }
    /// About how much memory the index takes, in bytes.
    pub fn memory_bytes(&self) -> usize {
        0
    }
}

/// Supervises one vehicle: config in, frame in, decision out.
pub struct Monitor;

impl Monitor {
    /// `config` overrides the defaults.
    pub fn new(config: &proto::Config, map: Option<Arc<IndexedMap>>, limits: &Limits) -> Result<Self, InputError> {
        Ok(Self)
    }
    /// Decides one frame. After an error no state has changed.
    pub fn step(&mut self, frame: &proto::Frame, extras: proto::Extras) -> Result<proto::Decision, InputError> {
        self.step_observed(frame, extras, &mut |_| {})
    }
    /// As `step`; `finished` is called as each check that runs ends (`Input` first), for the caller's clock.
    pub(crate) fn step_observed(
        &mut self,
        frame: &proto::Frame,
        extras: proto::Extras,
        finished: &mut dyn FnMut(proto::Check),
    ) -> Result<proto::Decision, InputError> {
        Err(InputError::new("frame", "the checks are not built yet"))
    }
    /// A monitor for a single call: `add_stop_duration_buffer` counts as 0.
    pub fn without_history(
        config: &proto::Config,
        map: Option<Arc<IndexedMap>>,
        limits: &Limits,
    ) -> Result<Self, InputError> {
        Ok(Self)
    }
    /// A decision for each candidate; an invalid one gets a refusal. Changes no state.
    pub fn check_candidates(
        &self,
        frame: &proto::Frame,
        candidates: &[proto::Trajectory],
        extras: proto::Extras,
    ) -> Result<Vec<proto::Decision>, InputError> {
        Err(InputError::new("frame", "the checks are not built yet"))
    }
    /// Overrides the config in force key by key, and keeps the timers.
    pub fn update_config(&mut self, overrides: &proto::Config) -> Result<(), InputError> {
        Ok(())
    }
    /// Changes the map, and keeps the timers.
    pub fn set_map(&mut self, map: Option<Arc<IndexedMap>>) {}
    /// The map in use.
    pub fn map(&self) -> Option<&Arc<IndexedMap>> {
        None
    }
    /// The config in force, with every field and every profile set.
    pub fn config(&self) -> proto::Config {
        proto::Config::default()
    }
    /// Takes on the state of a snapshot. A damaged or foreign one is refused.
    pub fn resume(&mut self, resume: &proto::Resume) -> Result<(), InputError> {
        Ok(())
    }
    /// Points in the kept inputs, which a frame that leaves them out still costs.
    pub(crate) fn kept_points(&self) -> usize {
        0
    }
}

impl proto::Config {
    /// This config with every key that `overrides` sets replaced, also inside RSS profiles.
    pub fn overridden_by(&self, overrides: &Self) -> Self {
        overrides.clone()
    }
}
