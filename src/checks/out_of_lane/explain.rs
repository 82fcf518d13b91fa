//! The evidence of out of lane. It runs the deciding steps again, without skipping what cannot change the answer.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Mode,
    areas::{Area, Footprints},
    conflict::{Conflict, stay},
    road_users::{self, RoadUser},
};
use crate::{
    checks::{
        Reason, Tenths,
        evidence::{About, Evidence, STEPS_PER_ITEM, ShapeKind},
    },
    geometry::polygon::Clipper,
};

/// Times to collision are sought to this precision, in s.
const PRECISION: f64 = 0.025;

pub(super) fn all(evidence: &mut Evidence, footprints: &Footprints, conflict: Option<Conflict>, skipped: bool) {
    let (scene, red_lines) = (footprints.scene, road_users::red_stop_lines(footprints));
    let (mut users, mut tested) = (Vec::new(), Vec::new());
    for object in scene.objects() {
        match road_users::of_object(footprints, object) {
            _ if skipped => evidence.ignored(object.id(), "The ego overlaps another lanelet already.".to_owned()),
            Err(why) => evidence.ignored(object.id(), why.to_string()),
            Ok(paths) => {
                let first = users.len();
                users.extend(paths.map(|user| user.cut_at(&red_lines, scene.effort)));
                tested.push((object.id(), users[first..].iter().any(|user: &RoadUser| user.cut_at_red_light)));
            }
        }
    }
    for line in &red_lines {
        evidence.shape(About::NOTHING, ShapeKind::RedStopLine, line.points.clone());
    }
    let blamed = conflict.map(|conflict| About::finding(Reason::LaneOverlap, conflict.object_id));
    let about = |id| blamed.filter(|about| about.object_id == id).unwrap_or(About::object(id));
    let least_gaps = areas(evidence, footprints, &users, conflict);
    // A path that is left whole and comes to no area would only repeat the frame.
    for user in users.iter().filter(|user| user.cut_at_red_light || least_gaps.contains_key(user.object.id())) {
        evidence.shape(about(user.object.id()), ShapeKind::Path, user.course.trace(user.until));
    }
    lanelets(evidence, footprints, conflict);
    for (id, cut) in tested {
        let cut = if cut { "A path of it ends at a red light. " } else { "" };
        let outcome = match least_gaps.get(id) {
            Some(&gap) => format!("It uses an area of the ego's, with {} s between the two at the least.", Tenths(gap)),
            None => "It comes to no area where the ego overlaps another lanelet within range.".to_owned(),
        };
        evidence.tested(id, format!("{cut}{outcome}"));
    }
}

/// Shows the areas within range, and returns each object's least time to collision in them.
fn areas<'a>(
    evidence: &mut Evidence,
    footprints: &Footprints,
    users: &[RoadUser<'a>],
    conflict: Option<Conflict>,
) -> BTreeMap<&'a str, f64> {
    let (mut least_gaps, mut clipper, effort) = (BTreeMap::new(), Clipper::default(), footprints.scene.effort);
    for station in
        (0..footprints.within_range()).filter(|&station| !effort.is_spent() && !footprints.areas(station).is_empty())
    {
        let footprint = footprints.rect(station);
        let near: Vec<_> = users
            .iter()
            .filter(|it| it.first_on(&footprint.body(), footprint.pose, 0.0..=f64::INFINITY, effort).is_some())
            .collect();
        for area in footprints.areas(station) {
            let mut least: Option<f64> = None;
            for user in &near {
                let of_object = least_gaps.get(user.object.id()).copied();
                let to_beat =
                    least.zip(of_object).map_or(f64::INFINITY, |(least, of_object)| least.max(of_object) - PRECISION);
                let Some(gap) = time_to_collision(footprints, station, area, user, to_beat) else { continue };
                least_gaps.entry(user.object.id()).and_modify(|known: &mut f64| *known = known.min(gap)).or_insert(gap);
                least = Some(least.map_or(gap, |least| least.min(gap)));
            }
            let conflict = conflict.filter(|it| (it.station, it.lanelet) == (station, area.lanelet));
            let about = conflict.map_or(About::NOTHING, |it| About::finding(Reason::LaneOverlap, it.object_id));
            let outline = footprints.road.outline(area.lanelet);
            effort.spend(STEPS_PER_ITEM + outline.len());
            let corners: Vec<_> =
                clipper.clip(outline, &footprint).iter().map(|&it| footprint.pose.to_world(it)).collect();
            let shape = evidence.shape(about, ShapeKind::Area, corners);
            shape.lanelet_id = footprints.road.id(area.lanelet).to_owned();
            (shape.time, shape.time_to_collision) = (Some(footprints.stations[station].arrival), least);
            if let Some(conflict) = conflict {
                comparisons(evidence, footprints, &conflict, least.unwrap_or(0.0));
                for user in near.iter().filter(|user| user.object.id() == conflict.object_id) {
                    if user.first_in_area(area, &footprint, conflict.time..=conflict.time + PRECISION, effort).is_some()
                    {
                        let corners = user.body.corners_at(user.course.motion().pose_at(conflict.time.min(user.until)));
                        evidence.shape(about, ShapeKind::ObjectFootprint, corners).time = Some(conflict.time);
                    }
                }
            }
        }
    }
    least_gaps
}

