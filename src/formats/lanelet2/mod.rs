//! Lanelet2 maps in OSM XML, as Autoware, Vector Map Builder and JOSM write them.

mod direction;
mod frame;
mod osm;
mod projection;

use std::collections::{BTreeMap, HashMap};

use geo::Coord;
use osm::Osm;

use super::{
    LoadedMap, MapOptions,
    error::{ReadError, Result, Warnings},
    limits::Budget,
    lines,
    source::Source,
    xml::Xml,
};
use crate::proto;

pub(super) fn read_map(
    mut xml: Xml,
    source: &Source,
    options: &MapOptions,
    mut warnings: Warnings,
) -> Result<LoadedMap> {
    let mut osm = Osm::read(&mut xml, &mut warnings)?;
    let coordinate_frame = frame::place_nodes(&mut osm, source, options, &mut warnings)?;

    let mut size = Budget::of_points();
    let mut lanelets = Vec::with_capacity(osm.lanelets.len());
    let mut governed: BTreeMap<i64, Vec<String>> = BTreeMap::new();
    for relation in &osm.lanelets {
        let id = relation.id.number.to_string();
        let read = lanelet(&osm, relation, &mut size);
        if let Some(lanelet) = warnings.or_skip("lanelet", &id, relation.id.line, read)? {
            lanelets.push(lanelet);
            for element in &relation.regulatory_elements {
                governed.entry(*element).or_default().push(id.clone());
            }
        }
    }
    if lanelets.is_empty() {
        return Err(warnings.nothing_read(xml.root.line, "the file has no lanelet for vehicles"));
    }
    link_successors(&mut lanelets)?;
    let stop_lines = stop_lines(&osm, governed, &mut size, &mut warnings)?;
    let map = proto::Map { lanelets, stop_lines, ..Default::default() };
    Ok(LoadedMap::new(map, "Lanelet2 OSM", &coordinate_frame, warnings))
}

fn lanelet(osm: &Osm, relation: &osm::Lanelet, size: &mut Budget) -> Result<proto::Lanelet> {
    if relation.left == relation.right {
        return Err(ReadError::new(format_args!("way {} is both its left and its right bound", relation.left[0])));
    }
    let mut left = osm.joined_points(&relation.left, size).map_err(|error| error.about("left bound"))?;
    let mut right = osm.joined_points(&relation.right, size).map_err(|error| error.about("right bound"))?;
    direction::orient(&mut left, &mut right);
    Ok(lines::lanelet(relation.id.number.to_string(), &left, &right))
}

/// Lanelet2 has no links: a lanelet follows another if it starts on the nodes where that one ends.
fn link_successors(lanelets: &mut [proto::Lanelet]) -> Result<()> {
    let key = |edge: [Coord; 2]| edge.map(|point| [point.x.to_bits(), point.y.to_bits()]);
    let mut starting: HashMap<_, Vec<String>> = HashMap::with_capacity(lanelets.len());
    for lanelet in &*lanelets {
        starting.entry(key(lines::ends(lanelet)[0])).or_default().push(lanelet.id.clone());
    }
    let mut links = Budget::of_links();
    for lanelet in lanelets {
        if let Some(successors) = starting.get(&key(lines::ends(lanelet)[1])) {
            links.spend(successors.len())?;
            lanelet.successors.clone_from(successors);
        }
    }
    Ok(())
}

/// `governed` holds the lanelets that refer to each regulatory element.
fn stop_lines(
    osm: &Osm,
    mut governed: BTreeMap<i64, Vec<String>>,
    size: &mut Budget,
    warnings: &mut Warnings,
) -> Result<Vec<proto::StopLine>> {
    for (element, lanelets) in governed.iter().filter(|(element, _)| !osm.relation_ids.contains(element)) {
        warnings.add(format_args!("regulatory element {element} is missing; lanelet {} refers to it", lanelets[0]));
    }
    let mut links = Budget::of_links();
    let mut stop_lines = Vec::new();
    for (id, ways) in &osm.traffic_lights {
        let signal_id = id.number.to_string();
        let Some(mut lanelets) = governed.remove(&id.number) else {
            warnings.leave_out("traffic light: it governs no lanelet for vehicles".to_owned());
            continue;
        };
        lanelets.dedup();
        links.spend(lanelets.len().saturating_mul(ways.len()))?;
        let read: Result<Vec<_>> = match ways.len() {
            0 => Err(ReadError::new("it has no ref_line")),
            _ => ways.iter().map(|way| osm.points(*way, size)).collect(),
        };
        for points in warnings.or_skip("traffic light", &signal_id, id.line, read)?.unwrap_or_default() {
            let line = Some(lines::line(&points));
            stop_lines.push(proto::StopLine {
                signal_id: signal_id.clone(),
                line,
                lanelets: lanelets.clone(),
                toward: Vec::new(),
            });
        }
    }
    Ok(stop_lines)
}
