//! The path and time diagram: who bars which stretch of the ego's line, and when.

use std::{cell::OnceCell, f64::consts::FRAC_1_SQRT_2, ops::Range};

use super::{
    Params,
    corridor::Corridor,
    rollout::{Driver, Lead},
    way::{Cell, Way},
};
use crate::{
    broad_phase::{Mover, Sighting, Window, Windows},
    checks::Scene,
    geometry::{Extent, Vec2, lerp},
    scene::{AT_REST, Course, ObjectKind, Origin, Tracked},
};

/// The step of the broad phase, in s. A window is split into this many cells soon, and where the object turns.
const RESOLUTION: f64 = 0.1;
const SOON: f64 = 2.0;
const MOST_PARTS: f64 = 3.0;
/// A corner may swing by this share of the lateral margin within one cell.
const SWING: f64 = 0.7;
/// The margins in time grow as if the object's speed were off by this much, in m/s for a car, and by no more than this
/// each second.
const SPEED_DOUBT: f64 = 1.0;
const EARLY_GROWTH: f64 = 0.35;
const LATE_GROWTH: f64 = 0.25;
/// They are this much wider for the object that the ego is already waiting for.
const HYSTERESIS: f64 = 1.2;
/// An object that is never faster stands, in m/s.
const STANDS: f64 = 0.05;
/// The ego squeezes past something that stands with no less than this share of its lateral margin.
const LEAST_ROOM: f64 = 0.4;
/// Headings are parallel within the angle of this cosine.
const PARALLEL: f64 = 0.95;
/// A leader is in the ego's lane once the place where they would touch moves at this share of its speed.
const RECEDES: f64 = 0.7;
/// Keeping a cell counts as this much, which bounds their memory.
const STEPS_PER_CELL: usize = 8;

/// Something that the ego comes within its margin of, and does not touch.
pub(super) struct Pass<'a> {
    pub object: Tracked<'a>,
    pub distance: f64,
    pub time: f64,
}

/// Where the ego would touch a leader at one time.
pub(super) struct Tail {
    pub way: usize,
    pub during: Range<f64>,
    pub distance: f64,
    pub speed: f64,
}

impl Tail {
    fn recedes_to(&self, next: &Self) -> bool {
        next.distance - self.distance >= RECEDES * self.speed.min(next.speed) * (next.during.start - self.during.start)
    }
}

pub(super) struct Diagram<'a> {
    pub corridor: Corridor<'a>,
    /// Those of one object stand together.
    pub ways: Vec<Way<'a>>,
    pub tails: Vec<Tail>,
    /// The nearest leader at each of the driver's steps. Empty: there is none.
    pub leads: Vec<Option<Lead>>,
    pub passes: Vec<Pass<'a>>,
    /// Objects that come up from behind in the ego's lane. They stay with RSS.
    pub followers: Vec<&'a str>,
}

impl<'a> Diagram<'a> {
    /// Of the line as far as `length`. `awaited` is the object that the ego gave way to in the previous frame.
    pub fn new(scene: &Scene<'a>, params: &Params, driver: &Driver, length: f64, awaited: Option<&str>) -> Self {
        let margin = params.lateral_margin.max(params.pedestrian_margin);
        let corridor = Corridor::new(scene.plan, length, margin, scene.effort);
        let whereabouts = corridor.whereabouts();
        let windows = Windows::new(driver.horizon, RESOLUTION, |_, _| whereabouts);
        let ahead = driver.following_distance() + params.longitudinal_margin;
        let survey = Survey { scene, params, driver, windows, ahead };
        let mut diagram = Self {
            corridor,
            ways: Vec::new(),
            tails: Vec::new(),
            leads: Vec::new(),
            passes: Vec::new(),
            followers: Vec::new(),
        };
        for object in scene.objects() {
            let likely = scene.courses_or_steady(object, params.min_confidence, params.extrapolate);
            let unlikely = object.predicted_courses().filter(|course| course.path.origin == Origin::Unlikely);
            let caution = if Some(object.id()) == awaited { HYSTERESIS } else { 1.0 };
            likely.chain(unlikely).for_each(|course| survey.add(&mut diagram, object, course, caution));
        }
        diagram.leads = leads(&diagram.tails, driver);
        diagram
    }
}

