//! The RSS profiles: the built-in ones, and a config's changes and additions.

use std::collections::BTreeMap;

use super::reader::{DISTANCE, HORIZON, MARGIN, Reader, Section};
use crate::{
    checks::rss::{PolygonPolicy, Profile},
    proto,
    wire::{InputError, limits::at_most, values},
};

pub(super) const DEFAULT: &str = "default";
const MOST_PROFILES: usize = 256;

/// Front and rear deceleration, reaction time, its margin, lateral and least distance, delta time; and the policy.
type Row<'a> = ([f64; 7], &'a str);

/// All but the first are the lane-change values that Autoware ships.
const BUILT_IN: [(&str, Row); 4] = [
    (DEFAULT, ([6.0, 4.0, 0.5, 0.3, 0.3, 2.0, 0.0], "along-path")),
    ("lane_change", ([1.0, 1.0, 2.0, 1.0, 2.0, 3.0, 0.0], "rectangle")),
    ("lane_change_cancel", ([1.0, 2.0, 1.5, 0.8, 1.0, 2.5, 0.0], "rectangle")),
    ("parked", ([1.0, 2.0, 1.0, 0.8, 1.0, 3.0, 0.0], "rectangle")),
];

pub(super) fn read(
    reader: &mut Reader,
    given: &mut BTreeMap<String, proto::RssProfile>,
) -> Result<BTreeMap<String, Profile>, InputError> {
    at_most("config.rss.profiles", given.len(), "profiles", ("on profiles", MOST_PROFILES))?;
    let mut profiles = BTreeMap::new();
    let mut add = |name: &str, config: &mut proto::RssProfile, defaults: Row| -> Result<(), InputError> {
        let name = values::name("config.rss.profiles", name)?;
        let path = format!("rss.profiles.{}", name.escape_debug());
        profiles.insert(name, profile(&mut reader.section(&path), config, defaults)?);
        Ok(())
    };
    for (name, defaults) in BUILT_IN {
        add(name, given.entry(name.to_owned()).or_default(), defaults)?;
    }
    let default = given[DEFAULT].clone();
    for (name, config) in given.iter_mut().filter(|(name, _)| !is_built_in(name)) {
        *config = super::overrides::overridden(&default, config);
        add(name, config, BUILT_IN[0].1)?;
    }
    Ok(profiles)
}

fn profile(read: &mut Section, config: &mut proto::RssProfile, defaults: Row) -> Result<Profile, InputError> {
    let ([front, rear, reaction, margin, lateral, least, delta], policy) = defaults;
    let along_path = PolygonPolicy::AlongPath;
    let policies = [("rectangle", PolygonPolicy::Rectangle), ("along-path", along_path), ("along_path", along_path)];
    let yaw_threshold_cosine = read.cosine("yaw_difference_threshold", &mut config.yaw_difference_threshold, 0.0)?;
    let hysteresis_factor = read.number("hysteresis_factor", &mut config.hysteresis_factor, 0.0, 0.0..=100.0)?;
    Ok(Profile {
        yaw_threshold_cosine: (config.yaw_difference_threshold != Some(0.0)).then_some(yaw_threshold_cosine),
        hysteresis_factor: (hysteresis_factor != 0.0).then_some(hysteresis_factor),
        front_deceleration: read.rate("expected_front_deceleration", &mut config.expected_front_deceleration, front)?,
        rear_deceleration: read.rate("expected_rear_deceleration", &mut config.expected_rear_deceleration, rear)?,
        response_time: read.paced(
            "rear_vehicle_reaction_time",
            &mut config.rear_vehicle_reaction_time,
            reaction,
            HORIZON,
        )? + read.paced(
            "rear_vehicle_safety_time_margin",
            &mut config.rear_vehicle_safety_time_margin,
            margin,
            HORIZON,
        )?,
        response_acceleration: read.number(
            "rear_vehicle_response_acceleration",
            &mut config.rear_vehicle_response_acceleration,
            0.0,
            0.0..=100.0,
        )?,
        lateral_distance: read.length(
            "lateral_distance_max_threshold",
            &mut config.lateral_distance_max_threshold,
            lateral,
            MARGIN,
        )?,
        least_distance: read.length(
            "longitudinal_distance_min_threshold",
            &mut config.longitudinal_distance_min_threshold,
            least,
            DISTANCE,
        )?,
        velocity_delta_time: read.number(
            "longitudinal_velocity_delta_time",
            &mut config.longitudinal_velocity_delta_time,
            delta,
            HORIZON,
        )?,
        policy: read.choice("extended_polygon_policy", &mut config.extended_polygon_policy, policy, &policies)?,
    })
}

pub(super) fn is_built_in(name: &str) -> bool {
    BUILT_IN.iter().any(|(built_in, _)| *built_in == name)
}

/// The built-in name that differs from `name` by its case and one slip of the pen at most. A digit is no slip.
pub(super) fn built_in_like(name: &str) -> Option<&'static str> {
    let is_same = |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b);
    BUILT_IN.into_iter().map(|(built_in, _)| built_in).find(|built_in| {
        let (given, meant) = (name.as_bytes(), built_in.as_bytes());
        let head = given.iter().zip(meant).take_while(is_same).count();
        let (given, meant) = (&given[head..], &meant[head..]);
        let tail = given.iter().rev().zip(meant.iter().rev()).take_while(is_same).count();
        match (&given[..given.len() - tail], &meant[..meant.len() - tail]) {
            ([], [] | [_]) => true,
            ([wrong], [] | [_]) => !wrong.is_ascii_digit(),
            (&[first, second], swapped) => [second, first].eq_ignore_ascii_case(swapped),
            _ => false,
        }
    })
}
