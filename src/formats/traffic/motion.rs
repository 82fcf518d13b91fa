//! From the states that a file has to a full state at every step.

use std::f64::consts::{PI, TAU};

use geo::Coord;

use crate::formats::{
    error::Result,
    limits::Budget,
    lines::{length, rotated},
};

/// Slower motion tells no direction, in m/s.
const CREEPING: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct State {
    /// Of the middle of the obstacle's box.
    pub position: Coord,
    pub yaw: f64,
    pub velocity: f64,
    pub acceleration: f64,
}

/// A state as the file has it.
#[derive(Clone, Copy)]
pub struct Sample {
    pub time: f64,
    pub position: Coord,
    pub yaw: Option<f64>,
    pub velocity: Option<f64>,
    pub acceleration: Option<f64>,
}

impl State {
    fn toward(self, next: Self, share: f64) -> Self {
        Self {
            position: self.position + (next.position - self.position) * share,
            yaw: self.yaw + ((next.yaw - self.yaw + PI).rem_euclid(TAU) - PI) * share,
            velocity: self.velocity + (next.velocity - self.velocity) * share,
            acceleration: self.acceleration + (next.acceleration - self.acceleration) * share,
        }
    }
}

/// A state for each whole step from the first sample to the last. The samples' times count steps, and rise.
pub fn at_every_step(samples: &[Sample], time_step: f64, size: &mut Budget) -> Result<Vec<State>> {
    let states = completed(samples, time_step);
    let (first, last) = (samples[0].time.ceil() as i64, samples[samples.len() - 1].time.floor() as i64);
    size.spend(usize::try_from(last.saturating_sub(first)).unwrap_or_default())?;
    let at = |step: f64| {
        let before = samples.partition_point(|sample| sample.time <= step).saturating_sub(1);
        match samples.get(before + 1).filter(|_| samples[before].time < step) {
            Some(after) => {
                let share = (step - samples[before].time) / (after.time - samples[before].time);
                states[before].toward(states[before + 1], share)
            }
            None => states[before],
        }
    };
    Ok((first..=last).map(|step| at(step as f64)).collect())
}

/// Takes a missing yaw or velocity from the motion.
fn completed(samples: &[Sample], time_step: f64) -> Vec<State> {
    let motion = |index: usize| {
        let to = (index + 1).min(samples.len() - 1);
        let (from, to) = (&samples[to.saturating_sub(1)], &samples[to]);
        if to.time > from.time {
            (to.position - from.position) / ((to.time - from.time) * time_step)
        } else {
            Coord::zero()
        }
    };
    let heading = |motion: Coord| (length(motion) > CREEPING).then(|| motion.y.atan2(motion.x));
    // One that stands at first already faces the way in which it will leave.
    let mut yaw = (0..samples.len()).find_map(|index| samples[index].yaw.or(heading(motion(index)))).unwrap_or(0.0);
    let complete = |(index, sample): (usize, &Sample)| {
        let motion = motion(index);
        let speed = length(motion);
        yaw = sample.yaw.or(heading(motion)).unwrap_or(yaw);
        let is_reversing = speed > CREEPING && rotated(motion, -yaw).x < 0.0;
        let velocity = sample.velocity.unwrap_or(if is_reversing { -speed } else { speed });
        State { position: sample.position, yaw, velocity, acceleration: sample.acceleration.unwrap_or(0.0) }
    };
    samples.iter().enumerate().map(complete).collect()
}
