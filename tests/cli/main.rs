//! `check`, `demo`, the report and recordings, through the built binary.

mod browser;
mod check;
mod demo;
mod recording;
mod report;
#[path = "../common/skip.rs"]
mod skip;
mod support;
mod svg;
