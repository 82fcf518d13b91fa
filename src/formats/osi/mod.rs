//! ASAM OSI traces of `GroundTruth` or `SensorView`. The numbers here are those of the fields in OSI's `.proto` files.

mod container;

use std::collections::HashSet;

pub(crate) use container::is_foreign_mcap;
pub(super) use container::is_trace;
use geo::Coord;

use super::{
    LoadedRuns, RunOptions,
    error::{ReadError, Result, Warnings},
    limits::Budget,
    lines::{direction, length},
    protobuf::Message,
    traffic::{Body, Log, Sample},
};
use crate::proto::ObjectKind;

pub(super) fn read_runs(bytes: &[u8], options: &RunOptions) -> Result<LoadedRuns> {
    let mut trace =
        Trace { log: Log::new(), at_rest: HashSet::new(), size: Budget::of_points(), warnings: Warnings::default() };
    let mut number = 0;
    let cut_off = container::for_each_message(bytes, &mut |message| {
        number += 1;
        trace.add(message).map_err(|error| error.about(format_args!("message {number}")))
    })?;
    if cut_off {
        trace.warnings.add(format_args!("the trace is cut short after message {number}"));
    }
    let runs = trace.log.into_recording(&mut Budget::of_points())?.into_runs(options.ego.as_deref())?;
    Ok(LoadedRuns { runs, map: None, warnings: trace.warnings.into_list() })
}

struct Trace {
    log: Log,
    at_rest: HashSet<String>,
    size: Budget,
    warnings: Warnings,
}

impl Trace {
    fn add(&mut self, bytes: &[u8]) -> Result<()> {
        let outer = Message::new(bytes)?;
        // A `.osi` file does not name its type. Only in a sensor view does this path lead to an object's position.
        let is_view =
            outer.find(&[7, 5, 2, 2]).is_some() || outer.find(&[7, 1]).is_some_and(|it| it.integer(2).is_some());
        let truth = if is_view { outer.child(7)? } else { outer };
        let stamp = truth.optional(2)?.map_or_else(|| outer.child(2), Ok)?;
        let time = stamp.integer(1).unwrap_or(0) as i64 as f64 + stamp.integer(2).unwrap_or(0) as f64 * 1e-9;
        let host = truth.optional(3)?.or(outer.find(&[8]).filter(|_| is_view));
        self.log.host = self.log.host.take().or(host.map(identifier));
        for object in truth.all(5) {
            self.size.spend(1)?;
            self.add_moving(object?, time)?;
        }
        for object in truth.all(4) {
            self.add_stationary(object?, time)?;
        }
        // Some simulators list what does not move in the first message alone.
        if truth.optional(7)?.is_some() {
            let mut red = Vec::new();
            for light in truth.all(7) {
                self.size.spend(1)?;
                red.extend(red_signal(light?)?);
            }
            self.log.set_red(time, red);
        }
        Ok(())
    }

    fn add_moving(&mut self, object: Message, time: f64) -> Result<()> {
        let id = identifier(object.child(1)?);
        let base = object.child(2)?;
        let mut sample = pose(base, time).map_err(|error| error.about(format_args!("object {id}")))?;
        let along = |vector: Coord| sample.yaw.map(|yaw| direction(yaw).x * vector.x + direction(yaw).y * vector.y);
        let speed = |velocity: Coord| length(velocity).copysign(along(velocity).unwrap_or(1.0));
        let velocity = base.optional(4)?.map(vector).map(speed);
        sample.acceleration = base.optional(5)?.map(vector).and_then(along);
        sample.velocity = velocity;
        let body = self.body(base, kind(object)?)?;
        self.log.add(&id, body, sample)
    }

    fn add_stationary(&mut self, object: Message, time: f64) -> Result<()> {
        /// Bridges, kerbs, overhead structures and speed bumps, which vehicles pass over or under.
        const PASSABLE: [u64; 4] = [2, 10, 14, 17];
        let id = format!("stationary:{}", identifier(object.child(1)?));
        if PASSABLE.contains(&object.child(3)?.integer(1).unwrap_or(0)) || !self.at_rest.insert(id.clone()) {
            return Ok(());
        }
        self.size.spend(1)?;
        let base = object.child(2)?;
        let body = self.body(base, ObjectKind::Other)?;
        self.log.add_at_rest(&id, body, pose(base, time)?)
    }

    fn body(&mut self, base: Message, kind: ObjectKind) -> Result<Body> {
        let size = vector(base.child(1)?);
        if size.x != 0.0 && size.y != 0.0 {
            return Ok(Body { kind, length: size.x, width: size.y });
        }
        self.warnings.add_once("some objects have no length or no width, and get one that is typical of their kind");
        let typical = Body::typical(kind);
        let or = |given: f64, typical| if given == 0.0 { typical } else { given };
        Ok(Body { kind, length: or(size.x, typical.length), width: or(size.y, typical.width) })
    }
}

fn identifier(id: Message) -> String {
    id.integer(1).unwrap_or(0).to_string()
}

fn vector(vector: Message) -> Coord {
    Coord { x: vector.double(1).unwrap_or(0.0), y: vector.double(2).unwrap_or(0.0) }
}

fn pose(base: Message, time: f64) -> Result<Sample> {
    let position =
        base.optional(2)?.ok_or_else(|| ReadError::new("it has no position: is this a GroundTruth or SensorView?"))?;
    let yaw = base.optional(3)?.map(|orientation| orientation.double(3).unwrap_or(0.0));
    Ok(Sample { time, position: vector(position), yaw, velocity: None, acceleration: None })
}

fn kind(object: Message) -> Result<ObjectKind> {
    Ok(match (object.integer(3).unwrap_or(0), object.child(6)?.integer(1).unwrap_or(0)) {
        (3, _) | (_, 15) => ObjectKind::Pedestrian,
        (4, _) => ObjectKind::Other,
        (_, 2..=6) => ObjectKind::Car,
        (_, 7 | 13 | 14 | 16 | 19) => ObjectKind::Truck,
        (_, 8 | 9) => ObjectKind::Trailer,
        (_, 10) => ObjectKind::Motorcycle,
        (_, 11 | 17 | 18) => ObjectKind::Bicycle,
        (_, 12) => ObjectKind::Bus,
        _ => ObjectKind::Unspecified,
    })
}

/// OSI lists each bulb. One that is red and steadily on gives the id of its signal in the map, or else its own.
fn red_signal(bulb: Message) -> Result<Option<String>> {
    const RED: u64 = 2;
    const CONSTANT: u64 = 3;
    let class = bulb.child(3)?;
    if class.integer(1) != Some(RED) || class.integer(3) != Some(CONSTANT) || class.integer(6) == Some(1) {
        return Ok(None);
    }
    let names = bulb.all(5).flatten().flat_map(|reference| reference.texts(3));
    let in_map = names.filter_map(|name| match name.split_once(':') {
        Some((key, id)) => (key.contains("signal") || key.contains("light")).then_some(id),
        None => Some(name),
    });
    let own = identifier(bulb.child(1)?);
    Ok(Some(in_map.last().map_or(own, str::to_owned)))
}
