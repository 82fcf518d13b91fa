//! An obstacle, with a full state for every step from its first to its last.

use std::f64::consts::{PI, TAU};

use geo::Coord;

use super::{point, shape::Shape};
use crate::{
    formats::{
        error::{ReadError, Result, Warnings},
        limits::Budget,
        lines::{length, rotated},
        xml::Element,
    },
    proto::ObjectKind,
};

/// A longer gap between two states is more likely a slip of the pen than a pause in the recording.
const MAX_STEPS_BETWEEN_STATES: i64 = 1_000;

pub struct Obstacle {
    pub id: String,
    pub kind: ObjectKind,
    pub shape: Shape,
    /// `None` for a static obstacle, whose one state holds at all times.
    pub first_step: Option<i64>,
    pub states: Vec<State>,
}

#[derive(Clone, Copy)]
pub struct State {
    /// Of the middle of the obstacle's box.
    pub position: Coord,
    pub yaw: f64,
    pub velocity: f64,
    pub acceleration: f64,
}

/// A state as the file has it.
struct Written {
    step: i64,
    position: Coord,
    yaw: Option<f64>,
    velocity: Option<f64>,
    acceleration: Option<f64>,
}

impl Obstacle {
    /// One obstacle, or for a static one of several shapes one for each.
    pub fn read(
        id: String,
        element: &Element,
        time_step: f64,
        size: &mut Budget,
        warnings: &mut Warnings,
    ) -> Result<Vec<Self>> {
        let is_static = element.name == "staticObstacle" || element.child_text("role") == Some("static");
        let kind = element.child_text("type").unwrap_or_default();
        if kind == "roadBoundary" {
            warnings.add(format_args!(
                "obstacle {id} is a road boundary and is not used: the lanelets give the road's edge"
            ));
            return Ok(Vec::new());
        }
        let (kind, shape) = (object_kind(kind, is_static), element.required_child("shape")?);
        if is_static {
            return at_rest(&id, kind, Shape::all_in(shape)?, element.child("initialState"));
        }
        let mut written = vec![Written::read(element.required_child("initialState")?)?];
        if let Some(trajectory) = element.child("trajectory") {
            written.extend(trajectory.all("state").map(Written::read).collect::<Result<Vec<_>>>()?);
        } else if let Some(set) = element.child("occupancySet") {
            warnings.add(format_args!("obstacle {id} has occupancies and no trajectory: it follows their centres"));
            written.extend(set.all("occupancy").map(Written::of_occupancy).collect::<Result<Vec<_>>>()?);
        }
        written.sort_by_key(|state| state.step);
        written.dedup_by_key(|state| state.step);
        let shape = Shape::whole(shape)?;
        let states = at_every_step(&written, &completed(&written, time_step), size)?;
        let states = states.into_iter().map(|state| state.centred_on(&shape)).collect();
        Ok(vec![Self { id, kind, shape, first_step: Some(written[0].step), states }])
    }
}

fn at_rest(id: &str, kind: ObjectKind, shapes: Vec<Shape>, state: Option<&Element>) -> Result<Vec<Obstacle>> {
    let (position, yaw) = match state {
        Some(state) => (position(state)?, quantity(state, "orientation")?.unwrap_or(0.0)),
        None => (Coord::zero(), 0.0),
    };
    let part = |(index, shape)| {
        let id = if index == 0 { id.to_owned() } else { format!("{id}.{index}") };
        let states = vec![State { position, yaw, velocity: 0.0, acceleration: 0.0 }.centred_on(&shape)];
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

impl State {
    fn centred_on(self, shape: &Shape) -> Self {
        Self { position: self.position + rotated(shape.centre, self.yaw), ..self }
    }

    fn toward(self, next: Self, share: f64) -> Self {
        Self {
            position: self.position + (next.position - self.position) * share,
            yaw: self.yaw + ((next.yaw - self.yaw + PI).rem_euclid(TAU) - PI) * share,
            velocity: self.velocity + (next.velocity - self.velocity) * share,
            acceleration: self.acceleration + (next.acceleration - self.acceleration) * share,
        }
    }
}

impl Written {
    fn read(state: &Element) -> Result<Self> {
        let (mut yaw, mut velocity) = (quantity(state, "orientation")?, quantity(state, "velocity")?);
        // A point mass has no orientation, and its velocity is given along the world's axes.
        if let (None, Some(x), Some(y)) = (yaw, velocity, quantity(state, "velocityY")?) {
            velocity = Some(x.hypot(y));
            yaw = (velocity != Some(0.0)).then(|| y.atan2(x));
        }
        let acceleration = quantity(state, "acceleration")?;
        Ok(Self { step: step(state)?, position: position(state)?, yaw, velocity, acceleration })
    }

    fn of_occupancy(occupancy: &Element) -> Result<Self> {
        let position = Shape::whole(occupancy.required_child("shape")?)?.centre;
        Ok(Self { step: step(occupancy)?, position, yaw: None, velocity: None, acceleration: None })
    }
}

fn step(state: &Element) -> Result<i64> {
    match middle(state.required_child("time")?)? {
        step if step.abs() < 1e15 => Ok(step.round() as i64),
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

/// Takes a missing yaw or velocity from the motion.
fn completed(written: &[Written], time_step: f64) -> Vec<State> {
    let mut yaw = written.iter().find_map(|state| state.yaw).unwrap_or(0.0);
    let complete = |(index, state): (usize, &Written)| {
        let to = (index + 1).min(written.len() - 1);
        let (from, to) = (&written[to.saturating_sub(1)], &written[to]);
        let motion = (to.position - from.position) / ((to.step - from.step).max(1) as f64 * time_step);
        let speed = length(motion);
        yaw = state.yaw.unwrap_or(if speed > 0.1 { motion.y.atan2(motion.x) } else { yaw });
        let is_reversing = speed > 0.1 && rotated(motion, -yaw).x < 0.0;
        let velocity = state.velocity.unwrap_or(if is_reversing { -speed } else { speed });
        State { position: state.position, yaw, velocity, acceleration: state.acceleration.unwrap_or(0.0) }
    };
    written.iter().enumerate().map(complete).collect()
}

fn at_every_step(written: &[Written], states: &[State], size: &mut Budget) -> Result<Vec<State>> {
    let mut filled = vec![states[0]];
    for ([earlier, later], &[from, to]) in written.array_windows().zip(states.array_windows()) {
        let steps = later.step - earlier.step;
        if steps > MAX_STEPS_BETWEEN_STATES {
            return Err(ReadError::new(format_args!(
                "it has no state between the steps {} and {}",
                earlier.step, later.step
            )));
        }
        size.spend(steps as usize)?;
        filled.extend((1..steps).map(|step| from.toward(to, step as f64 / steps as f64)));
        filled.push(to);
    }
    Ok(filled)
}
