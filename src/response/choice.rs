//! The search for the farthest command that does the least harm.

use std::cell::{Cell, OnceCell};

use super::{
    Params,
    clear_places::{KINDS, NoWaiting},
    command::{Cause, Command, Trial},
    diagram::Diagram,
    driver::Driver,
    harm::{self, Harm, SPACE_MARGIN},
    orders::{OVERRUN, Orders, SPARE, aim_for, firm_stopping_distance, within_reach},
    release,
    rollout::{Cap, Rollout},
};
use crate::checks::{Finding, Scene};

/// What it costs to come to rest where others pass, and to release a finding, on the scale of `harm`.
const UNCLEAR_REST: f64 = 0.02 * SPACE_MARGIN;
const RELEASE: f64 = 0.9 * SPACE_MARGIN;
/// Costs that differ by less are equal, and the farther command wins.
const SAME_COST: f64 = 1e-3;
/// Stops this near are one, in m for a car.
const SAME_STOP: f64 = 0.1;
const MOST_TRIES: usize = 12;
/// When no command keeps every margin, this many stops are tried in between.
const GRID: u32 = 6;

pub(super) struct Chooser<'a> {
    pub scene: &'a Scene<'a>,
    pub params: &'a Params,
    pub driver: &'a Driver<'a>,
    pub diagram: &'a Diagram<'a>,
    pub orders: Orders,
    /// The response's stop in the previous frame.
    pub last_stop: Option<f64>,
    pub no_waiting: OnceCell<NoWaiting>,
    /// Whether all speeds have been searched in this frame. A longer horizon would only bar more of them.
    pub has_searched: &'a Cell<bool>,
}

