//! `check`, `demo`, the report and recordings, through the built binary.

mod browser;
mod check;
mod demo;
#[cfg(target_os = "linux")]
mod large_scenario;
mod recording;
mod report;
#[path = "../common/skip.rs"]
mod skip;
mod summary;
mod support;
mod svg;
