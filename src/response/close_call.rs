//! Tells a close call from a contact. A cell bars all its ground for all its time, so at speed the diagram shows a
//! contact where the two miss by metres. That only matters when every command seems to touch something.

use super::{
    choice::Chooser,
    command::Trial,
    harm::{self, Breach, Harm, TIME_MARGIN},
    rollout::Rollout,
};
use crate::{geometry::lesser, scene::Plan};

/// No ego follows a roll-out more closely than this, so less room is a contact, in m for a car.
const LEAST_ROOM: f64 = 0.03;
/// A close call with this much room costs twice a margin in time, in m for a car.
const SOME_ROOM: f64 = 0.5;
/// Corners that swing close a gap faster than the centres do, by up to this much, in m/s for a car.
const SWING: f64 = 2.0;
/// A real contact mostly shows this long after the diagram's, in s.
const LIKELY_DELAYS: [f64; 3] = [0.5, 1.0, 0.25];

impl Chooser<'_> {
    /// Weighs a trial by the room that it leaves, if none of its contacts is one for the exact shapes.
    pub fn look_closer(&self, trial: &mut Trial) {
        let is_contact = |harm: &&Harm| harm.breach == Breach::Contact;
        if trial.harms.iter().filter(is_contact).any(|harm| self.is_plain(&trial.rollout, harm)) {
            return;
        }
        let closer = |harm: &Harm| {
            if !is_contact(&harm) {
                return Some(*harm);
            }
            let room = self.scene.plan.variants().try_fold(f64::INFINITY, |least, plan| {
                Some(lesser(least, self.least_room(plan, &trial.rollout, harm)?))
            })?;
            let cost = TIME_MARGIN * (1.0 + SOME_ROOM * self.scene.vehicle.scale / room);
            Some(Harm { breach: Breach::Time, cost: lesser(cost, harm.cost), ..*harm })
        };
        if let Some(harms) = trial.harms.iter().map(closer).collect::<Option<Vec<_>>>() {
            trial.cost += harm::total(self.diagram, &harms) - harm::total(self.diagram, &trial.harms);
            trial.harms = harms;
        }
    }

    /// Whether a contact needs no search, as most do not.
    fn is_plain(&self, rollout: &Rollout, harm: &Harm) -> bool {
        let way = &self.diagram.ways[harm.way];
        let overlaps_after = |delay: &f64| {
            let (plan, time) = (self.scene.plan, lesser(harm.time + delay, self.driver.horizon));
            let ego = plan.body.rect_at(plan.line.pose_at(rollout.at(time)));
            ego.overlaps(&way.rect_at(time))
        };
        way.stands() || way.chases || LIKELY_DELAYS.iter().any(overlaps_after)
    }

    /// Between the two, from the time of `harm` on. `None` if they touch, or are still closing in at the horizon.
    fn least_room(&self, plan: &Plan, rollout: &Rollout, harm: &Harm) -> Option<f64> {
        let (way, scale) = (&self.diagram.ways[harm.way], self.scene.vehicle.scale);
        let (mut time, mut least) = ((harm.time - rollout.step).max(0.0), f64::INFINITY);
        loop {
            let (ego, (pose, speed)) = (plan.line.pose_at(rollout.at(time)), way.course.state_at(time));
            let (room, _) = plan.body.rect_at(ego).separation(&way.object.body().rect_at(pose));
            if room < LEAST_ROOM * scale || !self.scene.effort.spend(2) {
                return None;
            }
            if time >= self.driver.horizon {
                return (room >= least).then_some(least);
            }
            least = lesser(least, room);
            let closing = (ego.heading * rollout.speed_at(time)).distance(pose.heading * speed) + SWING * scale;
            time = lesser(time + lesser(room / (2.0 * closing), rollout.step), self.driver.horizon);
        }
    }
}