impl Chooser<'_> {
    /// `known` are earlier trials, of which the first obeys. All stops that are out of reach make the same motion,
    /// which is judged once.
    pub fn run(&self, command: Command, known: &[Trial]) -> Trial {
        let (rollout, limit) = self.roll(command, None);
        let harms = match known.iter().find(|trial| trial.rollout.is_same_motion(&rollout)) {
            Some(same) => same.harms.clone(),
            None => {
                let mut harms = harm::harms(self.scene, self.diagram, &rollout, false);
                if let Some(obeyed) = known.first().filter(|_| command.released > 0) {
                    release::rule_out_new_victims(self.scene, self.diagram, (&rollout, &mut harms), &obeyed.harms);
                }
                harms
            }
        };
        let no_waiting = || NoWaiting::new(self.scene, self.diagram);
        // Beside a contact, where it rests counts for nothing.
        let rest = rollout.rest.filter(|_| !harm::has_contact(&harms));
        let unclear_from =
            rest.map_or([None; KINDS], |rest| self.no_waiting.get_or_init(no_waiting).starts_around(rest));
        let waits_for_a_time = command.stop.is_some_and(|stop| stop.until < f64::INFINITY);
        // An ego that is only just inside such a place is not to take that as leave to go deeper.
        let is_at_edge = |start: f64| rest.is_some_and(|rest| rest < start + self.params.longitudinal_margin);
        let unclear: f64 = unclear_from.iter().flatten().map(|&start| if is_at_edge(start) { 0.5 } else { 1.0 }).sum();
        let at_edge = rest.filter(|_| unclear_from.iter().flatten().any(|&start| is_at_edge(start)));
        let cost = harm::total(self.diagram, &harms)
            + UNCLEAR_REST * (unclear + f64::from(waits_for_a_time))
            + if command.released > 0 { RELEASE } else { 0.0 };
        Trial { command, rollout, harms, unclear_from, at_edge, cost, limit }
    }

    /// With one more stop, if any. Also returns the limit that it sets now.
    pub fn roll(&self, command: Command, stop: Option<Cap>) -> (Rollout, f64) {
        let (leads, effort) = (&self.diagram.leads, self.scene.effort);
        let mut caps =
            if command.closes_in.is_some() { self.orders.fixed.clone() } else { self.orders.caps(command.released) };
        caps.extend(command.stop.into_iter().chain(stop));
        let mut rollout = self.driver.roll_closing_in(&caps, leads, command.closes_in.unwrap_or(0.0), effort);
        rollout.rest = rollout.rest.map(|rest| rest.max(self.orders.creeps_to(&caps)));
        (rollout, caps.iter().map(Cap::limit_now).fold(f64::INFINITY, f64::min))
    }

    /// Also returns itself, with the orders that the choice obeys. `None` if it takes a diagram that is `whole`.
    pub fn choose(self, obeyed: Trial, whole: bool, findings: &[Finding]) -> Option<(Self, Trial)> {
        let chosen = self.least_harm(obeyed, whole, findings)?;
        let released = self.orders.releasable[..chosen.command.released].iter().map(|it| &findings[it.finding]);
        let people = release::people_at_risk(self.diagram, &chosen.harms, released);
        if people.is_empty() {
            return Some((self, chosen));
        }
        // A contact that may never come is no reason to count on a person's next steps.
        whole.then(|| {
            let careful = self.choose_anew(self.orders.keeping_collisions_with(&people, findings), findings);
            careful.filter(|(_, it)| !harm::has_sure_contact(self.diagram, &it.harms)).unwrap_or((self, chosen))
        })
    }

    /// Under other orders, in a whole diagram.
    pub fn choose_anew(&self, orders: Orders, findings: &[Finding]) -> Option<(Self, Trial)> {
        // With other caps the search has speeds that it has not tried.
        self.has_searched.set(false);
        let chooser = Self { orders, no_waiting: OnceCell::new(), ..*self };
        let obeyed = chooser.run(Command::OBEY, &[]);
        chooser.choose(obeyed, true, findings)
    }

    fn least_harm(&self, obeyed: Trial, whole: bool, findings: &[Finding]) -> Option<Trial> {
        let best = self.best_command(obeyed, whole)?;
        if whole {
            self.thread(&best, findings).or(Some(best))
        } else {
            self.caught(&best.rollout).is_none().then_some(best)
        }
    }

    /// The best of `obeyed` and of the stops that its faults suggest. If that is not good enough, the best of a wider
    /// search.
    fn best_command(&self, obeyed: Trial, whole: bool) -> Option<Trial> {
        if obeyed.cost == 0.0 {
            return Some(obeyed);
        }
        let mut trials = vec![obeyed];
        self.follow_up(&mut trials, 0);
        if !self.is_good_enough(&trials[best(&trials)]) {
            if !whole {
                return None;
            }
            self.try_any_command(&mut trials);
        }
        if harm::has_contact(&trials[best(&trials)].harms) {
            let escape = self.escape(&trials[best(&trials)], &trials);
            trials.iter_mut().for_each(|trial| self.look_closer(trial));
            let rival = &trials[best(&trials)];
            if let Some(escape) = escape.filter(|it| it.cost < rival.cost || harm::has_contact(&rival.harms)) {
                return Some(escape);
            }
        }
        Some(self.kept_in_reach(trials.swap_remove(best(&trials))))
    }

    /// A stop that was aimed at one place may be the best for resting before another, and must keep that in reach.
    fn kept_in_reach(&self, mut trial: Trial) -> Trial {
        if let Some((stop, rest)) = trial.command.stop.as_mut().zip(trial.rollout.rest) {
            let latest = rest + OVERRUN * self.scene.vehicle.scale;
            stop.distance = within_reach(stop.distance, latest, stop.deceleration, self.driver);
            trial.limit = trial.limit.min(stop.limit_now());
        }
        trial
    }

    /// Whether only a wider search could improve on a trial.
    fn is_good_enough(&self, trial: &Trial) -> bool {
        let overruns =
            |stop: Cap| trial.rollout.rest.is_some_and(|rest| rest > stop.distance + self.params.longitudinal_margin);
        trial.cost < KINDS as f64 * UNCLEAR_REST + SAME_COST
            && (trial.cost == 0.0 || !trial.command.stop.is_some_and(overruns))
    }

    /// Also tries releasing findings, stopping anywhere, and going on once someone has passed.
    fn try_any_command(&self, trials: &mut Vec<Trial>) {
        let unclear = Cause::UnclearRest(trials[0].rollout.rest.unwrap_or(trials[0].rollout.end()));
        let cause = harm::worst(self.diagram, &trials[0].harms).map_or(unclear, Cause::Harm);
        let all = self.orders.releasable.len();
        for released in (1..=all).filter(|&count| count <= 2 || count == all) {
            if trials.iter().all(|trial| trial.cost > RELEASE) {
                trials.push(self.run(Command { released, cause: Some(cause), ..Command::OBEY }, trials));
                let first = trials.len() - 1;
                self.follow_up(trials, first);
            }
        }
        let farthest = trials.iter().map(|trial| trial.rollout.end()).fold(0.0, f64::max);
        let comfortable = self.scene.plan.braking.speed.powi(2) / (2.0 * self.scene.vehicle.comfortable_deceleration);
        let grid = (0..=GRID).map(|step| farthest.min(2.0 * comfortable) * f64::from(step) / f64::from(GRID));
        for aim in grid.chain(self.last_stop) {
            self.try_stop(trials, aim, f64::INFINITY, cause);
        }
        if trials.iter().all(|trial| trial.cost > SPACE_MARGIN) {
            let harms: Vec<Harm> = trials.iter().filter_map(|trial| harm::worst(self.diagram, &trial.harms)).collect();
            for harm in harms.into_iter().filter(|harm| harm.over_at < self.driver.horizon).take(MOST_TRIES) {
                let aim = self.aim_before(self.diagram.ways[harm.way].entry);
                self.try_stop(trials, aim, harm.over_at, Cause::Harm(harm));
            }
        }
    }

    /// Stops before what each trial from `first` on runs into or rests in, and so on for those stops.
    fn follow_up(&self, trials: &mut Vec<Trial>, first: usize) {
        let mut next = first;
        while next < trials.len().min(first + MOST_TRIES) && !self.scene.effort.is_spent() {
            let Trial { command, rollout, harms, unclear_from, .. } = &trials[next];
            let entry = |harm: &Harm| self.diagram.ways[harm.way].entry.min(rollout.at(harm.time + self.driver.step));
            let avoidable = harms.iter().filter(|harm| !self.diagram.ways[harm.way].chases);
            let mut wishes: Vec<(f64, Cause)> = avoidable.map(|harm| (entry(harm), Cause::Harm(*harm))).collect();
            wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
            wishes.dedup_by(|next, kept| next.0 - kept.0 < self.params.longitudinal_margin);
            wishes.truncate(3);
            let clear = unclear_from
                .iter()
                .flatten()
                .filter(|&&start| harms.is_empty() && self.is_worth_braking_for(start))
                .copied();
            let cause = rollout.rest.map(|rest| command.cause.unwrap_or(Cause::UnclearRest(rest)));
            wishes.extend(clear.filter_map(|start| Some((start, cause?))));
            for (place, cause) in wishes {
                self.try_stop(trials, self.aim_before(place), f64::INFINITY, cause);
            }
            next += 1;
        }
    }

    fn try_stop(&self, trials: &mut Vec<Trial>, aim: f64, until: f64, cause: Cause) {
        let near = SAME_STOP * self.scene.vehicle.scale;
        let is_it = |stop: Cap| (stop.distance - aim).abs() < near && stop.distance <= aim && stop.until == until;
        if !trials.iter().any(|trial| trial.command.stop.is_some_and(is_it)) {
            let deceleration = self.scene.vehicle.comfortable_deceleration;
            let stop = Some(Cap { until, ..Cap::stop(aim, deceleration) });
            // To go on after a time is to pass the checks' stops too, but this frame need not release them.
            let nearer = self.orders.releasable.partition_point(|it| it.cap.distance < aim);
            let released = if until < f64::INFINITY { self.orders.releasable.len() } else { nearer };
            let mut trial = self.run(Command { released, stop, cause: Some(cause), ..Command::OBEY }, trials);
            trial.cost -= if released > 0 && nearer == 0 { RELEASE } else { 0.0 };
            trial.command.released = nearer;
            trials.push(trial);
        }
    }

    fn aim_before(&self, place: f64) -> f64 {
        let target = place - SPARE * self.scene.vehicle.scale;
        aim_for(target, self.scene.vehicle.comfortable_deceleration, self.scene, self.driver)
    }

    /// Neither a clear junction nor an unlikely path is a reason to brake hard, unless the ego has begun to.
    pub fn is_worth_braking_for(&self, place: f64) -> bool {
        let margin = self.params.longitudinal_margin;
        place + margin / 2.0 >= firm_stopping_distance(self.scene)
            || self.last_stop.is_some_and(|last| (last - place).abs() < 2.0 * margin)
    }
}

/// The cheapest, and of equals the one that allows the highest speed now, and then the first. At an edge it is the one
/// that rests nearest: a stretch that holds the ego starts where the ego is, so its edge would creep on with it.
fn best(trials: &[Trial]) -> usize {
    let least = trials.iter().map(|trial| trial.cost).fold(f64::INFINITY, f64::min);
    let cheapest = trials.iter().enumerate().filter(|(_, trial)| trial.cost <= least + SAME_COST);
    let faster = |a: &(usize, &Trial), b: &(usize, &Trial)| a.1.limit.total_cmp(&b.1.limit).then(b.0.cmp(&a.0));
    let Some((fastest, trial)) = cheapest.clone().max_by(faster) else { return 0 };
    let rest = |trial: &Trial| trial.at_edge.unwrap_or(f64::INFINITY);
    let nearer = cheapest.filter(|(_, other)| trial.at_edge.is_some_and(|edge| rest(other) < edge));
    nearer.max_by(|a, b| rest(b.1).total_cmp(&rest(a.1)).then(faster(a, b))).map_or(fastest, |(number, _)| number)
}
