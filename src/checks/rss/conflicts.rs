//! One object's earliest conflict of each kind, over all its paths, and the findings that they make.

use std::{cell::OnceCell, cmp::Ordering};

use super::{
    encounter::{Encounter, Moment, Outcome},
    role::Role,
};
use crate::{
    checks::{Action, Finding, Name, Reason, Tenths, When},
    scene::AT_REST,
};

/// The ego may edge past a parked object this fast, in m/s.
const EDGING_SPEED: f64 = 1.0;
/// Contacts this near in time, in s, and stops this near, in m, are not told apart.
const SAME_TIME: f64 = 0.002;
const SAME_STOP: f64 = 0.05;

#[derive(Default)]
pub(super) struct Conflicts<'a> {
    /// Those of the earliest moment.
    ahead: Vec<Ahead<'a>>,
    pub behind: Option<(Encounter<'a>, Moment<'a>)>,
    pub collision: Option<Collision<'a>>,
}

pub(super) struct Ahead<'a> {
    pub encounter: Encounter<'a>,
    pub moment: Moment<'a>,
    gap: f64,
    safe_speed: f64,
}

impl<'a> Ahead<'a> {
    fn new(encounter: &Encounter<'a>, moment: Moment<'a>) -> Self {
        let gap = encounter.gap(&moment);
        let to_fall_in_behind = if gap < 0.0 { moment.speed / 2.0 } else { f64::INFINITY };
        let safe_speed = encounter.own_profile.safe_speed(gap, moment.speed).min(to_fall_in_behind);
        Self { encounter: *encounter, moment, gap, safe_speed }
    }
}

pub(super) struct Collision<'a> {
    pub encounter: Encounter<'a>,
    pub time: f64,
    role: Role,
    stop: OnceCell<f64>,
}

impl<'a> Conflicts<'a> {
    #[inline]
    pub fn add(&mut self, encounter: &Encounter<'a>, outcome: &Outcome<'a>) {
        if let Some(moment) = outcome.ahead {
            let repeats = |known: &Ahead| {
                (known.moment.pose, known.moment.speed) == (moment.pose, moment.speed)
                    && std::ptr::eq(known.encounter.ego, encounter.ego)
            };
            match self.ahead.first().map(|known| moment.ego.time.total_cmp(&known.moment.ego.time)) {
                None | Some(Ordering::Less) => self.ahead = vec![Ahead::new(encounter, moment)],
                Some(Ordering::Equal) if !self.ahead.iter().any(repeats) => {
                    self.ahead.push(Ahead::new(encounter, moment))
                }
                _ => {}
            }
        }
        if let Some(moment) = outcome.behind
            && self.behind.as_ref().is_none_or(|(_, known)| moment.ego.time < known.ego.time)
        {
            self.behind = Some((*encounter, moment));
        }
        if let Some(time) = outcome.contact.or(outcome.drives_clear.then_some(0.0)) {
            let collision = Collision {
                encounter: *encounter,
                time,
                role: Role::at_contact(encounter, time, outcome),
                stop: OnceCell::new(),
            };
            if self.collision.as_ref().is_none_or(|known| collision.outranks(known)) {
                self.collision = Some(collision);
            }
        }
    }

    #[inline]
    pub fn report(&self, id: &str, findings: &mut Vec<Finding>) {
        if let Some(ahead) = self.slowest_ahead() {
            findings.push(self.too_close_ahead(ahead, id));
        }
        if let Some((encounter, moment)) = &self.behind {
            findings.push(Self::too_close_behind(encounter, moment, id));
        }
        if let Some(collision) = &self.collision {
            findings.push(collision.finding(id));
        }
    }

