//! A track as a table: a centre line with a width to each side, its two bounds, or its cones.

mod cones;
mod header;

use std::borrow::Cow;

pub(super) use cones::read_lists as read_cone_lists;
use geo::Coord;
use header::{Header, Layout, names_x_and_y};

use super::{
    AS_IN_THE_FILE, LoadedMap,
    error::{ReadError, Result, Warnings, quoted},
    limits::Budget,
    lines::{self, length, within_reach},
    table::{self, Numbers},
};
use crate::proto;

const WANTED_COLUMNS: &str = "x_m, y_m, w_tr_right_m, w_tr_left_m, or left_x, left_y, right_x, right_y";

struct Row {
    line: usize,
    values: [f64; 4],
}

impl Row {
    fn pair(&self, index: usize) -> Coord {
        Coord { x: self.values[2 * index], y: self.values[2 * index + 1] }
    }
}

pub(super) fn read_map(text: &str, mut warnings: Warnings) -> Result<LoadedMap> {
    let delimiter = table::delimiter(text);
    if let Some(colours) = cones::colour_column(text, delimiter) {
        return cones::read_table(text, delimiter, colours, warnings);
    }
    let (header, mut rows) = read_rows(text, delimiter, &mut warnings)?;
    let layout = header.map_or_else(|| guess_layout(&rows, &mut warnings), |header| header.layout);
    rows.dedup_by(|a, b| a.values == b.values || (layout == Layout::CentreLine && a.pair(0) == b.pair(0)));
    if rows.len() < 2 {
        let line = rows.first().map_or(1, |row| row.line);
        return Err(ReadError::at(line, format_args!("a track needs two rows or more of {WANTED_COLUMNS}")));
    }
    let is_flagged = |row: &Row| matches!(row.values[2..], [0.0, 1.0] | [1.0, 0.0]);
    if layout == Layout::CentreLine
        && rows.iter().all(is_flagged)
        && rows.iter().any(|row| row.pair(1) != rows[0].pair(1))
    {
        return Err(ReadError::at(
            rows[0].line,
            "left and right are flags, not widths: cones need a column of blue and yellow",
        ));
    }
    let map = match layout {
        Layout::CentreLine => around_centre_line(rows, &mut warnings)?,
        Layout::Bounds => between_bounds(&rows, &mut warnings)?,
    };
    Ok(LoadedMap::new(map, "track CSV", AS_IN_THE_FILE, warnings))
}

fn read_rows(text: &str, delimiter: char, warnings: &mut Warnings) -> Result<(Option<Header>, Vec<Row>)> {
    let mut header: Option<Header> = None;
    let mut other_header = None;
    let mut rows = Vec::new();
    let mut parser = None;
    let mut size = Budget::of_points();
    for (line, content) in table::lines(text) {
        let comment = table::comment(content);
        let numbers = if comment.is_some() { 0 } else { table::count_numbers(content, delimiter) };
        // Before the header, a title may hold a number of its own.
        if numbers >= if header.is_none() && rows.is_empty() { 2 } else { 1 } {
            // A race line has four columns too, but they are not widths.
            if let (None, Some(line)) = (&header, other_header) {
                return Err(ReadError::at(
                    line,
                    format_args!("this is no track: it needs the columns {WANTED_COLUMNS}"),
                ));
            }
            let parser = match &mut parser {
                Some(parser) => parser,
                none => {
                    none.insert(RowParser::new(header.as_ref()).map_err(|it| it.on_line(other_header.unwrap_or(line)))?)
                }
            };
            let values = size.spend(2).and_then(|()| parser.values(&table::row(content, delimiter)));
            rows.push(Row { line, values: values.map_err(|error| error.on_line(line))? });
        } else if rows.is_empty() {
            let names = comment.filter(|_| !content.starts_with('"')).unwrap_or(content);
            header
                .iter_mut()
                .try_for_each(|header| header.add_units(names, delimiter))
                .map_err(|error| error.on_line(line))?;
            header = Header::find(names, delimiter).or(header);
            other_header = names_x_and_y(names, delimiter).then_some(line).or(other_header);
        } else if table::has_content(content) {
            warnings.add(format_args!("line {line}: skipped, since it holds no number: {}", quoted(content)));
        }
    }
    Ok((header, rows))
}

struct RowParser {
    /// `None`: the four cells that are filled.
    columns: Option<[usize; 4]>,
    factors: [f64; 4],
    banking: Option<(usize, f64)>,
    numbers: Numbers,
}

impl RowParser {
    fn new(header: Option<&Header>) -> Result<Self> {
        Ok(Self {
            columns: header.map(|header| header.columns),
            factors: header.map_or(Ok([1.0; 4]), Header::factors)?,
            banking: header.filter(|header| header.layout == Layout::CentreLine).and_then(Header::banking),
            numbers: Numbers::default(),
        })
    }

