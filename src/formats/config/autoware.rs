//! Autoware's `*.param.yaml` files, rewritten in the shape of `Config`.

use std::collections::{BTreeMap, BTreeSet};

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
    let lateral_offset = lateral_offset(&parameters);
    for (size, parts) in VEHICLE_SIZES {
        if let Some(sum) = take_sum(&mut parameters, size, parts)? {
            insert(&mut config, &["vehicle", size], sum);
        }
    }
    if let Some(offset) = lateral_offset {
        insert(&mut config, &["vehicle", "lateral_offset"], offset);
    }
    let lane_changes: BTreeSet<_> = parameters.keys().filter_map(|key| lane_change_profile(key)).collect();
    let mut unused = Vec::new();
    for (key, node) in &parameters {
        if key == "lane_change.collision_check.yaw_diff_threshold" {
            for profile in lane_changes.iter().copied().chain(["lane_change"]) {
                insert(&mut config, &["rss", "profiles", profile, "yaw_difference_threshold"], (*node).clone());
            }
        } else if let Some(path) = config_path(key) {
            insert(&mut config, &path, (*node).clone());
        } else {
            unused.push(key.as_str());
        }
    }
    for planner in ["start_planner", "goal_planner"] {
        add_implied_settings(&mut config, planner);
    }
    if !unused.is_empty() {
        warnings.add(summary(unused));
    }
    Ok(Some(config))
}

/// Half of what the left overhang has more than the right.
fn lateral_offset(parameters: &BTreeMap<String, &Node>) -> Option<Node> {
    let (left, right) = (parameters.get("left_overhang")?, parameters.get("right_overhang")?);
    let offset = (left.finite().ok()? - right.finite().ok()?) / 2.0;
    Some(Node { line: left.line, value: Value::Number((offset * 1e9).round() / 1e9) })
}

/// These planners' files leave out some settings, for which Autoware has defaults other than Haltline's.
fn add_implied_settings(config: &mut Node, planner: &str) {
    let profile = ["rss", "profiles", planner].into_iter().try_fold(&*config, |node, key| node.get(key));
    let Some(profile) = profile.cloned() else { return };
    let implied = [
        ("expected_front_deceleration", "1"),
        ("expected_rear_deceleration", "1"),
        ("extended_polygon_policy", "rectangle"),
    ];
    for (setting, value) in implied.into_iter().filter(|(setting, _)| profile.get(setting).is_none()) {
        insert(
            config,
            &["rss", "profiles", planner, setting],
            Node { line: profile.line, value: Value::Text(value.into()) },
        );
    }
}

/// One line. A key of a check that Haltline has is named first, since it may be misspelt.
fn summary(mut unused: Vec<&str>) -> String {
    const NAMED: usize = 3;
    unused.sort_by_key(|key| !key.starts_with("out_of_lane.") && !key.starts_with("dynamic_obstacle_stop."));
    let named: Vec<_> = unused.iter().take(NAMED).map(|key| shortened(key)).collect();
    let more = if unused.len() > NAMED { format!(" and {} more", unused.len() - NAMED) } else { String::new() };
    format!("these Autoware parameters have no effect here: {}{more}", named.join(", "))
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
        ["limit", "min_acc"] => Some(vec!["vehicle", "max_deceleration"]),
        ["limit", "min_jerk"] => Some(vec!["vehicle", "max_jerk"]),
        ["lane_change", "safety_check", _, setting] => {
            Some(vec!["rss", "profiles", lane_change_profile(key)?, profile_setting(setting)?])
        }
        [profile @ "avoidance", "safety_check", setting]
        | [profile @ ("start_planner" | "goal_planner"), "path_safety_check", "safety_check_params", setting]
        | [
            profile @ ("start_planner" | "goal_planner"),
            "path_safety_check",
            "safety_check_params",
            "rss_params",
            setting,
        ] => Some(vec!["rss", "profiles", profile, profile_setting(setting)?]),
        _ => None,
    }
}

/// The RSS profile that a parameter of the lane change belongs to, if any.
fn lane_change_profile(key: &str) -> Option<&str> {
    let (block, setting) = key.strip_prefix("lane_change.safety_check.")?.split_once('.')?;
    profile_setting(setting).map(|_| match block {
        "execution" => "lane_change",
        "cancel" => "lane_change_cancel",
        other => other,
    })
}

fn profile_setting(name: &str) -> Option<&str> {
    match name {
        "yaw_diff_threshold" | "collision_check_yaw_diff_threshold" => Some("yaw_difference_threshold"),
        "hysteresis_factor_expand_rate" => Some("hysteresis_factor"),
        _ => is_setting(descriptor::<proto::RssProfile>(), &[name]).then_some(name),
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
