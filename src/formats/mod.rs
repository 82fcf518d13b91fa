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
mod loaded;
mod opendrive;
mod options;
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

use std::path::Path;

pub(crate) use config::describe_config;
pub use config::{LoadedConfig, read_configs};
use detect::Content;
use loaded::AS_IN_THE_FILE;
pub use loaded::{LoadedMap, LoadedRuns};
pub use options::{MapOptions, RunOptions};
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
