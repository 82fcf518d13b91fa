//! CommonRoad XML, 2018b and 2020a: a road network, and the traffic recorded on it.

mod lights;
mod network;
mod obstacle;
mod recording;
mod shape;

use std::collections::HashSet;

use geo::Coord;
use lights::Light;
use network::Network;
use obstacle::Obstacle;
use recording::Recording;

use super::{
    LoadedMap, LoadedRuns, RunOptions,
    error::{ReadError, Result, Warnings},
    limits::Budget,
    lines::within_reach,
    xml::{Element, Xml},
};

pub(super) fn read_map(mut xml: Xml, mut warnings: Warnings) -> Result<LoadedMap> {
    let mut network = Network::new();
    while let Some(element) = xml.next_child()? {
        network.add(&element, &mut warnings)?;
    }
    network.into_map(xml.root.line, warnings)
}

pub(super) fn read_runs(mut xml: Xml, options: &RunOptions, mut warnings: Warnings) -> Result<LoadedRuns> {
    let time_step = xml.root.number("timeStepSize")?;
    if !(1e-4..=1e4).contains(&time_step) {
        return Err(ReadError::at(
            xml.root.line,
            format_args!("timeStepSize must be from 0.0001 to 10000, got {time_step:?}"),
        ));
    }
    let mut recording = Recording { time_step, obstacles: Vec::new(), lights: Vec::new() };
    let (mut network, mut map_warnings) = (Network::new(), Warnings::default());
    let (mut ids, mut size) = (HashSet::new(), Budget::of_points());
    while let Some(element) = xml.next_child()? {
        let (id, line) = (element.label(), element.line);
        match element.name {
            "obstacle" | "dynamicObstacle" | "staticObstacle" => {
                let read = new_id(&element, &mut ids)
                    .and_then(|id| Obstacle::read(id, &element, time_step, &mut size, &mut warnings));
                // A run without one of its obstacles would pass for safe.
                let about = |error: ReadError| {
                    error.on_line(line).about(format_args!("obstacle {}", super::error::shortened(id)))
                };
                recording.obstacles.extend(read.map_err(about)?);
            }
            "trafficLight" => {
                recording.lights.extend(warnings.or_skip("traffic light", id, line, Light::read(&element))?)
            }
            _ if !options.skip_map => network.add(&element, &mut map_warnings)?,
            _ => {}
        }
    }
    let runs = recording.into_runs(options.ego.as_deref(), xml.root.line, &warnings)?;
    let map = network.was_given().then(|| network.into_map(xml.root.line, map_warnings)).transpose()?;
    Ok(LoadedRuns { runs, map, warnings: warnings.into_list() })
}

fn new_id(element: &Element, taken: &mut HashSet<String>) -> Result<String> {
    element.new_id(|id| !taken.insert(id.to_owned()))
}

fn point(element: &Element) -> Result<Coord> {
    let point = Coord { x: element.required_child("x")?.value()?, y: element.required_child("y")?.value()? };
    within_reach(point).map_err(|error| error.on_line(element.line))
}

fn points(parent: &Element) -> Result<Vec<Coord>> {
    parent.all("point").map(point).collect()
}
