//! CommonRoad, in XML or protobuf: a road network, and the traffic recorded on it.

mod binary;
mod element;
mod lights;
mod network;
mod obstacle;
mod rules;
mod shape;

use std::collections::HashSet;

use binary::Files;
pub(super) use binary::Layout;
use lights::Light;
use network::Network;

use super::{
    LoadedMap, LoadedRuns, RunOptions,
    error::{ReadError, Result, Warnings, shortened},
    limits::Budget,
    source::Source,
    traffic::{Obstacle, Recording},
    xml::{Element, Xml},
};

const XML: &str = "CommonRoad XML";
const PROTOBUF: &str = "CommonRoad protobuf";

pub(super) fn read_map(mut xml: Xml, warnings: Warnings) -> Result<LoadedMap> {
    let mut network = Network::new(warnings);
    while let Some(element) = xml.next_child()? {
        network.add(&element)?;
    }
    network.into_map(XML, xml.root.line)
}

pub(super) fn read_binary_map(source: &Source, layout: Layout) -> Result<LoadedMap> {
    let mut network = Network::new(Warnings::default());
    Files::open(source, layout)?.send_network(&mut |element| network.add(&element))?;
    network.into_map(PROTOBUF, 0)
}

pub(super) fn read_runs(mut xml: Xml, options: &RunOptions, warnings: Warnings) -> Result<LoadedRuns> {
    let line = xml.root.line;
    let mut traffic = Traffic::new(xml.root.number("timeStepSize")?, warnings).map_err(|error| error.on_line(line))?;
    let mut network = Network::new(Warnings::default());
    while let Some(element) = xml.next_child()? {
        traffic.add(&element)?;
        if !options.skip_map {
            network.add(&element)?;
        }
    }
    let loaded = traffic.into_runs(options, line)?;
    Ok(LoadedRuns { map: network.was_given().then(|| network.into_map(XML, line)).transpose()?, ..loaded })
}

pub(super) fn read_binary_runs(source: &Source, layout: Layout, options: &RunOptions) -> Result<LoadedRuns> {
    let files = Files::open(source, layout)?;
    let mut traffic = Traffic::new(files.time_step()?, Warnings::default())?;
    files.send_traffic(&mut |element| traffic.add(&element))?;
    let mut network = Network::new(Warnings::default());
    if !options.skip_map {
        files.send_network(&mut |element| network.add(&element))?;
    }
    let loaded = traffic.into_runs(options, 0)?;
    Ok(LoadedRuns { map: network.was_given().then(|| network.into_map(PROTOBUF, 0)).transpose()?, ..loaded })
}

struct Traffic {
    time_step: f64,
    obstacles: Vec<Obstacle>,
    lights: Vec<Light>,
    ids: HashSet<String>,
    size: Budget,
    warnings: Warnings,
}

impl Traffic {
    fn new(time_step: f64, warnings: Warnings) -> Result<Self> {
        if !(1e-4..=1e4).contains(&time_step) {
            return Err(ReadError::new(format_args!("timeStepSize must be from 0.0001 to 10000, got {time_step:?}")));
        }
        let size = Budget::of_points();
        Ok(Self { time_step, obstacles: Vec::new(), lights: Vec::new(), ids: HashSet::new(), size, warnings })
    }

    /// Takes what belongs to the traffic, and passes over any other element.
    fn add(&mut self, element: &Element) -> Result<()> {
        let (id, line) = (element.label(), element.line);
        match element.name {
            "obstacle" | "dynamicObstacle" | "staticObstacle" => {
                let read = element::new_id(element, &mut self.ids)
                    .and_then(|id| obstacle::read(id, element, self.time_step, &mut self.size, &mut self.warnings));
                // A run without one of its obstacles would pass for safe.
                let about = |error: ReadError| error.on_line(line).about(format_args!("obstacle {}", shortened(id)));
                self.obstacles.extend(read.map_err(about)?);
            }
            "trafficLight" => {
                self.lights.extend(self.warnings.or_skip("traffic light", id, line, Light::read(element))?)
            }
            _ => {}
        }
        Ok(())
    }

    fn into_runs(self, options: &RunOptions, line: usize) -> Result<LoadedRuns> {
        let Self { time_step, obstacles, lights, warnings, .. } = self;
        let red_at =
            move |step| lights.iter().filter(|light| light.is_red(step)).map(|light| light.id.clone()).collect();
        let recording = Recording::of_steps(time_step, obstacles, Box::new(red_at));
        let runs = recording.into_runs(options.ego.as_deref()).map_err(|error| error.on_line(line))?;
        Ok(LoadedRuns { runs, map: None, warnings: warnings.into_list() })
    }
}
