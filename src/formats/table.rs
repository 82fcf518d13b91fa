//! Rows of numbers as scripts and spreadsheets write them: any common delimiter, quotes, and decimal commas.
//!
//! Lines are split one by one, since the header is often inside a comment and a comment may hold a stray quote.

use std::borrow::Cow;

use super::text;

/// In order of preference. A space stands for any run of blanks.
const DELIMITERS: [char; 5] = [';', '\t', '|', ',', ' '];
/// What a spreadsheet writes for a failed formula. A row that starts with one is a broken row, and no comment.
const SPREADSHEET_ERRORS: [&str; 8] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#WERT!"];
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
    !opens_list && rows.count() * 2 > sample.len()
}
