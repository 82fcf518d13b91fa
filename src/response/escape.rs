//! The last resort when every ordinary command touches something: to go on past the danger.

use super::{
    choice::{Chooser, Command, Trial},
    harm::{self, Breach},
    rollout::Cap,
};

/// This many times are tried to begin braking at.
const TIMES: u32 = 6;
/// A stop with this deceleration sets no limit before its place, in m/s².
const AT_ONCE: f64 = 1e6;

impl Chooser<'_> {
    /// Braking, also for the RSS distance, may be what takes the ego into someone's way. Those who go its own way are no
    /// reason to give that distance up, unless their path was sent: they can adapt, and so can the plan.
    pub fn escape(&self, best: &Trial) -> Option<Trial> {
        let harm = harm::worst(self.diagram, &best.harms).filter(|harm| harm.breach == Breach::Contact)?;
        let (way, ego) = (&self.diagram.ways[harm.way], self.scene.plan.line.pose_at(best.rollout.at(harm.time)));
        let may_adapt = way.chases || (way.heads_like(ego, harm.time) && !way.is_sent());
        if may_adapt || way.stands() {
            return None;
        }
        let command = Command { released: self.orders.releasable.len(), closes_in: Some(harm.time), ..Command::OBEY };
        // Mostly it does not even get past that one, which is quick to tell.
        if harm::touches(self.scene, self.diagram, &self.roll(command, None).0, harm.way) {
            return None;
        }
        let going_on = self.run(command, &[]);
        if !harm::has_contact(&going_on.harms) {
            return Some(going_on);
        }
        // It may still stop for the next by braking late and hard.
        let times = (1..=TIMES).map(|part| harm.time * f64::from(part) / f64::from(TIMES));
        let (rollout, harms) = times.filter(|&time| time >= self.driver.step).find_map(|time| {
            let (rollout, _) = self.roll(command, Some(Cap::stop(going_on.rollout.at(time), AT_ONCE)));
            let harms = harm::harms(self.scene, self.diagram, &rollout, false);
            (!harm::has_contact(&harms)).then_some((rollout, harms))
        })?;
        Some(Trial { rollout, harms, ..going_on })
    }
}
