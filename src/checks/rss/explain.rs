//! The evidence of RSS.

use super::{
    Params, PolygonPolicy,
    conflicts::{Ahead, Collision, Conflicts},
    encounter::{Encounter, Moment},
};
use crate::{
    checks::{
        Action, Finding, Reason, Scene, Tenths,
        evidence::{About, Evidence, ShapeKind},
    },
    geometry::{Effort, Pose, Sweep, Vec2},
    scene::Tracked,
};

/// The most footprints that show one sweep.
const MOST_PARTS: f64 = 32.0;

pub(super) fn verdict(
    evidence: &mut Evidence,
    scene: &Scene,
    object: Tracked,
    params: &Params,
    until: f64,
    findings: &[Finding],
) {
    let all = object.predicted_courses().count();
    let likely = scene.likely_courses(object, params.min_confidence).count();
    let paths = match (all, likely) {
        (0, _) => "at its speed and heading".to_owned(),
        (_, 0) => format!("at its speed and heading, since no path has a confidence of {}", params.min_confidence),
        _ if likely == all => format!("along {likely} predicted path{}", if likely == 1 { "" } else { "s" }),
        _ => format!("along {likely} of {all} paths; the rest have a confidence below {}", params.min_confidence),
    };
    let outcome = match findings {
        [] => "It never touches the ego, and is never too close while heading the same way.".to_owned(),
        _ => findings.iter().map(|finding| finding.message.as_str()).collect::<Vec<_>>().join(" "),
    };
    evidence.tested(object.id(), format!("Followed for {} s {paths}. {outcome}", Tenths(until)));
}

pub(super) fn conflicts(evidence: &mut Evidence, effort: &Effort, conflicts: &Conflicts, findings: &[Finding]) {
    for finding in findings {
        let about = About::finding(finding.reason, &finding.object_id);
        match (finding.reason, conflicts) {
            (Reason::TooCloseAhead, _) if let Some(Ahead { encounter, moment, .. }) = conflicts.slowest_ahead() => {
                ahead(evidence, about, &Encounter { effort, ..*encounter }, moment, finding.velocity);
            }
            (Reason::TooCloseBehind, Conflicts { behind: Some((encounter, moment)), .. }) => {
                behind(evidence, about, &Encounter { effort, ..*encounter }, moment);
            }
            (Reason::Collision, Conflicts { collision: Some(found), .. }) => collision(evidence, about, found, finding),
            _ => {}
        }
    }
}

fn ahead(evidence: &mut Evidence, about: About, encounter: &Encounter, moment: &Moment, safe_speed: f64) {
    let needed = encounter.distance_ego_needs(moment);
    let extended = match encounter.profile.policy {
        PolygonPolicy::Rectangle => {
            vec![encounter.extended(&encounter.ego.plan.body, needed).corners_at(moment.ego.pose)]
        }
        PolygonPolicy::AlongPath => parts(&encounter.ego_along_path(moment), encounter.effort),
    };
    for part in extended {
        evidence.shape(about, ShapeKind::ExtendedPolygon, part).time = Some(moment.ego.time);
    }
    both_at(evidence, about, encounter, moment.ego.time, [moment.ego.pose, moment.pose]);
    let room = encounter.gap(moment) + encounter.profile.least_distance;
    evidence.compare(about, "distance to the object, against what the ego needs", room, needed, "m");
    evidence.compare(about, "planned speed, against the safe speed", moment.ego.speed, safe_speed, "m/s");
}

fn behind(evidence: &mut Evidence, about: About, encounter: &Encounter, moment: &Moment) {
    let needed = encounter.distance_object_needs(moment);
    let extended = encounter.extended(&encounter.body, needed).corners_at(moment.pose);
    evidence.shape(about, ShapeKind::ExtendedPolygon, extended).time = Some(moment.ego.time);
    both_at(evidence, about, encounter, moment.ego.time, [moment.ego.pose, moment.pose]);
    let room = encounter.ego.plan.body.rect_at(moment.ego.pose).aabb_in(moment.pose).min.x - encounter.body.nose().x;
    evidence.compare(about, "distance to the ego, against what the object needs", room, needed, "m");
}

fn collision(evidence: &mut Evidence, about: About, Collision { encounter, time, .. }: &Collision, finding: &Finding) {
    let poses = [encounter.ego.motion(), encounter.course.motion()].map(|motion| motion.pose_at(*time));
    both_at(evidence, about, encounter, *time, poses);
    evidence.compare(about, "time to contact, against the horizon", *time, encounter.params.time_horizon, "s");
    if finding.action == Action::Stop {
        let plan = encounter.ego.plan;
        let at_stop = encounter.ego_with_least_distances().corners_at(plan.line.pose_at(finding.distance));
        evidence.shape(about, ShapeKind::ExtendedPolygon, at_stop);
        evidence.compare(about, "distance to the stop, against braking", finding.distance, plan.stopping_distance, "m");
    }
}

fn both_at(evidence: &mut Evidence, about: About, encounter: &Encounter, time: f64, [ego, object]: [Pose; 2]) {
    evidence.shape(about, ShapeKind::EgoFootprint, encounter.ego.plan.body.corners_at(ego)).time = Some(time);
    evidence.shape(about, ShapeKind::ObjectFootprint, encounter.body.corners_at(object)).time = Some(time);
    evidence.shape(about, ShapeKind::Path, encounter.course.trace(encounter.horizon()));
}

/// A straight sweep as one rectangle, and a curved one as a row of footprints.
fn parts(sweep: &Sweep, effort: &Effort) -> Vec<Vec<Vec2>> {
    let bounds = sweep.bounds(effort);
    if 2.0 * bounds.half.y < sweep.body.width() + 0.02 {
        return vec![bounds.corners().to_vec()];
    }
    let steps = (2.0 * (sweep.to - sweep.from) / sweep.body.length()).ceil().clamp(1.0, MOST_PARTS);
    let places = (0..=steps as usize).map(|step| crate::geometry::lerp(sweep.from, sweep.to, step as f64 / steps));
    places.map(|at| sweep.body.corners_at(sweep.motion.pose_at(at))).collect()
}
