//! SUMO's `.net.xml`. A lanelet has its lane's id, and a light's link has the signal id `light:index`.

use std::collections::{HashMap, HashSet};

use super::lane::{Lane, shape};
use crate::{
    formats::{
        LoadedMap,
        error::{ReadError, Result, Warnings, quoted, shortened},
        limits::{Budget, MAX_ID_BYTES},
        lines,
        xml::{Element, Xml},
    },
    proto,
};

const FRAME: &str = "SUMO's own x and y, in metres, as TraCI and FCD output give them";
/// No way through a junction has more internal lanes.
const MAX_LANES_IN_A_LINK: usize = 8;

pub fn read_map(mut xml: Xml, mut warnings: Warnings) -> Result<LoadedMap> {
    let mut network = Network::default();
    let mut size = Budget::of_points();
    while let Some(element) = xml.next_child()? {
        let added = size.spend(1).and_then(|()| match element.name {
            "edge" => network.add_edge(&element, &mut size, &mut warnings),
            "junction" => network.add_junction(&element, &mut size),
            "connection" => Connection::read(&element).map(|connection| network.connections.push(connection)),
            _ => Ok(()),
        });
        warnings.or_skip(element.name, element.label(), element.line, added)?;
    }
    if network.lanes.is_empty() {
        return Err(warnings.nothing_read(xml.root.line, "the file has no lane for vehicles"));
    }
    let map = network.into_map(&mut warnings)?;
    Ok(LoadedMap::new(map, "SUMO network", FRAME, warnings))
}

#[derive(Default)]
struct Network {
    lanes: Vec<Lane>,
    /// Each lane's place in `lanes`, by its id.
    places: HashMap<String, usize>,
    connections: Vec<Connection>,
    junctions: Vec<Junction>,
}

/// From one lane into the next, which may be an internal one.
struct Connection {
    from: String,
    into: String,
    signal_id: Option<String>,
}

struct Junction {
    area: Option<proto::DrivableArea>,
    incoming: Vec<String>,
    /// One internal lane of each link, by the link's index.
    internal: Vec<String>,
    /// For a link's index, a digit for each link, from the last to the first: 1 if it has the right of way.
    responses: Vec<(usize, String)>,
}

impl Connection {
    fn read(element: &Element) -> Result<Self> {
        let lane = |edge, index| -> Result<String> {
            Ok(format!("{}_{}", element.required_attribute(edge)?, element.required_attribute(index)?))
        };
        let link = element.attribute("tl").zip(element.attribute("linkIndex")).filter(|(_, index)| *index != "-1");
        let signal_id = link.map(|(light, index)| format!("{light}:{index}"));
        if let Some(id) = signal_id.as_ref().filter(|id| id.len() > 2 * MAX_ID_BYTES) {
            return Err(ReadError::new(format_args!("the id of its light {} is too long", quoted(id))));
        }
        let into = element.attribute("via").map_or_else(|| lane("to", "toLane"), |via| Ok(via.to_owned()))?;
        Ok(Self { from: lane("from", "fromLane")?, into, signal_id })
    }
}

impl Network {
    fn add_edge(&mut self, edge: &Element, size: &mut Budget, warnings: &mut Warnings) -> Result<()> {
        let function = edge.attribute("function").unwrap_or("normal").to_ascii_lowercase();
        if !matches!(function.as_str(), "normal" | "internal") {
            warnings.leave_out(format!("edge of function {}: not for vehicles", shortened(&function)));
            return Ok(());
        }
        let first = self.lanes.len();
        for element in edge.all("lane") {
            if !Lane::is_for_vehicles(element) {
                warnings.leave_out("lane: not for road vehicles".to_owned());
                continue;
            }
            let read = Lane::read(element, function == "internal", size).and_then(|lane| {
                if self.places.contains_key(&lane.id) { Err(ReadError::repeated_id()) } else { Ok(lane) }
            });
            let Some(mut lane) = warnings.or_skip("lane", element.label(), element.line, read)? else { continue };
            if let Some(beside) = self.lanes[first..].last() {
                lane.share_bound_with(beside);
            }
            self.places.insert(lane.id.clone(), self.lanes.len());
            self.lanes.push(lane);
        }
        Ok(())
    }

