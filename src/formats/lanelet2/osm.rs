//! The nodes, ways and relations of an OSM file, with only what a road map needs of them.

use std::collections::{HashMap, HashSet};

use geo::Coord;

use super::projection::Geographic;
use crate::formats::{
    error::{ReadError, Result, Warnings, quoted, shortened},
    limits::Budget,
    lines::{within_reach, without_repeats},
    text,
    xml::{Element, Xml},
};

const NOT_FOR_VEHICLES: [&str; 5] = ["crosswalk", "walkway", "stairs", "rail", "pedestrian_lane"];

#[derive(Default)]
pub struct Osm {
    pub positions: HashMap<i64, Coord>,
    /// The nodes that have only a latitude and a longitude.
    pub unprojected: Vec<(Id, Geographic)>,
    /// The first node that has both kinds of coordinates.
    pub anchor: Option<(i64, Geographic, Coord)>,
    pub lanelets: Vec<Lanelet>,
    /// The `ref_line` ways of each traffic light.
    pub traffic_lights: Vec<(Id, Vec<i64>)>,
    pub relation_ids: HashSet<i64>,
    ways: HashMap<i64, Box<[i64]>>,
}

/// An element's id, and the line that it starts on.
#[derive(Clone, Copy)]
pub struct Id {
    pub number: i64,
    pub line: usize,
}

pub struct Lanelet {
    pub id: Id,
    /// One way, or several after an editor has split it.
    pub left: Vec<i64>,
    pub right: Vec<i64>,
    pub regulatory_elements: Vec<i64>,
}

impl Osm {
    pub fn read(xml: &mut Xml, warnings: &mut Warnings) -> Result<Self> {
        let mut osm = Self::default();
        let mut size = Budget::of_points();
        while let Some(element) = xml.next_child()? {
            if element.has("action", "delete") || element.has("visible", "false") {
                continue;
            }
            let is_lanelet = element.name == "relation" && tag(&element, "type") == Some("lanelet");
            let added = size.spend(1).and_then(|()| match element.name {
                "node" => osm.add_node(&element),
                "way" => osm.add_way(&element),
                "relation" => osm.add_relation(&element, warnings),
                _ => Ok(()),
            });
            warnings.or_skip(
                if is_lanelet { "lanelet" } else { element.name },
                element.label(),
                element.line,
                added,
            )?;
        }
        Ok(osm)
    }

    /// The points of a way, once all nodes are projected.
    pub fn points(&self, way: i64, size: &mut Budget) -> Result<Vec<Coord>> {
        let nodes = self.ways.get(&way).ok_or_else(|| ReadError::new(format_args!("way {way} is missing")))?;
        size.spend(nodes.len())?;
        let position = |node| {
            self.positions.get(node).copied().ok_or_else(|| ReadError::new(format_args!("node {node} is missing")))
        };
        let points = nodes.iter().map(position).collect::<Result<_>>().and_then(without_repeats);
        points.map_err(|error| error.about(format_args!("way {way}")))
    }

    /// The points of ways that follow each other end to end, each stored either way round.
    pub fn joined_points(&self, ways: &[i64], size: &mut Budget) -> Result<Vec<Coord>> {
        let mut joined = self.points(ways[0], size)?;
        for (index, way) in ways.iter().enumerate().skip(1) {
            let mut next = self.points(*way, size)?;
            let touches = |end: Option<&Coord>| end == next.first() || end == next.last();
            if index == 1 && !touches(joined.last()) {
                joined.reverse();
            }
            if !touches(joined.last()) {
                return Err(ReadError::new(format_args!("way {way} does not go on from way {}", ways[index - 1])));
            }
            if joined.last() != next.first() {
                next.reverse();
            }
            joined.extend(&next[1..]);
        }
        Ok(joined)
    }

    fn add_node(&mut self, node: &Element) -> Result<()> {
        let id = id(node)?;
        let geographic = || Geographic::new(node.number("lat")?, node.number("lon")?);
        let (Some(x), Some(y)) = (tag(node, "local_x"), tag(node, "local_y")) else {
            self.unprojected.push((id, geographic()?));
            return Ok(());
        };
        let position = within_reach(Coord { x: text::finite("local_x", x)?, y: text::finite("local_y", y)? })?;
        if self.anchor.is_none() && node.attribute("lat").is_some() {
            self.anchor = geographic().ok().map(|geographic| (id.number, geographic, position));
        }
        self.place(id.number, position)
    }

    pub fn place(&mut self, node: i64, position: Coord) -> Result<()> {
        if *self.positions.entry(node).or_insert(position) == position { Ok(()) } else { Err(ReadError::repeated_id()) }
    }

    fn add_way(&mut self, way: &Element) -> Result<()> {
        let id = id(way)?.number;
        let nodes: Box<[i64]> = way.all("nd").map(|node| whole(node, "ref")).collect::<Result<_>>()?;
        if *self.ways.entry(id).or_insert_with(|| nodes.clone()) == nodes {
            Ok(())
        } else {
            Err(ReadError::repeated_id())
        }
    }

    fn add_relation(&mut self, relation: &Element, warnings: &mut Warnings) -> Result<()> {
        let id = id(relation)?;
        if !self.relation_ids.insert(id.number) {
            return Err(ReadError::repeated_id());
        }
        match (tag(relation, "type"), tag(relation, "subtype").unwrap_or("none")) {
            (Some("lanelet"), subtype) if NOT_FOR_VEHICLES.contains(&subtype) => {
                warnings.leave_out(format!("lanelet of subtype {subtype}: not for vehicles"));
            }
            (Some("lanelet"), _) => self.lanelets.push(Lanelet {
                id,
                left: bound(relation, "left")?,
                right: bound(relation, "right")?,
                regulatory_elements: members(relation, "regulatory_element")?,
            }),
            (Some("regulatory_element"), "traffic_light") => {
                self.traffic_lights.push((id, members(relation, "ref_line")?));
            }
            (Some("regulatory_element"), subtype) => {
                warnings.leave_out(format!("regulatory element of subtype {}: no check uses it", shortened(subtype)));
            }
            (Some("multipolygon"), _) => warnings.leave_out("area: only lanelets count as road".to_owned()),
            _ => {}
        }
        Ok(())
    }
}

fn tag<'a>(element: &'a Element, key: &str) -> Option<&'a str> {
    element.all("tag").find(|tag| tag.attribute("k") == Some(key))?.attribute("v")
}

fn id(element: &Element) -> Result<Id> {
    Ok(Id { number: whole(element, "id")?, line: element.line })
}

fn whole(element: &Element, name: &str) -> Result<i64> {
    let text = element.required_attribute(name)?;
    text.parse()
        .map_err(|_| ReadError::at(element.line, format_args!("{name} must be a whole number, got {}", quoted(text))))
}

fn members(relation: &Element, role: &str) -> Result<Vec<i64>> {
    relation.all("member").filter(|member| member.has("role", role)).map(|member| whole(member, "ref")).collect()
}

fn bound(lanelet: &Element, side: &str) -> Result<Vec<i64>> {
    let mut ways = members(lanelet, side)?;
    ways.dedup();
    if ways.is_empty() { Err(ReadError::new(format_args!("it has no {side} bound"))) } else { Ok(ways) }
}
