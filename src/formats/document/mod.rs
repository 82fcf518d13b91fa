//! JSON and YAML as one tree of values that know their lines.

mod json;
mod json_stream;
mod message;
mod node;
mod yaml;

pub(super) use json::parse as parse_json;
pub(super) use json_stream::{More, parse as parse_json_stream};
pub(super) use message::{descriptor, encoded_frame, to_dynamic, to_message};
pub use message::{from_json, to_json};
pub(super) use node::{Node, Value};

use super::error::Result;

/// Reads JSON or YAML, whichever `text` is.
pub(super) fn parse(text: &str) -> Result<Node> {
    parse_with(text, json::parse)
}

/// As [`parse`], with another reader for JSON.
pub(super) fn parse_with(text: &str, json: impl FnOnce(&str) -> Result<Node>) -> Result<Node> {
    if !looks_like_json(text) {
        return yaml::parse(text);
    }
    // YAML may start with a brace too. A fault in both is more likely one in JSON.
    json(text).or_else(|error| if has_quoted_key(text) { Err(error) } else { yaml::parse(text).or(Err(error)) })
}

fn looks_like_json(text: &str) -> bool {
    let first = text.lines().map(str::trim_start).find(|line| !line.is_empty() && !line.starts_with('#'));
    // `/**:` opens every parameter file of ROS 2.
    first.is_some_and(|line| line.starts_with(['{', '[']) || line.starts_with("//") || is_block_comment(line, text))
}

fn is_block_comment(line: &str, text: &str) -> bool {
    line.starts_with("/*")
        && !line.split_whitespace().next().is_some_and(|word| word.ends_with(':'))
        && text.contains("*/")
}

pub(super) fn has_quoted_key(text: &str) -> bool {
    text.split_once('{').is_some_and(|(_, rest)| rest.trim_start().starts_with('"'))
}
