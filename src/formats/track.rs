//! A track as a table: a centre line with a width to each side, or its two bounds.

use geo::Coord;

use super::{
    AS_IN_THE_FILE, LoadedMap,
    error::{ReadError, Result, Warnings, quoted},
    limits::Budget,
    lines::{self, length, within_reach},
    table,
};
use crate::proto;

const WANTED_COLUMNS: &str = "x_m, y_m, w_tr_right_m, w_tr_left_m, or left_x, left_y, right_x, right_y";
const MAX_COLUMNS: usize = 256;

/// The [`meaning`] of each column of a layout, from the most telling names to the least.
const LAYOUTS: [(Layout, [&str; 4]); 5] = [
    (Layout::CentreLine, ["x", "y", "wr", "wl"]),
    (Layout::Bounds, ["xl", "yl", "xr", "yr"]),
    (Layout::CentreLine, ["x", "y", "r", "l"]),
    (Layout::CentreLine, ["x", "y", "w", "w"]),
    (Layout::Bounds, ["x", "y", "x", "y"]),
];

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// x, y, width to the right, width to the left.
    CentreLine,
    /// Left x, left y, right x, right y.
    Bounds,
}

#[derive(Clone, Copy)]
struct Header {
    layout: Layout,
    columns: [usize; 4],
}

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
    let (header, mut rows) = read_rows(text, &mut warnings)?;
    let layout = header.map_or_else(|| guess_layout(&rows, &mut warnings), |header| header.layout);
    rows.dedup_by(|a, b| a.values == b.values || (layout == Layout::CentreLine && a.pair(0) == b.pair(0)));
    if rows.len() < 2 {
        let line = rows.first().map_or(1, |row| row.line);
        return Err(ReadError::at(line, format_args!("a track needs two rows or more of {WANTED_COLUMNS}")));
    }
    let map = match layout {
        Layout::CentreLine => around_centre_line(rows)?,
        Layout::Bounds => {
            let bound = |index| -> Result<Vec<_>> {
                rows.iter().map(|row| within_reach(row.pair(index)).map_err(|error| error.on_line(row.line))).collect()
            };
            lines::track_map(&bound(0)?, &bound(1)?, None)
        }
    };
    Ok(LoadedMap::new(map, "track CSV", AS_IN_THE_FILE, warnings))
}

fn read_rows(text: &str, warnings: &mut Warnings) -> Result<(Option<Header>, Vec<Row>)> {
    let delimiter = table::delimiter(text);
    let (mut header, mut other_header, mut rows) = (None, None, Vec::new());
    let mut parser = RowParser { decimal_mark: None };
    let mut size = Budget::of_points();
    for (line, content) in table::lines(text) {
        let comment = table::comment(content);
        let numbers = if comment.is_some() { 0 } else { table::count_numbers(content, delimiter) };
        // Before the header, a title may hold a number of its own.
        if numbers >= if header.is_none() && rows.is_empty() { 2 } else { 1 } {
            // A race line has four columns too, but they are not widths.
            if let (None, Some(line)) = (header, other_header) {
                return Err(ReadError::at(
                    line,
                    format_args!("this is no track: it needs the columns {WANTED_COLUMNS}"),
                ));
            }
            let cells: Vec<_> = table::cells(content, delimiter).take(MAX_COLUMNS).collect();
            let values = size.spend(2).and_then(|()| parser.values(&cells, header));
            rows.push(Row { line, values: values.map_err(|error| error.on_line(line))? });
        } else if rows.is_empty() {
            let names = comment.filter(|_| !content.starts_with('"')).unwrap_or(content);
            header = Header::find(names, delimiter).or(header);
            other_header = names_x_and_y(names, delimiter).then_some(line).or(other_header);
        } else if table::has_content(content) {
            warnings.add(format_args!("line {line}: skipped, since it holds no number: {}", quoted(content)));
        }
    }
    Ok((header, rows))
}

struct RowParser {
    decimal_mark: Option<char>,
}

