//! One object's earliest conflict of each kind, over all its paths, and the findings that they make.

use super::encounter::{Encounter, Moment, Role};
use crate::{
    checks::{Action, Finding, Reason, Tenths},
    scene::{AT_REST, time},
};

/// The ego may edge past a parked object this fast, in m/s.
const EDGING_SPEED: f64 = 1.0;

#[derive(Default)]
pub(super) struct Conflicts<'a> {
    pub ahead: Option<(Encounter<'a>, Moment<'a>)>,
    pub behind: Option<(Encounter<'a>, Moment<'a>)>,
    pub collision: Option<Collision<'a>>,
}

pub(super) struct Collision<'a> {
    pub encounter: Encounter<'a>,
    pub time: f64,
    pub role: Role,
}

impl<'a> Conflicts<'a> {
    pub fn add(&mut self, encounter: &Encounter<'a>) {
        let contact = encounter.contact();
        let time_of = |known: &Option<(_, Moment)>| known.as_ref().map_or(f64::INFINITY, |(_, moment)| moment.ego.time);
        // Without contact, only what is sooner than on the other paths can matter.
        let too_close = match contact {
            Some(contact) => encounter.too_close(contact - time::SLACK, contact - time::SLACK),
            None => encounter.too_close(time_of(&self.ahead), time_of(&self.behind)),
        };
        if let Some(moment) = too_close.ahead
            && self
                .ahead
                .as_ref()
                .is_none_or(|(_, known)| (moment.ego.time, moment.speed) < (known.ego.time, known.speed - 1e-6))
        {
            self.ahead = Some((*encounter, moment));
        }
        if let Some(moment) = too_close.behind.filter(|moment| moment.ego.time < time_of(&self.behind)) {
            self.behind = Some((*encounter, moment));
        }
        if let Some(time) = contact {
            let collision =
                Collision { encounter: *encounter, time, role: encounter.role_at_contact(time, &too_close) };
            if self.collision.as_ref().is_none_or(|known| collision.rank() < known.rank()) {
                self.collision = Some(collision);
            }
        }
    }

    pub fn too_close_ahead(&self, id: &str) -> Option<Finding> {
        let (encounter, moment) = self.ahead.as_ref()?;
        let gap = encounter.gap(moment);
        let mut speed = encounter.profile.safe_speed(gap, moment.speed);
        if gap < 0.0 {
            speed = speed.min(moment.speed / 2.0);
        }
        if moment.speed < AT_REST && self.collision.is_none() {
            speed = speed.max(EDGING_SPEED);
        }
        let (time, to) = (Tenths(moment.ego.time), Tenths(speed));
        let message = match gap + encounter.profile.least_distance {
            room if room >= 0.0 => {
                let (room, own, needed) =
                    (Tenths(room), Tenths(moment.ego.speed), Tenths(encounter.distance_ego_needs(moment)));
                format!(
                    "In {time} s {id} is {room} m ahead, and at {own} m/s the ego needs {needed} m: slow to {to} m/s"
                )
            }
            _ => {
                let side = Tenths(encounter.factor * encounter.profile.lateral_distance);
                format!("In {time} s {id} is alongside and just ahead, with under {side} m to spare: slow to {to} m/s")
            }
        };
        let finding = too_close(encounter, moment, id, (Reason::TooCloseAhead, Action::Slowdown), message);
        Some(Finding { velocity: speed, ..finding })
    }

    pub fn too_close_behind(&self, id: &str) -> Option<Finding> {
        let (encounter, moment) = self.behind.as_ref()?;
        let (time, speed, needed) =
            (Tenths(moment.ego.time), Tenths(moment.speed), Tenths(encounter.distance_object_needs(moment)));
        let message = format!(
            "In {time} s {id} is behind the ego by less than the {needed} m that it needs at {speed} m/s; braking would not help"
        );
        Some(too_close(encounter, moment, id, (Reason::TooCloseBehind, Action::Proceed), message))
    }
}

fn too_close(
    encounter: &Encounter,
    moment: &Moment,
    id: &str,
    (reason, action): (Reason, Action),
    message: String,
) -> Finding {
    let finding = Finding::on(encounter.scene.plan, reason, action, moment.ego.arc_length, message);
    Finding { object_id: id.to_owned(), conflict_time: Some(moment.ego.time), ..finding }
}

impl Collision<'_> {
    /// One that stops comes first, and then the earlier.
    fn rank(&self) -> (bool, f64) {
        (self.role != Role::InTheWay, self.time)
    }

    pub fn finding(&self, id: &str) -> Finding {
        let (encounter, time) = (&self.encounter, Tenths(self.time));
        let proceed = |message| (Action::Proceed, encounter.ego.arc_length_at(self.time), message);
        let (action, distance, message) = match self.role {
            Role::Leader => {
                proceed(format!("At the planned speed the ego hits {id} in {time} s; slowing behind it is enough"))
            }
            Role::Follower => {
                proceed(format!("In {time} s {id} runs into the ego from behind; braking would not help"))
            }
            Role::InTheWay if self.time == 0.0 => {
                (Action::Stop, 0.0, format!("The ego already touches {id}: stop now"))
            }
            Role::InTheWay => {
                let distance = encounter.stop_before_way(self.time);
                (
                    Action::Stop,
                    distance,
                    format!("The ego hits {id} in {time} s: stop in {} m, short of it", Tenths(distance)),
                )
            }
        };
        let finding = Finding::on(encounter.scene.plan, Reason::Collision, action, distance, message);
        Finding { object_id: id.to_owned(), conflict_time: Some(self.time), ..finding }
    }
}
