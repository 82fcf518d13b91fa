//! Parking lots, hatched markings and other ground that is road but no lane.

use geo::Coord;

use super::osm::{Area, AreaShape, Osm};
use crate::{
    formats::{
        error::{ReadError, Result},
        limits::Budget,
        lines::{self, left_of, within_reach},
    },
    proto,
};

pub fn read(osm: &Osm, area: &Area, size: &mut Budget) -> Result<proto::DrivableArea> {
    let id = area.id.number.to_string();
    match &area.shape {
        AreaShape::Rings { outer, inner } => {
            let [outline] = <[_; 1]>::try_from(rings(osm, outer, size)?)
                .map_err(|_| ReadError::new("its outer ways do not join into one ring"))?;
            Ok(proto::DrivableArea { id, outline: Some(outline), holes: rings(osm, inner, size)? })
        }
        AreaShape::Strip { width } => {
            let middle = osm.points(area.id.number, size)?;
            let (from, to) = (middle[0], middle[middle.len() - 1]);
            let aside = left_of(from, to) * *width / 2.0;
            let corners = [from - aside, to - aside, to + aside, from + aside].into_iter().map(within_reach);
            let outline = lines::ring(corners.collect::<Result<_>>()?)?;
            Ok(proto::DrivableArea { id, outline: Some(outline), holes: Vec::new() })
        }
    }
}

/// Joins ways end to end. They may be listed in any order, and stored either way round.
fn rings(osm: &Osm, ways: &[i64], size: &mut Budget) -> Result<Vec<proto::Line>> {
    let mut rest: Vec<Vec<Coord>> = ways.iter().map(|way| osm.points(*way, size)).collect::<Result<_>>()?;
    let mut rings = Vec::new();
    while let Some(mut ring) = rest.pop() {
        while ring.first() != ring.last() {
            size.spend(rest.len())?;
            let touches = |way: &Vec<Coord>| way.first() == ring.last() || way.last() == ring.last();
            let Some(index) = rest.iter().position(touches) else { break };
            let mut next = rest.swap_remove(index);
            if next.first() != ring.last() {
                next.reverse();
            }
            ring.extend(next);
        }
        rings.push(lines::ring(ring)?);
    }
    Ok(rings)
}
