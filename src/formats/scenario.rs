//! Haltline's own files: a `Scenario` or a `Map`, in JSON or YAML.

use super::{
    LoadedMap, LoadedRuns, MapOptions, Run, RunOptions,
    document::{Node, to_message},
    error::{ReadError, Result, Warnings},
    frame_store::FrameStore,
    source::Source,
};
use crate::proto;

/// Reads the map in a file of any format.
pub(super) type MapReader = fn(Source, &MapOptions) -> Result<LoadedMap>;

pub(super) fn read_map(tree: &Node, warnings: Warnings) -> Result<LoadedMap> {
    own_map(to_message(tree)?, tree.line, warnings)
}

/// The map of a scenario, for a caller that wants nothing else of it.
pub(super) fn read_map_of_scenario(
    tree: &Node,
    source: &Source,
    options: &MapOptions,
    map_of: MapReader,
) -> Result<LoadedMap> {
    take_map(&mut to_message(tree)?, tree, source, options, map_of)?
        .ok_or_else(|| ReadError::at(tree.line, "this scenario has no map and no map_file"))
}

/// `frames` have been taken out of `tree`.
pub(super) fn read_runs(
    tree: &Node,
    frames: FrameStore,
    source: &Source,
    options: &RunOptions,
    map_of: MapReader,
    warnings: Warnings,
) -> Result<LoadedRuns> {
    let mut scenario: proto::Scenario = to_message(tree)?;
    if frames.len() == 0 {
        return Err(ReadError::at(tree.get("frames").unwrap_or(tree).line, "frames: the scenario has none"));
    }
    let map = if options.skip_map { None } else { take_map(&mut scenario, tree, source, &options.map, map_of)? };
    let run = Run::of_store(source.stem(), scenario.config.unwrap_or_default(), frames);
    Ok(LoadedRuns { runs: vec![run], map, warnings: warnings.into_list() })
}

fn take_map(
    scenario: &mut proto::Scenario,
    tree: &Node,
    source: &Source,
    options: &MapOptions,
    map_of: MapReader,
) -> Result<Option<LoadedMap>> {
    let line = ["map_file", "mapFile", "map"].iter().find_map(|key| tree.get(key)).unwrap_or(tree).line;
    match (scenario.map.take(), scenario.map_file.as_str()) {
        (None, "") => Ok(None),
        (Some(map), "") => own_map(map, line, Warnings::default()).map(Some),
        (Some(_), _) => Err(ReadError::at(line, "give map or map_file, not both")),
        (None, _) if source.is_companion => Err(ReadError::at(line, "map_file: a map_file cannot name another")),
        (None, name) => {
            let file = source.required_companion(name).map_err(|error| error.about("map_file").on_line(line))?;
            map_of(file, options).map(Some)
        }
    }
}

fn own_map(map: proto::Map, line: usize, warnings: Warnings) -> Result<LoadedMap> {
    if map.lanelets.is_empty() && map.tracks.is_empty() && map.grid.is_none() {
        return Err(ReadError::at(line, "the map is empty: it needs lanelets, tracks or a grid"));
    }
    Ok(LoadedMap::new(map, "Haltline map", super::AS_IN_THE_FILE, warnings))
}
