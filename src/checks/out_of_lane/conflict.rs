//! The first station to avoid.

use std::ops::{Range, RangeInclusive};

use super::{
    Mode,
    areas::Footprints,
    road_users::{self, RoadUser},
};
use crate::scene::time::SLACK;

/// Stations are culled in groups of this many before they are tested one by one.
const GROUP: usize = 8;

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
    let all = scene.objects().filter_map(|object| road_users::of_object(footprints, object).ok()).flatten();
    let red_lines = road_users::red_stop_lines(footprints);
    let users: Vec<_> = touching(footprints, 0..count, all).map(|user| user.cut_at(&red_lines, scene.effort)).collect();
    (0..count).step_by(GROUP).take_while(|_| !users.is_empty() && !scene.effort.is_spent()).find_map(|first| {
        let mut group = first..count.min(first + GROUP);
        let near: Vec<_> = touching(footprints, group.clone(), users.iter().copied()).collect();
        if near.is_empty() { None } else { group.find_map(|station| conflict_at(footprints, station, &near)) }
    })
}

/// Those of `users` that touch the bounds of some footprints at a time that may count.
fn touching<'a>(
    footprints: &Footprints<'a>,
    stations: Range<usize>,
    users: impl Iterator<Item = RoadUser<'a>>,
) -> impl Iterator<Item = RoadUser<'a>> {
    let (bounds, effort) = (footprints.bounds(stations.clone()), footprints.scene.effort);
    let stay = match footprints.params.mode {
        Mode::Intervals(_) => 0..footprints.stations.len(),
        _ => stations,
    };
    let during = window(footprints, stay);
    users.filter(move |user| user.first_in_rect(&bounds, during.clone(), effort).is_some())
}

/// Of the objects in the station's areas at a time that counts, the one that comes first.
fn conflict_at<'a>(footprints: &Footprints<'a>, station: usize, users: &[RoadUser<'a>]) -> Option<Conflict<'a>> {
    let (footprint, effort) = (footprints.rect(station), footprints.scene.effort);
    let mut first: Option<Conflict> = None;
    for user in touching(footprints, station..station + 1, users.iter().copied()) {
        for area in footprints.areas(station) {
            let during = window(footprints, stay(footprints, station, area.lanelet));
            let sooner = *during.start()..=first.map_or(*during.end(), |first| during.end().min(first.time - 0.01));
            if let Some(time) = user.first_in_area(area, &footprint, sooner, effort) {
                first = Some(Conflict { station, lanelet: area.lanelet, object_id: user.object.id(), time });
            }
        }
    }
    first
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
