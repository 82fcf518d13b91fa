//! The readers: small files against arithmetic, real files against their formats' own libraries, and broken files.

mod binary_files;
mod commands;
mod commonroad;
mod configs;
mod grids;
mod lanelet2;
mod mutations;
mod opendrive;
mod projections;
mod real_data;
mod refusals;
mod saved_differently;
mod scenarios;
#[path = "../common/skip.rs"]
mod skip;
mod sumo;
mod sumo_files;
mod support;
mod tracks;
mod traffic_rules;
mod traffic_tables;
