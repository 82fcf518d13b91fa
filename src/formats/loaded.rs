//! What the readers give.

use super::{
    error::{Warnings, printable},
    run::Run,
};
use crate::proto;

pub(super) const AS_IN_THE_FILE: &str = "the file's own x and y, in metres";
pub(super) const UNKNOWN: u8 = 255;

/// A map, and what a person should know about its reading.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LoadedMap {
    /// What was read.
    pub map: proto::Map,
    /// The name of the file's format, for a person.
    pub format: &'static str,
    /// What its x and y mean, in words.
    pub coordinate_frame: String,
    /// What was broken and skipped, or missing and assumed.
    pub warnings: Vec<String>,
    /// What is sound but of no use here, such as `4 × lanelet of subtype crosswalk: not for vehicles`.
    pub left_out: Vec<String>,
}

impl LoadedMap {
    pub(super) fn new(map: proto::Map, format: &'static str, coordinate_frame: &str, mut warnings: Warnings) -> Self {
        map.grid.iter().filter_map(doubt_about).for_each(|doubt| warnings.add(doubt));
        let coordinate_frame = printable(coordinate_frame);
        Self { map, format, coordinate_frame, left_out: warnings.left_out(), warnings: warnings.into_list() }
    }
}

/// What a scenario or a recording holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LoadedRuns {
    /// One run, or with the ego `all` one for each recorded vehicle.
    pub runs: Vec<Run>,
    /// The map that all runs share.
    pub map: Option<LoadedMap>,
    /// What was skipped or assumed, beside the map's own warnings.
    pub warnings: Vec<String>,
}

/// A warning for a grid whose walls seem to be cells of 1, which a few higher cells turn into free ones.
fn doubt_about(grid: &proto::Grid) -> Option<String> {
    let ones = grid.cells.iter().filter(|cell| **cell == 1).count();
    let is_higher = |cell: &u8| (2..UNKNOWN).contains(cell);
    let first = grid.cells.iter().position(is_higher)?;
    (grid.cells.iter().filter(|cell| is_higher(cell)).count() < ones).then(|| {
        format!(
            "the grid's {ones} cells of 1 count as free, since cell {first} is {}: 1 is occupied only in a grid of 0 and 1",
            grid.cells[first]
        )
    })
}