    pub fn slowest_ahead(&self) -> Option<&Ahead<'a>> {
        self.ahead.iter().min_by(|a, b| self.speed_behind(a).total_cmp(&self.speed_behind(b)))
    }

    fn speed_behind(&self, ahead: &Ahead) -> f64 {
        let parked = ahead.moment.speed < AT_REST && self.collision.is_none();
        if parked { ahead.safe_speed.max(EDGING_SPEED) } else { ahead.safe_speed }
    }

    fn too_close_ahead(&self, ahead: &Ahead, id: &str) -> Finding {
        let (Ahead { encounter, moment, gap, .. }, speed) = (ahead, self.speed_behind(ahead));
        let (when, name, to) = (When(moment.ego.time), Name(id), Tenths(speed));
        let advice = if speed < moment.ego.speed { "slow to" } else { "keep below" };
        let margin = if encounter.factor == 1.0 { "" } else { " with hysteresis" };
        let message = match gap + encounter.profile.least_distance {
            room if room >= 0.0 => {
                let [room, own, needed] = [room, moment.ego.speed, encounter.distance_ego_needs(moment)].map(Tenths);
                format!(
                    "{when} {name} is {room} m ahead, and at {own} m/s the ego needs {needed} m{margin}: {advice} {to} m/s"
                )
            }
            _ => {
                let side = Tenths(encounter.factor * encounter.profile.lateral_distance);
                format!(
                    "{when} {name} is alongside and just ahead, with under {side} m to spare{margin}: {advice} {to} m/s"
                )
            }
        };
        let finding = too_close(encounter, moment, id, (Reason::TooCloseAhead, Action::Slowdown), message);
        Finding { velocity: speed, ..finding }
    }

    fn too_close_behind(encounter: &Encounter, moment: &Moment, id: &str) -> Finding {
        let (when, name) = (When(moment.ego.time), Name(id));
        let [speed, needed] = [moment.speed, encounter.distance_object_needs(moment)].map(Tenths);
        let message =
            format!("{when} {name} is behind the ego by less than the {needed} m that it needs at {speed} m/s");
        too_close(encounter, moment, id, (Reason::TooCloseBehind, Action::Proceed), message)
    }
}

fn too_close(
    encounter: &Encounter,
    moment: &Moment,
    id: &str,
    (reason, action): (Reason, Action),
    message: String,
) -> Finding {
    let finding = Finding::on(encounter.ego.plan, reason, action, moment.ego.arc_length, message);
    Finding { object_id: id.to_owned(), conflict_time: Some(moment.ego.time), ..finding }
}

impl Collision<'_> {
    /// One that stops comes first, and then the earlier. Of two stops at one time it is the nearer: paths often part
    /// only after the contact.
    fn outranks(&self, other: &Self) -> bool {
        let [stops, other_stops] = [self, other].map(|collision| collision.role.stops());
        if !(stops && other_stops && (self.time - other.time).abs() < SAME_TIME) {
            return (!stops, self.time) < (!other_stops, other.time);
        }
        let nearer = Some(other.stop() - SAME_STOP).filter(|limit| *limit > 0.0);
        nearer.and_then(|limit| self.entry_into_way(limit)).is_some_and(|stop| self.stop.set(stop).is_ok())
    }

    /// The ego may follow a leader up to where that halts or turns off.
    fn entry_into_way(&self, limit: f64) -> Option<f64> {
        self.encounter.entry_into_way(if self.role == Role::FormerLeader { self.time } else { 0.0 }, limit)
    }

    fn stop(&self) -> f64 {
        *self.stop.get_or_init(|| {
            let at_contact = self.encounter.ego.arc_length_at(self.time);
            self.entry_into_way(at_contact).unwrap_or(at_contact)
        })
    }

    fn finding(&self, id: &str) -> Finding {
        let (encounter, time, name) = (&self.encounter, Tenths(self.time), Name(id));
        let proceed = |message| (Action::Proceed, encounter.ego.arc_length_at(self.time), message);
        let (action, distance, message) = match self.role {
            Role::Leader => proceed(format!("As planned the ego hits {name} in {time} s; slowing behind it is enough")),
            Role::Follower => proceed(format!("In {time} s {name} hits the ego from behind; braking would not help")),
            Role::LeftBehind => proceed(format!("The ego touches {name}, and its plan leads away")),
            Role::InTheWay if self.time == 0.0 => (Action::Stop, 0.0, format!("The ego touches {name}: stop now")),
            Role::InTheWay | Role::FormerLeader => {
                let distance = self.stop();
                (Action::Stop, distance, format!("The ego hits {name} in {time} s: stop in {} m", Tenths(distance)))
            }
        };
        let finding = Finding::on(encounter.ego.plan, Reason::Collision, action, distance, message);
        Finding { object_id: id.to_owned(), conflict_time: Some(self.time), ..finding }
    }
}
