//! A frame's objects, validated.

use super::{
    InputError, Limits,
    limits::at_most,
    values::{ACCELERATION, ANY, SIZE, SPEED, TIME, checked_name, each, unique_ids, with_length},
};
use crate::{
    geometry::{Body, Extent, Segment},
    proto,
    scene::{Object, ObjectKind, Origin, Prediction, Rates, Traffic, time},
};

pub(super) fn traffic(objects: &proto::Objects, derive_path_yaw: bool, limits: &Limits) -> Result<Traffic, InputError> {
    let items = &objects.items;
    at_most("items", items.len(), "objects", ("max_objects", limits.max_objects))?;
    let paths = items.iter().flat_map(|item| &item.paths);
    let (path_count, path_points) = paths.fold((0, 0), |(count, points), path| (count + 1, points + path.x.len()));
    let outline_points: usize = items.iter().filter_map(|item| item.outline.as_ref()).map(|line| line.x.len()).sum();
    at_most("items", path_points + outline_points, "points", ("max_total_points", limits.max_total_points))?;
    let mut traffic = Traffic::with_capacity(items.len(), path_count.min(path_points), path_points);
    each("items", items, |item| {
        traffic.add_object(object(item, limits)?);
        at_most("paths", item.paths.len(), "paths", ("max_paths", limits.max_paths))?;
        each("paths", &item.paths, |path| add_path(&mut traffic, path, derive_path_yaw, limits)).map(drop)
    })?;
    unique_ids("items", items.iter().map(|item| item.id.as_str()))?;
    Ok(traffic)
}

fn object(item: &proto::Object, limits: &Limits) -> Result<Object, InputError> {
    let (length, width) = (SIZE.number("length", item.length)?, SIZE.number("width", item.width)?);
    let outline = match item.outline.as_ref().filter(|line| !(line.x.is_empty() && line.y.is_empty())) {
        Some(line) => {
            at_most("outline", line.x.len(), "points", ("max_points", limits.max_points))?;
            SIZE.line("outline", Some(line), 3)?
        }
        None => Vec::new(),
    };
    let [usual_length, usual_width] = usual_size(item.kind());
    let length = if length == 0.0 { usual_length } else { SIZE.positive("length", length)? };
    let width = if width == 0.0 { usual_width } else { SIZE.positive("width", width)? };
    // A kind from a later release is treated like an unspecified one: as a car, which is the careful choice.
    let kind = match item.kind() {
        proto::ObjectKind::Pedestrian => ObjectKind::Pedestrian,
        proto::ObjectKind::Other => ObjectKind::Other,
        _ => ObjectKind::Vehicle,
    };
    let body =
        Body::of_extent(Extent { front: length / 2.0, rear: length / 2.0, left: width / 2.0, right: width / 2.0 });
    let pose = limits.coordinate().pose(item.x, item.y, item.yaw)?;
    let velocity = SPEED.number("velocity", item.velocity)?;
    let mut object = Object::new(checked_name("id", &item.id)?.into(), kind, pose, velocity, body, outline);
    object.rates = Rates {
        lateral_velocity: item.lateral_velocity.map(|it| SPEED.number("lateral_velocity", it)).transpose()?,
        acceleration: item.acceleration.map(|it| ACCELERATION.number("acceleration", it)).transpose()?,
        yaw_rate: item.yaw_rate.map(|it| ANY.number("yaw_rate", it)).transpose()?,
    };
    Ok(object)
}

/// The length and width that stand in for one of 0, in m.
pub(super) fn usual_size(kind: proto::ObjectKind) -> [f64; 2] {
    match kind {
        proto::ObjectKind::Unspecified | proto::ObjectKind::Car => [4.6, 1.9],
        proto::ObjectKind::Truck | proto::ObjectKind::Trailer => [10.0, 2.5],
        proto::ObjectKind::Bus => [12.0, 2.5],
        proto::ObjectKind::Motorcycle => [2.2, 0.9],
        proto::ObjectKind::Bicycle => [1.8, 0.7],
        proto::ObjectKind::Pedestrian => [0.6, 0.6],
        proto::ObjectKind::Other => [1.0, 1.0],
    }
}

fn add_path(
    traffic: &mut Traffic,
    path: &proto::PredictedPath,
    derive_yaw: bool,
    limits: &Limits,
) -> Result<(), InputError> {
    let (count, coordinate) = (path.x.len(), limits.coordinate());
    at_most("x", count, "points", ("max_points", limits.max_points))?;
    let confidence = ANY.number("confidence", path.confidence.unwrap_or(1.0))?;
    if TIME.positive("time_step", path.time_step)? < time::SLACK {
        return Err(InputError::new(
            "time_step",
            format!("must be at least {:e}, got {:e}", time::SLACK, path.time_step),
        ));
    }
    let (x, y) = (&path.x, with_length("y", &path.y, count)?);
    let yaws = ANY.optional_column("yaw", &path.yaw, count)?;
    let yaws = if derive_yaw { &[] } else { yaws };
    let most_length =
        traffic.add_path(&Prediction { origin: Origin::Sent, confidence, time_step: path.time_step, x, y, yaws });
    // A short path from a valid point is valid, which saves a pass over nearly all the numbers of a frame.
    if most_length <= limits.max_trajectory_length
        && count > 0
        && coordinate.allows(x[0].abs() + y[0].abs() + most_length)
    {
        return Ok(());
    }
    let length = Segment::chain_length(&coordinate.points(x, y)?);
    at_most("x", length, "m", ("max_trajectory_length", limits.max_trajectory_length))
}
