//! SUMO's floating car data, from `--fcd-output`.

use std::collections::HashSet;

use geo::Coord;

use super::vehicle_types::VehicleTypes;
use crate::formats::{
    LoadedRuns, RunOptions,
    error::{ReadError, Result, Warnings},
    limits::Budget,
    lines::{direction, length},
    source::Source,
    text,
    traffic::{Body, Log, Sample},
    xml::{Element, Xml},
};

pub fn read_runs(mut xml: Xml, source: &Source, options: &RunOptions, mut warnings: Warnings) -> Result<LoadedRuns> {
    let mut types = VehicleTypes::in_files(&options.vehicle_types, &mut warnings)?;
    for name in ["additional-files", "route-files"].into_iter().flat_map(|option| files_of(xml.prologue(), option)) {
        if let Some(file) = source.companion(name)? {
            let added = types.add_file(file, &mut warnings);
            warnings.or_skip("the vehicle types of", name, 0, added)?;
        }
    }
    let mut log = Log::new();
    let mut size = Budget::of_points();
    while let Some(step) = xml.next_child()? {
        if step.name == "timestep" {
            size.spend(step.children.len())?;
            add_step(&step, &mut types, &mut log, &mut warnings)?;
        }
    }
    refuse_degrees(&log)?;
    let runs = log.into_recording(&mut Budget::of_points())?.into_runs(options.ego.as_deref())?;
    Ok(LoadedRuns { runs, map: None, warnings: warnings.into_list() })
}

/// The files of one option of the simulation, which SUMO lists in a comment at the top.
fn files_of<'a>(prologue: &'a str, option: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    const MOST: usize = 64;
    let value = prologue.split_once(&format!("<{option} value=")).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    value.into_iter().flat_map(|names| names.split(',')).map(str::trim).filter(|name| !name.is_empty()).take(MOST)
}

fn add_step(step: &Element, types: &mut VehicleTypes, log: &mut Log, warnings: &mut Warnings) -> Result<()> {
    let time = seconds(step)?;
    let carriers: HashSet<_> = step.all("vehicle").map(|it| (it.attribute("x"), it.attribute("y"))).collect();
    for element in step.children.iter().filter(|child| matches!(child.name, "vehicle" | "person")) {
        let is_person = element.name == "person";
        let place = (element.attribute("x"), element.attribute("y"));
        if is_person && (element.attribute("vehicle").is_some() || carriers.contains(&place)) {
            continue;
        }
        let body = types.body(element.attribute("type").unwrap_or("unnamed"), is_person, warnings);
        // Persons and vehicles may have the same ids.
        let id = format!("{}{}", if is_person { "person:" } else { "" }, element.required_attribute("id")?);
        log.add(&id, body, sample(element, time, body)?).map_err(|error| error.on_line(element.line))?;
    }
    Ok(())
}

/// SUMO gives the middle of the front bumper, and an angle in degrees, clockwise from north.
fn sample(element: &Element, time: f64, body: Body) -> Result<Sample> {
    let yaw = (90.0 - element.number("angle")?).to_radians();
    let front = Coord { x: element.number("x")?, y: element.number("y")? };
    Ok(Sample {
        time,
        position: front - direction(yaw) * body.length / 2.0,
        yaw: Some(yaw),
        velocity: element.optional_number("speed")?,
        acceleration: element.optional_number("acceleration")?,
    })
}

/// With `--human-readable-time` it is `[days:]hours:minutes:seconds`.
fn seconds(step: &Element) -> Result<f64> {
    let parts = step.required_attribute("time")?.rsplit(':').zip([1.0, 60.0, 3600.0, 86400.0]);
    let seconds = parts.map(|(part, factor)| Ok(text::finite("time", part)? * factor));
    seconds.sum::<Result<f64>>().map_err(|error| error.on_line(step.line))
}

/// In longitudes and latitudes, vehicles that keep their heading hardly move, whatever their speed.
fn refuse_degrees(log: &Log) -> Result<()> {
    let straight = log.steps().filter(|[from, to]| from.yaw == to.yaw && to.velocity.is_some_and(|speed| speed > 1.0));
    let moved = |[from, to]: &[Sample; 2]| length(to.position - from.position) > 0.01 * (to.time - from.time);
    if straight.map(|step| if moved(step) { 1 } else { -1 }).sum::<i64>() < 0 {
        return Err(ReadError::new("x and y seem to be longitudes and latitudes: run SUMO without --fcd-output.geo"));
    }
    Ok(())
}
