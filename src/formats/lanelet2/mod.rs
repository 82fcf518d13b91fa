//! Lanelet2 maps in OSM XML, as Autoware, Vector Map Builder and JOSM write them.

mod areas;
mod direction;
mod frame;
mod osm;
mod projection;
mod regulations;
mod tags;

use std::collections::HashMap;

use geo::Coord;
use osm::Osm;

use super::{
    LoadedMap, MapOptions,
    error::{ReadError, Result, Warnings},
    limits::Budget,
    lines,
    source::Source,
    text,
    xml::Xml,
};
use crate::proto;

pub(super) fn read_map(
    mut xml: Xml,
    source: &Source,
    options: &MapOptions,
    mut warnings: Warnings,
) -> Result<LoadedMap> {
    let projector = frame::projector_file(source)?;
    let mut osm = Osm::new(projector.is_some());
    osm.add_tile(&mut xml, &mut Budget::of_points(), &mut warnings)?;
    let coordinate_frame = frame::place_nodes(&mut osm, projector, options, &mut warnings)?;
    let map = map_of(&osm, xml.root.line, &mut warnings)?;
    Ok(LoadedMap::new(map, "Lanelet2 OSM", &coordinate_frame, warnings))
}

/// Autoware's divided map: a folder of tiles, whose ids are shared.
pub(super) fn read_folder(folder: &Source, options: &MapOptions, mut warnings: Warnings) -> Result<LoadedMap> {
    let names = folder.tiles()?;
    if names.is_empty() {
        return Err(ReadError::new("this folder holds no .osm file: only a divided Lanelet2 map is read as a folder"));
    }
    let projector = frame::projector_file(folder)?;
    let mut osm = Osm::new(projector.is_some());
    let mut size = Budget::of_points();
    let mut bytes = Budget::of_bytes();
    for (index, name) in names.iter().enumerate() {
        options.progress.iter().for_each(|progress| progress(index as f64 / names.len() as f64));
        let tile = folder.required_companion(name)?.unpacked()?;
        bytes.spend(tile.bytes.len())?;
        let mut add = || {
            osm.add_tile(&mut Xml::open(&text::decode(&tile.bytes, &mut warnings)?, None)?, &mut size, &mut warnings)
        };
        add().map_err(|error| error.in_file(&tile.name))?;
    }
    let coordinate_frame = frame::place_nodes(&mut osm, projector, options, &mut warnings)?;
    let map = map_of(&osm, 0, &mut warnings)?;
    Ok(LoadedMap::new(map, "Lanelet2 OSM, divided", &coordinate_frame, warnings))
}

fn map_of(osm: &Osm, root_line: usize, warnings: &mut Warnings) -> Result<proto::Map> {
    let mut size = Budget::of_points();
    let mut map = proto::Map::default();
    let mut governed = regulations::Governed::new();
    for relation in &osm.lanelets {
        let read = lanelet(osm, relation, &mut size);
        if let Some(lanelet) = warnings.or_skip("lanelet", &relation.id.number.to_string(), relation.id.line, read)? {
            for element in &relation.regulatory_elements {
                governed.entry(*element).or_default().push(map.lanelets.len());
            }
            map.lanelets.push(lanelet);
        }
    }
    if map.lanelets.is_empty() {
        return Err(warnings.nothing_read(root_line, "the file has no lanelet for vehicles"));
    }
    link_successors(&mut map.lanelets)?;
    regulations::apply(osm, governed, &mut map, &mut size, warnings)?;
    for area in &osm.areas {
        let read = areas::read(osm, area, &mut size);
        map.areas.extend(warnings.or_skip("area", &area.id.number.to_string(), area.id.line, read)?);
    }
    Ok(map)
}

fn lanelet(osm: &Osm, relation: &osm::Lanelet, size: &mut Budget) -> Result<proto::Lanelet> {
    if relation.left == relation.right {
        return Err(ReadError::new(format_args!("way {} is both its left and its right bound", relation.left[0])));
    }
    let mut left = osm.joined_points(&relation.left, size).map_err(|error| error.about("left bound"))?;
    let mut right = osm.joined_points(&relation.right, size).map_err(|error| error.about("right bound"))?;
    direction::orient(&mut left, &mut right);
    let lanelet = lines::lanelet(relation.id.number.to_string(), &left, &right);
    Ok(proto::Lanelet { two_way: relation.two_way, speed_limit: relation.speed_limit, ..lanelet })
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
