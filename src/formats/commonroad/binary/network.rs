//! Lanelets, signs, lights and intersections, in both layouts.

use std::collections::HashMap;

use super::parts::{Built, bounded, identified, point, points, references, words};
use crate::formats::{error::Result, limits::Budget, protobuf::Message, xml::Element};

const LANELET_TYPES: &str = "urban country highway driveWay mainCarriageWay accessRamp exitRamp shoulder busLane busStop \
                             bicycleLane sidewalk crosswalk interstate intersection border parking restricted";
const USERS: &str = "vehicle car truck bus priorityVehicle motorcycle bicycle pedestrian train taxi";
const DIRECTIONS: &str = "right straight left leftStraight straightRight leftRight all";

pub fn send_whole(file: Message, sink: &mut dyn FnMut(Built) -> Result<()>) -> Result<()> {
    for lanelet in file.all(4) {
        let lanelet = bounded(lanelet?)?;
        let mut children = vec![
            Element::new("leftBound", points(lanelet.child(2)?, 1)?),
            Element::new("rightBound", points(lanelet.child(3)?, 1)?),
        ];
        if let Some(line) = lanelet.optional(10)? {
            let rules = references("trafficSignRef", line, 3).chain(references("trafficLightRef", line, 4));
            children.push(Element::new("stopLine", points(line, 1)?.into_iter().chain(rules)));
        }
        children.extend(links_and_rules(lanelet, 0));
        sink(identified("lanelet", lanelet, children))?;
    }
    file.all(5).try_for_each(|it| sink(sign(it?, true)?))?;
    file.all(6).try_for_each(|it| sink(light(it?, 5)?))?;
    file.all(7).try_for_each(|it| sink(intersection(it?, true)?))
}

/// The later layout has the same fields, `shift` numbers higher.
fn links_and_rules(lanelet: Message, shift: u64) -> impl Iterator<Item = Built> {
    references("predecessor", lanelet, 4 + shift)
        .chain(references("successor", lanelet, 5 + shift))
        .chain(words("laneletType", lanelet, 11 + shift, LANELET_TYPES))
        .chain(words("userOneWay", lanelet, 12 + shift, USERS))
        .chain(words("userBidirectional", lanelet, 13 + shift, USERS))
        .chain(references("trafficSignRef", lanelet, 14 + shift))
        .chain(references("trafficLightRef", lanelet, 15 + shift))
}

/// What the lanelets of a map file refer to by id.
pub struct Tables<'a> {
    bounds: HashMap<u64, Message<'a>>,
    stop_lines: HashMap<u64, Message<'a>>,
    size: Budget,
}

impl<'a> Tables<'a> {
    pub fn of(map: Message<'a>) -> Result<Self> {
        let mut size = Budget::of_points();
        let mut table = |field| {
            let entry =
                |it: Result<Message<'a>>| size.spend(1).and(it).map(|it| (it.integer(1).unwrap_or_default(), it));
            map.all(field).map(entry).collect::<Result<HashMap<_, _>>>()
        };
        Ok(Self { stop_lines: table(4)?, bounds: table(5)?, size })
    }

    pub fn send(&mut self, map: Message, sink: &mut dyn FnMut(Built) -> Result<()>) -> Result<()> {
        map.all(3).try_for_each(|it| sink(self.lanelet(bounded(it?)?)?))?;
        map.all(6).try_for_each(|it| sink(self.area(bounded(it?)?)?))?;
        map.all(7).try_for_each(|it| sink(sign(it?, false)?))?;
        map.all(8).try_for_each(|it| sink(light(it?, 4)?))?;
        map.all(9).try_for_each(|it| sink(intersection(it?, false)?))
    }

    fn bound(&mut self, name: &'static str, id: Option<u64>) -> Result<Built> {
        let bound = id.and_then(|id| self.bounds.get(&id)).copied().unwrap_or_default();
        let points = points(bound, 2)?;
        self.size.spend(1 + points.len().max(bound.size() / 32))?;
        Ok(Element::new(name, points))
    }

    fn lanelet(&mut self, lanelet: Message) -> Result<Built> {
        let mut children = Vec::new();
        for (name, field) in [("leftBound", 2), ("rightBound", 3)] {
            let mut bound = self.bound(name, lanelet.integer(field))?;
            if lanelet.integer(field + 2) == Some(1) {
                bound.children.reverse();
            }
            children.push(bound);
        }
        if let Some(line) = lanelet.integer(12).and_then(|id| self.stop_lines.get(&id)) {
            self.size.spend(line.size() / 16)?;
            let ends = [line.optional(2)?, line.optional(3)?].into_iter().flatten();
            children.push(Element::new("stopLine", ends.map(|end| point("point", end))));
        }
        children.extend(links_and_rules(lanelet, 2));
        Ok(identified("lanelet", lanelet, children))
    }

    fn area(&mut self, area: Message) -> Result<Built> {
        // The types of areas are numbered like those of lanelets.
        let mut children: Vec<_> = words("areaType", area, 3, LANELET_TYPES).collect();
        let mut size = Budget::new(100_000, "points in an area");
        for border in area.all(2) {
            let border = self.bound("border", border?.integer(2))?;
            size.spend(border.children.len())?;
            children.push(border);
        }
        Ok(identified("area", area, children))
    }
}

pub fn sign(sign: Message, is_by_country: bool) -> Result<Built> {
    let part = |part: Result<Message>| {
        let part = part?;
        let country = (1..if is_by_country { 15 } else { 2 }).find_map(|field| Some((field, part.integer(field)?)));
        // As German signs, whose numbers the later layout uses for all countries.
        let code = match country.unwrap_or_default() {
            (1 | 2, 16) | (5, 0) => "205".to_owned(),
            (1 | 2, 17) | (5, 1) => "206".to_owned(),
            (1 | 2, 57 | 58) | (5, 7) | (3 | 4 | 7.., 0) => "274".to_owned(),
            (1 | 2, 70 | 71) => "306".to_owned(),
            (_, other) => format!("number {other}"),
        };
        let value =
            part.text(if is_by_country { 15 } else { 2 }).map(|value| Element::with_text("additionalValue", value));
        Ok(Element::new("trafficSignElement", [Element::with_text("trafficSignID", code)].into_iter().chain(value)))
    };
    Ok(identified("trafficSign", sign, bounded(sign)?.all(2).map(part).collect::<Result<_>>()?))
}

fn light(light: Message, direction_field: u64) -> Result<Built> {
    Ok(identified("trafficLight", light, words("direction", bounded(light)?, direction_field, DIRECTIONS).collect()))
}

fn intersection(intersection: Message, is_whole: bool) -> Result<Built> {
    let right = if is_whole { 3 } else { 4 };
    let arm = |arm: Result<Message>| {
        let arm = arm?;
        let children = references("incomingLanelet", arm, 2)
            .chain(references("successorsRight", arm, right))
            .chain(references("successorsStraight", arm, right + 1))
            .chain(references("successorsLeft", arm, right + 2))
            .chain(references("isLeftOf", arm, 6).filter(|_| is_whole));
        Ok(identified("incoming", arm, children.collect()))
    };
    Ok(identified("intersection", intersection, bounded(intersection)?.all(2).map(arm).collect::<Result<_>>()?))
}
