//! JSON and YAML as one tree of values that know their lines.

mod json;
mod message;
mod yaml;

use std::ops::RangeInclusive;

pub(super) use json::parse as parse_json;
pub(super) use message::{descriptor, encoded_frame, to_dynamic, to_message};
pub use message::{from_json, to_json};

use super::{
    error::{ReadError, Result, quoted},
    text,
};

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub line: usize,
    pub value: Value,
}

#[derive(Debug, Clone)]
pub(super) enum Value {
    Null,
    Bool(bool),
    Number(f64),
    /// Also every scalar of YAML: what `1e-3`, `no` or `007` means depends on the field that takes it.
    Text(Box<str>),
    List(Box<[Node]>),
    Map(Box<[(String, Node)]>),
    /// Keys and values that have become a message already, in protobuf's wire format.
    Encoded(Box<[u8]>),
}

/// Reads JSON or YAML, whichever `text` is.
pub(super) fn parse(text: &str) -> Result<Node> {
    // A scenario's frames are most of it, and as a tree they would take ten times the size of their text.
    let compact =
        |frame: Node, index| Ok(Node { line: frame.line, value: Value::Encoded(encoded_frame(frame, index)?) });
    if !looks_like_json(text) {
        return yaml::parse(text);
    }
    // YAML may start with a brace too. A fault in both is more likely one in JSON.
    json::parse_compacting(text, Some(("frames", compact)))
        .or_else(|error| if has_quoted_key(text) { Err(error) } else { yaml::parse(text).or(Err(error)) })
}

pub(super) fn looks_like_json(text: &str) -> bool {
    let first = text.lines().map(str::trim_start).find(|line| !line.is_empty() && !line.starts_with('#'));
    // `/**:` opens every parameter file of ROS 2.
    first.is_some_and(|line| line.starts_with(['{', '[']) || line.starts_with("//") || is_block_comment(line, text))
}

fn is_block_comment(line: &str, text: &str) -> bool {
    line.starts_with("/*")
        && !line.split_whitespace().next().is_some_and(|word| word.ends_with(':'))
        && text.contains("*/")
}

fn has_quoted_key(text: &str) -> bool {
    text.split_once('{').is_some_and(|(_, rest)| rest.trim_start().starts_with('"'))
}

impl Node {
    pub fn entries(&self) -> &[(String, Node)] {
        if let Value::Map(entries) = &self.value { entries } else { &[] }
    }

    /// The value of `key`, unless it is absent or null.
    pub fn get(&self, key: &str) -> Option<&Node> {
        let found = self.entries().iter().find(|(name, _)| name == key).map(|(_, node)| node);
        found.filter(|node| !matches!(node.value, Value::Null))
    }

    /// Reads the value of `key`, if there is one. An error names the key.
    pub fn optional<'a, T>(&'a self, key: &str, read: impl FnOnce(&'a Node) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose().map_err(|error| error.about(key))
    }

    pub fn required<'a, T>(&'a self, key: &str, read: impl FnOnce(&'a Node) -> Result<T>) -> Result<T> {
        self.optional(key, read)?.ok_or_else(|| ReadError::at(self.line, format_args!("{key} is missing")))
    }

    pub fn list(&self) -> Result<&[Node]> {
        if let Value::List(items) = &self.value { Ok(items) } else { Err(self.expected("a list")) }
    }

    /// Any number, also one that is not finite.
    pub fn number(&self) -> Result<f64> {
        match &self.value {
            Value::Number(number) => Some(*number),
            Value::Text(text) => text::number(text).or_else(|| yaml::special_number(text)),
            _ => None,
        }
        .ok_or_else(|| self.expected("a number"))
    }

    pub fn finite(&self) -> Result<f64> {
        Some(self.number()?).filter(|number| number.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    pub fn within(&self, range: RangeInclusive<f64>) -> Result<f64> {
        let outside = || self.expected(&format!("from {} to {}", range.start(), range.end()));
        Some(self.number()?).filter(|number| range.contains(number)).ok_or_else(outside)
    }

    pub fn boolean(&self) -> Result<bool> {
        match &self.value {
            Value::Bool(value) => Some(*value),
            Value::Number(number) => text::boolean(&number.to_string()),
            Value::Text(text) => text::boolean(text),
            _ => None,
        }
        .ok_or_else(|| self.expected("true or false"))
    }

    /// Ids are often written as whole numbers. Those that a double holds exactly count as text.
    pub fn text(&self) -> Result<String> {
        match &self.value {
            Value::Text(text) => Ok(text.to_string()),
            Value::Number(number) if number.fract() == 0.0 && number.abs() < 9e15 => Ok(number.to_string()),
            _ => Err(self.expected("text in quotes")),
        }
    }

    pub fn expected(&self, wanted: &str) -> ReadError {
        let got = match &self.value {
            Value::Null => "nothing".to_owned(),
            Value::Bool(value) => value.to_string(),
            Value::Number(number) => format!("{number:?}"),
            Value::Text(text) => quoted(text),
            Value::List(_) => "a list".to_owned(),
            Value::Map(_) | Value::Encoded(_) => "keys and values".to_owned(),
        };
        ReadError::at(self.line, format_args!("must be {wanted}, got {got}"))
    }
}

/// Refuses a key that stands twice: whichever won, the other would be lost without a word.
fn map_of(entries: Vec<(String, Node)>) -> Result<Value> {
    let mut keys: Vec<_> = entries.iter().map(|(key, node)| (key, node.line)).collect();
    keys.sort_unstable();
    if let Some([(key, first), (_, again)]) = keys.array_windows().find(|[a, b]| a.0 == b.0) {
        return Err(ReadError::at(*again, format_args!("the key {} is already given on line {first}", quoted(key))));
    }
    Ok(Value::Map(entries.into()))
}
