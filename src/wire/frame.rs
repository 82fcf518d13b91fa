//! A frame, validated.

use super::{
    InputError, Limits,
    config::Settings,
    limits::at_most,
    objects,
    values::{ACCELERATION, ANY, SPEED, TIME, each, name},
};
use crate::{
    geometry::{Segment, directions},
    monitor::Frame,
    proto,
    scene::{Ego, Trajectory},
};

/// All but the trajectory, which candidates take the place of.
pub(super) fn scene(frame: &proto::Frame, settings: &Settings, limits: &Limits) -> Result<Frame, InputError> {
    let traffic = |given| objects::traffic(given, settings.derive_path_yaw, limits).map_err(|it| it.within("objects"));
    Ok(Frame {
        time: TIME.number("time", frame.time)?,
        reset: frame.reset,
        profile: settings.profile(&frame.rss_profile)?,
        ego: frame.ego.as_ref().map(|given| ego(given, limits)).transpose().map_err(|it| it.within("ego"))?,
        trajectory: None,
        shared_paths: None,
        traffic: frame.objects.as_ref().map(traffic).transpose()?,
        red_signals: frame.signals.as_ref().map(|signals| red_signals(&signals.red, limits)).transpose()?,
    })
}

fn ego(ego: &proto::Ego, limits: &Limits) -> Result<Ego, InputError> {
    Ok(Ego {
        pose: limits.coordinate().pose(ego.x, ego.y, ego.yaw)?,
        velocity: SPEED.number("velocity", ego.velocity)?,
        acceleration: ACCELERATION.number("acceleration", ego.acceleration)?,
    })
}

pub(super) fn red_signals(red: &[String], limits: &Limits) -> Result<Vec<String>, InputError> {
    at_most("signals.red", red.len(), "signals", ("max_objects", limits.max_objects))?;
    each("signals.red", red, |id| name("", id))
}

pub(super) fn trajectory(given: &proto::Trajectory, limits: &Limits) -> Result<Trajectory, InputError> {
    let count = given.x.len();
    at_most("x", count, "points", ("max_points", limits.max_points))?;
    let points = limits.coordinate().points(&given.x, &given.y)?;
    if points.is_empty() {
        return Err(InputError::new("x", "needs at least one point; leave the trajectory out to keep the last one"));
    }
    let length = Segment::chain_length(&points);
    at_most("x", length, "m", ("max_trajectory_length", limits.max_trajectory_length))?;
    Ok(Trajectory {
        points,
        headings: directions(ANY.optional_column("yaw", &given.yaw, count)?),
        velocities: SPEED.optional_column("velocity", &given.velocity, count)?.to_vec(),
        times: times(TIME.optional_column("time_from_start", &given.time_from_start, count)?)?,
    })
}

/// Times that are all the same tell nothing, and count as not given.
fn times(times: &[f64]) -> Result<Vec<f64>, InputError> {
    if let Some(before) = times.windows(2).position(|pair| pair[1] < pair[0]) {
        let cause = format!("must not fall, got {} after {}", times[before + 1], times[before]);
        return Err(InputError::new(format!("time_from_start[{}]", before + 1), cause));
    }
    Ok(if times.first() == times.last() { Vec::new() } else { times.to_vec() })
}
