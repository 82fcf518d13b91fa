//! The scores of many candidates, as one array for each figure.

use std::collections::BTreeMap;

use crate::{proto::Figures, score::Score};

const INFINITY: f64 = f64::INFINITY;
const NAN: f64 = f64::NAN;

/// `None` is a plan that could not be scored, which must not look good. `place_of` gives an id's number.
pub(super) fn pack(
    scores: &[Option<Box<Score>>],
    figures: Figures,
    mut place_of: impl FnMut(&str) -> u32,
) -> BTreeMap<String, Vec<u8>> {
    let numbers = |figure: fn(&Score) -> Option<f64>, absent: f64, unscored: f64| -> Vec<u8> {
        let values = scores.iter().map(|score| score.as_ref().map_or(unscored, |it| figure(it).unwrap_or(absent)));
        values.flat_map(f64::to_le_bytes).collect()
    };
    let flags = |flag: fn(&Score) -> bool| scores.iter().map(|it| u8::from(it.as_deref().is_some_and(flag))).collect();
    let mut ids = |id: fn(&Score) -> Option<&str>| -> Vec<u8> {
        scores.iter().flat_map(|score| place_of(score.as_deref().and_then(id).unwrap_or("")).to_le_bytes()).collect()
    };
    let mut columns = BTreeMap::new();
    let mut add = |name: &str, column: Vec<u8>| drop(columns.insert(name.to_owned(), column));
    if figures.contact {
        add("contact_time", numbers(|it| Some(it.contact.as_ref()?.time), INFINITY, 0.0));
        add("contact_object_id", ids(|it| Some(&it.contact.as_ref()?.object_id)));
        add("impact_speed", numbers(|it| Some(it.contact.as_ref()?.impact_speed), NAN, NAN));
        add("at_fault", flags(|it| it.contact.as_ref().is_some_and(|it| it.at_fault)));
    }
    if figures.clearance {
        add("clearance", numbers(|it| Some(it.clearance.as_ref()?.distance), INFINITY, 0.0));
        add("clearance_time", numbers(|it| Some(it.clearance.as_ref()?.time), NAN, 0.0));
        add("clearance_object_id", ids(|it| Some(&it.clearance.as_ref()?.object_id)));
    }
    if figures.time_margin {
        add("time_margin", numbers(|it| it.time_margin, INFINITY, 0.0));
    }
    if figures.required_deceleration {
        add("required_deceleration", numbers(|it| it.required_deceleration, INFINITY, INFINITY));
    }
    if figures.rss_margin {
        add("rss_margin", numbers(|it| it.rss_margin, INFINITY, -INFINITY));
    }
    if figures.edge_clearance {
        add("edge_clearance", numbers(|it| it.edge_clearance, INFINITY, 0.0));
    }
    if figures.progress {
        add("progress", numbers(|it| it.progress, 0.0, 0.0));
    }
    if figures.peaks {
        add("peak_acceleration", numbers(|it| Some(it.peaks?.acceleration), NAN, NAN));
        add("peak_deceleration", numbers(|it| Some(it.peaks?.deceleration), NAN, NAN));
        add("peak_lateral_acceleration", numbers(|it| Some(it.peaks?.lateral_acceleration), NAN, NAN));
        add("peak_jerk", numbers(|it| Some(it.peaks?.jerk), NAN, NAN));
        add("peak_curvature", numbers(|it| Some(it.peaks?.curvature), NAN, NAN));
    }
    if figures.wrong_way_distance {
        add("wrong_way_distance", numbers(|it| it.wrong_way_distance, NAN, NAN));
    }
    if figures.runs_red_light {
        add("runs_red_light", flags(|it| it.runs_red_light == Some(true)));
    }
    columns
}
