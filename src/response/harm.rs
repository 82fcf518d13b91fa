//! How badly a roll-out does against each object.

use std::ops::Range;

use super::{
    diagram::Diagram,
    rollout::Rollout,
    way::{Cell, Way},
};
use crate::{
    checks::Scene,
    geometry::{Pose, Vec2, greater, lesser},
    scene::AT_REST,
};

/// The scale of costs. A margin in space costs up to its figure, one in time from that up to its own, and a contact more.
pub(super) const SPACE_MARGIN: f64 = 1.0;
pub(super) const TIME_MARGIN: f64 = 10.0;
const CONTACT: f64 = 1e5;
/// A contact that a slightly better stop would avoid counts less, down to this share. It is deep from this share of the
/// ego's length on.
const SHALLOWEST: f64 = 0.05;
const DEEPEST: f64 = 1.0;
const DEEP: f64 = 0.5;
/// A contact counts this share if it is with one who has the ego straight ahead by then, and this long to brake, in s.
/// To get going in front of it is better than to stand with a corner in its lane.
const FROM_BEHIND: f64 = 0.01;
const FOLLOWER_REACTS_IN: f64 = 2.0;
/// It counts this share if the ego is at rest and it is far off. Much may change by then, so that is no reason to drive
/// into someone now.
const WHILE_WAITING: f64 = 0.03;
/// A contact with one who merges behind the ego costs just more than every margin: it could brake for the ego.
const CHASED: f64 = 2.0 * TIME_MARGIN;
/// To get ahead of one who joins the line, and maybe have to wait in its way after the horizon.
const CAUGHT_LATER: f64 = 2.0 * SPACE_MARGIN;
/// Coming within the lateral margin of something that the ego would not touch, as a share of `SPACE_MARGIN`.
const GRAZE: f64 = 0.3;
/// A margin in space is used up in this many grades, so that no stop is for a centimetre of it.
const GRADES: f64 = 5.0;
/// Contacts later than this are equally far off, in s: there is time to brake gently.
pub(super) const FAR_OFF: f64 = 5.0;
/// The confidence from which a path is an object's only one.
const SURE: f64 = 0.9;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Breach {
    Space,
    Time,
    /// The ego gets ahead of someone who may catch up with it after the horizon.
    Ahead,
    Contact,
}

/// The worst moment with one way. Summed over time, a dash would look cheaper than standing a little too near.
#[derive(Debug, Clone, Copy)]
pub(super) struct Harm {
    pub way: usize,
    pub breach: Breach,
    pub cost: f64,
    /// When it begins, and when the object has surely gone.
    pub time: f64,
    pub over_at: f64,
}

/// With the ways that are expected, or with the unlikely ones.
pub(super) fn harms(scene: &Scene, diagram: &Diagram, rollout: &Rollout, unlikely: bool) -> Vec<Harm> {
    let ways = diagram.ways.iter().enumerate().filter(|(_, way)| way.is_unlikely() == unlikely);
    let affordable = ways.take_while(|(_, way)| scene.effort.spend(1 + way.cells.len() / 4));
    let judge = Judge { scene, diagram, rollout };
    let mut harms: Vec<Harm> = affordable.filter_map(|(number, way)| judge.worst(number, way)).collect();
    let mut leads = diagram.leads.iter().zip(&rollout.distances).enumerate().filter(|_| !unlikely);
    if let Some((step, lead)) = leads.find_map(|(step, (lead, &at))| Some((step, lead.filter(|it| at > it.distance)?)))
    {
        let time = step as f64 * rollout.step;
        let cost = judge.contact(&diagram.ways[lead.way], scene.plan.line.pose_at(rollout.at(time)), time);
        let place = harms.partition_point(|harm| harm.way < lead.way);
        harms.insert(place, Harm { way: lead.way, breach: Breach::Contact, cost, time, over_at: f64::INFINITY });
    }
    harms
}

/// Each object counts with its worst way.
pub(super) fn total(diagram: &Diagram, harms: &[Harm]) -> f64 {
    let id = |harm: &Harm| diagram.ways[harm.way].object.id();
    let by_object = harms.chunk_by(|a, b| id(a) == id(b));
    by_object.map(|harms| harms.iter().map(|harm| harm.cost).fold(0.0, f64::max)).sum()
}

