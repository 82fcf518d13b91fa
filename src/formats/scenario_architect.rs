//! Recordings of TUM's Scenario Architect: two lines with the track's bounds, then a table with a row for each step.

use std::{borrow::Cow, f64::consts::FRAC_PI_2};

use geo::Coord;

use super::{
    AS_IN_THE_FILE, LoadedMap, LoadedRuns, Run, RunOptions,
    document::{Node, Value, parse_json},
    error::{ReadError, Result, Warnings, quoted},
    limits::Budget,
    lines::{self, within_reach},
    run::centred_vehicle,
    source::Source,
    table,
};
use crate::proto;

const EGO_LENGTH: f64 = 4.7;
const EGO_WIDTH: f64 = 2.8;
/// The file's headings are measured from north.
const NORTH: f64 = FRAC_PI_2;
const MAX_HEADER_LINES: usize = 20;
const MAX_COLUMNS: usize = 256;

pub(super) fn has_bounds(text: &str) -> bool {
    find_bound(text, "bound_l").or_else(|| find_bound(text, "bound_r")).is_some()
}

fn find_bound<'a>(text: &'a str, name: &str) -> Option<(usize, &'a str)> {
    table::lines(text).take(MAX_HEADER_LINES).find_map(|(line, content)| {
        let points = table::comment(content)?.strip_prefix(name)?.trim_start().strip_prefix(':')?;
        // A spreadsheet pads the line with empty cells.
        Some((line, points.trim_end_matches([';', '"', ' ', '\t'])))
    })
}

pub(super) fn read_map(text: &str, warnings: Warnings) -> Result<LoadedMap> {
    let bound = |name| {
        let missing = || ReadError::at(1, format_args!("the header line `# {name}:[[x, y], …]` is missing"));
        let (line, points) = find_bound(text, name).ok_or_else(missing)?;
        let point = |node: &Node| numbers(node).and_then(|[x, y]| within_reach(Coord { x, y }));
        let read = || {
            let points = parse_json(points)?;
            points.list()?.iter().map(point).collect::<Result<_>>().and_then(lines::without_repeats)
        };
        read().map_err(|error| error.about(name).moved_to(line))
    };
    let map = lines::track_map(&bound("bound_l")?, &bound("bound_r")?, None);
    Ok(LoadedMap::new(map, "Scenario Architect", AS_IN_THE_FILE, warnings))
}

pub(super) fn read_runs(text: &str, source: &Source, options: &RunOptions, warnings: Warnings) -> Result<LoadedRuns> {
    let map = (!options.skip_map).then(|| read_map(text, Warnings::default())).transpose()?;
    let mut rows = table::lines(text).filter(|(_, content)| table::has_content(content));
    let last_line = text.lines().count();
    let header = rows.find_map(|(_, content)| Header::find(content));
    let header =
        header.ok_or_else(|| ReadError::at(last_line, "no row names the columns time, ego_traj and object_array"))?;

    let mut size = Budget::of_points();
    let frames = rows.map(|(line, content)| header.frame(content, &mut size).map_err(|error| error.moved_to(line)));
    let frames = frames.collect::<Result<Vec<_>>>()?;
    if frames.is_empty() {
        return Err(ReadError::at(last_line, "the recording has no steps"));
    }
    let run = Run::of_frames(source.stem(), centred_vehicle(EGO_LENGTH, EGO_WIDTH), frames);
    Ok(LoadedRuns { runs: vec![run], map, warnings: warnings.into_list() })
}

struct Header {
    delimiter: char,
    names: Vec<String>,
}

impl Header {
    fn find(line: &str) -> Option<Self> {
        [';', '\t', ','].into_iter().find_map(|delimiter| {
            let names: Vec<_> =
                table::cells(line, delimiter).take(MAX_COLUMNS).map(|name| name.to_lowercase()).collect();
            names.iter().any(|name| name == "ego_traj").then_some(Self { delimiter, names })
        })
    }

    fn frame(&self, line: &str, size: &mut Budget) -> Result<proto::Frame> {
        let row = Row { header: self, cells: table::cells(line, self.delimiter).take(MAX_COLUMNS).collect() };
        let ego = proto::Ego {
            x: row.number("x")?,
            y: row.number("y")?,
            yaw: row.number("heading")? + NORTH,
            velocity: row.number("vel")?,
            acceleration: row.number("acc")?,
        };
        let points: Vec<[f64; 5]> = row.list("ego_traj", numbers)?;
        let items = row.list("object_array", object)?;
        size.spend(1 + points.len() + items.len())?;
        let column = |index: usize, offset: f64| points.iter().map(|point| point[index] + offset).collect();
        let trajectory = (!points.is_empty()).then(|| proto::Trajectory {
            x: column(0, 0.0),
            y: column(1, 0.0),
            yaw: column(2, NORTH),
            velocity: column(4, 0.0),
            ..Default::default()
        });
        let objects = Some(proto::Objects { items });
        Ok(proto::Frame { time: row.number("time")?, ego: Some(ego), trajectory, objects, ..Default::default() })
    }
}

struct Row<'a> {
    header: &'a Header,
    cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    fn cell(&self, name: &str) -> Result<&str> {
        let column = self.header.names.iter().position(|known| known == name);
        let column = column.ok_or_else(|| ReadError::new(format_args!("the header has no column {name}")))?;
        let cell = self.cells.get(column).map(AsRef::as_ref);
        cell.ok_or_else(|| ReadError::new(format_args!("the row ends before the column {name}: it may be cut short")))
    }

    fn number(&self, name: &str) -> Result<f64> {
        let cell = self.cell(name)?;
        table::number(cell).ok_or_else(|| ReadError::new(format_args!("{name} must be a number, got {}", quoted(cell))))
    }

    fn list<T>(&self, name: &str, item: impl Fn(&Node) -> Result<T>) -> Result<Vec<T>> {
        let items = |node: Node| match node.value {
            Value::Null => Ok(Vec::new()),
            _ => node.list()?.iter().map(item).collect(),
        };
        parse_json(self.cell(name)?).and_then(items).map_err(|error| error.about(name))
    }
}

/// The first `N` numbers of a list.
fn numbers<const N: usize>(node: &Node) -> Result<[f64; N]> {
    let numbers = node.list()?.iter().take(N).map(Node::number).collect::<Result<Vec<_>>>()?;
    numbers
        .try_into()
        .map_err(|few: Vec<_>| ReadError::new(format_args!("a list of {} numbers must have {N}", few.len())))
}

fn object(node: &Node) -> Result<proto::Object> {
    let [id, state] = node.list()? else {
        return Err(ReadError::new("an object must be [id, [x, y, heading, velocity, length, width]]"));
    };
    let [x, y, heading, velocity, length, width] = numbers(state)?;
    let kind = proto::ObjectKind::Car.into();
    Ok(proto::Object {
        id: id.text()?,
        kind,
        x,
        y,
        yaw: heading + NORTH,
        velocity,
        length,
        width,
        ..Default::default()
    })
}
