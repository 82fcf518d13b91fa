//! What makes a vehicle slow down along a route: red lights, the ego's right of way, and bends.

use std::cell::OnceCell;

use super::{
    lane_match::Matches,
    pace::{CAR_LENGTH, Cap, Restraint},
    route::{self, Route},
    track::Belief,
};
use crate::{
    geometry::Effort,
    map::Lanes,
    scene::{AT_REST, Ego},
};

/// The hardest braking that a driver is expected to choose, in m/s²: for a red light, and for anything else.
const FOR_A_RED_LIGHT: f64 = 4.5;
const BY_CHOICE: f64 = 3.0;
/// A front that is no more than this past a line is still at it, in m.
const AT_THE_LINE: f64 = 0.5;
/// Drivers take a bend with this lateral acceleration, in m/s², unless they show more.
const USUAL_CORNERING: f64 = 4.0;
/// Near the limit of a car's tyres.
const HARDEST_CORNERING: f64 = 7.7;
/// The ego claims the lanes that it may reach in this time, in s, and this many of its ways.
const CLAIM_TIME: f64 = 6.0;
const CLAIMED_ROUTES: usize = 8;

pub(super) struct Rules<'a> {
    pub red_signals: &'a [String],
    pub ego: Option<&'a Ego>,
    /// The lanelets that the ego is about to use.
    pub claimed: OnceCell<Vec<usize>>,
    pub effort: &'a Effort,
}

impl Rules<'_> {
    /// The cap that a vehicle is expected to meet, and the one that it meets even if it presses on. `front` is how far
    /// it reaches ahead.
    pub fn caps(&self, lanes: &Lanes, route: &Route, belief: &Belief, front: f64) -> [Option<Cap>; 2] {
        let hardest = |usual: f64| usual.max(-1.2 * belief.acceleration);
        let within = |cap: &Cap, usual: f64| cap.braking_from(belief.speed) <= hardest(usual);
        let red = self.red_light(route, front).filter(|cap| within(cap, FOR_A_RED_LIGHT));
        let others = [self.right_of_way(lanes, route, front), bend(route, belief)];
        let others = others.into_iter().flatten().filter(|cap| within(cap, BY_CHOICE));
        let expected = others.chain(red).min_by(|a, b| a.allows_now().total_cmp(&b.allows_now()));
        [expected, red.filter(|cap| within(cap, BY_CHOICE))]
    }

    fn red_light(&self, route: &Route, front: f64) -> Option<Cap> {
        let lights = route.lanes.iter().flat_map(|(lane, start)| lane.lights.iter().map(move |light| (light, start)));
        let mut red = lights.take_while(|_| self.effort.spend(1 + self.red_signals.len() / 8)).filter(|(light, _)| {
            let governs = light.toward.is_empty() || route.lanes.iter().any(|it| light.toward.contains(&it.0.lanelet));
            governs && self.red_signals.contains(&light.signal_id)
        });
        red.find_map(|(light, start)| halt(start + light.arc_length - front, Restraint::RedLight))
    }

    /// It halts before a lanelet that yields to the ego's, or at the end of one that it is on.
    fn right_of_way(&self, lanes: &Lanes, route: &Route, front: f64) -> Option<Cap> {
        let ego = self.ego.filter(|ego| lanes.know_right_of_way && ego.velocity > AT_REST)?;
        let claimed = self.claimed.get_or_init(|| claimed_by(ego, lanes, self.effort));
        let (lane, start) = route.lanes.iter().find(|(lane, _)| {
            self.effort.spend(lane.yields_to.len()) && lane.yields_to.iter().any(|it| claimed.binary_search(it).is_ok())
        })?;
        let at_its_end = || halt(start + lane.centre.length() - front, Restraint::RightOfWay);
        halt(start - front, Restraint::RightOfWay).or_else(at_its_end)
    }
}

fn halt(distance: f64, why: Restraint) -> Option<Cap> {
    (distance > -AT_THE_LINE).then_some(Cap { distance, speed: 0.0, why })
}

fn bend(route: &Route, belief: &Belief) -> Option<Cap> {
    let cornering = USUAL_CORNERING.max(1.2 * (belief.speed * belief.turn_rate).abs());
    let bends = route.lanes.iter().flat_map(|(lane, start)| {
        let cap = move |it: &crate::map::Bend| Cap {
            distance: start + it.arc_length,
            speed: (cornering / it.curvature).sqrt(),
            why: Restraint::Bend,
        };
        lane.bends.iter().map(cap)
    });
    // One that is not braking yet slows only for a bend that it could hardly take as it is.
    let unslowed = if belief.acceleration < 0.0 { 1.0 } else { (HARDEST_CORNERING / USUAL_CORNERING).sqrt() };
    let ahead = bends.filter(|cap| cap.distance > 0.0 && cap.speed * unslowed < belief.speed);
    ahead.min_by(|a, b| a.allows_now().total_cmp(&b.allows_now()))
}

/// Sorted.
fn claimed_by(ego: &Ego, lanes: &Lanes, effort: &Effort) -> Vec<usize> {
    let belief = Belief::steady(ego.pose, ego.velocity);
    let mut claimed = Vec::new();
    for start in &Matches::of(lanes, &belief, CAR_LENGTH, effort).on {
        let mut claim = |route: &Route, _| claimed.extend(route.lanes.iter().map(|(lane, _)| lane.lanelet));
        route::each(lanes, (start, CAR_LENGTH), CLAIM_TIME * ego.velocity, CLAIMED_ROUTES, effort, &mut claim);
    }
    claimed.sort_unstable();
    claimed
}