    fn add_junction(&mut self, junction: &Element, size: &mut Budget) -> Result<()> {
        if junction.has("type", "internal") {
            return Ok(());
        }
        let list = |name| junction.attribute(name).unwrap_or_default().split_whitespace().map(str::to_owned).collect();
        let corners = junction.attribute("shape").map(|text| shape(text, size)).transpose()?.unwrap_or_default();
        let id = junction.label().to_owned();
        let response =
            |it: &Element| Some((it.attribute("index")?.parse().ok()?, it.attribute("response")?.to_owned()));
        self.junctions.push(Junction {
            // Where two edges meet end to end, the shape is a line.
            area: lines::ring(corners).ok().map(|outline| proto::DrivableArea {
                id,
                outline: Some(outline),
                holes: Vec::new(),
            }),
            incoming: list("incLanes"),
            internal: list("intLanes"),
            responses: junction.all("request").filter_map(response).collect(),
        });
        Ok(())
    }

    fn into_map(mut self, warnings: &mut Warnings) -> Result<proto::Map> {
        let mut joints = Vec::new();
        let mut seen = HashSet::new();
        for connection in &self.connections {
            if let (Some(&from), Some(&into)) = (self.places.get(&connection.from), self.places.get(&connection.into))
                && seen.insert((from, into))
            {
                joints.push(Joint { from, into, signal_id: connection.signal_id.as_ref() });
            }
        }
        for &Joint { from, into, .. } in &joints {
            if let Ok([from, into]) = self.lanes.get_disjoint_mut([from, into]) {
                from.join(into);
            }
        }
        let mut map = proto::Map { lanelets: self.lanes.iter().map(Lane::lanelet).collect(), ..Default::default() };
        for joint in &joints {
            let into = self.lanes[joint.into].id.clone();
            let from = &mut map.lanelets[joint.from];
            map.stop_lines.extend(joint.signal_id.map(|signal_id| proto::StopLine {
                signal_id: signal_id.clone(),
                line: Some(lines::line(&lines::ends(from)[1])),
                lanelets: vec![from.id.clone()],
                toward: vec![into.clone()],
            }));
            from.successors.push(into);
        }
        self.add_right_of_way(&joints, &mut map.lanelets, warnings)?;
        let on_roads =
            self.junctions.into_iter().filter(|it| it.incoming.iter().any(|id| self.places.contains_key(id)));
        map.areas = on_roads.filter_map(|junction| junction.area).collect();
        Ok(map)
    }

    fn add_right_of_way(
        &self,
        joints: &[Joint],
        lanelets: &mut [proto::Lanelet],
        warnings: &mut Warnings,
    ) -> Result<()> {
        // A link that waits inside its junction has several lanes, and the junction names the last.
        let inside =
            joints.iter().filter(|joint| self.lanes[joint.from].is_internal && self.lanes[joint.into].is_internal);
        let before: HashMap<_, _> = inside.map(|joint| (joint.into, joint.from)).collect();
        let lanes_of = |id: &String| -> Vec<usize> {
            let last = self.places.get(id).copied();
            std::iter::successors(last, |lane| before.get(lane).copied()).take(MAX_LANES_IN_A_LINK).collect()
        };
        let mut budget = Budget::of_links();
        for junction in &self.junctions {
            let links: Vec<_> = junction.internal.iter().map(lanes_of).collect();
            for (index, response) in junction.responses.iter().filter(|(_, response)| response.contains('1')) {
                let Some(yielding) = links.get(*index) else {
                    warnings.add_once("right of way is not read at junctions without internal lanes");
                    continue;
                };
                let first = response.bytes().rev().zip(&links).filter(|(digit, _)| *digit == b'1').flat_map(|it| it.1);
                for &lane in yielding {
                    budget.spend(first.clone().count())?;
                    lanelets[lane].yields_to.extend(first.clone().map(|other| self.lanes[*other].id.clone()));
                }
            }
        }
        Ok(())
    }
}

/// A connection between two lanes that are both in the map, by their places.
struct Joint<'a> {
    from: usize,
    into: usize,
    signal_id: Option<&'a String>,
}