/// That of one object's worst way.
pub(super) fn cost_to(id: &str, diagram: &Diagram, harms: &[Harm]) -> f64 {
    let own = harms.iter().filter(|harm| diagram.ways[harm.way].object.id() == id && !diagram.ways[harm.way].chases);
    own.map(|harm| harm.cost).fold(0.0, f64::max)
}

pub(super) fn has_contact(harms: &[Harm]) -> bool {
    harms.iter().any(|harm| harm.breach == Breach::Contact)
}

/// One that is soon, with someone who has no other way to go.
pub(super) fn has_sure_contact(diagram: &Diagram, harms: &[Harm]) -> bool {
    let is_sure = |harm: &Harm| harm.time < FAR_OFF && diagram.ways[harm.way].course.path.confidence >= SURE;
    harms.iter().any(|harm| harm.breach == Breach::Contact && is_sure(harm))
}

/// Ties are broken by name, so that the order of the objects does not show.
pub(super) fn worst(diagram: &Diagram, harms: &[Harm]) -> Option<Harm> {
    let id = |harm: &Harm| diagram.ways[harm.way].object.id();
    let worse =
        |a: &Harm, b: &Harm| a.cost.total_cmp(&b.cost).then(b.time.total_cmp(&a.time)).then_with(|| id(b).cmp(id(a)));
    harms.iter().copied().max_by(worse)
}

/// The worst, if that is a contact.
pub(super) fn worst_contact(diagram: &Diagram, harms: &[Harm]) -> Option<Harm> {
    worst(diagram, harms).filter(|harm| harm.breach == Breach::Contact)
}

/// Of using this share of a margin in space.
fn cost_in_space(share: f64) -> f64 {
    SPACE_MARGIN * (share * GRADES).ceil() / GRADES
}

/// What goes wrong in one cell.
#[derive(Clone, Copy)]
enum Fault {
    /// With its cost.
    Margin(Breach, f64),
    Contact {
        depth: f64,
    },
}

struct Judge<'a> {
    scene: &'a Scene<'a>,
    diagram: &'a Diagram<'a>,
    rollout: &'a Rollout,
}

