//! The red lights that the ego has really run.

use std::sync::Arc;

use crate::{
    checks::rules::red_lines::{self, AT_THE_LINE},
    geometry::{Effort, Segment, Vec2},
    map::Map,
};

/// How far the ego is followed to see which way it leaves a junction, in m and in frames.
const FOLLOWED: f64 = 150.0;
const MOST_POINTS: usize = 2000;
const STEPS_TO_FOLLOW: usize = 10_000_000;

#[derive(Default)]
pub(super) struct RedLights {
    /// Absent until there are lanelets.
    settled: Option<usize>,
    open: Vec<Crossing>,
    /// The front and the red signals in the previous frame.
    last: Option<(Vec2, Vec<String>)>,
}

struct Crossing {
    map: Arc<Map>,
    signal_id: String,
    toward: Vec<usize>,
    /// The front's way from the line on.
    way: Vec<Vec2>,
    /// It has gone on at red, and not just come to rest on the line.
    went_on: bool,
}

impl RedLights {
    pub fn count(&self) -> Option<usize> {
        self.settled.map(|settled| settled + self.open.iter().filter(|crossing| crossing.counts()).count())
    }

    pub fn interrupt(&mut self) {
        (self.settled, self.last) = (self.count(), None);
        self.open.clear();
    }

    /// A line counts if its signal is red in the frames before and after the front crosses it.
    pub fn observe(&mut self, map: Option<&Arc<Map>>, front: Vec2, red: &[String], scale: f64, effort: &Effort) {
        let Some((map, road)) = map.and_then(|map| Some((map, map.road.as_ref()?))) else { return };
        let settled = self.settled.get_or_insert(0);
        if let Some((before, was_red)) = self.last.replace((front, red.to_vec())) {
            let step = Segment::new(before, front);
            for (signal_id, line) in red_lines::lines(road, red) {
                let is_open = |it: &Crossing| it.signal_id == signal_id && it.toward == line.toward;
                if let Some(share) = red_lines::crosses(road, line, step, effort)
                    && was_red.iter().any(|id| id == signal_id)
                    && !self.open.iter().any(is_open)
                {
                    let (map, signal_id, toward) = (Arc::clone(map), signal_id.to_owned(), line.toward.clone());
                    self.open.push(Crossing { map, signal_id, toward, way: vec![step.at(share)], went_on: false });
                }
            }
        }
        self.open.retain_mut(|crossing| {
            let (is_red, past) = (red.contains(&crossing.signal_id), front.distance(crossing.way[0]));
            crossing.went_on |= is_red && past > AT_THE_LINE * scale;
            if crossing.way.len() < 2 || front.distance(crossing.way[crossing.way.len() - 1]) > AT_THE_LINE * scale {
                crossing.way.push(front);
            }
            let is_far = past > FOLLOWED || crossing.way.len() > MOST_POINTS;
            let is_settled = if crossing.went_on { crossing.toward.is_empty() || is_far } else { !is_red };
            *settled += usize::from(is_settled && crossing.counts());
            !is_settled
        });
    }
}

impl Crossing {
    fn counts(&self) -> bool {
        let leads_there = |road| red_lines::leads_toward(road, &self.toward, &self.way, &Effort::new(STEPS_TO_FOLLOW));
        self.went_on && self.map.road.as_ref().is_some_and(leads_there)
    }
}
