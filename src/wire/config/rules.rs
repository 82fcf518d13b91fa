//! The parameters of the rules check, with their defaults and ranges.

use super::reader::{DISTANCE, Reader};
use crate::{checks::rules::Params, proto, wire::InputError};

/// `None` if no rule is asked for.
pub(super) fn read(reader: &mut Reader, config: &mut proto::Config) -> Result<Option<Params>, InputError> {
    let (mut read, vehicle) = (reader.section("vehicle"), config.vehicle.get_or_insert_default());
    let grip = read.number("max_lateral_acceleration", &mut vehicle.max_lateral_acceleration, 0.0, 0.0..=1e3)?;
    let radius = read.number("min_turning_radius", &mut vehicle.min_turning_radius, 0.0, DISTANCE)?;
    let (mut read, rules) = (reader.section("rules"), config.rules.get_or_insert_default());
    let wrong_way = read.number("max_wrong_way_distance", &mut rules.max_wrong_way_distance, -1.0, -1e6..=1e6)?;
    let params = Params {
        red_light: read.flag("red_light", &mut rules.red_light, false),
        max_wrong_way_distance: (wrong_way >= 0.0).then_some(wrong_way),
        speed_limits: read.flag("speed_limits", &mut rules.speed_limits, false),
        max_lateral_acceleration: (grip > 0.0).then_some(grip),
        min_turning_radius: (radius > 0.0).then_some(radius),
        safe_end_state: read.flag("safe_end_state", &mut rules.safe_end_state, false),
    };
    Ok((params != Params::default()).then_some(params))
}
