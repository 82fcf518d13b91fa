//! A search over all the ways to speed up and brake along the line, for the one that leaves the most room.
//!
//! It goes through time in legs. After each it keeps, of the states that are alike, the one that has come least near to
//! anybody.

use super::{
    driver::{Driver, Progress},
    rollout::{Cap, Lead, Rollout},
    way::Way,
};
use crate::{
    checks::Scene,
    geometry::{Rect, greater, lesser},
};

/// Less room than the first is a contact, and more than the second is no better, in m for a car.
const LEAST_ROOM: f64 = 0.05;
const ENOUGH_ROOM: f64 = 1.0;
/// The states after a leg are sorted into this many classes of distance and of speed.
const DISTANCES: usize = 32;
const SPEEDS: usize = 8;
/// A leg is two of the driver's steps, and the room is measured in the middle and at the end of each.
const SAMPLES: usize = 4;
/// Most states are settled by the room in the middle of one of this many stretches of the line.
const STRETCHES: usize = 64;
/// It gives up after testing this many pairs of boxes, so that a crowd does not use up the frame's effort.
const MOST_TESTS: usize = 500_000;
const TESTS_PER_EFFORT: usize = 16;

pub(super) struct Pacing<'a> {
    pub scene: &'a Scene<'a>,
    pub driver: &'a Driver<'a>,
    /// The ego touches none of these.
    pub ways: Vec<&'a Way<'a>>,
    pub caps: &'a [Cap],
    /// It stays able to stop behind these. Empty, or one for each step.
    pub leads: &'a [Option<Lead>],
}

/// The ego at the end of a leg.
#[derive(Clone, Copy)]
struct State {
    ego: Progress,
    /// Its distance in the middle of the leg.
    halfway: f64,
    /// Its number among the states after the leg before.
    before: usize,
    /// The limit to send now.
    first_limit: f64,
    nearness: f64,
}

impl State {
    /// Of equals the faster one is better.
    fn is_better_than(&self, other: &Self) -> bool {
        (self.nearness, -self.first_limit) < (other.nearness, -other.first_limit)
    }
}

