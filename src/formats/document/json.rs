//! JSON as people and Python write it: also with comments, single quotes, trailing commas and a bare `NaN`.
//!
//! `serde_json` takes none of these, and forgets the line that a value stood on.

use super::node::{Node, Value, map_of};
use crate::formats::{
    error::{ReadError, Result, quoted},
    limits::{Budget, MAX_VALUES, check_depth},
    text::{count_lines, number},
};

pub fn parse(text: &str) -> Result<Node> {
    let mut parser = Parser::new(text, 1, values());
    let root = parser.value(1)?;
    parser.end()?;
    Ok(root)
}

pub(super) fn values() -> Budget {
    Budget::new(MAX_VALUES, "values in a file")
}

pub(super) struct Parser<'a> {
    pub rest: &'a str,
    pub line: usize,
    pub values: Budget,
    /// The text ended within quotes.
    pub is_in_string: bool,
}

impl<'a> Parser<'a> {
    pub fn new(rest: &'a str, line: usize, values: Budget) -> Self {
        Self { rest, line, values, is_in_string: false }
    }

    pub fn value(&mut self, depth: usize) -> Result<Node> {
        self.skip_blanks();
        let line = self.line;
        check_depth(depth, line)?;
        self.values.spend(1)?;
        let value = if self.eat('[') {
            Value::List(self.items(']', |parser| parser.value(depth + 1))?.into())
        } else if self.eat('{') {
            map_of(self.items('}', |parser| Ok((parser.key()?, parser.value(depth + 1)?)))?)?
        } else if let Some(text) = self.string()? {
            Value::Text(text.into())
        } else {
            let value = match self.word() {
                "null" | "None" => Value::Null,
                "true" | "True" => Value::Bool(true),
                "false" | "False" => Value::Bool(false),
                word => Value::Number(number(word).ok_or_else(|| self.expected("a value"))?),
            };
            self.advance(self.word().len());
            value
        };
        Ok(Node { line, value })
    }

    fn items<T>(&mut self, close: char, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            self.separator(close)?;
        }
        Ok(items)
    }

    /// What follows an item: a comma, or else `close`, which is left.
    pub fn separator(&mut self, close: char) -> Result<()> {
        if self.eat(',') || self.rest.starts_with(close) {
            return Ok(());
        }
        Err(self.expected(&format!("a comma or {close}")))
    }

    /// A key and its colon.
    pub fn key(&mut self) -> Result<String> {
        self.skip_blanks();
        let key = match self.string()? {
            Some(key) => key,
            None if self.word().is_empty() => return Err(self.expected("a key")),
            None => self.advance(self.word().len()).to_owned(),
        };
        if self.eat(':') { Ok(key) } else { Err(self.expected("a colon")) }
    }

    pub fn end(&mut self) -> Result<()> {
        self.skip_blanks();
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("the end of the file")) }
    }

    /// The string that starts here, if one does.
    fn string(&mut self) -> Result<Option<String>> {
        let Some(quote) = self.rest.chars().next().filter(|first| matches!(first, '"' | '\'')) else {
            return Ok(None);
        };
        let mut escaped = false;
        let length = self.rest[1..].find(|character| {
            let ends = character == '\n' || (character == quote && !escaped);
            escaped = character == '\\' && !escaped;
            ends
        });
        self.is_in_string = length.is_none();
        let length = length
            .filter(|length| self.rest[1 + length..].starts_with(quote))
            .ok_or_else(|| ReadError::at(self.line, "a quote is not closed"))?;
        let body = &self.advance(length + 2)[1..=length];
        unescape(body, quote).map(Some).ok_or_else(|| {
            ReadError::at(self.line, format_args!("a bad escape in {}: write \\\\ for \\", quoted(body)))
        })
    }

    fn word(&self) -> &'a str {
        let in_word = |character: char| character.is_alphanumeric() || matches!(character, '+' | '-' | '.' | '_' | '−');
        &self.rest[..self.rest.find(|character| !in_word(character)).unwrap_or(self.rest.len())]
    }

    pub fn eat(&mut self, mark: char) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    pub fn skip_blanks(&mut self) {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            let end = match self.rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                _ => return,
            };
            self.advance(self.rest.find(end).map_or(self.rest.len(), |at| at + end.len()));
        }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(length);
        self.line += count_lines(passed.as_bytes());
        self.rest = rest;
        passed
    }

    fn expected(&self, wanted: &str) -> ReadError {
        match self.rest.split_whitespace().next() {
            Some(found) => ReadError::at(self.line, format_args!("expected {wanted}, found {}", quoted(found))),
            None => ReadError::at(self.line, format_args!("expected {wanted}, but the file ends: it may be cut short")),
        }
    }
}

fn unescape(body: &str, quote: char) -> Option<String> {
    if !body.contains('\\') {
        return Some(body.to_owned());
    }
    let body = if quote == '"' { body.to_owned() } else { body.replace("\\'", "'").replace('"', "\\\"") };
    serde_json::from_str(&format!("\"{body}\"")).ok()
}