/// The least time between the ego's stay at an area and the object's, if it is below `to_beat`.
fn time_to_collision(
    footprints: &Footprints,
    station: usize,
    area: &Area,
    user: &RoadUser,
    to_beat: f64,
) -> Option<f64> {
    if to_beat < 0.0 {
        return None;
    }
    let stay = stay(footprints, station, area.lanelet);
    let (arrival, departure) = (footprints.stations[stay.start].arrival, footprints.stations[stay.end - 1].departure);
    let first_in =
        |from: f64, to: f64| user.first_in_area(area, &footprints.rect(station), from..=to, footprints.scene.effort);
    let first = first_in(arrival - to_beat, departure + to_beat)?;
    if first >= arrival {
        return Some((first - departure).max(0.0));
    }
    let after =
        first_in(arrival, departure + (arrival - first)).map_or(f64::INFINITY, |time| (time - departure).max(0.0));
    // It was last there between these two times.
    let (mut there, mut gone) = (first, arrival);
    while after > 0.0 && gone - there > PRECISION && footprints.scene.effort.spend(1) {
        let middle = there.midpoint(gone);
        (there, gone) = first_in(middle, gone).map_or((there, middle), |time| (time, gone));
    }
    Some(after.min(arrival - there))
}

fn comparisons(evidence: &mut Evidence, footprints: &Footprints, conflict: &Conflict, gap: f64) {
    let (about, params) = (About::finding(Reason::LaneOverlap, conflict.object_id), footprints.params);
    let station = footprints.stations[conflict.station];
    evidence.shape(about, ShapeKind::EgoFootprint, footprints.rect(conflict.station).corners()).time =
        Some(station.arrival);
    let (name, value, threshold) = match params.mode {
        Mode::Threshold(time) => ("the object's arrival, against the threshold", conflict.time, time),
        Mode::TimeToCollision(time) => ("time to collision, against the threshold", gap, time),
        Mode::Intervals(buffers) => ("time between the two intervals, against their buffers", gap, buffers),
    };
    evidence.compare(about, name, value, threshold, "s");
    evidence.compare(
        about,
        "distance to the conflict, against that for a stop",
        station.arc_length,
        params.stop_distance,
        "m",
    );
    evidence.compare(
        about,
        "distance to the conflict, against that for a slowdown",
        station.arc_length,
        params.slowdown_distance,
        "m",
    );
}

/// The ego's lanelets that its footprints come near, and the others that they overlap within range.
fn lanelets(evidence: &mut Evidence, footprints: &Footprints, conflict: Option<Conflict>) {
    let (road, mut shown) = (footprints.road, BTreeSet::new());
    road.surface.visit(footprints.bounds(0..footprints.stations.len()).aabb(), footprints.scene.effort, |_, patch| {
        shown.extend(patch.lanelet.filter(|&lanelet| footprints.lanes.is_own(lanelet)));
    });
    shown.extend((0..footprints.within_range()).flat_map(|station| footprints.areas(station)).map(|area| area.lanelet));
    for lanelet in shown {
        let kind = if footprints.lanes.is_own(lanelet) { ShapeKind::EgoLanelet } else { ShapeKind::OtherLanelet };
        let conflict = conflict.filter(|conflict| conflict.lanelet == lanelet);
        let about = conflict.map_or(About::NOTHING, |it| About::finding(Reason::LaneOverlap, it.object_id));
        evidence.shape(about, kind, road.outline(lanelet)).lanelet_id = road.id(lanelet).to_owned();
    }
}
