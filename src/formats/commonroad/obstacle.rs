//! An obstacle, with a full state for every step from its first to its last.

use geo::Coord;

use super::element::point;
use crate::{
    formats::{
        error::{ReadError, Result, Warnings},
        limits::Budget,
        lines::rotated,
        traffic::{Obstacle, Sample, Shape, State, at_every_step},
        xml::Element,
    },
    proto::ObjectKind,
};

/// A longer gap between two states is more likely a slip of the pen than a pause in the recording.
const MAX_STEPS_BETWEEN_STATES: f64 = 1_000.0;

/// One obstacle, or for a static one of several shapes one for each.
pub fn read(
    id: String,
    element: &Element,
    time_step: f64,
    size: &mut Budget,
    warnings: &mut Warnings,
) -> Result<Vec<Obstacle>> {
    let is_static = element.name == "staticObstacle" || element.child_text("role") == Some("static");
    let kind = element.child_text("type").unwrap_or_default();
    if kind == "roadBoundary" {
        warnings
            .add(format_args!("obstacle {id} is a road boundary and is not used: the lanelets give the road's edge"));
        return Ok(Vec::new());
    }
    let (kind, shape) = (object_kind(kind, is_static), element.required_child("shape")?);
    if is_static {
        return at_rest(&id, kind, Shape::all_in(shape)?, element.child("initialState"));
    }
    let mut written = vec![sample(element.required_child("initialState")?)?];
    if let Some(trajectory) = element.child("trajectory") {
        written.extend(trajectory.all("state").map(sample).collect::<Result<Vec<_>>>()?);
    } else if let Some(set) = element.child("occupancySet") {
        warnings.add(format_args!("obstacle {id} has occupancies and no trajectory: it follows their centres"));
        written.extend(set.all("occupancy").map(sample_of_occupancy).collect::<Result<Vec<_>>>()?);
    }
    written.sort_by(|a, b| a.time.total_cmp(&b.time));
    written.dedup_by_key(|state| state.time);
    if let Some([from, to]) = written.array_windows().find(|[a, b]| b.time - a.time > MAX_STEPS_BETWEEN_STATES) {
        return Err(ReadError::new(format_args!("it has no state between the steps {} and {}", from.time, to.time)));
    }
    let shape = Shape::whole(shape)?;
    let states = at_every_step(&written, time_step, size)?.into_iter().map(|state| centred(state, &shape)).collect();
    Ok(vec![Obstacle { id, kind, shape, first_step: Some(written[0].time as i64), states }])
}

fn at_rest(id: &str, kind: ObjectKind, shapes: Vec<Shape>, state: Option<&Element>) -> Result<Vec<Obstacle>> {
    let (position, yaw) = match state {
        Some(state) => (position(state)?, quantity(state, "orientation")?.unwrap_or(0.0)),
        None => (Coord::zero(), 0.0),
    };
    let part = |(index, shape)| {
        let id = if index == 0 { id.to_owned() } else { format!("{id}.{index}") };
        let states = vec![centred(State { position, yaw, velocity: 0.0, acceleration: 0.0 }, &shape)];
        Obstacle { id, kind, shape, first_step: None, states }
    };
    Ok(shapes.into_iter().enumerate().map(part).collect())
}

fn object_kind(name: &str, is_static: bool) -> ObjectKind {
    match name {
        "car" | "taxi" | "priorityVehicle" | "parkedVehicle" => ObjectKind::Car,
        "truck" | "train" => ObjectKind::Truck,
        "bus" => ObjectKind::Bus,
        "motorcycle" => ObjectKind::Motorcycle,
        "bicycle" => ObjectKind::Bicycle,
        "pedestrian" => ObjectKind::Pedestrian,
        _ if is_static => ObjectKind::Other,
        // It counts as a car, so that no check ignores it.
        _ => ObjectKind::Unspecified,
    }
}

fn centred(state: State, shape: &Shape) -> State {
    State { position: state.position + rotated(shape.centre, state.yaw), ..state }
}

fn sample(state: &Element) -> Result<Sample> {
    let (mut yaw, mut velocity) = (quantity(state, "orientation")?, quantity(state, "velocity")?);
    // A point mass has no orientation, and its velocity is given along the world's axes.
    if let (None, Some(x), Some(y)) = (yaw, velocity, quantity(state, "velocityY")?) {
        velocity = Some(x.hypot(y));
        yaw = (velocity != Some(0.0)).then(|| y.atan2(x));
    }
    let acceleration = quantity(state, "acceleration")?;
    Ok(Sample { time: step(state)?, position: position(state)?, yaw, velocity, acceleration })
}

fn sample_of_occupancy(occupancy: &Element) -> Result<Sample> {
    let position = Shape::whole(occupancy.required_child("shape")?)?.centre;
    Ok(Sample { time: step(occupancy)?, position, yaw: None, velocity: None, acceleration: None })
}

fn step(state: &Element) -> Result<f64> {
    match middle(state.required_child("time")?)? {
        step if step.abs() < 1e15 => Ok(step.round()),
        step => Err(ReadError::at(state.line, format_args!("the time step {step:e} is too large"))),
    }
}

/// A point, or the centre of a region.
fn position(state: &Element) -> Result<Coord> {
    let position = state.required_child("position")?;
    position.child("point").map_or_else(|| Ok(Shape::whole(position)?.centre), point)
}

fn quantity(state: &Element, name: &'static str) -> Result<Option<f64>> {
    state.child(name).map(middle).transpose()
}

/// An exact value, or the middle of an interval.
fn middle(quantity: &Element) -> Result<f64> {
    match quantity.child("intervalStart") {
        Some(start) => Ok(start.value()? / 2.0 + quantity.required_child("intervalEnd")?.value()? / 2.0),
        None => quantity.child("exact").unwrap_or(quantity).value(),
    }
}
