//! Readers for the maps, recordings and config files that users already have. `docs/formats.md` describes each.
//!
//! The format is told from the content. Readers give the messages of [`crate::proto`]; [`crate::IndexedMap`] and
//! [`crate::Monitor`] take them from there.

mod commonroad;
mod config;
mod detect;
mod document;
mod error;
mod lanelet2;
mod limits;
mod lines;
mod opendrive;
mod ros_grid;
mod run;
mod scenario;
mod scenario_architect;
mod source;
mod table;
mod text;
mod track;
mod xml;

use std::{path::Path, sync::Arc};

pub(crate) use config::describe_config;
pub use config::{LoadedConfig, read_configs};
use detect::Content;
// For the command line and the tests: they take only the messages of `haltline.v1`.
#[doc(hidden)]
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
    /// Called now and then with the share of a long file that has been read, and with 1 when reading ends.
    pub progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl MapOptions {
    fn finish<T>(&self, outcome: T) -> T {
        if let Some(progress) = &self.progress {
            progress(1.0);
        }
        outcome
    }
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
    /// What is sound but of no use here, such as `4 × lanelet of subtype crosswalk: not for vehicles`.
    pub left_out: Vec<String>,
}

impl LoadedMap {
    fn new(map: proto::Map, format: &'static str, coordinate_frame: &str, warnings: Warnings) -> Self {
        let coordinate_frame = printable(coordinate_frame);
        Self { map, format, coordinate_frame, left_out: warnings.left_out(), warnings: warnings.into_list() }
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
    options.finish(map_of(&Source::open(path.as_ref())?, options))
}

/// Reads a map of any format from bytes. It never opens a path: other files come from `file.companions`.
pub fn read_sent_map(file: &proto::MapFile) -> Result<LoadedMap, ReadError> {
    map_of(&Source::sent(file)?, &MapOptions { origin: file.origin, progress: None })
}

/// Reads a scenario or a recording, with its map.
pub fn read_runs(path: impl AsRef<Path>, options: &RunOptions) -> Result<LoadedRuns, ReadError> {
    let source = Source::open(path.as_ref())?;
    options.map.finish(runs_of(&source, options).map_err(|error| error.in_file(&source.name)))
}

fn runs_of(source: &Source, options: &RunOptions) -> Result<LoadedRuns> {
    let mut warnings = Warnings::default();
    let text = detect::text_of(source, &mut warnings)?;
    let content = detect::content(&text, source, &options.map)?;
    if let Some(ego) = options.ego.as_ref().filter(|ego| *ego != "all" && !matches!(content, Content::CommonRoad(_))) {
        warnings
            .add(format_args!("the ego {} has no effect: only CommonRoad files offer a choice", error::quoted(ego)));
    }
    match content {
        Content::CommonRoad(xml) => commonroad::read_runs(xml, options, warnings),
        Content::ScenarioArchitect => scenario_architect::read_runs(&text, source, options, warnings),
        Content::Scenario(tree) | Content::Unknown(tree) => scenario::read_runs(&tree, source, options, warnings),
        _ => {
            Err(ReadError::at(1, "this is a map and has no frames: give a scenario or a recording, and this as --map"))
        }
    }
}

fn map_of(source: &Source, options: &MapOptions) -> Result<LoadedMap> {
    let read = || {
        let mut warnings = Warnings::default();
        let text = detect::text_of(source, &mut warnings)?;
        let content = detect::content(&text, source, options)?;
        if options.origin.is_some() && !matches!(content, Content::Lanelet2(_) | Content::Scenario(_)) {
            warnings.add("the origin has no effect: only Lanelet2 maps are projected");
        }
        match content {
            Content::Lanelet2(xml) => lanelet2::read_map(xml, source, options, warnings),
            Content::CommonRoad(xml) => commonroad::read_map(xml, warnings),
            Content::OpenDrive(xml) => opendrive::read_map(xml, warnings),
            Content::ScenarioArchitect => scenario_architect::read_map(&text, warnings),
            Content::Track => track::read_map(&text, warnings),
            Content::RosGrid(tree) => ros_grid::read_map(&tree, source, warnings),
            Content::Scenario(tree) => scenario::read_map_of_scenario(&tree, source, options),
            Content::Map(tree) | Content::Unknown(tree) => scenario::read_map(&tree, warnings),
        }
    };
    read().map_err(|error| error.in_file(&source.name))
}
