//! What many elements of a CommonRoad file have alike.

use std::collections::HashSet;

use geo::Coord;

use crate::formats::{error::Result, lines::within_reach, xml::Element};

pub fn new_id(element: &Element, taken: &mut HashSet<String>) -> Result<String> {
    element.new_id(|id| !taken.insert(id.to_owned()))
}

pub fn point(element: &Element) -> Result<Coord> {
    let point = Coord { x: element.required_child("x")?.value()?, y: element.required_child("y")?.value()? };
    within_reach(point).map_err(|error| error.on_line(element.line))
}

pub fn points(parent: &Element) -> Result<Vec<Coord>> {
    parent.all("point").map(point).collect()
}

pub fn references(parent: &Element, name: &'static str) -> Vec<String> {
    parent.all(name).filter_map(|child| child.attribute("ref")).map(str::to_owned).collect()
}
