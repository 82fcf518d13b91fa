//! A search over all the ways to speed up and brake along the line, for the one that leaves the most room.
//!
//! It goes through time in legs. After each it keeps, of the states that are alike, the one that has come least near to
//! anybody.

use super::{
    driver::{Driver, Progress},
    openings::Moment,
    rollout::{Cap, Lead, Rollout},
};
use crate::{
    checks::Scene,
    geometry::{greater, lesser},
};

/// More room is no better, in m for a car.
const ENOUGH_ROOM: f64 = 1.0;
/// A leg is two of the driver's steps.
const MOMENTS_IN_A_LEG: usize = 4;

/// The states after a leg are sorted into this many classes of distance and of speed.
#[derive(Clone, Copy)]
pub(super) struct Grain {
    pub distances: usize,
    pub speeds: usize,
}

pub(super) struct Pacing<'a> {
    pub scene: &'a Scene<'a>,
    pub driver: &'a Driver<'a>,
    pub openings: &'a [Moment],
    pub caps: &'a [Cap],
    /// It stays able to stop behind these. Empty, or one for each step.
    pub leads: &'a [Option<Lead>],
}

pub(super) struct Paced {
    pub rollout: Rollout,
    /// The limit that begins it.
    pub limit: f64,
    /// In m for a car.
    pub least_room: f64,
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
    least_room: f64,
}

impl State {
    /// Of equals the faster one is better.
    fn is_better_than(&self, other: &Self) -> bool {
        (self.nearness, -self.first_limit) < (other.nearness, -other.first_limit)
    }
}

impl Pacing<'_> {
    /// `None` if it finds none that touches nothing.
    pub fn roomiest(&self, grain: Grain) -> Option<Paced> {
        let ego = self.driver.start();
        let start =
            State { ego, halfway: 0.0, before: 0, first_limit: f64::INFINITY, nearness: 0.0, least_room: ENOUGH_ROOM };
        let mut legs = vec![vec![start]];
        for (leg, moments) in self.openings.chunks(MOMENTS_IN_A_LEG).enumerate() {
            let mut states = self.onward(&legs[leg], 2 * leg + 1);
            let is_affordable = self.scene.effort.spend(states.len());
            states.retain_mut(|state| self.stays_clear(state, legs[leg][state.before].ego.distance, moments));
            if states.is_empty() || !is_affordable {
                return None;
            }
            legs.push(thinned(states, grain));
        }
        let mut state = *legs.pop()?.iter().reduce(|a, b| if b.is_better_than(a) { b } else { a })?;
        let (limit, least_room, mut distances) = (state.first_limit, state.least_room, Vec::new());
        for leg in legs.iter().rev() {
            distances.extend([state.ego.distance, state.halfway]);
            state = leg[state.before];
        }
        distances.push(0.0);
        distances.reverse();
        Some(Paced { rollout: Rollout::new(self.driver.step, distances, None), limit, least_room })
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

    /// Whether it does in the leg that began at `from`. Adds how near it comes to others.
    fn stays_clear(&self, state: &mut State, from: f64, moments: &[Moment]) -> bool {
        let (halfway, to) = (state.halfway, state.ego.distance);
        let places = [from, from.midpoint(halfway), halfway, halfway.midpoint(to), to];
        places.windows(2).zip(moments).all(|(places, moment)| {
            let Some(room) = moment.room_at(places[0], places[1], self.scene.vehicle.scale) else { return false };
            if room < ENOUGH_ROOM {
                state.nearness += (ENOUGH_ROOM / room - 1.0).powi(2);
                state.least_room = lesser(state.least_room, room);
            }
            true
        })
    }
}

/// The best of each class.
fn thinned(states: Vec<State>, grain: Grain) -> Vec<State> {
    let (distances, speeds) = (span(&states, |it| it.ego.distance), span(&states, |it| it.ego.speed));
    let class = |value: f64, [least, most]: [f64; 2], classes: usize| {
        (((value - least) / (most - least + 1e-9) * (classes - 1) as f64 + 0.5) as usize).min(classes - 1)
    };
    let mut best: Vec<Option<State>> = vec![None; grain.distances * grain.speeds];
    for state in states {
        let Progress { distance, speed, .. } = state.ego;
        let kept =
            &mut best[class(distance, distances, grain.distances) * grain.speeds + class(speed, speeds, grain.speeds)];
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
