//! `haltline map`: what a map file holds.

use std::{io::Write, path::PathBuf};

use anyhow::Context;
use geo::Coord;

use super::{Exit, map_options::OriginArgs, output, output_file};
use crate::{
    IndexedMap, Limits,
    formats::{self, LoadedMap},
    map::{UNKNOWN, occupied_from},
    proto, report,
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Lanelet2 OSM or a folder of its tiles, CommonRoad, OpenDRIVE, a SUMO network, a track or its cones, ROS map YAML,
    /// Scenario Architect, or a Map as JSON
    file: PathBuf,
    /// Print the map itself, as a Map in JSON
    #[arg(long)]
    json: bool,
    /// Also draw the map into this file
    #[arg(long, value_name = "FILE.svg")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    origin: OriginArgs,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    let loaded = formats::read_map(&args.file, &args.origin.map_options())?;
    // What this command accepts, a monitor must accept too.
    let indexed = IndexedMap::new(&loaded.map, &Limits::default()).with_context(|| args.file.display().to_string())?;
    if let Some(path) = &args.svg {
        output_file::ensure_usable("--svg", path, [&args.file])?;
        output_file::save(path, |file| report::map_svg(&loaded.map, file))?;
    }
    let mut out = output::stdout();
    if args.json {
        loaded.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        writeln!(out, "{}", formats::to_json(&loaded.map))?;
    } else {
        for (label, value) in summary(&loaded, indexed.id()) {
            writeln!(out, "{label:<11} {value}")?;
        }
    }
    Ok(Exit::Done)
}

fn summary(loaded: &LoadedMap, id: &str) -> Vec<(&'static str, String)> {
    let map = &loaded.map;
    let mut rows = vec![("format", loaded.format.to_owned())];
    if !map.lanelets.is_empty() {
        rows.push(("lanelets", map.lanelets.len().to_string()));
        rows.push(("stop lines", map.stop_lines.len().to_string()));
        rows.extend((!map.areas.is_empty()).then(|| ("areas", map.areas.len().to_string())));
        rows.extend(describe_rules(map).map(|rules| ("rules", rules)));
    }
    for track in &map.tracks {
        let [left, right] = [&track.left, &track.right].map(report::points_of);
        let length = |bound: &[Coord]| bound.array_windows().map(|[a, b]| (b.x - a.x).hypot(b.y - a.y)).sum::<f64>();
        let length = length(&left).midpoint(length(&right));
        let kind = if track.is_closed() { "closed" } else { "open" };
        rows.push((
            "track",
            format!("{kind}, {length:.0} m long, {} points left and {} right", left.len(), right.len()),
        ));
    }
    rows.extend(map.grid.as_ref().map(|grid| ("grid", describe_grid(grid))));
    rows.extend([("extent", extent(map)), ("frame", loaded.coordinate_frame.clone()), ("id", id.to_owned())]);
    rows.extend(loaded.left_out.iter().map(|kind| ("left out", kind.clone())));
    rows.extend(loaded.warnings.iter().map(|warning| ("warning", warning.clone())));
    rows
}

fn describe_rules(map: &proto::Map) -> Option<String> {
    let count = |holds: fn(&proto::Lanelet) -> bool| map.lanelets.iter().filter(|lanelet| holds(lanelet)).count();
    let counts = [
        (count(|lanelet| lanelet.speed_limit.is_some()), "with a speed limit"),
        (count(|lanelet| lanelet.two_way), "two-way"),
        (count(|lanelet| !lanelet.yields_to.is_empty()), "giving way"),
    ];
    let parts: Vec<_> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")).collect();
    (!parts.is_empty()).then(|| format!("lanelets: {}", parts.join(", ")))
}

fn describe_grid(grid: &proto::Grid) -> String {
    let least_occupied = occupied_from(&grid.cells);
    let unknown = grid.cells.iter().filter(|cell| **cell == UNKNOWN).count();
    let free = grid.cells.iter().filter(|cell| **cell < least_occupied).count();
    let occupied = grid.cells.len() - free - unknown;
    let proto::Grid { width, height, resolution, .. } = grid;
    format!("{width} × {height} cells of {resolution} m: {free} free, {occupied} occupied, {unknown} unknown")
}

fn corners(grid: &proto::Grid) -> [Coord; 4] {
    let origin = grid.origin.unwrap_or_default();
    let (sin, cos) = origin.yaw.sin_cos();
    let along = Coord { x: cos, y: sin } * f64::from(grid.width) * grid.resolution;
    let across = Coord { x: -sin, y: cos } * f64::from(grid.height) * grid.resolution;
    let across = if grid.top_down { -across } else { across };
    [Coord::zero(), along, across, along + across].map(|corner| corner + Coord { x: origin.x, y: origin.y })
}

fn extent(map: &proto::Map) -> String {
    let lanelets = map.lanelets.iter().flat_map(|lanelet| [&lanelet.left, &lanelet.right]);
    let tracks = map.tracks.iter().flat_map(|track| [&track.left, &track.right]);
    let all = lanelets
        .chain(tracks)
        .chain(map.areas.iter().map(|area| &area.outline))
        .flat_map(report::points_of)
        .chain(map.grid.iter().flat_map(corners));
    let nothing = [f64::MAX, f64::MIN, f64::MAX, f64::MIN];
    let [west, east, south, north] = all.fold(nothing, |[west, east, south, north], Coord { x, y }| {
        [west.min(x), east.max(x), south.min(y), north.max(y)]
    });
    format!("x {west:.1} to {east:.1}, y {south:.1} to {north:.1} ({:.1} m × {:.1} m)", east - west, north - south)
}