impl Judge<'_> {
    #[inline]
    fn worst(&self, number: usize, way: &Way) -> Option<Harm> {
        let now = if way.chases { self.against_chaser(number, way) } else { self.within_horizon(number, way) };
        if now.is_some_and(|now| now.cost >= CAUGHT_LATER) {
            return now;
        }
        self.after_horizon(number, way).filter(|later| now.is_none_or(|now| now.cost < later.cost)).or(now)
    }

    fn after_horizon(&self, number: usize, way: &Way) -> Option<Harm> {
        let joining = way.joining.as_ref().filter(|it| it.may_catch(self.scene, self.diagram, self.rollout))?;
        let cost = joining.margins_used_by(self.rollout).map_or(CAUGHT_LATER, cost_in_space);
        Some(Harm { way: number, breach: Breach::Ahead, cost, time: joining.time, over_at: f64::INFINITY })
    }

    fn against_chaser(&self, number: usize, way: &Way) -> Option<Harm> {
        let caught = |cell: &&Cell| cell.touches() && self.rollout.at(cell.during.start) <= cell.barred.end;
        let time = way.cells.iter().find(caught)?.during.start;
        let cost = CHASED * (1.0 + 1.0 / (1.0 + time));
        Some(Harm { way: number, breach: Breach::Contact, cost, time, over_at: f64::INFINITY })
    }

    #[inline]
    fn within_horizon(&self, number: usize, way: &Way) -> Option<Harm> {
        let over_at = way.cells.last()?.at_most.end;
        let (fault, time) = if way.stands() { self.against_standing(way) } else { self.against_moving(way) }?;
        let (breach, cost) = match fault {
            Fault::Margin(breach, cost) => (breach, cost),
            Fault::Contact { depth } => {
                let ego = self.scene.plan.line.pose_at(self.rollout.at(time));
                let cost = depth * self.contact(way, ego, time);
                let can_brake_for_it = time > FOLLOWER_REACTS_IN && way.is_straight_behind(ego, time);
                let waits = time > FAR_OFF && self.rollout.speed_at(time) < AT_REST;
                let share = can_brake_for_it.then_some(FROM_BEHIND).or(waits.then_some(WHILE_WAITING));
                (Breach::Contact, share.map_or(cost, |share| (share * cost).max(2.0 * TIME_MARGIN)))
            }
        };
        Some(Harm { way: number, breach, cost, time, over_at })
    }

    /// A plan may end as near to something that stands as it likes.
    fn against_standing(&self, way: &Way) -> Option<(Fault, f64)> {
        let start = way.cells[0].wide.start;
        let reached = self.rollout.rest.unwrap_or(0.0).max(self.rollout.end()) >= start;
        reached.then(|| (Fault::Contact { depth: DEEPEST }, self.rollout.time_at(start)))
    }

    /// The worst fault and when it begins. A contact begins once, and is as bad as its deepest moment.
    #[inline]
    fn against_moving(&self, way: &Way) -> Option<(Fault, f64)> {
        if self.rollout.end() < way.entry {
            return None;
        }
        let mut found: Option<(Fault, f64)> = None;
        let end = self.rollout.end();
        for cell in way.cells.iter().filter(|cell| end >= way.with_margins(cell).start) {
            let Some(fault) = self.fault(way, cell) else { continue };
            found = Some(match (found, fault) {
                (Some((Fault::Contact { depth: known }, time)), Fault::Contact { depth }) => {
                    (Fault::Contact { depth: greater(known, depth) }, time)
                }
                (Some(known @ (Fault::Contact { .. }, _)), _) => known,
                (Some(known @ (Fault::Margin(_, most), _)), Fault::Margin(_, cost)) if most >= cost => known,
                _ => (fault, cell.during.start),
            });
            if matches!(fault, Fault::Contact { depth: DEEPEST }) {
                break;
            }
        }
        found
    }

    #[inline(always)]
    fn fault(&self, way: &Way, cell: &Cell) -> Option<Fault> {
        let (margins, latest) = (way.with_margins(cell), self.rollout.at(cell.at_most.end));
        if latest < margins.start {
            return None;
        }
        let earliest = self.rollout.at(cell.at_most.start);
        if earliest > margins.end {
            return None;
        }
        let (first, last) = (self.rollout.at(cell.during.start), self.rollout.at(cell.during.end));
        // The margins do not add up: those in space hold for an object that is on time.
        let is_near = last >= margins.start && first <= margins.end;
        let share = |used: f64, whole: f64| lesser(greater(used / greater(whole, 1e-9), 0.0), 1.0);
        let in_time = |share: f64| Fault::Margin(Breach::Time, SPACE_MARGIN + (TIME_MARGIN - SPACE_MARGIN) * share);
        let in_space = |share: f64| Fault::Margin(Breach::Space, cost_in_space(share));
        let Range { start, end } = cell.barred;
        if !cell.touches() {
            is_near.then_some(Fault::Margin(Breach::Space, GRAZE * SPACE_MARGIN))
        } else if latest < start {
            is_near.then(|| in_space(share(last - margins.start, start - margins.start)))
        } else if last < start {
            Some(in_time(share(latest - start, latest - last)))
        } else if earliest > end {
            is_near.then(|| in_space(share(margins.end - first, margins.end - end)))
        } else if first > end {
            Some(in_time(share(end - earliest, first - earliest)))
        } else {
            let depth = lesser(last - start, end - first) / (DEEP * way.ego.length());
            Some(Fault::Contact { depth: lesser(greater(depth, SHALLOWEST), DEEPEST) })
        }
    }

    /// Less the later and the gentler it is, and the less likely the path.
    fn contact(&self, way: &Way, ego: Pose, time: f64) -> f64 {
        const INSTANT: f64 = 0.1;
        let own: Vec2 = ego.heading * self.rollout.speed_at(time);
        let other = (way.course.position_at(time + INSTANT) - way.course.position_at(time)) * (1.0 / INSTANT);
        let confidence = way.course.path.confidence.clamp(0.1, 1.0);
        CONTACT * confidence * (1.0 + own.distance(other)) / (1.0 + time.min(FAR_OFF))
    }
}