impl RowParser {
    fn values(&mut self, cells: &[impl AsRef<str>], header: Option<Header>) -> Result<[f64; 4]> {
        let cell = |column: usize| cells.get(column).map_or("", AsRef::as_ref);
        let filled: Vec<_> = (0..cells.len()).filter(|column| !cell(*column).is_empty()).collect();
        let columns = match header {
            Some(header) => header.columns,
            None => filled[..].try_into().map_err(|_| {
                ReadError::new(format_args!(
                    "this row has {} columns, and no header names {WANTED_COLUMNS}",
                    filled.len()
                ))
            })?,
        };
        let mut values = [0.0; 4];
        for (value, column) in values.iter_mut().zip(columns) {
            *value = self.number(cell(column)).map_err(|error| error.about(format_args!("column {}", column + 1)))?;
        }
        Ok(values)
    }

    /// Beside decimal points, `1,200` has its thousands grouped. Which mark is which cannot be told safely.
    fn number(&mut self, cell: &str) -> Result<f64> {
        if table::decimal_mark(cell).is_some_and(|mark| *self.decimal_mark.get_or_insert(mark) != mark) {
            return Err(ReadError::new(format_args!(
                "{}: the numbers mix points and commas; use one decimal mark, and no thousands separator",
                quoted(cell)
            )));
        }
        let number = table::number(cell).filter(|number| number.is_finite());
        number.ok_or_else(|| ReadError::new(format_args!("must be a number, got {}", quoted(cell))))
    }
}

impl Header {
    /// A header in a comment is often written by hand, with other delimiters than the rows have.
    fn find(line: &str, delimiter: char) -> Option<Self> {
        [delimiter, ',', ';', ' '].into_iter().find_map(|delimiter| {
            LAYOUTS.into_iter().find_map(|(layout, wanted)| {
                let mut meanings = meanings(line, delimiter);
                let [a, b, c, d] = wanted.map(|wanted| {
                    let column = meanings.iter().position(|meaning| meaning == wanted)?;
                    meanings[column].clear();
                    Some(column)
                });
                let is_certain = wanted != ["x", "y", "x", "y"] || meanings.len() == 4;
                Some(Self { layout, columns: [a?, b?, c?, d?] }).filter(|_| is_certain)
            })
        })
    }
}

fn meanings(line: &str, delimiter: char) -> Vec<String> {
    table::cells(line, delimiter).take(MAX_COLUMNS).map(|name| meaning(&name)).collect()
}

fn names_x_and_y(line: &str, delimiter: char) -> bool {
    let meanings = meanings(line, delimiter);
    ['x', 'y']
        .into_iter()
        .all(|axis| meanings.iter().any(|meaning| meaning.trim_end_matches(['l', 'r']) == axis.to_string()))
}

/// A column's quantity (`x`, `y`, `w`) and then its side (`l`, `r`), if it has one: `w_tr_right_m` is `wr`.
fn meaning(name: &str) -> String {
    let name = name.to_ascii_lowercase().replace("left", " l ").replace("right", " r ").replace("width", " w ");
    let words: Vec<_> = name.split(|character: char| !character.is_ascii_alphabetic()).collect();
    let has = |letter: &&str| {
        let is_pair = |word: &str| ["xl", "yl", "wl", "xr", "yr", "wr", "lx", "ly", "rx", "ry"].contains(&word);
        words.iter().any(|word| word == letter || (is_pair(word) && word.contains(letter)))
    };
    ["x", "y", "w", "l", "r"].into_iter().filter(has).collect()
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

fn around_centre_line(mut rows: Vec<Row>) -> Result<proto::Map> {
    let gap = length(rows[0].pair(0) - rows[rows.len() - 1].pair(0));
    let centre: Vec<_> = rows.iter().map(|row| row.pair(0)).collect();
    let is_lap = rows.len() > 3 && lines::track_map(&centre, &centre, None).tracks[0].is_closed();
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
    Ok(lines::track_map(&left, &right, repeats_start.then_some(true)))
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
