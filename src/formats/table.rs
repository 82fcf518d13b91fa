//! Rows of numbers as scripts and spreadsheets write them: any common delimiter, quotes, and decimal commas.
//!
//! Lines are split one by one, since the header is often inside a comment and a comment may hold a stray quote.

use std::borrow::Cow;

use super::{
    error::{ReadError, Result, quoted},
    text, units,
};

/// In order of preference. A space stands for any run of blanks.
const DELIMITERS: [char; 5] = [';', '\t', '|', ',', ' '];
/// What a spreadsheet writes for a failed formula. A row that starts with one is a broken row, and no comment.
const SPREADSHEET_ERRORS: [&str; 8] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#WERT!"];
const MAX_COLUMNS: usize = 256;
const SAMPLE_LINES: usize = 50;
const SAMPLE_CELLS: usize = 64;

/// The lines that are not blank, trimmed, each with its number.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(|line| line.trim_matches([' ', '\r']))).filter(|(_, line)| !line.trim().is_empty())
}

/// The text of a comment line, without its mark.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    if SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)) {
        return None;
    }
    line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//")).map(|rest| rest.trim_start_matches([' ', '#']))
}

/// The trimmed cells of a line, without their quotes.
pub(super) fn cells(line: &str, delimiter: char) -> impl Iterator<Item = Cow<'_, str>> {
    let mut in_quotes = false;
    let ends_cell = move |character: char| {
        in_quotes ^= character == '"';
        !in_quotes && (character == delimiter || (delimiter == ' ' && character.is_whitespace()))
    };
    line.split(ends_cell).filter(move |cell| delimiter != ' ' || !cell.is_empty()).map(|cell| unquoted(cell.trim()))
}

pub(super) fn row(line: &str, delimiter: char) -> Vec<Cow<'_, str>> {
    cells(line, delimiter).take(MAX_COLUMNS).collect()
}

/// Whether a line holds data, and is no title, header or comment.
pub(super) fn is_row(line: &str, delimiter: char) -> bool {
    comment(line).is_none() && count_numbers(line, delimiter) >= 2
}

/// If `line` is a row of units, as under the header of many a logger, adds each to its column's name.
pub(super) fn add_units(names: &mut [String], line: &str, delimiter: char) -> Result<()> {
    let cells = row(comment(line).unwrap_or(line), delimiter);
    if count_numbers(line, delimiter) > 0 || cells.iter().filter(|cell| units::is_unit(cell)).count() < 2 {
        return Ok(());
    }
    for (name, unit) in names.iter_mut().zip(cells).filter(|(_, cell)| units::is_unit(cell)) {
        match units::agree(name, &unit) {
            None => *name = format!("{name} {unit}"),
            Some(true) => {}
            Some(false) => {
                let (name, unit) = (quoted(name), quoted(&unit));
                return Err(ReadError::new(format_args!("the column {name} has another unit in its name than {unit}")));
            }
        }
    }
    Ok(())
}

/// Reads the numbers of one table, which all have the same decimal mark.
#[derive(Default)]
pub(super) struct Numbers {
    decimal_mark: Option<char>,
}

impl Numbers {
    /// Beside decimal points, `1,200` has its thousands grouped. Which mark is which cannot be told safely.
    pub fn read(&mut self, cell: &str) -> Result<f64> {
        if decimal_mark(cell).is_some_and(|mark| *self.decimal_mark.get_or_insert(mark) != mark) {
            return Err(ReadError::new(format_args!(
                "{}: the numbers mix points and commas; use one decimal mark, and no thousands separator",
                quoted(cell)
            )));
        }
        let number = number(cell).filter(|number| number.is_finite());
        number.ok_or_else(|| ReadError::new(format_args!("must be a number, got {}", quoted(cell))))
    }

    pub fn in_column(&mut self, cells: &[Cow<str>], column: usize) -> Result<f64> {
        let cell = cells.get(column).map_or("", AsRef::as_ref);
        self.read(cell).map_err(|error| error.about(format_args!("column {}", column + 1)))
    }
}

fn unquoted(cell: &str) -> Cow<'_, str> {
    let inside = |quote| cell.strip_prefix(quote)?.strip_suffix(quote).map(str::trim);
    match inside('"').or_else(|| inside('\'')) {
        Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").into(),
        inner => inner.unwrap_or(cell).into(),
    }
}

/// The number in a cell, with a point or a comma as its decimal mark. Thousands may be grouped by a mark that cannot be
/// the decimal one: `1,200.5`, `1.200,5`, `1'200`.
pub(super) fn number(cell: &str) -> Option<f64> {
    text::number(cell).or_else(|| {
        let (whole, fraction) = cell.rsplit_once(['.', ',']).unwrap_or((cell, ""));
        let groups: Vec<_> = whole.split(['.', ',', '\'', '\u{a0}', '\u{202f}']).collect();
        let is_grouped =
            groups[1..].iter().all(|group| group.len() == 3) && !whole.contains(decimal_mark(cell).unwrap_or('.'));
        text::number(&format!("{}.{fraction}", groups.concat())).filter(|_| is_grouped)
    })
}

pub(super) fn decimal_mark(cell: &str) -> Option<char> {
    cell.chars().rfind(|character| matches!(character, '.' | ','))
}

pub(super) fn count_numbers(line: &str, delimiter: char) -> usize {
    cells(line, delimiter).take(SAMPLE_CELLS).filter(|cell| number(cell).is_some()).count()
}

/// Whether a line is neither a comment nor a row of empty cells.
pub(super) fn has_content(line: &str) -> bool {
    comment(line).is_none() && line.contains(char::is_alphanumeric)
}

fn sample(text: &str) -> Vec<&str> {
    lines(text).map(|(_, line)| line).filter(|line| has_content(line)).take(SAMPLE_LINES).collect()
}

/// The delimiter that splits the first lines most cleanly into numbers.
pub(super) fn delimiter(text: &str) -> char {
    let sample = sample(text);
    let score = |delimiter: char| -> isize {
        let rows = sample.iter().filter(|line| count_numbers(line, delimiter) >= 2);
        let cells = rows.flat_map(|line| cells(line, delimiter).take(SAMPLE_CELLS)).filter(|cell| !cell.is_empty());
        // Split at its decimal commas, a row gives numbers too, and between them cells such as `5;12`.
        let is_fused = |cell: &str| cell.starts_with(|first: char| first.is_ascii_digit()) && cell.contains(DELIMITERS);
        cells.map(|cell| if number(&cell).is_some() { 1 } else { -isize::from(is_fused(&cell)) }).sum()
    };
    DELIMITERS.into_iter().rev().max_by_key(|delimiter| score(*delimiter)).unwrap_or(',')
}

/// Whether most of the first lines are rows of numbers.
pub(super) fn looks_like_table(text: &str) -> bool {
    let sample = sample(text);
    if text.trim_start().starts_with(['{', '[']) {
        return false;
    }
    let delimiter = delimiter(text);
    let rows = sample.iter().filter(|line| !line.contains([':', '[']) && count_numbers(line, delimiter) >= 2);
    let opens_list = sample.iter().any(|line| line.contains(':') && line.contains('['));
    // A short table may be half title, header and units.
    let rows = rows.count();
    !opens_list && rows * 2 + usize::from(rows >= 2) > sample.len()
}
