//! Chooses the frame of a Lanelet2 map, and puts every node into it.

use super::{
    osm::{Id, Osm},
    projection::{Geographic, MgrsSquare, Projection, UTM_SCALE},
};
use crate::formats::{
    MapOptions,
    document::{self, Node},
    error::{ReadError, Result, Warnings, quoted},
    lines::length,
    source::Source,
    text,
};

const PROJECTOR_FILE: &str = "map_projector_info.yaml";
const LOCAL: &str = "the nodes' local_x and local_y, in metres";

/// A node's two kinds of coordinates agree if they are this near, in m.
const SAME_PLACE: f64 = 1.0;

/// Autoware's projector file. That of a divided map may lie beside its folder.
pub fn projector_file<'a>(source: &Source<'a>) -> Result<Option<Source<'a>>> {
    match source.companion(PROJECTOR_FILE)? {
        None if source.is_folder => source.companion(&format!("../{PROJECTOR_FILE}")),
        found => Ok(found),
    }
}

/// Projects the nodes that have no local coordinates, and says in words what frame the map is in.
pub fn place_nodes(
    osm: &mut Osm,
    projector: Option<Source>,
    options: &MapOptions,
    warnings: &mut Warnings,
) -> Result<String> {
    let origin = options.origin.map(|origin| Geographic::new(origin.latitude, origin.longitude));
    let origin = origin.transpose().map_err(|error| error.about("origin"))?;
    if let Some(file) = projector.as_ref().filter(|_| origin.is_none()) {
        prefer_projector(osm, file, warnings);
    }
    let Some(&(_, first)) = osm.unprojected.first() else {
        if origin.is_some() {
            warnings.add("the origin has no effect: every node has local_x and local_y");
        }
        return Ok(LOCAL.to_owned());
    };
    let projection = match (origin, projector) {
        (Some(origin), file) => {
            if file.is_some() {
                warnings.add(format_args!("{PROJECTOR_FILE} is not used, since an origin is given"));
            }
            if origin.is_far_from(first) {
                warnings.add("the map is far from the origin: give the latitude first, and then the longitude");
            }
            Some(Projection::local_utm(origin)?)
        }
        (None, Some(file)) => {
            read_projector(&file, &osm.unprojected, warnings).map_err(|error| error.in_file(&file.name))?
        }
        (None, None) => None,
    };
    let projection = projection.map_or_else(|| assume_projection(osm, first, warnings), Ok)?;
    let is_mixed = !osm.positions.is_empty();
    for (id, place) in std::mem::take(&mut osm.unprojected) {
        let placed = projection.project(place).and_then(|position| osm.place(id.number, position));
        warnings.or_skip("node", &id.number.to_string(), id.line, placed)?;
    }
    Ok(if is_mixed {
        format!("{LOCAL}; for nodes without, {}", projection.description)
    } else {
        projection.description
    })
}

/// Autoware passes over `local_x` and `local_y` unless the projector is `Local`. That matters where the two disagree.
fn prefer_projector(osm: &mut Osm, file: &Source, warnings: &mut Warnings) {
    let doubly_placed = osm.doubly_placed.take().unwrap_or_default();
    let Some((node, place, position)) = osm.anchor else { return };
    let projected = match read_projector(file, &doubly_placed, &mut Warnings::default()) {
        Ok(projection) => projection.and_then(|projection| projection.project(place).ok()),
        Err(error) => return warnings.add(format_args!("{PROJECTOR_FILE} is not used: {error}")),
    };
    let Some(gap) = projected.map(|projected| length(projected - position)).filter(|gap| *gap > SAME_PLACE) else {
        return;
    };
    let conflict = format!("{PROJECTOR_FILE} puts node {node} {gap:.0} m from its local_x and local_y");
    if doubly_placed.len() < osm.positions.len() {
        return warnings.add(format_args!("{conflict}, which are used, since some nodes have no lat and lon"));
    }
    warnings.add(format_args!("{conflict}: the projector is used, as in Autoware; make its type Local to use those"));
    osm.positions.clear();
    osm.unprojected.extend(doubly_placed);
}

fn assume_projection(osm: &Osm, first: Geographic, warnings: &mut Warnings) -> Result<Projection> {
    // An editor that knows nothing of local coordinates leaves them out of the nodes that it adds.
    if let Some((node, place, position)) = osm.anchor {
        let count = osm.unprojected.len();
        warnings.add(format_args!(
            "local_x and local_y are missing from {count} nodes, which are placed relative to node {node}"
        ));
        return Projection::utm_through(place, position);
    }
    if let Some(reference) = &osm.geo_reference {
        match Projection::named(reference).and_then(|named| named.project(first).map(|_| named)) {
            Ok(projection) => return Ok(projection),
            Err(error) => warnings.add(format_args!("the geoReference {} is not used: {error}", quoted(reference))),
        }
    }
    if first.is_made_up() {
        warnings.add("the map lies near latitude and longitude 0, which is taken as the origin, as in INTERACTION");
        return Projection::local_utm(Geographic::new(0.0, 0.0)?);
    }
    warnings.add(format_args!(
        "the first node ({first}) is taken as the origin: give --origin, or a {PROJECTOR_FILE} with a projection"
    ));
    Projection::local_utm(first)
}

/// The projection that Autoware's projector file names; `None` for `Local`.
fn read_projector(file: &Source, nodes: &[(Id, Geographic)], warnings: &mut Warnings) -> Result<Option<Projection>> {
    let tree = document::parse(&text::decode(&file.bytes, warnings)?)?;
    let origin = || {
        tree.required("map_origin", |origin| {
            Geographic::new(origin.required("latitude", Node::finite)?, origin.required("longitude", Node::finite)?)
                .map_err(|error| error.on_line(origin.line))
        })
    };
    let kind = tree.required("projector_type", Ok)?;
    match kind.text().unwrap_or_default().trim().to_ascii_lowercase().as_str() {
        "local" => return Ok(None),
        "localcartesianutm" => Projection::local_utm(origin()?),
        "localcartesian" => Projection::east_north(origin()?),
        "transversemercator" => Projection::transverse_mercator(
            origin()?,
            tree.optional("scale_factor", |node| node.within(0.9..=1.1))?.unwrap_or(UTM_SCALE),
        ),
        "mgrs" => mgrs(&tree, nodes, warnings),
        _ => Err(kind
            .expected("MGRS, LocalCartesianUTM, TransverseMercator, LocalCartesian or Local")
            .about("projector_type")),
    }
    .map(Some)
}

fn mgrs(tree: &Node, nodes: &[(Id, Geographic)], warnings: &mut Warnings) -> Result<Projection> {
    let parse = |node: &Node| MgrsSquare::parse(&node.text()?).map_err(|error: ReadError| error.on_line(node.line));
    let square = tree.required("mgrs_grid", parse)?;
    let places = nodes.iter().map(|(_, place)| *place);
    let first = places.clone().next().ok_or_else(|| ReadError::new("no node has a lat and a lon"))?;
    Projection::mgrs(&square, places)?.map(Ok).unwrap_or_else(|| {
        warnings.add(format_args!("no node lies in the mgrs_grid {}: the first node's square is used", square.name));
        Projection::mgrs_around(first)
    })
}
