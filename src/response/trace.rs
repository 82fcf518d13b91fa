//! Follows one path of a moving object through time: its cells while it crosses, and its tails once it leads.

use std::f64::consts::FRAC_1_SQRT_2;

use super::{
    Params,
    corridor::Corridor,
    diagram::Tail,
    driver::Driver,
    way::{Cell, PARALLEL, Way},
};
use crate::{
    broad_phase::{Slot, Stride},
    checks::Scene,
    geometry::{Vec2, greater, lesser},
    scene::{AT_REST, ObjectKind},
};

/// The margins in time grow as if the object's speed were off by this much, in m/s for a car, and by no more than this
/// each second.
const SPEED_DOUBT: f64 = 1.0;
const EARLY_GROWTH: f64 = 0.35;
const LATE_GROWTH: f64 = 0.25;
/// A leader is in the ego's lane once the place where they would touch moves at this share of its speed.
const RECEDES: f64 = 0.7;
/// One who passes exactly at the margin keeps it, however single precision rounds, in m.
const ROUNDING: f64 = 1e-3;
/// Keeping a cell or a tail counts as this much, which bounds their memory.
const STEPS_PER_CELL: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    /// It never touches the ego's ground, though it may come within the margin.
    Misses,
    Bars,
    /// It gets to the ego's present place from straight behind.
    Follows,
    /// RSS tells whether an ego that touches something may drive away.
    TouchesNow,
}

pub(super) struct Tracer<'a> {
    scene: &'a Scene<'a>,
    params: &'a Params,
    driver: &'a Driver<'a>,
    /// What is farther than this ahead of the planned motion does not matter.
    ahead: f64,
    doubt: f64,
}

impl<'a> Tracer<'a> {
    pub fn new(scene: &'a Scene<'a>, params: &'a Params, driver: &'a Driver<'a>) -> Self {
        let ahead = driver.following_distance() + params.longitudinal_margin;
        Self { scene, params, driver, ahead, doubt: SPEED_DOUBT * scene.vehicle.scale.sqrt() }
    }

    /// Adds to the way, which will have this number, and to `tails`. `caution` widens the margins in time.
    #[inline]
    pub fn trace(
        &self,
        corridor: &Corridor,
        (way, number): (&mut Way, usize),
        tails: &mut Vec<Tail>,
        caution: f64,
    ) -> Outcome {
        let (body, course, horizon) = (way.object.body(), way.course, self.driver.horizon);
        if course.is_steady() && !corridor.may_touch(&course.steady_ground(&body, horizon)) {
            return Outcome::Misses;
        }
        let (outcome, role, first_tail) = (Outcome::Misses, Role::Crosses, tails.len());
        let mut trace = Trace { tracer: self, corridor, way, number, tails, caution, outcome, role, hint: 0 };
        let may_matter =
            |slot: &Slot, centre, radius| corridor.may_touch_circle(centre, radius, self.farthest(slot.end()));
        self.scene.strides.follow((&body, &course), (horizon, self.scene.effort), may_matter, |it| trace.add(it));
        if trace.way.is_unlikely() {
            trace.tails.truncate(first_tail);
        }
        trace.outcome
    }

    #[inline]
    fn farthest(&self, time: f64) -> f64 {
        self.driver.planned.at(time + self.params.late_margin) + self.ahead
    }
}

enum Role {
    Crosses,
    /// It moves along the line ahead of the ego, and was last in this cell. While it is still merging it bars one place
    /// with its flank, and needs margins as if it crossed there.
    Merges(Cell),
    /// It is in the ego's lane, and needs no cells.
    Leads,
}

struct Trace<'a, 'b> {
    tracer: &'a Tracer<'a>,
    corridor: &'a Corridor<'a>,
    way: &'a mut Way<'b>,
    number: usize,
    tails: &'a mut Vec<Tail>,
    caution: f64,
    outcome: Outcome,
    role: Role,
    hint: usize,
}

impl Trace<'_, '_> {
    /// Whether later strides matter.
    fn add(&mut self, stride: &Stride) -> bool {
        let (limit, cells) = (self.tracer.farthest(stride.slot.end()), stride.cells_until(self.tracer.driver.horizon));
        let tracer = self.tracer;
        let least = tracer.farthest(stride.during(0).end);
        let matters = |index: usize, distance: f64| {
            distance <= least || (distance <= limit && distance <= tracer.farthest(stride.during(index).end))
        };
        let mut first = 0;
        if let Role::Leads = self.role {
            let last = self.tails.last().filter(|it| it.speed > 0.0 && it.during.end >= stride.during(0).start - 1e-6);
            let from = last.map_or(0.0, |last| last.distance - self.way.object.body().length());
            let starts = self.corridor.first_touches(&stride.grounds, from..limit);
            while first < cells && !self.comes_round(stride, first, starts[first].into()) {
                if matters(first, starts[first].into()) {
                    self.follow(stride, first, starts[first].into());
                }
                first += 1;
            }
            if first == cells {
                return self.tracer.scene.effort.spend(STEPS_PER_CELL * cells);
            }
        }
        let aside = greater(self.tracer.params.room_beside(self.way.object.kind()) - ROUNDING, 0.0);
        let [bare, wide] = self.corridor.touches(&stride.grounds, aside, limit);
        for index in (first..cells).filter(|&index| matters(index, wide.start[index].into())) {
            let [barred, wide] = [&bare, &wide].map(|it| f64::from(it.start[index])..f64::from(it.end[index]));
            if !matches!(self.role, Role::Crosses) && self.comes_round(stride, index, barred.start) {
                let here = self.tracer.scene.plan.line.pose_at(0.0);
                if barred.start <= 0.0 && self.way.is_straight_behind(here, stride.during(index).start) {
                    return false;
                }
                self.role = Role::Crosses;
            }
            if let Role::Leads = self.role {
                if matters(index, barred.start) {
                    self.follow(stride, index, barred.start);
                }
            } else {
                let cell = self.cell(stride, index, [barred, wide]);
                if !self.add_cell(cell, stride, index) {
                    return false;
                }
            }
        }
        let is_done = matches!(self.role, Role::Leads) && self.way.is_unlikely();
        self.tracer.scene.effort.spend(STEPS_PER_CELL * cells) && !is_done
    }

