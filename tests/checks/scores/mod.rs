//! The score of a plan: each figure against brute force on generated curved scenes, and by arithmetic.
//!
//! Set `HALTLINE_SCORE_SCENES` to a number to try that many scenes in each test.

mod arithmetic;
mod brute_force;
mod on_a_map;
mod ring;
mod with_objects;

use std::ops::Range;

use fastrand::Rng;
use haltline::proto::{Extras, Frame, Map, Score};
use serde_json::json;

use crate::scenes::{PLAIN, config, monitor_of};

const SCORED: Extras = Extras { score: true, ..PLAIN };
/// What the manual promises, in m and in s.
const TOLERANCE: f64 = 0.05;

fn seeds() -> Range<u64> {
    0..std::env::var("HALTLINE_SCORE_SCENES").map_or(40, |count| count.parse().unwrap())
}

fn among(rng: &mut Rng, range: Range<f64>) -> f64 {
    range.start + (range.end - range.start) * rng.f64()
}

fn score_of(frame: &Frame, map: Option<&Map>) -> Score {
    let config = config(json!({"input": {"derive_path_yaw": false}}));
    monitor_of(&config, map).step(frame, SCORED).unwrap().score.unwrap()
}

/// Where two shapes graze, a centimetre changes a figure much. So brute force gives one figure for shapes that are a
/// little larger and one for smaller ones. An absent figure is infinite.
#[track_caller]
fn assert_between(value: Option<f64>, [least, most]: [f64; 2], seed: u64) {
    let value = value.unwrap_or(f64::INFINITY);
    assert!(least - TOLERANCE <= value && value <= most + TOLERANCE, "seed {seed}: {value} is not {least} to {most}");
}

#[track_caller]
fn assert_is(value: Option<f64>, expected: f64, seed: u64) {
    assert_between(value, [expected; 2], seed);
}