struct Survey<'a, 'b> {
    scene: &'b Scene<'a>,
    params: &'b Params,
    driver: &'b Driver<'b>,
    windows: Windows,
    /// What is farther than this ahead of the planned motion does not matter.
    ahead: f64,
}

impl<'a> Survey<'a, '_> {
    #[inline]
    fn add(&self, diagram: &mut Diagram<'a>, object: Tracked<'a>, course: Course<'a>, caution: f64) {
        if course.path.speeds.end < STANDS {
            return self.add_standing(diagram, object, course);
        }
        let until = if self.params.extrapolate { f64::INFINITY } else { course.known_until() };
        let mover = Mover { body: object.body(), course, until, shared: self.scene.shared };
        let mut times = Vec::new();
        let may_touch = |window: &Window, sighting: &Sighting| {
            diagram.corridor.may_touch(&sighting.bounds, self.farthest(window.to)).then_some(())
        };
        self.windows.search(&mover, mover.body.radius(), self.scene.effort, may_touch, |window, ()| {
            times.push(window.from..window.to.min(until).max(window.from));
        });
        if !times.is_empty() {
            self.add_moving(diagram, self.way(object, course), &times, caution);
        }
    }

    fn farthest(&self, time: f64) -> f64 {
        self.driver.planned.at(time + self.params.late_margin) + self.ahead
    }

    fn way(&self, object: Tracked<'a>, course: Course<'a>) -> Way<'a> {
        let Params { lateral_margin, pedestrian_margin, longitudinal_margin, .. } = *self.params;
        let aside = if object.kind() == ObjectKind::Pedestrian { pedestrian_margin } else { lateral_margin };
        let ego = self.scene.plan.body;
        let wide_ego = ego.grown(Extent::ahead_and_aside(0.0, aside));
        Way { object, course, ego, wide_ego, lengthwise: longitudinal_margin, cells: Vec::new() }
    }

    /// What stands has no margins to keep: the ego stops for it, or passes it slowly.
    fn add_standing(&self, diagram: &mut Diagram<'a>, object: Tracked<'a>, course: Course<'a>) {
        let (body, pose) = (object.body(), object.pose());
        let (ground, line) = (body.rect_at(pose), 0.0..self.scene.plan.line.length());
        if !diagram.corridor.may_touch(&ground, line.end) {
            return;
        }
        let mut way = self.way(object, course);
        let Some(near) = diagram.corridor.first_touch(&way.wide_ego, (&body, pose), line.clone()) else { return };
        // No ego keeps to its line exactly. One that is nearer already may go on, and so may one that passes a person.
        let is_person = object.kind() == ObjectKind::Pedestrian;
        let least = way.ego.grown(Extent::ahead_and_aside(0.0, LEAST_ROOM * self.params.lateral_margin));
        let touch = |ego| diagram.corridor.first_touch(ego, (&body, pose), near..line.end);
        let roomy = if is_person { Some(0.0) } else { touch(&least) };
        match if roomy == Some(0.0) { touch(&way.ego) } else { roomy } {
            None => diagram.passes.push(Pass { object, distance: near, time: f64::INFINITY }),
            // RSS tells whether an ego that touches something may drive away.
            Some(0.0) => {}
            Some(start) => {
                way.cells.push(Cell {
                    during: 0.0..f64::INFINITY,
                    at_most: 0.0..f64::INFINITY,
                    ground,
                    wide_start: start,
                    wide_end: f64::INFINITY.into(),
                    start: Some(start).into(),
                    end: f64::INFINITY.into(),
                });
                diagram.ways.push(way);
            }
        }
    }

    fn add_moving(&self, diagram: &mut Diagram<'a>, mut way: Way<'a>, times: &[Range<f64>], caution: f64) {
        let (mut touches, mut leads, first_tail) = (false, false, diagram.tails.len());
        let mut leading: Vec<(Cell, Tail)> = Vec::new();
        let (course, object, mut followed_from) = (way.course, way.object, f64::INFINITY);
        for during in times.iter().flat_map(|window| self.parts(course, object, window)) {
            if let [.., (_, before), (_, last)] = &leading[..]
                && before.recedes_to(last)
            {
                followed_from = during.start;
                break;
            }
            let Some(cell) = self.cell(&diagram.corridor, &way, during, caution) else { continue };
            let may_lead = leads
                || self.speed_along(&way, cell.during.start, cell.wide_start).is_some()
                || self.queues(&way, &cell);
            let start = if may_lead || !touches { way.start(&cell, &diagram.corridor) } else { None };
            if let Some(start) = start {
                if !touches && start == 0.0 && (self.touches_now(&way, &cell) || self.follows(&way, &cell)) {
                    return diagram.followers.extend(self.follows(&way, &cell).then_some(way.object.id()));
                }
                touches = true;
                let is_ahead = cell.during.start == 0.0 || self.driver.planned.at(cell.at_most.end) < start;
                leads = leads || (may_lead && is_ahead && start > 0.0);
            }
            match start {
                Some(distance) if leads => {
                    let speed = self.speed_along(&way, cell.during.start, distance).unwrap_or(0.0);
                    let tail = Tail { way: diagram.ways.len(), during: cell.during.clone(), distance, speed };
                    leading.push((cell, tail));
                }
                _ if leads => {}
                _ => way.cells.push(cell),
            }
        }
        // One that is still merging bars one place with its flank, and needs margins as if it crossed there.
        let merging = leading.array_windows().take_while(|[(_, tail), (_, next)]| !tail.recedes_to(next)).count();
        for (number, (cell, tail)) in leading.into_iter().enumerate() {
            way.cells.extend((number < merging).then_some(cell));
            diagram.tails.extend((!way.is_unlikely()).then_some(tail));
        }
        if !way.is_unlikely() {
            let later = times.iter().filter(|window| window.end > followed_from);
            self.follow(diagram, &way, later.map(|window| window.start.max(followed_from)..window.end));
        }
        let is_person = way.object.kind() == ObjectKind::Pedestrian;
        if !touches && (is_person || way.cells.iter().all(|cell| self.alignment(&way, cell).abs() > PARALLEL)) {
            // Waiting leaves no more room beside someone who moves along the line. RSS sees to a vehicle ahead.
            let meets = |cell: &&Cell| {
                self.driver.planned.at(cell.at_most.end) >= cell.wide_start
                    && (is_person || self.alignment(&way, cell) < 0.0)
                    && self.driver.planned.at(cell.at_most.start) <= way.end_of_margin(cell, &diagram.corridor)
            };
            let pass = way.cells.iter().find(meets).filter(|_| !way.is_unlikely());
            let time = way.cells.last().map_or(0.0, |cell| cell.at_most.end);
            return diagram.passes.extend(pass.map(|cell| Pass {
                object: way.object,
                distance: cell.wide_start,
                time,
            }));
        }
        // Past the plan's end the line is a guess, good only for the rest of a way that the plan enters.
        let first_touch = diagram.tails[first_tail..].iter().map(|tail| tail.distance).fold(way.entry(), f64::min);
        if first_touch <= self.scene.plan.line.length() {
            diagram.ways.push(way);
        } else {
            diagram.tails.truncate(first_tail);
        }
    }

    /// The tails of a leader that is in the ego's lane. It needs no cells, and each is near the last.
    fn follow(&self, diagram: &mut Diagram, way: &Way, windows: impl Iterator<Item = Range<f64>>) {
        let body = way.object.body();
        for during in windows {
            let last = diagram.tails.last().filter(|last| last.speed > 0.0 && last.during.end >= during.start - 1e-6);
            let among = last.map_or(0.0, |last| (last.distance - body.length()).max(0.0))..self.farthest(during.end);
            let place = (&body, way.course.state_at(during.start).0);
            if let Some(distance) = diagram.corridor.first_touch(&way.ego, place, among) {
                let speed = self.speed_along(way, during.start, distance).unwrap_or(0.0);
                diagram.tails.push(Tail { way: diagram.ways.len(), during, distance, speed });
            }
        }
    }

    /// A window, cut so short that a rectangle fits what the object covers.
    fn parts(&self, course: Course, object: Tracked, window: &Range<f64>) -> impl Iterator<Item = Range<f64>> + use<> {
        let [first, last] = [window.start, window.end].map(|time| course.state_at(time).0.heading);
        let swing = first.distance(last) * object.body().radius() / (SWING * self.params.lateral_margin + 1e-3);
        let parts = if window.start < SOON { MOST_PARTS } else { swing.ceil().clamp(1.0, MOST_PARTS) };
        let Range { start, end } = *window;
        (0..parts as u8)
            .map(move |part| lerp(start, end, f64::from(part) / parts)..lerp(start, end, f64::from(part + 1) / parts))
    }

    fn cell(&self, corridor: &Corridor, way: &Way, during: Range<f64>, caution: f64) -> Option<Cell> {
        let effort = self.scene.effort;
        let ground = way.course.sweep(way.object.body(), during.start, during.end).bounds(effort);
        let wide_start =
            corridor.first_touch(&way.wide_ego, (&ground.body(), ground.pose), 0.0..self.farthest(during.end))?;
        // A cell bars all its ground for all its time, which is a margin already.
        let included = (during.end - during.start) / 2.0;
        let doubt = SPEED_DOUBT * self.scene.vehicle.scale.sqrt();
        let growth = doubt / (way.course.state_at(during.start).1 + doubt);
        let margin = |most: f64, grown: f64| (caution * most.min(grown) - included).max(0.0);
        let early = margin(self.params.early_margin, growth.min(EARLY_GROWTH) * during.start);
        let late = margin(self.params.late_margin, growth.min(LATE_GROWTH) * during.end);
        effort.spend(STEPS_PER_CELL).then(|| Cell {
            at_most: during.start - early..during.end + late,
            during,
            ground,
            wide_start,
            wide_end: OnceCell::new(),
            start: OnceCell::new(),
            end: OnceCell::new(),
        })
    }

    fn line_heading(&self, distance: f64) -> Vec2 {
        self.scene.plan.line.pose_at(distance + self.scene.plan.front()).heading
    }

    /// The cosine between the object's motion and the line.
    fn alignment(&self, way: &Way, cell: &Cell) -> f64 {
        let step = way.course.position_at(cell.during.end) - way.course.position_at(cell.during.start);
        step.unit().unwrap_or(cell.ground.pose.heading).dot(self.line_heading(cell.wide_start))
    }

    /// Its speed along the line at a distance, if it moves the line's way at that time.
    fn speed_along(&self, way: &Way, time: f64, distance: f64) -> Option<f64> {
        let step = way.course.position_at(time + RESOLUTION) - way.course.position_at(time);
        let along = step.dot(self.line_heading(distance));
        (along > FRAC_1_SQRT_2 * step.length() && along > AT_REST * RESOLUTION).then_some(along / RESOLUTION)
    }

    /// Whether it stands along the line for now, with a sent path that moves on later.
    fn queues(&self, way: &Way, cell: &Cell) -> bool {
        cell.during.start == 0.0
            && way.course.path.origin == Origin::Sent
            && way.object.kind() == ObjectKind::Vehicle
            && way.object.speed() < AT_REST
            && way.object.pose().heading.dot(self.line_heading(cell.wide_start)) > PARALLEL
    }

    fn touches_now(&self, way: &Way, cell: &Cell) -> bool {
        let here = self.scene.plan.line.pose_at(0.0);
        cell.during.start == 0.0 && way.ego.overlaps(here, &way.object.body(), way.object.pose(), self.scene.effort)
    }

    /// Whether it gets to the ego's present place from straight behind.
    fn follows(&self, way: &Way, cell: &Cell) -> bool {
        way.is_straight_behind(self.scene.plan.line.pose_at(0.0), cell.during.start)
    }
}

fn leads(tails: &[Tail], driver: &Driver) -> Vec<Option<Lead>> {
    let mut leads: Vec<Option<Lead>> = vec![None; if tails.is_empty() { 0 } else { driver.steps() }];
    for tail in tails {
        let first = (tail.during.start / driver.step - 1e-6).ceil() as usize;
        let times = (first..driver.steps()).map(|step| (step, step as f64 * driver.step));
        for (step, time) in times.take_while(|(_, time)| *time <= tail.during.end + 1e-6) {
            let distance = tail.distance + tail.speed * (time - tail.during.start);
            if leads[step].is_none_or(|known| distance < known.distance) {
                leads[step] = Some(Lead { distance, speed: tail.speed, way: tail.way });
            }
        }
    }
    leads
}
