//! The last resort when every ordinary command touches something: to go on past the danger.

use super::{
    choice::Chooser,
    command::{Command, Trial},
    harm::{self, Breach, Harm},
    rollout::Cap,
};

/// This many times are tried to begin braking at.
const TIMES: u32 = 6;
/// A stop with this deceleration sets no limit before its place, in m/s².
const AT_ONCE: f64 = 1e6;

impl Chooser<'_> {
    /// Past what the `best` of the trials touches, or else past what the hardest braking does.
    pub fn escape(&self, best: &Trial, trials: &[Trial]) -> Option<Trial> {
        let contact = |trial: &Trial| harm::worst_contact(self.diagram, &trial.harms);
        let harm = contact(best)?;
        self.go_past(harm, best).or_else(|| {
            let hardest = trials.iter().min_by(|a, b| a.rollout.end().total_cmp(&b.rollout.end()))?;
            self.go_past(contact(hardest).filter(|sooner| sooner.way != harm.way && sooner.time < harm.time)?, hardest)
        })
    }

    /// Braking, also for the RSS distance, may be what takes the ego into someone's way. Those who go its own way are no
    /// reason to give that distance up, unless their path was sent: they can adapt, and so can the plan.
    fn go_past(&self, harm: Harm, trial: &Trial) -> Option<Trial> {
        let (way, ego) = (&self.diagram.ways[harm.way], self.scene.plan.line.pose_at(trial.rollout.at(harm.time)));
        let may_adapt = way.chases || (way.heads_like(ego, harm.time) && !way.is_sent());
        if may_adapt || way.stands() {
            return None;
        }
        let command = Command { released: self.orders.releasable.len(), closes_in: Some(harm.time), ..Command::OBEY };
        let mut going_on = self.run(command, &[]);
        self.look_closer(&mut going_on);
        // Braking later still helps against a leader, whose harm is never over.
        let is_not_passed = |it: &Harm| it.way == harm.way && it.breach == Breach::Contact && it.over_at.is_finite();
        if going_on.harms.iter().any(is_not_passed) {
            return None;
        }
        if !harm::has_contact(&going_on.harms) {
            return Some(going_on);
        }
        // It may still stop for the next by braking late and hard.
        let times = (1..=TIMES).map(|part| harm.time * f64::from(part) / f64::from(TIMES));
        times.filter(|&time| time >= self.driver.step).find_map(|time| {
            let stop = Some(Cap::stop(going_on.rollout.at(time), AT_ONCE));
            let mut braking = self.run(Command { stop, ..command }, &[]);
            self.look_closer(&mut braking);
            (!harm::has_contact(&braking.harms)).then_some(Trial { command, limit: going_on.limit, ..braking })
        })
    }
}
