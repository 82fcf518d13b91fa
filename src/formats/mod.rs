//! Readers for the maps, recordings and config files that users already have. `docs/formats.md` describes each.
//!
//! The format is told from the content. Readers give the messages of [`crate::proto`]; [`crate::IndexedMap`] and
//! [`crate::Monitor`] take them from there.

mod config;
mod document;
mod error;
mod limits;
mod run;
mod scenario;
mod source;
mod text;

use std::{path::Path, sync::Arc};

pub(crate) use config::describe_config;
pub use config::{LoadedConfig, read_configs};
pub use document::{from_json, to_json};
pub use error::ReadError;
pub(crate) use error::printable;
use error::{Result, Warnings};
pub use run::Run;
use source::Source;

use crate::proto;

const AS_IN_THE_FILE: &str = "the file's own x and y, in metres";

/// How to read a map. Start from [`MapOptions::default`] and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct MapOptions {
    /// For Lanelet2 nodes without local coordinates: the point that becomes (0, 0), in UTM.
    pub origin: Option<proto::GeoPoint>,
    /// Called now and then with the share of a long file that has been read, from 0 to 1.
    pub progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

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
    /// What is sound but of no use here, such as `4 lanelets of subtype crosswalk: not for vehicles`.
    pub left_out: Vec<String>,
}

impl LoadedMap {
    fn new(map: proto::Map, format: &'static str, coordinate_frame: &str, warnings: Warnings) -> Self {
        let coordinate_frame = printable(coordinate_frame);
        Self { map, format, coordinate_frame, warnings: warnings.into_list(), left_out: Vec::new() }
    }
}

/// How to read a scenario or a recording. Start from [`RunOptions::default`] and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// For CommonRoad: the id of the obstacle that is the ego, or `all`. Absent: the one recorded longest.
    pub ego: Option<String>,
    /// Do not read the file's map, because the caller has another.
    pub skip_map: bool,
    /// How to read the file's map.
    pub map: MapOptions,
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

/// Reads a map of any format, with the files beside it that belong to it.
pub fn read_map(path: impl AsRef<Path>, options: &MapOptions) -> Result<LoadedMap, ReadError> {
    map_of(&Source::open(path.as_ref())?, options)
}

/// Reads a map of any format from bytes. It never opens a path: other files come from `file.companions`.
pub fn read_map_file(file: &proto::MapFile) -> Result<LoadedMap, ReadError> {
    map_of(&Source::sent(file)?, &MapOptions { origin: file.origin, progress: None })
}

/// Reads a scenario or a recording, with its map.
pub fn read_runs(path: impl AsRef<Path>, options: &RunOptions) -> Result<LoadedRuns, ReadError> {
    let source = Source::open(path.as_ref())?;
    let mut warnings = Warnings::default();
    text::decode(&source.bytes, &mut warnings)
        .and_then(|text| scenario::read_runs(&document::parse(&text)?, &source, options, warnings))
        .map_err(|error| error.in_file(&source.name))
}

fn map_of(source: &Source, options: &MapOptions) -> Result<LoadedMap> {
    let mut warnings = Warnings::default();
    text::decode(&source.bytes, &mut warnings)
        .and_then(|text| match document::parse(&text)? {
            tree if scenario::is_scenario(&tree) => scenario::read_map_of_scenario(&tree, source, options),
            tree => scenario::read_map(&tree, warnings),
        })
        .map_err(|error| error.in_file(&source.name))
}
