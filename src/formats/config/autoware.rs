//! Autoware's `*.param.yaml` files, rewritten in the shape of `Config`.

use std::collections::BTreeMap;

use prost_reflect::{Kind, MessageDescriptor};

use crate::{
    formats::{
        document::{Node, Value, descriptor},
        error::{ReadError, Result, Warnings, shortened},
    },
    proto,
};

/// Each size of the vehicle, and the keys of `vehicle_info.param.yaml` that add up to it.
const VEHICLE_SIZES: [(&str, &[&str]); 3] = [
    ("front", &["wheel_base", "front_overhang"]),
    ("rear", &["rear_overhang"]),
    ("width", &["wheel_tread", "left_overhang", "right_overhang"]),
];

/// The config that a ROS 2 parameter file means, or `None` for any other file.
pub fn translate(file: &Node, warnings: &mut Warnings) -> Result<Option<Node>> {
    let sections = parameter_sections(file);
    if sections.is_empty() {
        return Ok(None);
    }
    let mut parameters = BTreeMap::new();
    for section in sections {
        flatten(section, "", &mut parameters);
    }
    if parameters.is_empty() {
        return Err(ReadError::at(file.line, "ros__parameters is empty"));
    }

    let mut config = Node { line: file.line, value: Value::Null };
    for (size, parts) in VEHICLE_SIZES {
        if let Some(sum) = take_sum(&mut parameters, size, parts)? {
            insert(&mut config, &["vehicle", size], sum);
        }
    }
    let mut unused = Vec::new();
    for (key, node) in parameters {
        match config_path(&key) {
            Some(path) => insert(&mut config, &path, node.clone()),
            None => unused.push(shortened_key(&key)),
        }
    }
    if !unused.is_empty() {
        warnings.add(format_args!("these Autoware parameters have no effect here: {}", unused.join(", ")));
    }
    Ok(Some(config))
}

/// Every `ros__parameters`, under whatever node names and namespaces.
fn parameter_sections(node: &Node) -> Vec<&Node> {
    let sections = node.entries().iter();
    sections
        .flat_map(|(key, child)| if key == "ros__parameters" { vec![child] } else { parameter_sections(child) })
        .collect()
}

/// To ROS, nested keys and keys with dots are the same.
fn flatten<'a>(node: &'a Node, prefix: &str, parameters: &mut BTreeMap<String, &'a Node>) {
    for (key, child) in node.entries() {
        if let Value::Map(_) = child.value {
            flatten(child, &format!("{prefix}{key}."), parameters);
        } else {
            parameters.insert(format!("{prefix}{key}"), child);
        }
    }
}

fn shortened_key(key: &str) -> String {
    key.split('.').map(shortened).collect::<Vec<_>>().join(".")
}

fn take_sum(parameters: &mut BTreeMap<String, &Node>, size: &str, parts: &[&str]) -> Result<Option<Node>> {
    let Some(line) = parts.iter().find_map(|part| parameters.get(*part)).map(|node| node.line) else {
        return Ok(None);
    };
    let mut sum = 0.0;
    for part in parts {
        let missing =
            || ReadError::at(line, format_args!("{part} is missing: vehicle.{size} is {}", parts.join(" + ")));
        sum += parameters.remove(*part).ok_or_else(missing)?.finite().map_err(|error| error.about(part))?;
    }
    // 1.64 + 0.128 + 0.128 should print as 1.896.
    Ok(Some(Node { line, value: Value::Number((sum * 1e9).round() / 1e9) }))
}

/// Where an Autoware parameter goes in `Config`, if anywhere.
fn config_path(key: &str) -> Option<Vec<&str>> {
    let path: Vec<_> = key.split('.').collect();
    match path[..] {
        ["out_of_lane", "action", "min_off_duration"] => Some(vec!["out_of_lane", "action", "min_duration"]),
        ["out_of_lane" | "dynamic_obstacle_stop", ..] => {
            is_setting(descriptor::<proto::Config>(), &path).then_some(path)
        }
        ["lane_change", "safety_check", profile, setting] => {
            let profile = match profile {
                "execution" => "lane_change",
                "cancel" => "lane_change_cancel",
                other => other,
            };
            is_setting(descriptor::<proto::RssProfile>(), &[setting]).then(|| vec!["rss", "profiles", profile, setting])
        }
        _ => None,
    }
}

fn is_setting(message: MessageDescriptor, path: &[&str]) -> bool {
    let Some((key, rest)) = path.split_first() else { return false };
    match message.get_field_by_name(key).map(|field| field.kind()) {
        Some(Kind::Message(inner)) => is_setting(inner, rest),
        Some(_) => rest.is_empty(),
        None => false,
    }
}

fn insert(tree: &mut Node, path: &[&str], leaf: Node) {
    let Some((key, rest)) = path.split_first() else {
        *tree = leaf;
        return;
    };
    let mut entries = match std::mem::replace(&mut tree.value, Value::Null) {
        Value::Map(entries) => entries.into_vec(),
        _ => Vec::new(),
    };
    let index = entries.iter().position(|(name, _)| name == key).unwrap_or_else(|| {
        entries.push(((*key).to_owned(), Node { line: leaf.line, value: Value::Null }));
        entries.len() - 1
    });
    insert(&mut entries[index].1, rest, leaf);
    tree.value = Value::Map(entries.into());
}
