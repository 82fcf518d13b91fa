//! What a reader says about a file: the error that ends the reading, and the warnings that do not.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
};

const MAX_WARNINGS: usize = 1_000;

pub(super) type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Why a file was refused. It reads `file: line 12: cause`, and holds no control characters.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    file: Option<String>,
    line: Option<usize>,
    cause: String,
    past_limit: bool,
}

impl ReadError {
    pub(super) fn new(cause: impl Display) -> Self {
        Self { file: None, line: None, cause: printable(&cause.to_string()), past_limit: false }
    }

    pub(super) fn at(line: usize, cause: impl Display) -> Self {
        Self::new(cause).on_line(line)
    }

    pub(super) fn past_limit(limit: impl Display, unit: &str) -> Self {
        Self { past_limit: true, ..Self::new(format_args!("past the limit of {limit} {unit}")) }
    }

    pub(super) fn repeated_id() -> Self {
        Self::new("an earlier one has the same id")
    }

    /// Keeps a line that is already known: the innermost is the most exact.
    pub(super) fn on_line(self, line: usize) -> Self {
        // The elements of a binary file stand on line 0, which is none.
        Self { line: self.line.or(Some(line).filter(|line| *line > 0)), ..self }
    }

    /// For a fault in a piece of text that was cut out of `line`.
    pub(super) fn moved_to(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Keeps a file that is already known: a fault in a map is not the fault of the scenario that names it.
    pub(super) fn in_file(self, file: impl Display) -> Self {
        Self { file: self.file.or_else(|| Some(printable(&file.to_string()))), ..self }
    }

    pub(super) fn about(self, subject: impl Display) -> Self {
        Self { cause: format!("{}: {}", printable(&subject.to_string()), self.cause), ..self }
    }

    /// The line at fault, from 1, if the fault has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.file.as_ref().filter(|file| !file.is_empty()) {
            write!(out, "{file}: ")?;
        }
        if let Some(line) = self.line {
            write!(out, "line {line}: ")?;
        }
        out.write_str(&self.cause)
    }
}

/// What was skipped or assumed. A file that is broken all over gives a bounded list.
#[derive(Default)]
pub(super) struct Warnings {
    listed: Vec<String>,
    unlisted: usize,
    first_skip: Option<ReadError>,
    left_out: BTreeMap<String, usize>,
}

impl Warnings {
    pub fn add(&mut self, warning: impl Display) {
        if self.listed.len() < MAX_WARNINGS {
            self.listed.push(printable(&warning.to_string()));
        } else {
            self.unlisted += 1;
        }
    }

    /// For what holds of many elements alike.
    pub fn add_once(&mut self, warning: impl Display) {
        if !self.listed.contains(&printable(&warning.to_string())) {
            self.add(warning);
        }
    }

    /// Counts an element that is sound but of no use here.
    pub fn leave_out(&mut self, kind: String) {
        if self.left_out.len() < MAX_WARNINGS || self.left_out.contains_key(&kind) {
            *self.left_out.entry(kind).or_default() += 1;
        }
    }

    pub fn left_out(&self) -> Vec<String> {
        self.left_out.iter().map(|(kind, count)| format!("{count} × {}", printable(kind))).collect()
    }

    /// Turns the fault of one element into a warning. Only a passed limit stays an error.
    pub fn or_skip<T>(&mut self, kind: &str, id: &str, line: usize, read: Result<T>) -> Result<Option<T>> {
        match read.map_err(|error| error.on_line(line)) {
            Ok(element) => Ok(Some(element)),
            Err(error) if error.past_limit => Err(error),
            Err(error) => {
                let skip = error.about(format_args!("{kind} {} skipped", shortened(id)));
                self.add(&skip);
                self.first_skip.get_or_insert(skip);
                Ok(None)
            }
        }
    }

    /// The error for a file that yielded nothing. The first skipped element usually shows why.
    pub fn nothing_read(&self, line: usize, cause: impl Display) -> ReadError {
        match (&self.first_skip, self.left_out().first()) {
            (Some(skip), _) => skip.clone().about(cause),
            (None, Some(left_out)) => ReadError::at(line, format_args!("{cause} (left out: {left_out})")),
            (None, None) => ReadError::at(line, cause),
        }
    }

    pub fn into_list(mut self) -> Vec<String> {
        if self.unlisted > 0 {
            self.listed.push(format!("{} more warnings are not listed", self.unlisted));
        }
        self.listed
    }
}

/// A piece of the file, short enough to stand in a message.
pub(super) fn shortened(text: &str) -> String {
    text.char_indices().nth(60).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

/// Escapes what a terminal or a log would act on.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
