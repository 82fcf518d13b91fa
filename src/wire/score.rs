//! The score of a plan, as protobuf.

use crate::{
    proto,
    score::{Figures, Score},
};

/// What a request asks for.
pub(super) fn figures(extras: proto::Extras) -> Option<Figures> {
    let wanted = |figure: fn(proto::Figures) -> bool| extras.figures.is_none_or(figure);
    (extras.score || extras.figures.is_some()).then(|| Figures {
        contact: wanted(|it| it.contact),
        clearance: wanted(|it| it.clearance),
        time_margin: wanted(|it| it.time_margin),
        required_deceleration: wanted(|it| it.required_deceleration),
        rss_margin: wanted(|it| it.rss_margin),
        edge_clearance: wanted(|it| it.edge_clearance),
        progress: wanted(|it| it.progress),
        peaks: wanted(|it| it.peaks),
        wrong_way_distance: wanted(|it| it.wrong_way_distance),
        runs_red_light: wanted(|it| it.runs_red_light),
    })
}

pub(super) fn to_wire(score: Score) -> proto::Score {
    let (contact, nearest, peaks) = (score.contact.as_ref(), score.clearance.as_ref(), score.peaks);
    proto::Score {
        contact_time: contact.map(|it| it.time),
        contact_object_id: contact.map(|it| it.object_id.to_string()),
        impact_speed: contact.map(|it| it.impact_speed),
        at_fault: contact.map(|it| it.at_fault),
        clearance: nearest.map(|it| it.distance),
        clearance_time: nearest.map(|it| it.time),
        clearance_object_id: nearest.map(|it| it.object_id.to_string()),
        time_margin: score.time_margin,
        required_deceleration: score.required_deceleration,
        rss_margin: score.rss_margin,
        edge_clearance: score.edge_clearance,
        progress: score.progress,
        peak_acceleration: peaks.map(|it| it.acceleration),
        peak_deceleration: peaks.map(|it| it.deceleration),
        peak_lateral_acceleration: peaks.map(|it| it.lateral_acceleration),
        peak_jerk: peaks.map(|it| it.jerk),
        peak_curvature: peaks.map(|it| it.curvature),
        wrong_way_distance: score.wrong_way_distance,
        runs_red_light: score.runs_red_light,
    }
}
