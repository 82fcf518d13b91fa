//! OpenDRIVE, 1.4 to 1.8, seen from above. A lanelet's id is `road:section:lane`, with sections counted from 0.

mod cubic;
mod curve;
mod links;
mod reference_line;
mod road;
mod signals;
mod speeds;

use std::collections::{HashMap, HashSet};

use links::{Connection, Road};
use sha2::{Digest, Sha256};
use signals::Signals;

use super::{
    AS_IN_THE_FILE, LoadedMap,
    error::{Result, Warnings, quoted},
    limits::{Budget, check_depth},
    source::Source,
    text,
    xml::{Element, Xml},
};
use crate::proto;

pub(super) fn read_map(mut xml: Xml, source: &Source, warnings: Warnings) -> Result<LoadedMap> {
    let mut network = Network {
        roads: HashMap::new(),
        connections: Vec::new(),
        priorities: Vec::new(),
        signals: Signals::default(),
        lanelets: Vec::new(),
        coordinate_frame: None,
        has_rule: false,
        included: HashSet::new(),
        size: Budget::of_points(),
        bytes: Budget::of_bytes(),
        warnings,
    };
    network.add_file(&mut xml, source, 1)?;
    network.into_map(xml.root.line)
}

struct Network {
    roads: HashMap<String, Road>,
    connections: Vec<Connection>,
    priorities: Vec<Priority>,
    signals: Signals,
    lanelets: Vec<proto::Lanelet>,
    coordinate_frame: Option<String>,
    /// Whether any road names its side of traffic.
    has_rule: bool,
    /// The hash of each file that was read: one file may go by many names.
    included: HashSet<[u8; 32]>,
    size: Budget,
    bytes: Budget,
    warnings: Warnings,
}

/// Of two roads through a junction, by their ids.
struct Priority {
    high: String,
    low: String,
}

impl Network {
    fn add_file(&mut self, xml: &mut Xml, source: &Source, depth: usize) -> Result<()> {
        while let Some(element) = xml.next_child()? {
            if element.holds("include") {
                self.warnings
                    .add(format_args!("line {}: an <include> inside <{}> is not read", element.line, element.name));
            }
            match element.name {
                "header" if self.coordinate_frame.is_none() => self.coordinate_frame = Some(describe_frame(&element)),
                "road" => self.add_road(&element)?,
                "junction" => self.add_junction(&element)?,
                "controller" => self.signals.add_controller(&element),
                "include" => self.include(&element, source, depth)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn include(&mut self, element: &Element, source: &Source, depth: usize) -> Result<()> {
        check_depth(depth, element.line)?;
        let name = element.required_attribute("file")?;
        let Some(file) = source.companion(name)? else {
            self.warnings.add(format_args!("line {}: the included file {} is missing", element.line, quoted(name)));
            return Ok(());
        };
        self.bytes.spend(file.bytes.len())?;
        if !self.included.insert(Sha256::digest(&file.bytes).into()) {
            return Ok(());
        }
        let file = file.unpacked()?;
        self.bytes.spend(file.bytes.len())?;
        let mut add = || {
            let text = text::decode(&file.bytes, &mut self.warnings)?;
            let mut xml = Xml::open(&text, None)?;
            if !xml.root.name.eq_ignore_ascii_case("OpenDRIVE") {
                self.warnings
                    .add(format_args!("the included file {} is not read: its root is not <OpenDRIVE>", quoted(name)));
                return Ok(());
            }
            self.add_file(&mut xml, &file, depth + 1)
        };
        add().map_err(|error| error.in_file(&file.name))
    }

    fn add_road(&mut self, element: &Element) -> Result<()> {
        self.has_rule |= element.attribute("rule").is_some();
        let sound = self.lanelets.len();
        let read = element
            .new_id(|id| self.roads.contains_key(id))
            .and_then(|id| Ok((id, road::read(element, &mut self.lanelets, &mut self.size, &mut self.warnings)?)));
        match self.warnings.or_skip("road", element.label(), element.line, read)? {
            Some((id, (road, placements))) => {
                self.roads.insert(id, road);
                self.signals.add_road(element, placements, &mut self.warnings);
            }
            None => self.lanelets.truncate(sound),
        }
        for _ in element.all("objects").flat_map(|objects| objects.all("object")) {
            self.warnings
                .leave_out("object, such as a pole or a parking space: it is no obstacle and no road".to_owned());
        }
        Ok(())
    }

    fn add_junction(&mut self, element: &Element) -> Result<()> {
        for connection in element.all("connection") {
            let read = Connection::read(element, connection);
            let read = self.warnings.or_skip("a connection of junction", element.label(), connection.line, read)?;
            self.connections.extend(read);
        }
        let priority =
            |it: &Element| Some(Priority { high: it.attribute("high")?.into(), low: it.attribute("low")?.into() });
        self.priorities.extend(element.all("priority").filter_map(priority));
        Ok(())
    }

    fn into_map(mut self, root_line: usize) -> Result<LoadedMap> {
        if self.lanelets.is_empty() {
            return Err(self.warnings.nothing_read(root_line, "the file has no lane for vehicles"));
        }
        // Before version 1.5 a file could not name its side of the road, and some producers still do not.
        if !self.has_rule && links::contradict_traffic(&self.roads, &self.connections) {
            self.warnings
                .add("no road has a rule, and traffic is taken to keep left, as the junctions' incoming lanes show");
            links::reverse_traffic(&mut self.roads, &mut self.lanelets);
            self.signals.reverse_traffic();
        }
        links::connect(&self.roads, &self.connections, &mut self.lanelets);
        self.apply_priorities()?;
        let mut map = proto::Map { lanelets: self.lanelets, ..Default::default() };
        self.signals.add_lines(&mut map, &mut self.warnings)?;
        let frame = self.coordinate_frame.as_deref().unwrap_or(AS_IN_THE_FILE);
        Ok(LoadedMap::new(map, "OpenDRIVE", frame, self.warnings))
    }

    fn apply_priorities(&mut self) -> Result<()> {
        let mut links = Budget::of_links();
        for Priority { high, low } in &self.priorities {
            let (Some(high), Some(low)) = (self.roads.get(high), self.roads.get(low)) else { continue };
            let first: Vec<_> = high.lanelets().map(|lanelet| self.lanelets[lanelet].id.clone()).collect();
            links.spend(first.len())?;
            for lanelet in low.lanelets() {
                links.spend(first.len().max(1))?;
                self.lanelets[lanelet].yields_to.extend_from_slice(&first);
            }
        }
        Ok(())
    }
}

fn describe_frame(header: &Element) -> String {
    let is_moved =
        |offset: &Element| ["x", "y", "hdg"].iter().any(|name| offset.number(name).is_ok_and(|value| value != 0.0));
    let offset = if header.child("offset").is_some_and(is_moved) { ", without the header's offset" } else { "" };
    format!("{AS_IN_THE_FILE}{offset}; right-handed, so negate y and yaw that come from CARLA")
}
