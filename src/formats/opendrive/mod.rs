//! OpenDRIVE, 1.4 to 1.8, seen from above. A lanelet's id is `road:section:lane`, with sections counted from 0.

mod cubic;
mod curve;
mod links;
mod reference_line;
mod road;

use std::collections::HashMap;

use links::Connection;

use super::{
    AS_IN_THE_FILE, LoadedMap,
    error::{Result, Warnings},
    limits::Budget,
    xml::{Element, Xml},
};
use crate::proto;

pub(super) fn read_map(mut xml: Xml, mut warnings: Warnings) -> Result<LoadedMap> {
    let (mut roads, mut connections, mut lanelets) = (HashMap::new(), Vec::new(), Vec::new());
    let mut coordinate_frame = AS_IN_THE_FILE.to_owned();
    let mut has_rule = false;
    let mut size = Budget::of_points();
    while let Some(element) = xml.next_child()? {
        match element.name {
            "header" => coordinate_frame = describe_frame(&element),
            "road" => {
                has_rule |= element.attribute("rule").is_some();
                let sound = lanelets.len();
                let read = element
                    .new_id(|id| roads.contains_key(id))
                    .and_then(|id| Ok((id, road::read(&element, &mut lanelets, &mut size, &mut warnings)?)));
                match warnings.or_skip("road", element.label(), element.line, read)? {
                    Some(road) => roads.extend([road]),
                    None => lanelets.truncate(sound),
                }
                for _ in element.all("signals").flat_map(|signals| signals.all("signal")) {
                    warnings.leave_out("signal: OpenDRIVE's signals give no stop lines".to_owned());
                }
            }
            "junction" => {
                for connection in element.all("connection") {
                    let read = Connection::read(&element, connection);
                    connections.extend(warnings.or_skip(
                        "a connection of junction",
                        element.label(),
                        connection.line,
                        read,
                    )?);
                }
            }
            _ => {}
        }
    }
    if lanelets.is_empty() {
        return Err(warnings.nothing_read(xml.root.line, "the file has no lane for vehicles"));
    }
    // Before version 1.5 a file could not name its side of the road, and some producers still do not.
    if !has_rule && links::contradict_traffic(&roads, &connections) {
        warnings.add("no road has a rule, and traffic is taken to keep left, as the junctions' incoming lanes show");
        links::reverse_traffic(&mut roads, &mut lanelets);
    }
    links::connect(&roads, &connections, &mut lanelets);
    Ok(LoadedMap::new(proto::Map { lanelets, ..Default::default() }, "OpenDRIVE", &coordinate_frame, warnings))
}

fn describe_frame(header: &Element) -> String {
    let is_moved =
        |offset: &Element| ["x", "y", "hdg"].iter().any(|name| offset.number(name).is_ok_and(|value| value != 0.0));
    let offset = if header.child("offset").is_some_and(is_moved) { ", without the header's offset" } else { "" };
    format!("{AS_IN_THE_FILE}{offset}; right-handed, so negate y and yaw that come from CARLA")
}
