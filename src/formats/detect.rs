//! Tells a file's format from its content. The extension only decides which reader explains a file that fits none.

use std::{
    borrow::Cow,
    io::{Cursor, Read},
};

use super::{
    MapOptions,
    document::{self, Node, Value},
    error::{ReadError, Result, Warnings, shortened},
    frame_store::FrameStore,
    limits::MAX_UNZIPPED_BYTES,
    scenario_architect,
    source::Source,
    table, text,
    xml::Xml,
};

const KNOWN_FORMATS: &str = "Lanelet2 OSM, CommonRoad, OpenDRIVE, SUMO networks and FCD, OSI, tracks and traffic in CSV, \
                             ROS map YAML, Scenario Architect, and its own JSON";

pub(super) enum Content<'a> {
    Lanelet2(Xml<'a>),
    CommonRoad(Xml<'a>),
    OpenDrive(Xml<'a>),
    SumoNetwork(Xml<'a>),
    SumoTraffic(Xml<'a>),
    ScenarioArchitect,
    /// A track, or traffic.
    Table,
    ConeLists(Node),
    RosGrid(Node),
    /// Without its frames, and those.
    Scenario(Node, FrameStore),
    Map(Node),
    /// Keys and values, but none that tells a format. The reader that was asked for suggests the nearest.
    Unknown(Node),
}

/// The file's text; for a zip archive, that of the recording in it.
pub(super) fn text_of<'a>(source: &'a Source, warnings: &mut Warnings) -> Result<Cow<'a, str>> {
    let refusal = match &*source.bytes {
        [b'P', b'K', 3 | 5, 4 | 6, ..] => {
            return Ok(text::decode(&unzip_recording(&source.bytes)?, warnings)?.into_owned().into());
        }
        [0x89, b'P', b'N', b'G', ..]
        | [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..]
        | [b'P', b'2' | b'5', b'\n' | b'\r' | b' ', ..] => {
            "an image alone has no scale: give the YAML file that names it"
        }
        [0x89, b'M', b'C', b'A', b'P', ..] => "this is an MCAP recording, which only `haltline check` reads",
        [0x1f, 0x8b, ..] => "this file is packed with gzip twice: unpack it first",
        [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            "this file is packed with xz or zstd: unpack it first"
        }
        bytes if bytes.starts_with(b"version https://git-lfs") => "this is a Git LFS pointer: run git lfs pull",
        bytes => return text::decode(bytes, warnings),
    };
    Err(ReadError::at(1, refusal))
}

fn unzip_recording(bytes: &[u8]) -> Result<Vec<u8>> {
    let damaged = |error: &dyn std::error::Error| ReadError::new(format_args!("the zip archive is damaged: {error}"));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let is_recording = |name: &str| name.to_ascii_lowercase().ends_with(".scn") && !name.starts_with("__MACOSX");
    let recordings: Vec<_> = (0..archive.len())
        .filter(|&index| {
            archive.by_index_raw(index).is_ok_and(|file| is_recording(&String::from_utf8_lossy(file.name_raw())))
        })
        .collect();
    let [index] = recordings[..] else {
        let count = recordings.len();
        return Err(ReadError::new(format_args!("a zip archive must hold one .scn file, and this holds {count}")));
    };
    let file = archive.by_index(index).map_err(|error| damaged(&error))?;
    let mut unzipped = Vec::new();
    // The size that an archive states is only a claim.
    let stated = file.size();
    if stated <= MAX_UNZIPPED_BYTES {
        file.take(MAX_UNZIPPED_BYTES + 1).read_to_end(&mut unzipped).map_err(|error| damaged(&error))?;
    }
    if stated.max(unzipped.len() as u64) > MAX_UNZIPPED_BYTES {
        return Err(ReadError::past_limit(MAX_UNZIPPED_BYTES, "unzipped bytes"));
    }
    Ok(unzipped)
}

pub(super) fn content<'a>(text: &'a str, source: &Source, options: &MapOptions) -> Result<Content<'a>> {
    if text.trim_start().starts_with('<') {
        return xml_content(Xml::open(text, options.progress.clone())?);
    }
    if scenario_architect::has_bounds(text) {
        return Ok(Content::ScenarioArchitect);
    }
    if table::looks_like_table(text) {
        return Ok(Content::Table);
    }
    let mut frames = FrameStore::default();
    let tree = parse_without_frames(text, &mut frames);
    let has = |keys: &[&str]| tree.as_ref().is_ok_and(|tree| keys.iter().any(|key| tree.get(key).is_some()));
    if has(&["frames", "config", "map", "map_file", "mapFile"]) {
        return tree.map(|tree| Content::Scenario(tree, frames));
    }
    if has(&["lanelets", "stop_lines", "stopLines", "tracks", "grid"]) {
        return tree.map(Content::Map);
    }
    if has(&["image", "resolution", "occupied_thresh"]) {
        return tree.map(Content::RosGrid);
    }
    if has(&["cones_left", "cones_right"]) {
        return tree.map(Content::ConeLists);
    }
    match (source.extension().as_str(), tree) {
        ("csv" | "tsv", _) => Ok(Content::Table),
        ("scn" | "saa", _) => Ok(Content::ScenarioArchitect),
        ("osm" | "xodr" | "xml", _) => Err(ReadError::at(1, "this is not XML: it must start with <")),
        (_, Ok(tree)) if matches!(tree.value, Value::Map(_)) => Ok(Content::Unknown(tree)),
        (_, Err(error)) => Err(error),
        _ => Err(ReadError::at(1, format_args!("unknown format; Haltline reads {KNOWN_FORMATS}"))),
    }
}

/// A scenario's frames are most of it, and as a tree they would take ten times the size of their text.
fn parse_without_frames(text: &str, frames: &mut FrameStore) -> Result<Node> {
    let mut tree = document::parse_with(text, |text| {
        let tree = document::parse_json_stream(text, None, "frames", |frame| frames.push(&frame));
        tree.inspect_err(|_| *frames = FrameStore::default())
    })?;
    // Those of YAML are still there.
    if let Value::Map(entries) = &mut tree.value
        && let Some((_, Node { value: Value::List(items), .. })) = entries.iter_mut().find(|(key, _)| key == "frames")
    {
        std::mem::take(items).into_iter().try_for_each(|frame| frames.push(&frame))?;
    }
    Ok(tree)
}

fn xml_content(xml: Xml) -> Result<Content> {
    match xml.root.name.to_ascii_lowercase().as_str() {
        "osm" => Ok(Content::Lanelet2(xml)),
        "commonroad" => Ok(Content::CommonRoad(xml)),
        "opendrive" => Ok(Content::OpenDrive(xml)),
        "net" => Ok(Content::SumoNetwork(xml)),
        "fcd-export" => Ok(Content::SumoTraffic(xml)),
        _ => Err(ReadError::at(
            xml.root.line,
            format_args!("unknown root element <{}>; Haltline reads {KNOWN_FORMATS}", shortened(xml.root.name)),
        )),
    }
}
