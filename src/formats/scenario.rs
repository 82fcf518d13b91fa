//! Haltline's own files: a `Scenario` or a `Map`, in JSON or YAML.

use prost::Message;

use super::{
    LoadedMap, LoadedRuns, MapOptions, Run, RunOptions,
    document::{Node, Value, encoded_frame, to_message},
    error::{ReadError, Result, Warnings},
    source::Source,
};
use crate::proto;

pub(super) fn read_map(tree: &Node, warnings: Warnings) -> Result<LoadedMap> {
    own_map(to_message(tree)?, tree.line, warnings)
}

/// The map of a scenario, for a caller that wants nothing else of it.
pub(super) fn read_map_of_scenario(mut tree: Node, source: &Source, options: &MapOptions) -> Result<LoadedMap> {
    take_frames(&mut tree)?;
    take_map(&mut to_message(&tree)?, &tree, source, options)?
        .ok_or_else(|| ReadError::at(tree.line, "this scenario has no map and no map_file"))
}

pub(super) fn read_runs(
    mut tree: Node,
    source: &Source,
    options: &RunOptions,
    warnings: Warnings,
) -> Result<LoadedRuns> {
    let frames = take_frames(&mut tree)?;
    let mut scenario: proto::Scenario = to_message(&tree)?;
    if frames.is_empty() {
        return Err(ReadError::at(tree.get("frames").unwrap_or(&tree).line, "frames: the scenario has none"));
    }
    let map = if options.skip_map { None } else { take_map(&mut scenario, &tree, source, &options.map)? };
    let run = Run::on_demand(source.stem(), scenario.config.unwrap_or_default(), frames.len(), move |index| {
        proto::Frame::decode(&*frames[index]).expect("a frame decodes from its own encoding")
    });
    Ok(LoadedRuns { runs: vec![run], map, warnings: warnings.into_list() })
}

/// Empties the list of frames, and gives each in protobuf's wire format.
fn take_frames(tree: &mut Node) -> Result<Vec<Box<[u8]>>> {
    let Value::Map(entries) = &mut tree.value else { return Ok(Vec::new()) };
    let list = entries.iter_mut().find(|(key, _)| key == "frames").map(|(_, list)| &mut list.value);
    let Some(Value::List(frames)) = list else { return Ok(Vec::new()) };
    std::mem::take(frames).into_iter().enumerate().map(|(index, frame)| encoded_frame(frame, index)).collect()
}

fn take_map(
    scenario: &mut proto::Scenario,
    tree: &Node,
    source: &Source,
    options: &MapOptions,
) -> Result<Option<LoadedMap>> {
    let line = ["map_file", "mapFile", "map"].iter().find_map(|key| tree.get(key)).unwrap_or(tree).line;
    match (scenario.map.take(), scenario.map_file.as_str()) {
        (None, "") => Ok(None),
        (Some(map), "") => own_map(map, line, Warnings::default()).map(Some),
        (Some(_), _) => Err(ReadError::at(line, "give map or map_file, not both")),
        (None, _) if source.is_companion => Err(ReadError::at(line, "map_file: a map_file cannot name another")),
        (None, name) => {
            let file = source.required_companion(name).map_err(|error| error.about("map_file").on_line(line))?;
            super::map_of(file, options).map(Some)
        }
    }
}

fn own_map(map: proto::Map, line: usize, warnings: Warnings) -> Result<LoadedMap> {
    if map.lanelets.is_empty() && map.tracks.is_empty() && map.grid.is_none() {
        return Err(ReadError::at(line, "the map is empty: it needs lanelets, tracks or a grid"));
    }
    Ok(LoadedMap::new(map, "Haltline map", super::AS_IN_THE_FILE, warnings))
}