impl Pacing<'_> {
    /// The motion, and the limit that begins it. `None` if it finds none that touches nothing.
    pub fn roomiest(&self) -> Option<(Rollout, f64)> {
        let start =
            State { ego: self.driver.start(), halfway: 0.0, before: 0, first_limit: f64::INFINITY, nearness: 0.0 };
        let (mut legs, mut tests) = (vec![vec![start]], 0);
        for step in (1..self.driver.steps()).step_by(2) {
            let mut states = self.onward(legs.last()?, step);
            let before = legs.last()?;
            for sample in 0..SAMPLES {
                let place = |state: &State| {
                    let (from, to) = (before[state.before].ego.distance, state.ego.distance);
                    [from.midpoint(state.halfway), state.halfway, state.halfway.midpoint(to), to][sample]
                };
                let time = ((step - 1) as f64 + (sample + 1) as f64 / 2.0) * self.driver.step;
                let spent = self.keep_the_clear(&mut states, place, time);
                tests += spent;
                if states.is_empty() || tests > MOST_TESTS || !self.scene.effort.spend(spent / TESTS_PER_EFFORT) {
                    return None;
                }
            }
            legs.push(thinned(states));
        }
        let mut state = *legs.pop()?.iter().reduce(|a, b| if b.is_better_than(a) { b } else { a })?;
        let (limit, mut distances) = (state.first_limit, Vec::new());
        for leg in legs.iter().rev() {
            distances.extend([state.ego.distance, state.halfway]);
            state = leg[state.before];
        }
        distances.push(0.0);
        distances.reverse();
        Some((Rollout::new(self.driver.step, distances, None), limit))
    }

    /// After a leg that begins with this step, in which the ego goes on, holds its speed, or brakes gently or hard.
    fn onward(&self, states: &[State], step: usize) -> Vec<State> {
        let (driver, gently) = (self.driver, self.scene.vehicle.comfortable_deceleration);
        let mut onward = Vec::with_capacity(4 * states.len());
        for (before, state) in states.iter().enumerate() {
            let rates = [f64::INFINITY, 0.0, -gently, f64::NEG_INFINITY];
            for rate in &rates[..if state.ego.speed > 0.0 { 4 } else { 2 }] {
                let limit = |ego: Progress, step: usize, after: f64| {
                    let lead = self.leads.get(step).and_then(Option::as_ref);
                    let behind = lead.map_or(f64::INFINITY, |lead| driver.limit_to_stop_behind(lead, ego.distance));
                    lesser(greater(state.ego.speed + rate * after, 0.0), behind)
                };
                let first_limit = if step == 1 { limit(state.ego, step, driver.period) } else { state.first_limit };
                let mut half = driver.step_under(state.ego, self.caps, limit(state.ego, step, driver.step), step);
                // An ego that meets its limit before the next frame has to build up its braking anew.
                if step == 1 && first_limit > driver.next_frame().limit_for_hardest_braking() {
                    half = half.off_the_brakes();
                }
                let ego = driver.step_under(half, self.caps, limit(half, step + 1, 2.0 * driver.step), step + 1);
                onward.push(State { ego, halfway: half.distance, before, first_limit, ..*state });
            }
        }
        onward
    }

    /// Drops the states that touch something at a time, when they are at `place`. Returns how many tests that took.
    fn keep_the_clear(&self, states: &mut Vec<State>, place: impl Fn(&State) -> f64, time: f64) -> usize {
        let (plan, scale) = (self.scene.plan, self.scene.vehicle.scale);
        let (enough, [nearest, farthest]) = (ENOUGH_ROOM * scale, span(states, &place));
        let middle = plan.line.pose_at(nearest.midpoint(farthest)).position;
        let reach = (farthest - nearest) / 2.0 + plan.body.radius() + enough;
        let box_in_reach = |way: &&Way| {
            Some(way.rect_at(time)).filter(|it| it.pose.position.distance(middle) <= reach + it.half.length())
        };
        let others: Vec<Rect> = self.ways.iter().filter_map(box_in_reach).collect();
        let tests = self.ways.len() + states.len() * (1 + others.len());
        if !others.is_empty() {
            let room_at = |place: f64| {
                let ego = plan.body.rect_at(plan.line.pose_at(place));
                others.iter().map(|other| ego.separation(other).0).fold(f64::INFINITY, lesser)
            };
            let width = (farthest - nearest) / STRETCHES as f64 + 1e-9;
            let mut in_the_middles = [None; STRETCHES];
            states.retain_mut(|state| {
                let place = place(state);
                let stretch = (((place - nearest) / width) as usize).min(STRETCHES - 1);
                let middle = nearest + (stretch as f64 + 0.5) * width;
                let room = *in_the_middles[stretch].get_or_insert_with(|| room_at(middle));
                let doubt = (place - middle).abs();
                if room - doubt >= enough || room + doubt < 0.0 {
                    return room > 0.0;
                }
                let room = lesser(room_at(place), enough);
                state.nearness += (enough / room - 1.0).powi(2);
                room >= LEAST_ROOM * scale
            });
        }
        tests
    }
}

/// The best of each class.
fn thinned(states: Vec<State>) -> Vec<State> {
    let (distances, speeds) = (span(&states, |it| it.ego.distance), span(&states, |it| it.ego.speed));
    let class = |value: f64, [least, most]: [f64; 2], classes: usize| {
        (((value - least) / (most - least + 1e-9) * (classes - 1) as f64 + 0.5) as usize).min(classes - 1)
    };
    let mut best: Vec<Option<State>> = vec![None; DISTANCES * SPEEDS];
    for state in states {
        let Progress { distance, speed, .. } = state.ego;
        let kept = &mut best[class(distance, distances, DISTANCES) * SPEEDS + class(speed, speeds, SPEEDS)];
        if kept.is_none_or(|kept| state.is_better_than(&kept)) {
            *kept = Some(state);
        }
    }
    best.into_iter().flatten().collect()
}

fn span(states: &[State], of: impl Fn(&State) -> f64) -> [f64; 2] {
    let widened = |[least, most]: [f64; 2], value: f64| [lesser(least, value), greater(most, value)];
    states.iter().map(of).fold([f64::INFINITY, f64::NEG_INFINITY], widened)
}
