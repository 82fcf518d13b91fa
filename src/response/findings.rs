//! The response's own findings.

use super::{
    Params,
    command::{Cause, Command, Pace, Trial},
    diagram::{Diagram, Pass, Tail},
    driver::Driver,
    harm::{self, Breach, Harm},
    release,
    rollout::Cap,
};
use crate::{
    checks::{Action, Finding, Name, Reason, Scene, Tenths, When},
    scene::AT_REST,
};

/// A limit that the plan stays below for this long, in s, is not worth a finding.
const BINDS_WITHIN: f64 = 2.0;

pub(super) struct Reporter<'a> {
    pub scene: &'a Scene<'a>,
    pub params: &'a Params,
    pub driver: &'a Driver<'a>,
    pub diagram: &'a Diagram<'a>,
}

impl Reporter<'_> {
    /// For the chosen command's own stop. It is a slowdown if the way is free again before the ego stands.
    pub fn command(&self, chosen: &Trial) -> Option<Finding> {
        if let Some(pace) = chosen.command.pace {
            return self.pace(pace);
        }
        let (stop, cause) = (chosen.command.stop?, chosen.command.cause?);
        let harm = match cause {
            Cause::Harm(harm) => harm,
            Cause::UnclearRest(rest) => {
                let [rest, place] = [rest, stop.distance].map(Tenths);
                let message =
                    format!("The ego would come to rest after {rest} m, where others cross: stop in {place} m");
                return Some(Finding::on(self.scene.plan, Reason::KeepClear, Action::Stop, stop.distance, message));
            }
        };
        let way = &self.diagram.ways[harm.way];
        let (when, name) = (When(harm.time), Name(way.object.id()));
        let danger = match harm.breach {
            Breach::Contact => format!("{when} the ego would touch {name}"),
            Breach::Time => format!("{when} the ego and {name} would use one place with too little time between them"),
            Breach::Ahead => {
                format!("{name} joins the ego's way, and ahead of it the ego may have to wait in its path")
            }
            Breach::Space => format!("{when} the ego would come within its margin of {name}"),
        };
        let is_over = harm.over_at < self.driver.horizon && !harm::has_contact(&chosen.harms);
        // A stop beyond the place only times the ego's passing.
        let passes = !harm::has_contact(&chosen.harms) && stop.distance > way.entry + self.scene.plan.body.length();
        let until = if passes { Some(harm.time) } else { is_over.then_some(harm.over_at) };
        let speed = until.map_or(0.0, |time| chosen.rollout.speed_at(time).min(stop.limit_now()));
        let finding = if speed > AT_REST {
            let distance = (stop.distance - speed * speed / (2.0 * stop.deceleration)).max(0.0);
            self.slowdown(Reason::GiveWay, (distance, speed), danger)
        } else {
            let message = format!("{danger}: stop in {} m", Tenths(stop.distance));
            Finding::on(self.scene.plan, Reason::GiveWay, Action::Stop, stop.distance, message)
        };
        Some(self.about(harm, finding))
    }

    fn pace(&self, Pace { limit, way, time }: Pace) -> Option<Finding> {
        let id = self.diagram.ways_and_followers().nth(way).filter(|_| self.binds(limit))?.object.id();
        let danger = format!("Only a well-timed speed keeps the ego clear of both {} and the others", Name(id));
        let finding = if limit > 0.0 {
            self.slowdown(Reason::GiveWay, (0.0, limit), danger)
        } else {
            Finding::on(self.scene.plan, Reason::GiveWay, Action::Stop, 0.0, format!("{danger}: wait here"))
        };
        Some(Finding { object_id: id.to_owned(), conflict_time: Some(time), ..finding })
    }

    /// Says so if even the chosen command touches something. The command's own finding does the braking.
    pub fn unavoidable(&self, chosen: &Trial) -> Option<Finding> {
        let harm = harm::worst_contact(self.diagram, &chosen.harms)?;
        let (when, name) = (When(harm.time), Name(self.diagram.ways[harm.way].object.id()));
        let speed = Tenths(chosen.rollout.speed_at(harm.time));
        let message = format!("{when} the ego touches {name} whatever it does; the decision makes that at {speed} m/s");
        let distance = chosen.rollout.at(harm.time);
        let finding = Finding::on(self.scene.plan, Reason::UnavoidableContact, Action::Proceed, distance, message);
        Some(Finding { cannot_stop_in_time: true, ..self.about(harm, finding) })
    }

    pub fn precaution(&self, harm: Harm, stop: Cap) -> Option<Finding> {
        let (name, place) = (Name(self.diagram.ways[harm.way].object.id()), Tenths(stop.distance));
        let danger = format!("If {name} presses on, the ego must be able to stop in {place} m");
        let limit = stop.limit_now();
        self.binds(limit).then(|| self.about(harm, self.slowdown(Reason::GiveWay, (0.0, limit), danger)))
    }

    pub fn passing_cap(&self, pass: &Pass) -> Option<Cap> {
        let (distance, velocity) =
            ((pass.distance - self.params.longitudinal_margin).max(0.0), self.params.passing_velocity);
        let planned = &self.driver.planned;
        let arrival = planned.time_at(distance);
        let until = pass.time.min(
            arrival
                + (self.scene.plan.body.length() + pass.object.body().length()) / velocity.max(AT_REST)
                + BINDS_WITHIN,
        );
        let is_too_fast =
            [0.0, 1.0, BINDS_WITHIN].into_iter().any(|later| planned.speed_at(arrival + later) > velocity);
        is_too_fast.then_some(Cap {
            velocity,
            until,
            ..Cap::stop(distance, self.scene.vehicle.comfortable_deceleration)
        })
    }

    /// It is released if someone is `spared` by that.
    pub fn passing(&self, pass: &Pass, cap: Cap, spared: Option<&str>) -> Finding {
        let margin = Tenths(self.params.room_beside(pass.object.kind()));
        let danger = format!("The ego passes {} with under {margin} m to spare", Name(pass.object.id()));
        let mut finding = self.slowdown(Reason::ClosePass, (cap.distance, cap.velocity), danger);
        if spared.is_some() {
            release::for_harm(&mut finding, spared);
        }
        Finding { object_id: pass.object.id().to_owned(), ..finding }
    }

    /// The speed from which gentle braking stays behind every leader, if that is below `limit`. An ego that escapes
    /// needs its speed, and brakes only when it must.
    pub fn closing(&self, limit: f64, command: &Command) -> Option<Finding> {
        let escapes = command.closes_in.is_some();
        let vehicle = self.scene.vehicle;
        let braking = self.driver.gentle_deceleration();
        let allowed = |tail: &Tail, is_last: bool| {
            let (room, time) = ((tail.distance - self.params.longitudinal_margin).max(0.0), tail.during.start);
            let gap = room - tail.speed * time;
            if is_last && gap > braking * time * time / 2.0 {
                tail.speed + (2.0 * braking * gap).sqrt()
            } else if room < braking * time * time / 2.0 {
                (2.0 * braking * room).sqrt()
            } else {
                (room / time + braking * time / 2.0).max(tail.speed)
            }
        };
        let limits = self.diagram.tails.iter().filter(|tail| tail.during.start > 0.0);
        let limits = limits.map(|tail| (allowed(tail, tail.during.end >= self.driver.horizon - 1e-6), tail));
        let gentle = limits.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let most = if escapes { limit } else { limit.min(gentle.0) };
        let urgent = self.last_chance(most, command.pace.is_some()).filter(|(speed, _)| *speed < most);
        let (speed, tail) = urgent.or(Some(gentle).filter(|(it, _)| !escapes && *it < limit && self.binds(*it)))?;
        let (id, velocity) = (self.diagram.ways[tail.way].object.id(), tail.speed.min(speed));
        let distance = (speed * speed - velocity * velocity) / (2.0 * vehicle.comfortable_deceleration);
        let danger = format!("The ego closes on {}, and its brakes need the room", Name(id));
        Some(Finding {
            object_id: id.to_owned(),
            ..self.slowdown(Reason::BrakingDistance, (distance, velocity), danger)
        })
    }

    /// A lower limit, if after a frame with `limit` the hardest braking would no longer keep the ego behind a leader.
    fn last_chance(&self, limit: f64, is_paced: bool) -> Option<(f64, &Tail)> {
        let (next, margin) = (self.driver.next_frame(), self.params.longitudinal_margin / 2.0);
        // A search between sent paths has chosen how much room to leave them.
        let margin = |tail: &Tail| if is_paced && self.diagram.ways[tail.way].is_sent() { 0.0 } else { margin };
        let first_reached = |limit: f64| {
            let braked_by = next.hardest_braking_after(limit);
            let mut later = self.diagram.tails.iter().filter(|tail| tail.during.start > 0.0);
            later.find(|tail| braked_by(tail.during.start) > (tail.distance - margin(tail)).max(0.0))
        };
        let tail = first_reached(limit)?;
        Some((next.highest_limit(limit, |limit| first_reached(limit).is_none()), tail))
    }

    /// For a check's stop that the ego would overrun.
    pub fn earlier_braking(&self, stop: &Finding, aim: f64) -> Finding {
        let [wanted, place] = [stop.distance, aim].map(Tenths);
        let message = format!(
            "Braking takes time to build up, so to stand after {wanted} m the ego must aim to stop in {place} m"
        );
        let finding = Finding::on(self.scene.plan, Reason::BrakingDistance, Action::Stop, aim, message);
        Finding { object_id: stop.object_id.clone(), cannot_stop_in_time: stop.cannot_stop_in_time, ..finding }
    }

    fn binds(&self, limit: f64) -> bool {
        let mut soon = (0..=4).map(|step| self.driver.planned.speed_at(BINDS_WITHIN * f64::from(step) / 4.0));
        soon.any(|speed| speed > limit) || self.scene.plan.braking.speed > limit
    }

    fn slowdown(&self, reason: Reason, (distance, velocity): (f64, f64), danger: String) -> Finding {
        let message = format!("{danger}: slow to {} m/s within {} m", Tenths(velocity), Tenths(distance));
        Finding { velocity, ..Finding::on(self.scene.plan, reason, Action::Slowdown, distance, message) }
    }

    fn about(&self, harm: Harm, finding: Finding) -> Finding {
        let object_id = self.diagram.ways[harm.way].object.id().to_owned();
        Finding { object_id, conflict_time: Some(harm.time), ..finding }
    }
}
