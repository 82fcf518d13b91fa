//! Recorded traffic, whatever file it came from: where everyone was and when, made into frames around one ego.

mod log;
mod motion;
mod recording;

pub(super) use log::{Body, Log, kind_named};
pub(super) use motion::{Sample, State, at_every_step};
pub(super) use recording::{Obstacle, Recording, Shape};
