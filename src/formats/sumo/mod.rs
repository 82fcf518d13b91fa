//! SUMO's road networks, and its floating car data.

mod fcd;
mod lane;
mod network;
mod vehicle_types;

pub(super) use fcd::read_runs;
pub(super) use network::read_map;
pub(super) use vehicle_types::VehicleTypes;
