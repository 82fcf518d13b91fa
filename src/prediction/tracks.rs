//! The tracks of all objects, from one frame to the next.

use std::collections::HashMap;

use super::Track;
use crate::{
    geometry::Effort,
    scene::{Tracked, time},
};

/// A new id this near to where a missing one should be, in m and at most its own length, is the same object.
const SAME_OBJECT: f64 = 1.0;

/// Those of the last objects that were sent, in their order, and then those that are missing from them.
#[derive(Debug, Clone, Default)]
pub struct Tracks(pub Vec<Track>);

impl Tracks {
    /// After a frame with these objects. A missing one is kept for `hold`, and no more than `most_missing` are.
    pub fn after<'a>(
        &self,
        objects: impl Iterator<Item = Tracked<'a>>,
        now: f64,
        (hold, most_missing): (Option<f64>, usize),
        effort: &Effort,
    ) -> Self {
        let mut finder = self.finder();
        let mut is_taken = vec![false; self.0.len()];
        let mut tracks = Vec::with_capacity(self.0.len());
        let mut newcomers = Vec::new();
        for object in objects {
            let earlier = finder.find(object.id());
            match earlier {
                Some(number) => is_taken[number] = true,
                None => newcomers.push((tracks.len(), object)),
            }
            tracks.push(Track::of(object, now, earlier.map(|number| &self.0[number])));
        }
        let missing = self.0.iter().zip(is_taken).filter(|(_, is_taken)| !is_taken).map(|(track, _)| track);
        let recent = missing.filter(|track| hold.is_some_and(|hold| !time::has_passed(hold, track.last_seen, now)));
        for track in recent.take(most_missing).take_while(|_| effort.spend(1 + newcomers.len() / 8)).collect::<Vec<_>>()
        {
            let (expected, near) = (track.pose_at(now), SAME_OBJECT.min(track.extent.front + track.extent.rear));
            let is_it = |(_, object): &(usize, Tracked)| {
                object.kind() == track.kind && object.pose().position.distance(expected.position) < near
            };
            match newcomers.iter().position(is_it).map(|found| newcomers.swap_remove(found)) {
                Some((number, object)) => tracks[number] = Track::of(object, now, Some(track)),
                None => tracks.push(Track { is_missing: true, ..track.clone() }),
            }
        }
        Self(tracks)
    }

    pub(super) fn finder(&self) -> Finder<'_> {
        Finder { tracks: &self.0, expected: 0, by_id: None }
    }
}

/// Looks tracks up by id. Objects mostly come in the same order each time, which needs no index.
pub(super) struct Finder<'a> {
    tracks: &'a [Track],
    expected: usize,
    by_id: Option<HashMap<&'a str, usize>>,
}

impl Finder<'_> {
    pub fn find(&mut self, id: &str) -> Option<usize> {
        let number = if self.tracks.get(self.expected).is_some_and(|track| *track.id == *id) {
            self.expected
        } else {
            *self.by_id.get_or_insert_with(|| self.tracks.iter().map(|track| &*track.id).zip(0..).collect()).get(id)?
        };
        self.expected = number + 1;
        Some(number)
    }
}
