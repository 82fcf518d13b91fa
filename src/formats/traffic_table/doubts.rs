//! Tests the units that a header leaves open against the motion that the table records.

use std::f64::consts::TAU;

use super::header::{Header, Meaning};
use crate::formats::{
    error::{ReadError, Result, Warnings},
    lines::{length, rotated},
    traffic::{Log, Sample},
};

/// Slower motion is mostly noise, in m/s.
const MOVING: f64 = 0.5;
/// No recording of traffic has longer steps, in s. Milliseconds do.
const LONGEST_STEP: f64 = 5.0;
/// In m/s.
const FASTEST: f64 = 150.0;

/// A column without a unit that contradicts the motion is an error. One with a unit is believed, with a warning.
pub fn check(log: &Log, header: &Header, warnings: &mut Warnings) -> Result<()> {
    let mut doubt = |meanings: &[Meaning], why: String, example: &str| -> Result<(), ReadError> {
        let Some(column) = meanings.iter().find_map(|meaning| header.get(*meaning)) else { return Ok(()) };
        let error = column.in_doubt(&why, example);
        if column.factor.is_none() {
            return Err(error);
        }
        warnings.add_once(error);
        Ok(())
    };
    let speed = |[from, to]: &[Sample; 2]| length(to.position - from.position) / (to.time - from.time);
    let moving = || log.steps().filter(|step| speed(step) > MOVING);

    if let Some(step) = median(log.steps().map(|[from, to]| to.time - from.time)).filter(|step| *step > LONGEST_STEP) {
        doubt(&[Meaning::Time], format!("would have steps of {step} s"), "time_ms")?;
    }
    if let Some(speed) = median(moving().map(speed)).filter(|speed| *speed > FASTEST) {
        doubt(&[Meaning::X], format!("would have traffic move at {speed:.0} m/s"), "x_cm")?;
    }
    let written = |[from, to]: &[Sample; 2]| Some(from.velocity?.abs().midpoint(to.velocity?.abs()));
    let ratios = log.steps().filter_map(|step| Some(written(step).filter(|it| *it > MOVING)? / speed(step)));
    if let Some(ratio) = median(ratios.filter(|ratio| ratio.is_finite())).filter(|ratio| !(0.7..1.45).contains(ratio)) {
        let why = format!("is {ratio:.2} times the speed that the positions and times give");
        let example = if header.get(Meaning::Speed).is_some() { "speed_kmh" } else { "vx_kmh" };
        doubt(&[Meaning::Speed, Meaning::VelocityX], why, example)?;
    }
    let slip = |[from, to]: &[Sample; 2]| {
        let motion = rotated(to.position - from.position, -from.yaw?) * from.velocity.unwrap_or(1.0).signum();
        Some(motion.y.atan2(motion.x).abs())
    };
    // Most traffic may run along +x, where degrees and radians agree: a quarter of the steps is enough.
    let is_askew = quantile(moving().filter_map(slip), 0.75).map(|slip| slip > 0.5);
    let is_large = || log.steps().flatten().any(|sample| sample.yaw.is_some_and(|yaw| yaw.abs() > TAU + 0.01));
    let is_bare = header.get(Meaning::Yaw).is_some_and(|column| column.factor.is_none());
    if is_askew == Some(true) || (is_bare && is_large()) {
        let why = "does not seem to be the direction of travel, counter-clockwise from +x (yaw_rad, yaw_deg) or clockwise \
                   from north (bearing_deg)";
        doubt(&[Meaning::Yaw, Meaning::Bearing], why.to_owned(), "yaw_deg")?;
    }
    Ok(())
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    let index = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(index, f64::total_cmp).1)
}