    fn values(&mut self, cells: &[Cow<str>]) -> Result<[f64; 4]> {
        let filled: Vec<_> = (0..cells.len()).filter(|column| !cells[*column].is_empty()).collect();
        let columns = self.columns.or(filled[..].try_into().ok()).ok_or_else(|| {
            ReadError::new(format_args!("this row has {} columns, and no header names {WANTED_COLUMNS}", filled.len()))
        })?;
        let mut values = self.factors;
        for (value, column) in values.iter_mut().zip(columns) {
            *value *= self.numbers.in_column(cells, column)?;
        }
        if let Some((column, factor)) = self.banking {
            let seen_from_above = (self.numbers.in_column(cells, column)? * factor).cos();
            values[2..].iter_mut().for_each(|width| *width *= seen_from_above);
        }
        Ok(values)
    }
}

/// A second bound travels about as far as the first. Widths hardly change.
fn guess_layout(rows: &[Row], warnings: &mut Warnings) -> Layout {
    let (layout, columns) = if travel(rows, 1) > travel(rows, 0) / 2.0 {
        (Layout::Bounds, "left_x, left_y, right_x, right_y")
    } else {
        (Layout::CentreLine, "x_m, y_m, w_tr_right_m, w_tr_left_m")
    };
    warnings.add(format_args!("no header names the columns; by their values they are read as {columns}"));
    layout
}

fn travel(rows: &[Row], pair: usize) -> f64 {
    rows.array_windows().map(|[from, to]| length(to.pair(pair) - from.pair(pair))).sum()
}

/// Whether the ends lie too far apart to be two more rows of a lap. It says so if `track` would close by its shape.
fn has_open_ends(rows: &[Row], track: &proto::Track, warnings: &mut Warnings) -> bool {
    let gap = length(rows[0].pair(0) - rows[rows.len() - 1].pair(0));
    let longest = rows.array_windows().map(|[from, to]| length(to.pair(0) - from.pair(0))).fold(0.0, f64::max);
    // Ends within a car's length of each other are meant to meet, however dense the rows.
    let is_open = track.is_closed() && gap > (2.5 * longest).max(5.0);
    if is_open {
        warnings.add(format_args!(
            "the track is open, since its ends are {gap:.1} m apart and no rows more than {longest:.1} m: to close it, \
             repeat the first row at the end"
        ));
    }
    is_open
}

fn between_bounds(rows: &[Row], warnings: &mut Warnings) -> Result<proto::Map> {
    let bound = |index| -> Result<Vec<_>> {
        rows.iter().map(|row| within_reach(row.pair(index)).map_err(|error| error.on_line(row.line))).collect()
    };
    let mut map = lines::track_map(&bound(0)?, &bound(1)?, None);
    map.tracks[0].closed = has_open_ends(rows, &map.tracks[0], warnings).then_some(false);
    Ok(map)
}

fn around_centre_line(mut rows: Vec<Row>, warnings: &mut Warnings) -> Result<proto::Map> {
    // TUM's 3D tracks give each bound's offset to the left, so all to the right are negative.
    if rows.iter().all(|row| row.values[2] < 0.0) {
        rows.iter_mut().for_each(|row| row.values[2] *= -1.0);
    }
    let gap = length(rows[0].pair(0) - rows[rows.len() - 1].pair(0));
    let centre: Vec<_> = rows.iter().map(|row| row.pair(0)).collect();
    let centre = &lines::track_map(&centre, &centre, None).tracks[0];
    let is_open = has_open_ends(&rows, centre, warnings);
    let is_lap = rows.len() > 3 && centre.is_closed() && !is_open;
    let repeats_start = is_lap && gap < 1e-6;
    if repeats_start {
        rows.pop();
    }
    let last = rows.len() - 1;
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let before = index.checked_sub(1).unwrap_or(if is_lap { last } else { 0 });
        let after = if is_lap { (index + 1) % rows.len() } else { last.min(index + 1) };
        let chord = rows[after].pair(0) - rows[before].pair(0);
        let [left_point, right_point] = beside(row, chord).map_err(|error| error.on_line(row.line))?;
        left.push(left_point);
        right.push(right_point);
    }
    let mut map = lines::track_map(&left, &right, repeats_start.then_some(true));
    if is_open || (!is_lap && has_open_ends(&rows, &map.tracks[0], warnings)) {
        map.tracks[0].closed = Some(false);
    }
    Ok(map)
}

fn beside(row: &Row, chord: Coord) -> Result<[Coord; 2]> {
    let [_, _, to_right, to_left] = row.values;
    // One width may be negative: a race line can run outside the track that it is measured against.
    if to_left + to_right < 0.0 {
        return Err(ReadError::new(format_args!("the widths {to_right:?} and {to_left:?} add up to less than 0")));
    }
    if length(chord) == 0.0 {
        return Err(ReadError::new("the centre line turns back on itself"));
    }
    let normal = Coord { x: -chord.y, y: chord.x } / length(chord);
    Ok([within_reach(row.pair(0) + normal * to_left)?, within_reach(row.pair(0) - normal * to_right)?])
}
