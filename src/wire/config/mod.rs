//! A config, validated and completed with the defaults.

mod checks;
mod overrides;
mod profiles;
mod reader;
mod rules;
mod stages;

use std::collections::BTreeMap;

use reader::Reader;

use super::{InputError, values::quoted};
use crate::{checks::rss::Profile, monitor::Params, proto, scene::Vehicle, score};

/// What a config says besides the core's parameters.
pub(super) struct Settings {
    /// The config as it was given, and with every field set.
    pub given: proto::Config,
    pub in_force: proto::Config,
    /// A hash of the values that differ from their defaults, so that a new parameter leaves it as it is.
    pub fingerprint: [u8; 32],
    pub derive_path_yaw: bool,
    profiles: BTreeMap<String, Profile>,
}

impl Settings {
    /// The names of the profiles that are not built in.
    pub fn added_profiles(&self) -> impl Iterator<Item = &str> {
        self.profiles.keys().map(String::as_str).filter(|name| !profiles::is_built_in(name))
    }

    /// The first added profile whose name is nearly that of a built-in one, and that one.
    pub fn misspelt_profile(&self) -> Option<(&str, &'static str)> {
        self.added_profiles().find_map(|name| Some((name, profiles::built_in_like(name)?)))
    }

    pub fn profile(&self, name: &str) -> Result<Profile, InputError> {
        self.profiles.get(if name.is_empty() { profiles::DEFAULT } else { name }).copied().ok_or_else(|| {
            let known: Vec<String> = self.profiles.keys().map(|name| quoted(name)).collect();
            InputError::new(
                "rss_profile",
                format!("there is no profile {}; there are {}", quoted(name), known.join(", ")),
            )
        })
    }
}

pub(super) fn read(given: &proto::Config) -> Result<(Params, Settings), InputError> {
    let (mut config, mut reader) = (given.clone(), Reader::default());
    // Without both stages, the decisions are those of the checks as their originals have them.
    let is_off = |enabled: Option<bool>| enabled == Some(false);
    let is_plain =
        is_off(config.response.unwrap_or_default().enabled) && is_off(config.prediction.unwrap_or_default().enabled);
    let vehicle = vehicle(&mut reader.section("vehicle"), config.vehicle.get_or_insert_default(), !is_plain)?;
    reader.scale = vehicle.scale;
    let (mut read, input) = (reader.section("input"), config.input.get_or_insert_default());
    let max_ego_deviation = read.number("max_ego_deviation", &mut input.max_ego_deviation, 3.0, reader::DISTANCE)?;
    let max_trajectory_age = read.number("max_trajectory_age", &mut input.max_trajectory_age, 2.0, reader::DURATION)?;
    let max_objects_age = read.number("max_objects_age", &mut input.max_objects_age, 0.5, reader::DURATION)?;
    let derive_path_yaw = read.flag("derive_path_yaw", &mut input.derive_path_yaw, true);
    let extrapolate = read.flag("extrapolate", &mut input.extrapolate, true);
    let profiles = profiles::read(&mut reader, &mut config.rss.get_or_insert_default().profiles)?;
    let rss = checks::rss(&mut reader, config.rss.get_or_insert_default(), extrapolate)?;
    let min_confidence = config.rss.as_ref().map_or(0.0, proto::RssConfig::predicted_path_min_confidence);
    let params = Params {
        vehicle,
        max_ego_deviation,
        max_trajectory_age,
        max_objects_age,
        extrapolate,
        prediction: stages::prediction(&mut reader, config.prediction.get_or_insert_default(), extrapolate)?,
        response: stages::response(&mut reader, config.response.get_or_insert_default(), min_confidence, extrapolate)?,
        rss,
        static_collision: checks::static_collision(&mut reader, config.static_collision.get_or_insert_default())?,
        dynamic_obstacle_stop: checks::dynamic_obstacle_stop(
            &mut reader,
            config.dynamic_obstacle_stop.get_or_insert_default(),
        )?,
        out_of_lane: checks::out_of_lane(&mut reader, config.out_of_lane.get_or_insert_default())?,
        rules: rules::read(&mut reader, &mut config)?,
        score: score_params(&config),
    };
    Ok((
        params,
        Settings {
            given: given.clone(),
            in_force: config,
            fingerprint: reader.fingerprint(),
            derive_path_yaw,
            profiles,
        },
    ))
}

/// From a complete config. A score does not depend on which checks are enabled.
fn score_params(config: &proto::Config) -> score::Params {
    let of_rss = |value: fn(&proto::RssConfig) -> f64| config.rss.as_ref().map_or(0.0, value);
    score::Params {
        time_horizon: of_rss(proto::RssConfig::time_horizon),
        min_confidence: of_rss(proto::RssConfig::predicted_path_min_confidence),
        yaw_threshold_cosine: of_rss(|rss| rss.yaw_difference_threshold().min(std::f64::consts::PI).cos() - 1e-9),
        extrapolate: config.input.unwrap_or_default().extrapolate(),
        unknown_is_occupied: config.static_collision.unwrap_or_default().unknown_is_occupied(),
    }
}

fn vehicle(read: &mut reader::Section, config: &mut proto::VehicleConfig, scales: bool) -> Result<Vehicle, InputError> {
    /// A shorter vehicle than this small car gets shorter defaults, in m.
    const SMALL_CAR: f64 = 2.5;
    let mut vehicle = Vehicle {
        front: read.number("front", &mut config.front, 3.79, reader::MARGIN)?,
        rear: read.number("rear", &mut config.rear, 1.1, reader::MARGIN)?,
        width: read.number("width", &mut config.width, 1.896, 0.001..=100.0)?,
        lateral_offset: read.number("lateral_offset", &mut config.lateral_offset, 0.0, -100.0..=100.0)?,
        comfortable_deceleration: read.rate("comfortable_deceleration", &mut config.comfortable_deceleration, 2.0)?,
        max_deceleration: read.rate("max_deceleration", &mut config.max_deceleration, 4.0)?,
        max_jerk: read.rate("max_jerk", &mut config.max_jerk, 4.0)?,
        catch_up_acceleration: read.rate("catch_up_acceleration", &mut config.catch_up_acceleration, 1.5)?,
        scale: 1.0,
    };
    vehicle.comfortable_deceleration = vehicle.comfortable_deceleration.min(vehicle.max_deceleration);
    if scales {
        vehicle.scale = (vehicle.length() / SMALL_CAR).min(1.0);
    }
    if vehicle.front + vehicle.rear < 0.001 {
        return Err(InputError::new("config.vehicle.front", "together with rear it must be positive"));
    }
    Ok(vehicle)
}
