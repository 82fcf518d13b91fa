//! Readers for the maps, recordings and config files that users already have. `docs/formats.md` describes each.
//!
//! The format is told from the content. Readers give the messages of [`crate::proto`]; [`crate::IndexedMap`] and
//! [`crate::Monitor`] take them from there.

mod commonroad;
mod config;
mod detect;
mod document;
mod error;
mod frame_store;
mod lanelet2;
mod large_scenario;
mod limits;
mod lines;
mod opendrive;
mod osi;
mod protobuf;
mod ros_grid;
mod run;
mod scenario;
mod scenario_architect;
mod source;
mod sumo;
mod table;
mod text;
mod track;
mod traffic;
mod traffic_table;
mod units;
mod xml;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) use config::describe_config;
pub use config::{LoadedConfig, read_configs};
use detect::Content;
// For the command line and the tests: they take only the messages of `haltline.v1`.
#[doc(hidden)]
pub use document::{from_json, to_json};
pub use error::ReadError;
pub(crate) use error::printable;
use error::{Result, Warnings};
use frame_store::FrameStore;
pub(crate) use osi::is_foreign_mcap;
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
    fn new(map: proto::Map, format: &'static str, coordinate_frame: &str, mut warnings: Warnings) -> Self {
        map.grid.iter().filter_map(ros_grid::doubt_about).for_each(|doubt| warnings.add(doubt));
        let coordinate_frame = printable(coordinate_frame);
        Self { map, format, coordinate_frame, left_out: warnings.left_out(), warnings: warnings.into_list() }
    }
}

/// How to read a scenario or a recording. Start from [`RunOptions::default`] and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// For recorded traffic: the id of the ego, or `all`. Absent: the file's host vehicle, or the one recorded longest.
    pub ego: Option<String>,
    /// Do not read the file's map, because the caller has another.
    pub skip_map: bool,
    /// How to read the file's map.
    pub map: MapOptions,
    /// For a table of tracks: the name of a column, and the name to read it by, such as `yaw_deg` or `ignore`.
    pub columns: Vec<(String, String)>,
    /// For a table of tracks that counts frames and has no times, in Hz.
    pub frame_rate: Option<f64>,
    /// For SUMO's floating car data: files whose `vType` elements give the vehicles' sizes.
    pub vehicle_types: Vec<PathBuf>,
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
    options.finish(map_of(Source::open(path.as_ref())?, options))
}

/// Reads a map of any format from bytes. It never opens a path: other files come from `file.companions`.
pub fn read_sent_map(file: &proto::MapFile) -> Result<LoadedMap, ReadError> {
    map_of(Source::sent(file)?, &MapOptions { origin: file.origin, progress: None })
}

/// Reads a scenario or a recording, with its map.
pub fn read_runs(path: impl AsRef<Path>, options: &RunOptions) -> Result<LoadedRuns, ReadError> {
    let path = path.as_ref();
    let runs = match large_scenario::read(path) {
        Some(scenario) => scenario.and_then(|(tree, frames)| {
            runs_in(Content::Scenario(tree, frames), "", &Source::unread(path), options, Warnings::default())
        }),
        None => runs_of(&Source::open(path)?.unpacked()?, options),
    };
    options.map.finish(runs.map_err(|error| error.in_file(path.display())))
}

fn runs_of(source: &Source, options: &RunOptions) -> Result<LoadedRuns> {
    if source.is_folder {
        return Err(ReadError::new("this is a folder: give a scenario or a recording"));
    }
    if osi::is_trace(&source.bytes) {
        return osi::read_runs(&source.bytes, options);
    }
    if let Some(layout) = commonroad::Layout::of(&source.bytes) {
        return commonroad::read_binary_runs(source, layout, options);
    }
    let mut warnings = Warnings::default();
    let text = detect::text_of(source, &mut warnings)?;
    runs_in(detect::content(&text, source, &options.map)?, &text, source, options, warnings)
}

fn runs_in(
    content: Content,
    text: &str,
    source: &Source,
    options: &RunOptions,
    mut warnings: Warnings,
) -> Result<LoadedRuns> {
    warn_of_idle_options(&content, options, &mut warnings);
    match content {
        Content::CommonRoad(xml) => commonroad::read_runs(xml, options, warnings),
        Content::SumoTraffic(xml) => sumo::read_runs(xml, source, options, warnings),
        Content::Table => traffic_table::read_runs(text, source, options, warnings),
        Content::ScenarioArchitect => scenario_architect::read_runs(text, source, options, warnings),
        Content::Scenario(tree, frames) => scenario::read_runs(&tree, frames, source, options, map_of, warnings),
        Content::Unknown(tree) => scenario::read_runs(&tree, FrameStore::default(), source, options, map_of, warnings),
        _ => {
            Err(ReadError::at(1, "this is a map and has no frames: give a scenario or a recording, and this as --map"))
        }
    }
}

fn warn_of_idle_options(content: &Content, options: &RunOptions, warnings: &mut Warnings) {
    let is_traffic = matches!(content, Content::CommonRoad(_) | Content::SumoTraffic(_) | Content::Table);
    if let Some(ego) = options.ego.as_ref().filter(|ego| *ego != "all" && !is_traffic) {
        warnings
            .add(format_args!("the ego {} has no effect: only recorded traffic offers a choice", error::quoted(ego)));
    }
    if (!options.columns.is_empty() || options.frame_rate.is_some()) && !matches!(content, Content::Table) {
        warnings.add("columns and a frame rate have no effect: this is no table");
    }
    if !options.vehicle_types.is_empty() && !matches!(content, Content::SumoTraffic(_) | Content::Table) {
        warnings.add("the vehicle types have no effect: this is not SUMO's floating car data");
    }
}

fn map_of(source: Source, options: &MapOptions) -> Result<LoadedMap> {
    let source = &source.unpacked()?;
    let no_map = || ReadError::new("this is a recording and has no map: give it to `haltline check`");
    let read = || {
        let mut warnings = Warnings::default();
        if source.is_folder {
            return lanelet2::read_folder(source, options, warnings);
        }
        if let Some(layout) = commonroad::Layout::of(&source.bytes) {
            return commonroad::read_binary_map(source, layout);
        }
        if !source.bytes.starts_with(mcap::MAGIC) && osi::is_trace(&source.bytes) {
            return Err(no_map());
        }
        let text = detect::text_of(source, &mut warnings)?;
        let content = detect::content(&text, source, options)?;
        if options.origin.is_some() && !matches!(content, Content::Lanelet2(_) | Content::Scenario(..)) {
            warnings.add("the origin has no effect: only Lanelet2 maps are projected");
        }
        match content {
            Content::Lanelet2(xml) => lanelet2::read_map(xml, source, options, warnings),
            Content::CommonRoad(xml) => commonroad::read_map(xml, warnings),
            Content::OpenDrive(xml) => opendrive::read_map(xml, source, warnings),
            Content::SumoNetwork(xml) => sumo::read_map(xml, warnings),
            Content::SumoTraffic(_) => Err(no_map()),
            Content::ScenarioArchitect => scenario_architect::read_map(&text, warnings),
            Content::Table => track::read_map(&text, warnings),
            Content::ConeLists(tree) => track::read_cone_lists(&tree, warnings),
            Content::RosGrid(tree) => ros_grid::read_map(&tree, source, warnings),
            Content::Scenario(tree, _) => scenario::read_map_of_scenario(&tree, source, options, map_of),
            Content::Map(tree) | Content::Unknown(tree) => scenario::read_map(&tree, warnings),
        }
    };
    read().map_err(|error| error.in_file(&source.name))
}
