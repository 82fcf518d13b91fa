//! The parameters of the prediction and the response, with their defaults and ranges.

use super::reader::{DURATION, HORIZON, MARGIN, Reader, SPEED};
use crate::{prediction, proto, response, wire::InputError};

pub(super) fn prediction(
    reader: &mut Reader,
    config: &mut proto::PredictionConfig,
    extrapolate: bool,
) -> Result<Option<prediction::Params>, InputError> {
    let mut read = reader.section("prediction");
    let missing = read.number("missing_object_duration", &mut config.missing_object_duration, 0.5, DURATION)?;
    let params = prediction::Params {
        time_horizon: read.number("time_horizon", &mut config.time_horizon, 8.0, 0.5..=60.0)?,
        missing_duration: extrapolate.then_some(missing),
    };
    Ok(read.flag("enabled", &mut config.enabled, true).then_some(params))
}

/// `min_confidence` is that of RSS.
pub(super) fn response(
    reader: &mut Reader,
    config: &mut proto::ResponseConfig,
    min_confidence: f64,
    extrapolate: bool,
) -> Result<Option<response::Params>, InputError> {
    let mut read = reader.section("response");
    let params = response::Params {
        time_horizon: read.number("time_horizon", &mut config.time_horizon, 8.0, 0.5..=60.0)?,
        early_margin: read.number("early_margin", &mut config.early_margin, 1.0, HORIZON)?,
        late_margin: read.number("late_margin", &mut config.late_margin, 0.5, HORIZON)?,
        lateral_margin: read.length("lateral_margin", &mut config.lateral_margin, 0.3, MARGIN)?,
        longitudinal_margin: read.length("longitudinal_margin", &mut config.longitudinal_margin, 1.0, MARGIN)?,
        pedestrian_margin: read.length("pedestrian_margin", &mut config.pedestrian_margin, 0.6, MARGIN)?,
        passing_velocity: read.paced("passing_velocity", &mut config.passing_velocity, 3.5, SPEED)?,
        keep_junctions_clear: read.flag("keep_junctions_clear", &mut config.keep_junctions_clear, true),
        min_confidence,
        extrapolate,
    };
    Ok(read.flag("enabled", &mut config.enabled, true).then_some(params))
}
