//! Road, lane and junction links to successors.
//!
//! OpenDRIVE joins the ends of lanes along their roads' s, whichever way traffic runs. One lanelet follows another where
//! the end by which traffic leaves a lane is joined to the end by which it enters the next.

use std::collections::{BTreeSet, HashMap};

use crate::{
    formats::{
        error::{ReadError, Result, quoted},
        lines::{self, length},
        xml::Element,
    },
    proto,
};

/// An end of a road or a lane, by rising s. It indexes pairs of predecessor and successor.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Start,
    End,
}

const BOTH_ENDS: [End; 2] = [End::Start, End::End];

pub struct Road {
    /// The sections of the left side, and those of the right.
    pub sides: [Vec<Section>; 2],
    pub links: [Option<RoadLink>; 2],
}

pub struct Section {
    /// Its place among all sections of the road.
    pub index: usize,
    /// By rising id.
    pub lanes: Vec<Lane>,
}

pub struct Lane {
    pub id: i32,
    /// Its place among the map's lanelets.
    pub lanelet: usize,
    /// Where traffic leaves it.
    pub exit: End,
    /// The ids of the lanes that each end is joined to.
    pub links: [Vec<i32>; 2],
}

pub struct RoadLink {
    id: String,
    is_junction: bool,
    contact: Option<End>,
}

pub struct Connection {
    junction: String,
    incoming: String,
    onward: String,
    contact: Option<End>,
    /// Pairs of a lane of the incoming road and one of the onward road.
    lanes: Vec<[i32; 2]>,
}

pub fn lane_id(element: &Element, name: &str) -> Result<i32> {
    let text = element.required_attribute(name)?;
    text.parse()
        .map_err(|_| ReadError::at(element.line, format_args!("{name} must be a lane's number, got {}", quoted(text))))
}

fn contact(element: &Element) -> Option<End> {
    [("start", End::Start), ("end", End::End)]
        .into_iter()
        .find(|(name, _)| element.has("contactPoint", name))
        .map(|(_, end)| end)
}

impl RoadLink {
    pub fn read(element: &Element) -> Option<Self> {
        let id = element.attribute("elementId")?.to_owned();
        Some(Self { id, is_junction: element.has("elementType", "junction"), contact: contact(element) })
    }
}

impl Connection {
    pub fn read(junction: &Element, element: &Element) -> Result<Self> {
        let onward =
            element.attribute("linkedRoad").map_or_else(|| element.required_attribute("connectingRoad"), Ok)?;
        Ok(Self {
            junction: junction.new_id(|_| false)?,
            incoming: element.attribute("incomingRoad").unwrap_or_default().to_owned(),
            onward: onward.to_owned(),
            contact: contact(element),
            lanes: element
                .all("laneLink")
                .map(|link| Ok([lane_id(link, "from")?, lane_id(link, "to")?]))
                .collect::<Result<_>>()?,
        })
    }
}

impl Section {
    fn lane(&self, id: i32) -> Option<&Lane> {
        self.lanes.binary_search_by_key(&id, |lane| lane.id).ok().map(|index| &self.lanes[index])
    }
}

/// One end of one lane.
type Tip<'a> = (&'a Lane, End);

impl Road {
    /// The places of its lanelets among the map's.
    pub fn lanelets(&self) -> impl Iterator<Item = usize> {
        self.sides.iter().flatten().flat_map(|section| &section.lanes).map(|lane| lane.lanelet)
    }

    fn side_of(&self, lane: i32) -> &[Section] {
        &self.sides[usize::from(lane < 0)]
    }

    /// The lane's tip at the end `end` of the road, or at both if that is not known.
    fn tips(&self, lane: i32, end: Option<End>) -> Vec<Tip<'_>> {
        let sections = self.side_of(lane);
        let ends = BOTH_ENDS.into_iter().zip([sections.first(), sections.last()]);
        let ends = ends.filter(|(at, _)| end.is_none_or(|end| end == *at));
        ends.filter_map(|(at, section)| Some((section?.lane(lane)?, at))).collect()
    }

    /// The section that lies beyond `section`'s `end`, on the side of `lane`, and its end that faces back.
    fn beyond(&self, section: &Section, end: End, lane: i32) -> Option<(&Section, End)> {
        let sections = self.side_of(lane);
        let up_to = |index| sections.partition_point(|other| other.index < index);
        match end {
            End::Start => Some((sections[..up_to(section.index)].last()?, End::End)),
            End::End => Some((sections.get(up_to(section.index + 1))?, End::Start)),
        }
    }

    /// The end that meets `junction`, if only one does.
    fn end_at(&self, junction: &str) -> Option<End> {
        match self
            .links
            .each_ref()
            .map(|link| link.as_ref().is_some_and(|link| link.is_junction && link.id == junction))
        {
            [true, false] => Some(End::Start),
            [false, true] => Some(End::End),
            _ => None,
        }
    }
}

