//! When no command keeps the ego clear of someone, a well-timed speed still may. That counts on decimetres, so it is
//! only for paths that were sent.

use super::{
    choice::Chooser,
    clear_places::KINDS,
    command::{Command, Pace, Trial},
    harm::{self, Breach, Harm, SPACE_MARGIN},
    openings::openings,
    pacing::{Grain, Paced, Pacing},
    release,
    rollout::Rollout,
    way::Way,
};
use crate::checks::Finding;

/// A follower counts if it would come this near, in m for a car, and this soon, in s. Before that it may yet brake.
const CAUGHT: f64 = 0.2;
const CAUGHT_WITHIN: f64 = 3.0;
/// The fine search takes twenty times as long. It is not needed if the coarse one leaves this room, in m for a car.
const GRAINS: [Grain; 2] = [Grain { distances: 12, speeds: 4 }, Grain { distances: 64, speeds: 16 }];
const AMPLE_ROOM: f64 = 0.2;
/// Only a close call costs more than this, short of a contact.
const CLOSE_CALL: f64 = 2.0 * harm::TIME_MARGIN;

impl Chooser<'_> {
    /// A motion that touches nobody, if `best` does or all but does, and there is one.
    pub fn thread(&self, best: &Trial, findings: &[Finding]) -> Option<Trial> {
        let ways = &self.diagram.ways;
        let is_close = |harm: &Harm| harm.breach == Breach::Contact || harm.cost > CLOSE_CALL;
        let is_threat = |it: &&Harm| is_close(it) && ways[it.way].is_sent() && !ways[it.way].stands();
        let contact = best.harms.iter().filter(is_threat).min_by(|a, b| a.time.total_cmp(&b.time));
        let (way, time) = contact.map(|it| (it.way, it.time)).or_else(|| self.caught(&best.rollout))?;
        // One who comes from behind is no reason to depend on a leader, or on whoever is out of sight.
        let is_from_behind = best.harms.iter().filter(is_threat).all(|it| ways[it.way].chases);
        let is_for_the_unseen = |it: &Finding| it.held && !release::is_in_sight(self.scene, &it.object_id);
        if is_from_behind && self.orders.releasable.iter().any(|it| is_for_the_unseen(&findings[it.finding])) {
            return None;
        }
        if self.has_searched.replace(true) {
            return None;
        }
        let pacing = Pacing {
            scene: self.scene,
            driver: self.driver,
            openings: &openings(self.scene, self.driver, self.diagram, &self.orders.fixed)?,
            caps: &self.orders.fixed,
            leads: if is_from_behind { &self.diagram.leads } else { &[] },
        };
        let is_bearable = |harm: &Harm, rollout: &Rollout| {
            let way = &ways[harm.way];
            let before = harm::cost_to(way.object.id(), self.diagram, &best.harms);
            let goes_along = || way.heads_like(self.scene.plan.line.pose_at(rollout.at(harm.time)), harm.time);
            // Margins in time go only for a sent path, and for a follower's sake only with those who go the same way.
            let may_give_up = || way.is_sent() && (contact.is_some() || harm.breach == Breach::Ahead || goes_along());
            harm.breach != Breach::Contact && (harm.cost <= before.max(SPACE_MARGIN) || may_give_up())
        };
        let is_better = |trial: &Trial| contact.is_none() || harm::has_contact(&best.harms) || trial.cost < best.cost;
        let mut found = None;
        for Paced { rollout, limit, least_room } in GRAINS.into_iter().filter_map(|grain| pacing.roomiest(grain)) {
            let limit = limit.max(self.driver.next_frame().limit_for_hardest_braking());
            let trial = self.judged(rollout, Pace { limit, way, time });
            if trial.harms.iter().all(|harm| is_bearable(harm, &trial.rollout)) && is_better(&trial) {
                found = Some(trial);
            }
            if least_room > AMPLE_ROOM {
                break;
            }
        }
        found
    }

    /// The follower with a sent path that is about to run into an ego with this motion, and when.
    pub fn caught(&self, rollout: &Rollout) -> Option<(usize, f64)> {
        let (plan, followers) = (self.scene.plan, &self.diagram.sent_followers);
        let times = (1..self.driver.steps()).map(|step| step as f64 * self.driver.step);
        times.take_while(|&time| time < CAUGHT_WITHIN && !followers.is_empty()).find_map(|time| {
            let ego = plan.body.rect_at(plan.line.pose_at(rollout.at(time)));
            let is_near = |way: &Way| ego.separation(&way.rect_at(time)).0 < CAUGHT * self.scene.vehicle.scale;
            Some((self.diagram.ways.len() + followers.iter().position(is_near)?, time))
        })
    }

    /// The search samples the room. This tests it all the way, as for any other command.
    fn judged(&self, rollout: Rollout, pace: Pace) -> Trial {
        let mut harms = harm::harms(self.scene, self.diagram, &rollout, false);
        // The diagram has a chaser catch the ego a cell too soon. It closes too slowly to slip between two samples.
        harms.retain(|harm| !self.diagram.ways[harm.way].chases);
        let (released, closes_in) = (self.orders.releasable.len(), Some(self.driver.horizon));
        let command = Command { released, closes_in, pace: Some(pace), ..Command::OBEY };
        let (cost, limit) = (harm::total(self.diagram, &harms), pace.limit);
        let mut trial = Trial { command, rollout, harms, unclear_from: [None; KINDS], at_edge: None, cost, limit };
        self.look_closer(&mut trial);
        trial
    }
}
