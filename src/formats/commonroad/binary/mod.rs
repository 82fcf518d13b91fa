//! CommonRoad's protobuf files, turned element by element into what its XML would hold.
//!
//! Up to commonroad-io 2024 one file holds all. Later releases write a map, a dynamic file with the traffic, and a
//! scenario file that names both. The numbers here are those of the fields in CommonRoad's `.proto` files.

mod network;
mod obstacles;
mod parts;

use network::Tables;

use crate::formats::{
    error::{ReadError, Result},
    protobuf::Message,
    source::Source,
    xml::Element,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Whole,
    Map,
    Dynamic,
    Scenario,
}

impl Layout {
    /// Each starts with a header of its own shape. Only that is looked at, so that a file cut short is still told.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let header = Message::first_in(bytes)?;
        if header.double(7).is_some() && header.text(1).is_some() {
            return Some(Self::Whole);
        }
        if header.double(3).is_none() {
            return header.find(&[1])?.text(2).and(header.find(&[2])).map(|_| Self::Map);
        }
        header.find(&[1, 2])?;
        let names_file = |name: &str| name.starts_with(|first: char| first.is_ascii_alphabetic());
        let is_scenario = Message::new(bytes).is_ok_and(|file| file.text(4).is_some_and(names_file));
        Some(if is_scenario { Self::Scenario } else { Self::Dynamic })
    }
}

type Sink<'s> = &'s mut dyn FnMut(Element<'static>) -> Result<()>;

/// The files that belong together.
pub struct Files<'a> {
    layout: Layout,
    given: &'a Source<'a>,
    /// The dynamic file that a scenario file names.
    dynamic: Option<Source<'a>>,
}

impl<'a> Files<'a> {
    pub fn open(given: &'a Source<'a>, layout: Layout) -> Result<Self> {
        let name = Message::new(&given.bytes)?.text(4).filter(|_| layout == Layout::Scenario);
        let dynamic = name.map(|name| given.required_companion(&format!("{name}.pb"))).transpose()?;
        Ok(Self { layout, given, dynamic })
    }

    fn traffic(&self) -> Result<Message<'_>> {
        let file = self.dynamic.as_ref().unwrap_or(self.given);
        Message::new(&file.bytes).map_err(|error| error.in_file(&file.name))
    }

    pub fn time_step(&self) -> Result<f64> {
        if self.layout == Layout::Map {
            return Err(ReadError::new(
                "this is a map and has no frames: give the file of its traffic, which finds it",
            ));
        }
        Ok(self.traffic()?.child(1)?.double(if self.layout == Layout::Whole { 7 } else { 3 }).unwrap_or_default())
    }

    pub fn send_network(&self, sink: Sink) -> Result<()> {
        let file = self.traffic()?;
        match self.layout {
            Layout::Whole => network::send_whole(file, sink),
            Layout::Map => Tables::of(file)?.send(file, sink),
            Layout::Dynamic | Layout::Scenario => {
                let id = file.child(1)?.child(1)?.child(2)?;
                let [country, town] = [1, 2].map(|field| id.text(field).unwrap_or_default());
                let name = format!("{country}_{town}-{}.pb", id.integer(3).unwrap_or_default());
                let source = self.given.required_companion(&name).map_err(|error| error.about("its map"))?;
                let mut send = || {
                    let map = Message::new(&source.bytes)?;
                    Tables::of(map)?.send(map, sink)
                };
                send().map_err(|error| error.in_file(&source.name))?;
                // The values of signs may change with the traffic.
                file.all(4).try_for_each(|sign| sink(network::sign(sign?, false)?))
            }
        }
    }

    pub fn send_traffic(&self, sink: Sink) -> Result<()> {
        let file = self.traffic()?;
        let [lights, at_rest, moving] = if self.layout == Layout::Whole { [6, 8, 9] } else { [3, 5, 6] };
        file.all(lights).try_for_each(|light| sink(obstacles::light_cycle(light?)?))?;
        let is_whole = self.layout == Layout::Whole;
        file.all(at_rest).try_for_each(|it| sink(obstacles::obstacle("staticObstacle", it?, is_whole)?))?;
        file.all(moving).try_for_each(|it| sink(obstacles::obstacle("dynamicObstacle", it?, is_whole)?))
    }
}