/// Whether nearly all lanes that junctions call incoming lead away from them: traffic keeps to the other side.
pub fn contradict_traffic(roads: &HashMap<String, Road>, connections: &[Connection]) -> bool {
    let (mut toward, mut away) = (0, 0);
    for connection in connections {
        let Some(road) = roads.get(&connection.incoming) else { continue };
        let Some(end) = road.end_at(&connection.junction) else { continue };
        for (lane, _) in connection.lanes.iter().flat_map(|&[from, _]| road.tips(from, Some(end))) {
            if lane.exit == end { toward += 1 } else { away += 1 }
        }
    }
    away >= 3 && away > 9 * toward
}

/// Makes traffic run the other way on every lane. It comes before [`connect`].
pub fn reverse_traffic(roads: &mut HashMap<String, Road>, lanelets: &mut [proto::Lanelet]) {
    let sections = roads.values_mut().flat_map(|road| road.sides.iter_mut().flatten());
    for lane in sections.flat_map(|section| &mut section.lanes) {
        lane.exit = if lane.exit == End::End { End::Start } else { End::End };
        let proto::Lanelet { left, right, .. } = &mut lanelets[lane.lanelet];
        std::mem::swap(left, right);
        for bound in left.iter_mut().chain(right) {
            bound.x.reverse();
            bound.y.reverse();
        }
    }
}

/// Sets each lanelet's successors. A link to a road or lane that is not in the map is passed over.
pub fn connect(roads: &HashMap<String, Road>, connections: &[Connection], lanelets: &mut [proto::Lanelet]) {
    let mut joints = Joints { lanelets, successions: BTreeSet::new() };
    for road in roads.values() {
        for section in road.sides.iter().flatten() {
            for lane in &section.lanes {
                for end in BOTH_ENDS {
                    for &target in &lane.links[end as usize] {
                        joints.join(&[(lane, end)], &linked_tips(roads, road, section, end, target));
                    }
                }
            }
        }
    }
    for connection in connections {
        let (Some(incoming), Some(onward)) = (roads.get(&connection.incoming), roads.get(&connection.onward)) else {
            continue;
        };
        for &[from, to] in &connection.lanes {
            joints.join(
                &incoming.tips(from, incoming.end_at(&connection.junction)),
                &onward.tips(to, connection.contact),
            );
        }
    }
    for (from, to) in joints.successions {
        let id = lanelets[to].id.clone();
        lanelets[from].successors.push(id);
    }
}

/// What a link to the lane `target` may mean, from the end `end` of a section.
fn linked_tips<'a>(
    roads: &'a HashMap<String, Road>,
    road: &'a Road,
    section: &Section,
    end: End,
    target: i32,
) -> Vec<Tip<'a>> {
    if let Some((next, facing)) = road.beyond(section, end, target) {
        return next.lane(target).map(|lane| (lane, facing)).into_iter().collect();
    }
    let link = road.links[end as usize].as_ref().filter(|link| !link.is_junction);
    link.and_then(|link| Some(roads.get(&link.id)?.tips(target, link.contact))).unwrap_or_default()
}

struct Joints<'a> {
    lanelets: &'a [proto::Lanelet],
    successions: BTreeSet<(usize, usize)>,
}

impl Joints<'_> {
    /// Joins one of `these` to one of `those`. Where the file leaves a choice, it is the nearest pair.
    fn join(&mut self, these: &[Tip], those: &[Tip]) {
        let place = |(lane, end): Tip| {
            let [left, right] = lines::ends(&self.lanelets[lane.lanelet])[usize::from(end == lane.exit)];
            (left + right) / 2.0
        };
        let gap = |(this, that): &(Tip, Tip)| length(place(*this) - place(*that));
        let pairs = these.iter().flat_map(|this| those.iter().map(move |that| (*this, *that)));
        let Some(((this, this_end), (that, that_end))) = pairs.min_by(|a, b| gap(a).total_cmp(&gap(b))) else { return };
        match (this_end == this.exit, that_end == that.exit) {
            (true, false) => self.successions.insert((this.lanelet, that.lanelet)),
            (false, true) => self.successions.insert((that.lanelet, this.lanelet)),
            _ => false,
        };
    }
}
