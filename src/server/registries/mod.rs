//! What outlives a call: maps, and monitors that have an id.

pub(super) mod maps;
pub(super) mod monitors;
pub(super) mod uploads;
