//! A tree of values that know their lines.

use std::ops::RangeInclusive;

use crate::formats::{
    error::{ReadError, Result, quoted},
    text,
};

#[derive(Debug, Clone)]
pub struct Node {
    pub line: usize,
    pub value: Value,
}

#[derive(Debug, Clone)]
pub enum Value {
    Null,
    Bool(bool),
    Number(f64),
    /// Also every scalar of YAML: what `1e-3`, `no` or `007` means depends on the field that takes it.
    Text(Box<str>),
    List(Box<[Node]>),
    Map(Box<[(String, Node)]>),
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
            Value::Text(text) => text::number(text).or_else(|| special_number(text)),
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
            Value::Map(_) => "keys and values".to_owned(),
        };
        ReadError::at(self.line, format_args!("must be {wanted}, got {got}"))
    }
}

/// Refuses a key that stands twice: whichever won, the other would be lost without a word.
pub fn map_of(entries: Vec<(String, Node)>) -> Result<Value> {
    let mut keys: Vec<_> = entries.iter().map(|(key, node)| (key, node.line)).collect();
    keys.sort_unstable();
    if let Some([(key, first), (_, again)]) = keys.array_windows().find(|[a, b]| a.0 == b.0) {
        return Err(ReadError::at(*again, format_args!("the key {} is already given on line {first}", quoted(key))));
    }
    Ok(Value::Map(entries.into()))
}

/// The numbers that YAML spells in its own way.
fn special_number(text: &str) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    match text.as_str() {
        ".nan" | ".inf" | "+.inf" | "-.inf" => text.replace('.', "").parse().ok(),
        _ => text.replace('_', "").parse().ok(),
    }
}
