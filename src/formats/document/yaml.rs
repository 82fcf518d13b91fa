//! The events of `yaml-rust2` to a tree, with bounds on depth and on what aliases repeat.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    str::Chars,
};

use yaml_rust2::{
    parser::{Event, Parser},
    scanner::TScalarStyle,
};

use super::node::{Node, Value, map_of};
use crate::formats::{
    error::{ReadError, Result},
    limits::{Budget, MAX_ALIASED_VALUES, MAX_VALUES, check_depth},
};

pub fn parse(text: &str) -> Result<Node> {
    let text = mended(text);
    let mut builder = Builder {
        parser: Parser::new_from_str(&text),
        anchors: HashMap::new(),
        values: Budget::new(MAX_VALUES, "values in a file"),
        aliased: Budget::new(MAX_ALIASED_VALUES, "values repeated by aliases"),
    };
    let mut root = None;
    loop {
        match builder.event()? {
            (Event::StreamEnd, _) => return root.ok_or_else(|| ReadError::at(1, "the file is empty but for comments")),
            (Event::StreamStart | Event::DocumentStart | Event::DocumentEnd, _) => {}
            (event, line) => match builder.node(event, line, 1)? {
                Node { value: Value::Null, .. } => {}
                _ if root.is_some() => {
                    return Err(ReadError::at(line, "a second YAML document: give each its own file"));
                }
                document => root = Some(document),
            },
        }
    }
}

/// OpenCV starts its files with `%YAML:1.0`, which is not YAML. Text copied from a web page has no-break spaces.
fn mended(text: &str) -> Cow<'_, str> {
    let text: Cow<str> = if text.starts_with("%YAML:") { format!("#{text}").into() } else { text.into() };
    if text.contains('\u{a0}') { text.replace('\u{a0}', " ").into() } else { text }
}

struct Builder<'a> {
    parser: Parser<Chars<'a>>,
    anchors: HashMap<usize, Node>,
    values: Budget,
    aliased: Budget,
}

impl Builder<'_> {
    fn event(&mut self) -> Result<(Event, usize)> {
        match self.parser.next_token() {
            Ok((event, marker)) => Ok((event, marker.line())),
            Err(error) => Err(ReadError::at(error.marker().line(), format_args!("not valid YAML: {}", error.info()))),
        }
    }

    fn node(&mut self, event: Event, line: usize, depth: usize) -> Result<Node> {
        check_depth(depth, line)?;
        self.values.spend(1)?;
        let (value, anchor) = match event {
            Event::Scalar(text, TScalarStyle::Plain, anchor, _)
                if matches!(&*text, "" | "~" | "null" | "Null" | "NULL") =>
            {
                (Value::Null, anchor)
            }
            Event::Scalar(text, _, anchor, _) => (Value::Text(text.into()), anchor),
            Event::SequenceStart(anchor, _) => (self.list(depth)?, anchor),
            Event::MappingStart(anchor, _) => (self.map(depth)?, anchor),
            Event::Alias(anchor) => {
                let node = self.anchors.get(&anchor).ok_or_else(|| ReadError::at(line, "an alias refers to itself"))?;
                return copy(node, depth, &mut self.aliased).map_err(|error| error.on_line(line));
            }
            _ => return Err(ReadError::at(line, "not valid YAML: a value is missing")),
        };
        let node = Node { line, value };
        if anchor != 0 {
            self.anchors.insert(anchor, copy(&node, depth, &mut self.aliased).map_err(|error| error.on_line(line))?);
        }
        Ok(node)
    }

    fn list(&mut self, depth: usize) -> Result<Value> {
        let mut items = Vec::new();
        loop {
            match self.event()? {
                (Event::SequenceEnd, _) => return Ok(Value::List(items.into())),
                (event, line) => items.push(self.node(event, line, depth + 1)?),
            }
        }
    }

    fn map(&mut self, depth: usize) -> Result<Value> {
        let (mut entries, mut merged) = (Vec::new(), Vec::new());
        loop {
            let (key, line) = match self.event()? {
                (Event::MappingEnd, _) => break,
                (Event::Scalar(key, ..), line) => (key, line),
                (_, line) => return Err(ReadError::at(line, "a key must be plain text")),
            };
            // A nested block starts on the line after its key, but it is the key that a person looks for.
            let (event, _) = self.event()?;
            let node = self.node(event, line, depth + 1)?;
            if key == "<<" {
                merged
                    .extend(node.list().unwrap_or(std::slice::from_ref(&node)).iter().flat_map(Node::entries).cloned());
            } else {
                entries.push((key, node));
            }
        }
        if !merged.is_empty() {
            let mut keys: HashSet<_> = entries.iter().map(|(key, _)| key.clone()).collect();
            entries.extend(merged.into_iter().filter(|(key, _)| keys.insert(key.clone())));
        }
        map_of(entries)
    }
}

/// Pays for a copy before making it, so that aliases of aliases cannot blow a small file up.
fn copy(node: &Node, depth: usize, budget: &mut Budget) -> Result<Node> {
    fn pay(node: &Node, depth: usize, budget: &mut Budget) -> Result<()> {
        check_depth(depth, node.line)?;
        budget.spend(1)?;
        match &node.value {
            Value::Text(text) => budget.spend(text.len() / size_of::<Node>()),
            Value::List(items) => items.iter().try_for_each(|item| pay(item, depth + 1, budget)),
            _ => node.entries().iter().try_for_each(|(key, item)| {
                budget.spend(key.len() / size_of::<Node>())?;
                pay(item, depth + 1, budget)
            }),
        }
    }
    pay(node, depth, budget).map(|()| node.clone())
}
