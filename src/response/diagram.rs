//! The path and time diagram: who bars which stretch of the ego's line, and when.

use std::{cell::OnceCell, ops::Range};

use super::{Params, corridor::Corridor, driver::Driver, rollout::Lead, way::Way};
use crate::scene::Tracked;

/// Something that the ego comes within its margin of, and does not touch.
pub(super) struct Pass<'a> {
    pub object: Tracked<'a>,
    pub distance: f64,
    pub time: f64,
}

/// Where the ego would touch a leader at one time.
pub(super) struct Tail {
    pub way: usize,
    pub during: Range<f64>,
    pub distance: f64,
    pub speed: f64,
}

/// The stretches that others cross after the horizon.
pub(super) struct CrossedLater {
    /// With the margin before them, in order and apart.
    pub by_anyone: Vec<Range<f64>>,
    /// With no margin.
    pub by_sent_paths: Vec<Range<f64>>,
}

pub(super) struct Diagram<'a> {
    pub corridor: Corridor<'a>,
    pub params: &'a Params,
    pub horizon: f64,
    /// Those of one object stand together.
    pub ways: Vec<Way<'a>>,
    pub tails: Vec<Tail>,
    /// The nearest leader at each of the driver's steps. Empty: there is none.
    pub leads: Vec<Option<Lead>>,
    pub passes: Vec<Pass<'a>>,
    /// Objects that come up from behind in the ego's lane. They stay with RSS.
    pub followers: Vec<&'a str>,
    /// The ways of those whose paths were sent. They have no cells.
    pub sent_followers: Vec<Way<'a>>,
    /// Other objects that the ego touches now. They have no ways: RSS tells whether it may drive away.
    pub touched: Vec<&'a str>,
    /// Few frames need it.
    pub crossed_later: OnceCell<CrossedLater>,
}

impl<'a> Diagram<'a> {
    pub fn ways_and_followers(&self) -> impl Iterator<Item = &Way<'a>> {
        self.ways.iter().chain(&self.sent_followers)
    }
}

pub(super) fn leads(tails: &[Tail], driver: &Driver) -> Vec<Option<Lead>> {
    let mut leads: Vec<Option<Lead>> = vec![None; if tails.is_empty() { 0 } else { driver.steps() }];
    let rate = 1.0 / driver.step;
    for tail in tails {
        let mut step = (tail.during.start * rate + (1.0 - 1e-6)) as u32;
        while let Some(known) = leads.get_mut(step as usize)
            && f64::from(step) * driver.step <= tail.during.end + 1e-6
        {
            let distance = tail.distance + tail.speed * (f64::from(step) * driver.step - tail.during.start);
            if known.is_none_or(|known| distance < known.distance) {
                *known = Some(Lead { distance, speed: tail.speed, way: tail.way });
            }
            step += 1;
        }
    }
    leads
}