    /// Whether one that has led is back on the line farther behind, as after a lap of a roundabout. There it follows or
    /// crosses like anyone else.
    #[inline]
    fn comes_round(&self, stride: &Stride, index: usize, distance: f64) -> bool {
        self.tails.last().is_some_and(|last| {
            distance < last.distance - self.way.object.body().length()
                && last.during.end < stride.during(index).start - 1e-6
        })
    }

    #[inline]
    fn cell(&mut self, stride: &Stride, index: usize, [barred, wide]: [std::ops::Range<f64>; 2]) -> Cell {
        let Tracer { params, doubt, .. } = *self.tracer;
        let (during, velocity) = (stride.during(index), stride.velocity(index));
        let speed = velocity.length();
        let direction = if speed > 1e-6 { velocity * (1.0 / speed) } else { stride.heading(index) };
        // A cell bars all its ground for all its time, which is a margin already.
        let included = (during.end - during.start) / 2.0;
        let growth = doubt / (speed + doubt);
        let margin = |most: f64, grown: f64| greater(self.caution * lesser(most, grown) - included, 0.0);
        let early = margin(params.early_margin, lesser(growth, EARLY_GROWTH) * during.start);
        let late = margin(params.late_margin, lesser(growth, LATE_GROWTH) * during.end);
        let alignment = direction.dot(self.line_heading(wide.start));
        Cell { at_most: during.start - early..during.end + late, during, wide, barred, alignment }
    }

    /// Whether later cells matter.
    #[inline]
    fn add_cell(&mut self, cell: Cell, stride: &Stride, index: usize) -> bool {
        if cell.touches() && self.outcome == Outcome::Misses {
            self.outcome = self.at_first_touch(&cell);
            if self.outcome != Outcome::Bars {
                return false;
            }
        }
        match &self.role {
            Role::Crosses if !self.begins_to_lead(&cell, stride.velocity(index)) => self.way.add(cell),
            _ if !cell.touches() => {}
            _ => self.merge(cell, stride, index),
        }
        true
    }

    fn at_first_touch(&mut self, cell: &Cell) -> Outcome {
        if cell.barred.start > 0.0 {
            return Outcome::Bars;
        }
        let (Scene { plan, effort, .. }, object) = (self.tracer.scene, self.way.object);
        let here = plan.line.pose_at(0.0);
        if self.way.is_straight_behind(here, cell.during.start) {
            self.way.chases = self.way.is_sent() && !self.way.is_straight_behind(here, 0.0);
            if self.way.chases { Outcome::Bars } else { Outcome::Follows }
        } else if cell.during.start == 0.0 && plan.body.overlaps(here, &object.body(), object.pose(), effort) {
            Outcome::TouchesNow
        } else {
            Outcome::Bars
        }
    }

    #[inline]
    fn begins_to_lead(&self, cell: &Cell, velocity: Vec2) -> bool {
        let moves_along = cell.alignment > FRAC_1_SQRT_2 && cell.alignment * velocity.length() > AT_REST;
        let is_ahead =
            || cell.during.start == 0.0 || self.tracer.driver.planned.at(cell.at_most.end) < cell.barred.start;
        !self.way.chases
            && cell.touches()
            && cell.barred.start > 0.0
            && (moves_along || self.queues(cell))
            && is_ahead()
    }

    /// Whether it stands along the line for now, with a sent path that moves on later.
    fn queues(&self, cell: &Cell) -> bool {
        let object = self.way.object;
        let line = || self.corridor.heading_at(cell.wide.start + self.tracer.scene.plan.front(), &mut 0);
        cell.during.start == 0.0
            && self.way.is_sent()
            && object.kind() == ObjectKind::Vehicle
            && object.speed() < AT_REST
            && object.pose().heading.dot(line()) > PARALLEL
    }

    fn merge(&mut self, cell: Cell, stride: &Stride, index: usize) {
        let tail = self.tail(stride, index, cell.barred.start);
        if let Role::Merges(before) = std::mem::replace(&mut self.role, Role::Merges(cell)) {
            let last = &self.tails[self.tails.len() - 1];
            let least = RECEDES * last.speed.min(tail.speed) * (tail.during.start - last.during.start);
            if tail.distance - last.distance >= least {
                self.role = Role::Leads;
            } else {
                self.way.add(before);
            }
        }
        self.tails.push(tail);
    }

    #[inline]
    fn follow(&mut self, stride: &Stride, index: usize, distance: f64) {
        let tail = self.tail(stride, index, distance);
        self.tails.push(tail);
    }

    #[inline]
    fn tail(&mut self, stride: &Stride, index: usize, distance: f64) -> Tail {
        let velocity = stride.velocity(index);
        let along = velocity.dot(self.line_heading(distance));
        let moves_along = along > AT_REST && 2.0 * along * along > velocity.length_squared();
        Tail { way: self.number, during: stride.during(index), distance, speed: if moves_along { along } else { 0.0 } }
    }

    /// Where the ego's front is when it has gone so far.
    #[inline]
    fn line_heading(&mut self, distance: f64) -> Vec2 {
        self.corridor.heading_at(distance + self.tracer.scene.plan.front(), &mut self.hint)
    }
}
