//! The nodes, ways and relations of an OSM file, with only what a road map needs of them.

use std::collections::{HashMap, HashSet};

use geo::Coord;

use super::{
    projection::Geographic,
    tags::{self, tag},
};
use crate::formats::{
    error::{ReadError, Result, Warnings, quoted, shortened},
    limits::Budget,
    lines::{within_reach, without_repeats},
    text,
    xml::{Element, Xml},
};

#[derive(Default)]
pub struct Osm {
    pub positions: HashMap<i64, Coord>,
    /// The nodes that have only a latitude and a longitude.
    pub unprojected: Vec<(Id, Geographic)>,
    /// The first node that has both kinds of coordinates.
    pub anchor: Option<(i64, Geographic, Coord)>,
    pub lanelets: Vec<Lanelet>,
    /// All nodes that have both kinds, if a projector file may overrule the local ones.
    pub doubly_placed: Option<Vec<(Id, Geographic)>>,
    pub geo_reference: Option<String>,
    pub areas: Vec<Area>,
    pub regulations: Vec<Regulation>,
    /// The regulatory elements that lanelets for others than vehicles refer to.
    pub for_others: HashSet<i64>,
    /// The subtype of each way that is a traffic sign.
    pub signs: HashMap<i64, String>,
    /// Each relation's id, and the tile that gave it first.
    pub relations: HashMap<i64, usize>,
    tile: usize,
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
    pub two_way: bool,
    pub speed_limit: Option<f64>,
}

/// Ground that vehicles may use, and that is no lane.
pub struct Area {
    pub id: Id,
    pub shape: AreaShape,
}

pub enum AreaShape {
    /// Ways that join into one outline, and ways that join into any number of holes.
    Rings { outer: Vec<i64>, inner: Vec<i64> },
    /// A parking space: the way of the area's own id is its middle line.
    Strip { width: f64 },
}

/// A regulatory element.
pub struct Regulation {
    pub id: Id,
    pub rule: Rule,
    /// The ways at which it starts to hold.
    pub ref_lines: Vec<i64>,
}

pub enum Rule {
    TrafficLight,
    RightOfWay {
        first: Vec<i64>,
        yielding: Vec<i64>,
    },
    /// The limit is in the element's own `sign_type`, or else in the subtype of a sign that it refers to.
    SpeedLimit {
        sign_type: Option<String>,
        signs: Vec<i64>,
    },
    /// Some other sign, with a line to wait at.
    Wait,
}

impl Osm {
    pub fn new(has_projector: bool) -> Self {
        Self { doubly_placed: has_projector.then(Vec::new), ..Self::default() }
    }

    /// Adds a file. The tiles of a divided map repeat what lies on their borders.
    pub fn add_tile(&mut self, xml: &mut Xml, size: &mut Budget, warnings: &mut Warnings) -> Result<()> {
        self.tile += 1;
        while let Some(element) = xml.next_child()? {
            if element.has("action", "delete") || element.has("visible", "false") {
                continue;
            }
            let is_lanelet = element.name == "relation" && tag(&element, "type") == Some("lanelet");
            let added = size.spend(1).and_then(|()| match element.name {
                "node" => self.add_node(&element),
                "way" => self.add_way(&element),
                "relation" => self.add_relation(&element, warnings),
                "geoReference" => {
                    let reference = element.attribute("projection").unwrap_or(element.text.trim());
                    self.geo_reference = Some(reference.to_owned()).filter(|reference| !reference.is_empty());
                    Ok(())
                }
                _ => Ok(()),
            });
            warnings.or_skip(
                if is_lanelet { "lanelet" } else { element.name },
                element.label(),
                element.line,
                added,
            )?;
        }
        Ok(())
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
        if let Some(doubly_placed) = self.doubly_placed.as_mut().filter(|_| !self.positions.contains_key(&id.number)) {
            doubly_placed.extend(geographic().ok().map(|geographic| (id, geographic)));
        }
        self.place(id.number, position)
    }

    pub fn place(&mut self, node: i64, position: Coord) -> Result<()> {
        if *self.positions.entry(node).or_insert(position) == position { Ok(()) } else { Err(ReadError::repeated_id()) }
    }

    fn add_way(&mut self, way: &Element) -> Result<()> {
        let id = id(way)?;
        let nodes: Box<[i64]> = way.all("nd").map(|node| whole(node, "ref")).collect::<Result<_>>()?;
        if let Some(earlier) = self.ways.get(&id.number) {
            return if *earlier == nodes { Ok(()) } else { Err(ReadError::repeated_id()) };
        }
        self.ways.insert(id.number, nodes);
        match tags::word(way, "type").as_str() {
            "traffic_sign" => self.signs.extend(tag(way, "subtype").map(|sign| (id.number, sign.to_owned()))),
            "parking_lot" | "hatched_road_markings" | "intersection_area" => {
                self.areas.push(Area { id, shape: AreaShape::Rings { outer: vec![id.number], inner: Vec::new() } });
            }
            "parking_space" => {
                let width = tag(way, "width").map(|width| text::finite("width", width)).transpose()?;
                self.areas.extend(width.map(|width| Area { id, shape: AreaShape::Strip { width } }));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_relation(&mut self, relation: &Element, warnings: &mut Warnings) -> Result<()> {
        let id = id(relation)?;
        if let Some(tile) = self.relations.get(&id.number) {
            return if *tile == self.tile { Err(ReadError::repeated_id()) } else { Ok(()) };
        }
        self.relations.insert(id.number, self.tile);
        let subtype = tags::word(relation, "subtype");
        match tags::word(relation, "type").as_str() {
            "lanelet" if tags::is_lane_for_vehicles(relation) => self.lanelets.push(Lanelet {
                id,
                left: bound(relation, "left")?,
                right: bound(relation, "right")?,
                regulatory_elements: members(relation, "regulatory_element")?,
                two_way: tags::is_two_way(relation),
                speed_limit: tags::speed_limit(relation, warnings),
            }),
            "lanelet" => {
                self.for_others.extend(members(relation, "regulatory_element")?);
                warnings.leave_out(format!("lanelet of subtype {}: not for vehicles", shortened(&subtype)));
            }
            "regulatory_element" => match rule(relation, &subtype)? {
                Some(rule) => self.regulations.push(Regulation { id, rule, ref_lines: members(relation, "ref_line")? }),
                None => warnings
                    .leave_out(format!("regulatory element of subtype {}: no check uses it", shortened(&subtype))),
            },
            "multipolygon" if tags::is_area_for_vehicles(relation) => {
                let shape = AreaShape::Rings { outer: bound(relation, "outer")?, inner: members(relation, "inner")? };
                self.areas.push(Area { id, shape });
            }
            "multipolygon" => warnings.leave_out(format!("area of subtype {}: not for vehicles", shortened(&subtype))),
            _ => {}
        }
        Ok(())
    }
}

fn rule(element: &Element, subtype: &str) -> Result<Option<Rule>> {
    Ok(match subtype {
        "traffic_light" => Some(Rule::TrafficLight),
        "right_of_way" => {
            Some(Rule::RightOfWay { first: members(element, "right_of_way")?, yielding: members(element, "yield")? })
        }
        "speed_limit" => Some(Rule::SpeedLimit {
            sign_type: tag(element, "sign_type").map(str::to_owned),
            signs: members(element, "refers")?,
        }),
        "all_way_stop" | "traffic_sign" if !members(element, "ref_line")?.is_empty() => Some(Rule::Wait),
        _ => None,
    })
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
