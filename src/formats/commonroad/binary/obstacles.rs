//! Obstacles and the cycles of lights, which both layouts number alike.

use super::parts::{Built, MAX_OBSTACLE_BYTES, bounded, identified, number, point, points, within, words};
use crate::formats::{error::Result, limits::check_depth, protobuf::Message, xml::Element};

const TYPES: &str = "unknown car truck bus bicycle pedestrian priorityVehicle parkedVehicle constructionZone train \
                     roadBoundary motorcycle taxi building pillar medianStrip car";
const COLOURS: &str = "red redYellow green yellow inactive";

pub fn light_cycle(light: Message) -> Result<Built> {
    let mut cycle = vec![Element::with_text("timeOffset", light.integer(4).unwrap_or_default())];
    for phase in bounded(light)?.all(2) {
        let phase = phase?;
        let duration = Element::with_text("duration", phase.integer(1).unwrap_or_default());
        cycle.push(Element::new("cycleElement", words("color", phase, 2, COLOURS).chain([duration])));
    }
    let active = Element::with_text("active", light.integer(6).unwrap_or(1));
    Ok(identified("trafficLight", light, vec![Element::new("cycle", cycle), active]))
}

pub fn obstacle(name: &'static str, obstacle: Message, is_whole: bool) -> Result<Built> {
    let mut children: Vec<_> = words("type", within(MAX_OBSTACLE_BYTES, obstacle)?, 2, TYPES).collect();
    let outline = obstacle.child(3)?;
    // Field 4 of a shape was a group of shapes once, and is a truck in the latest files.
    let is_truck =
        !is_whole && (outline.find(&[4, 1]).is_some_and(|it| it.double(1).is_some()) || outline.find(&[5]).is_some());
    children.push(if is_truck { truck_shape(outline)? } else { shape("shape", outline, 1)? });
    children.push(state("initialState", obstacle.child(4)?)?);
    if name == "dynamicObstacle" {
        if let Some(prediction) = obstacle.optional(5)? {
            let states = prediction.child(1)?.all(2).map(|it| state("state", it?));
            children.push(Element::new("trajectory", states.collect::<Result<Vec<_>>>()?));
        }
        if let Some(prediction) = obstacle.optional(6)? {
            let occupancy =
                |it: Message| Ok(Element::new("occupancy", [time(it.child(1)?)?, shape("shape", it.child(2)?, 1)?]));
            let occupancies = prediction.child(2)?.all(1).map(|it| occupancy(it?));
            children.push(Element::new("occupancySet", occupancies.collect::<Result<Vec<_>>>()?));
        }
    }
    Ok(identified(name, obstacle, children))
}

fn numbers(message: Message, fields: &[(&'static str, u64)]) -> Vec<Built> {
    fields.iter().map(|&(name, field)| number(name, message, field)).collect()
}

fn shape(name: &'static str, message: Message, depth: usize) -> Result<Built> {
    check_depth(depth, 0)?;
    let mut shapes = Vec::new();
    if let Some(rectangle) = message.optional(1)? {
        let mut parts = numbers(rectangle, &[("length", 1), ("width", 2), ("orientation", 4)]);
        parts.push(point("center", rectangle.child(3)?));
        shapes.push(Element::new("rectangle", parts));
    }
    if let Some(circle) = message.optional(2)? {
        shapes.push(Element::new("circle", [number("radius", circle, 1), point("center", circle.child(2)?)]));
    }
    if let Some(polygon) = message.optional(3)? {
        shapes.push(Element::new("polygon", points(polygon, 1)?));
    }
    for member in message.child(4)?.all(1) {
        shapes.push(shape("shape", member?, depth + 1)?);
    }
    Ok(Element::new(name, shapes))
}

fn truck_shape(message: Message) -> Result<Built> {
    let truck = |truck: Message| -> Result<Built> {
        let fields = [("length", 1), ("width", 2), ("distFromRearToRearAxle", 4), ("distFromRearAxleToHitch", 6)];
        let dimensions = Element::new("truckDims", numbers(truck.child(1)?, &fields));
        Ok(Element::new("truckShape", [dimensions, number("originXShift", truck, 2)]))
    };
    let Some(both) = message.optional(5)? else { return Ok(Element::new("shape", [truck(message.child(4)?)?])) };
    let trailer = numbers(both.child(2)?, &[("length", 1), ("width", 2), ("distFromFrontToHitch", 4)]);
    let parts = [truck(both.child(1)?)?, Element::new("trailerDims", trailer)];
    Ok(Element::new("shape", [Element::new("semiTrailerTruckShape", parts)]))
}

fn state(name: &'static str, state: Message) -> Result<Built> {
    let position = match state.optional(1)? {
        Some(place) => Element::new("position", [point("point", place)]),
        None => shape("position", state.child(2)?, 1)?,
    };
    let mut children = vec![position, time(state.child(39)?)?];
    for (name, field) in [("orientation", 3), ("velocity", 4), ("velocityY", 13), ("acceleration", 34)] {
        let Some(quantity) = state.optional(field)? else { continue };
        children.push(match quantity.optional(2)? {
            Some(interval) => Element::new(name, numbers(interval, &[("intervalStart", 1), ("intervalEnd", 2)])),
            None => number(name, quantity, 1),
        });
    }
    Ok(Element::new(name, children))
}

fn time(time: Message) -> Result<Built> {
    let step =
        |name, message: Message, field| Element::with_text(name, message.integer(field).unwrap_or_default() as i32);
    Ok(match time.optional(2)? {
        Some(interval) => Element::new("time", [step("intervalStart", interval, 1), step("intervalEnd", interval, 2)]),
        None => step("time", time, 1),
    })
}
