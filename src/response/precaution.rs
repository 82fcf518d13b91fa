//! The ego does not stop for an unlikely path, but stays able to.

use super::{
    choice::Chooser,
    command::Trial,
    harm::{self, Breach, Harm, SPACE_MARGIN},
    orders::{aim_for, firm_deceleration},
    rollout::Cap,
};

/// This many of the nearest ways are tried, and for each this many places to stop at.
const WAYS: usize = 3;
const PLACES: usize = 3;

impl Chooser<'_> {
    /// The limit that keeps the ego able to stop, with firm braking, for the nearest unlikely way that `chosen` meets.
    pub fn precaution(&self, chosen: &Trial) -> Option<(Harm, Cap)> {
        let mut harms = harm::harms(self.scene, self.diagram, &chosen.rollout, true);
        let to_beat = harm::total(self.diagram, &harms).min(SPACE_MARGIN * 2.0);
        harms.retain(|harm| harm.breach != Breach::Space);
        harms.sort_by(|a, b| self.entry(a).total_cmp(&self.entry(b)));
        harms.into_iter().take(WAYS).find_map(|harm| Some((harm, self.stop_by(self.entry(&harm), chosen, to_beat)?)))
    }

    /// At `place`, or before whoever's way that would leave the ego in.
    fn stop_by(&self, mut place: f64, chosen: &Trial, to_beat: f64) -> Option<Cap> {
        let deceleration = firm_deceleration(self.scene.vehicle);
        for _ in 0..PLACES {
            let stop = Cap::stop(aim_for(place, deceleration, self.scene, self.driver), deceleration);
            let (rollout, _) = self.roll(chosen.command, Some(stop));
            let [expected, unlikely] = [false, true].map(|it| harm::harms(self.scene, self.diagram, &rollout, it));
            // What may be a contact, or a near miss in time, outweighs a margin in space.
            let is_bearable = harm::total(self.diagram, &expected) <= chosen.cost + SPACE_MARGIN;
            if is_bearable && harm::total(self.diagram, &unlikely) < to_beat {
                return Some(stop);
            }
            let sooner =
                expected.iter().chain(&unlikely).filter(|it| it.breach != Breach::Space).map(|it| self.entry(it));
            place = sooner.filter(|&it| it < place && self.is_worth_braking_for(it)).reduce(f64::min)?;
        }
        None
    }

    fn entry(&self, harm: &Harm) -> f64 {
        self.diagram.ways[harm.way].entry
    }
}
