//! The first station to avoid.

use std::{
    cell::OnceCell,
    ops::{Range, RangeInclusive},
};

use super::{
    Mode,
    areas::{Footprints, GROUP},
    following::follows,
    road_users::{self, RoadUser},
};
use crate::{
    geometry::{Body, Effort, Rect},
    map::StopLine,
    scene::time::SLACK,
};

#[derive(Clone, Copy)]
pub(super) struct Conflict<'a> {
    pub station: usize,
    pub lanelet: usize,
    pub object_id: &'a str,
    /// The first time that counts at which the object is in the area.
    pub time: f64,
}

pub(super) fn first_conflict<'a>(footprints: &Footprints<'a>) -> Option<Conflict<'a>> {
    let (scene, count) = (footprints.scene, footprints.within_range());
    if count == 0 {
        return None;
    }
    let (all, mut users) = (Region::new(footprints, 0..count), Vec::new());
    for of_object in scene.objects().filter_map(|object| road_users::of_object(footprints, object).ok()) {
        users.extend(of_object.filter(|user| all.may_meet(user)));
    }
    // Who is named must not depend on the order in which they were sent.
    users.sort_by_key(|user| user.object.id());
    let red_lines = road_users::red_stop_lines(footprints);
    (0..count).step_by(GROUP).take_while(|_| !users.is_empty() && !scene.effort.is_spent()).find_map(|first| {
        let mut group = first..count.min(first + GROUP);
        let region = Region::new(footprints, group.clone());
        let near = users.iter().filter(|user| region.may_meet(user));
        let near: Vec<_> = near.map(|user| (user, OnceCell::new())).collect();
        if near.is_empty() || footprints.triangles_near_group(first).is_empty() {
            return None;
        }
        group.find_map(|station| {
            conflict_at(footprints, station, &near, &red_lines).filter(|_| !footprints.is_inside_own_lane(station))
        })
    })
}

/// `users` holds each whole path, and room for it as red lights cut it.
fn conflict_at<'a>(
    footprints: &Footprints,
    station: usize,
    users: &[(&RoadUser<'a>, OnceCell<RoadUser<'a>>)],
    red_lines: &[&StopLine],
) -> Option<Conflict<'a>> {
    let (footprint, effort) = (footprints.rect(station), footprints.scene.effort);
    for area in footprints.areas(station) {
        let during = window(footprints, stay(footprints, station, area.lanelet));
        let first_in = |user: &RoadUser| user.first_in_area(area, &footprint, during.clone(), effort);
        for (whole, cut) in users {
            // Most paths miss the area whether or not a red light cuts them.
            let Some(time) = first_in(cut.get().unwrap_or(whole)) else { continue };
            let cut = cut.get_or_init(|| whole.cut_at(red_lines, effort));
            if let Some(time) = if cut.cut_at_red_light { first_in(cut) } else { Some(time) }
                && (!cut.must_follow_lanelets || follows(cut, area.lanelet, footprints.road, effort))
            {
                return Some(Conflict { station, lanelet: area.lanelet, object_id: cut.object.id(), time });
            }
        }
    }
    None
}

/// The bounds of some stations' footprints, and the times at which an object there may count.
struct Region<'a> {
    bounds: Rect,
    body: Body<'static>,
    during: RangeInclusive<f64>,
    effort: &'a Effort,
}

impl<'a> Region<'a> {
    fn new(footprints: &Footprints<'a>, stations: Range<usize>) -> Self {
        let bounds = footprints.bounds(stations.clone());
        let stay =
            if matches!(footprints.params.mode, Mode::Intervals(_)) { 0..footprints.stations.len() } else { stations };
        Self { bounds, body: bounds.body(), during: window(footprints, stay), effort: footprints.scene.effort }
    }

    fn may_meet(&self, user: &RoadUser) -> bool {
        user.may_reach(&self.body, self.bounds.pose, self.during.clone(), self.effort).is_some()
    }
}

/// The stations whose times are the ego's in a station's area.
pub(super) fn stay(footprints: &Footprints, station: usize, lanelet: usize) -> Range<usize> {
    if !matches!(footprints.params.mode, Mode::Intervals(_)) {
        return station..station + 1;
    }
    let overlaps = |&station: &usize| {
        footprints.scene.effort.spend(1) && footprints.areas(station).iter().any(|area| area.lanelet == lanelet)
    };
    station - (0..station).rev().take_while(overlaps).count()
        ..station + 1 + (station + 1..footprints.stations.len()).take_while(overlaps).count()
}

/// The times at which an object counts, for an ego that stays at these stations.
fn window(footprints: &Footprints, stay: Range<usize>) -> RangeInclusive<f64> {
    let (arrival, departure) = (footprints.stations[stay.start].arrival, footprints.stations[stay.end - 1].departure);
    match footprints.params.mode {
        Mode::Threshold(time) => 0.0..=time - SLACK,
        Mode::TimeToCollision(time) => arrival - time + SLACK..=departure + time - SLACK,
        Mode::Intervals(buffer) => arrival - buffer..=departure + buffer,
    }
}
