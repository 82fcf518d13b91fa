//! Draws the diagram: each path of each object is passed, followed, left behind, or a way that bars the line.

use std::cell::OnceCell;

use super::{
    Params,
    corridor::Corridor,
    crossings::LATER,
    diagram::{self, Diagram, Pass},
    driver::Driver,
    trace::{Outcome, Tracer},
    way::{Cell, Joining, Way},
};
use crate::{
    checks::Scene,
    geometry::{Extent, Pose, greater},
    scene::{Course, ObjectKind, Origin, Tracked},
};

/// The margins in time are this much wider for the object that the ego is already waiting for.
const HYSTERESIS: f64 = 1.2;
/// An object that is never faster stands, in m/s.
const STANDS: f64 = 0.05;
/// The ego squeezes past something that stands with no less than this share of its lateral margin.
const LEAST_ROOM: f64 = 0.4;

pub(super) struct Survey<'a, 'b> {
    pub scene: &'b Scene<'a>,
    pub params: &'a Params,
    pub driver: &'b Driver<'b>,
}

impl<'a> Survey<'a, '_> {
    /// Of the line as far as `length`. `awaited` is the object that the ego gave way to in the previous frame.
    pub fn diagram(&self, length: f64, awaited: Option<&str>) -> Diagram<'a> {
        let Self { scene, params, driver } = *self;
        let mut diagram = Diagram {
            corridor: Corridor::new(scene, length, params.lateral_margin.max(params.pedestrian_margin)),
            params,
            horizon: driver.horizon,
            ways: Vec::new(),
            tails: Vec::with_capacity(driver.steps()),
            leads: Vec::new(),
            passes: Vec::new(),
            followers: Vec::new(),
            sent_followers: Vec::new(),
            touched: Vec::new(),
            crossed_later: OnceCell::new(),
        };
        let tracer = Tracer::new(scene, params, driver);
        let past_the_end = PastTheEnd::new(scene, params);
        for object in scene.objects() {
            let mut add = |course: Course<'a>| {
                let until = driver.horizon + if course.path.origin == Origin::Sent { LATER } else { 0.0 };
                if !course.reach(until).grown(object.body().radius()).overlaps(diagram.corridor.bounds) {
                    return;
                }
                if course.path.speeds.end < STANDS {
                    return self.add_standing(&mut diagram, self.way(object, course));
                }
                if past_the_end.holds(object, &course) {
                    return;
                }
                let caution = if Some(object.id()) == awaited { HYSTERESIS } else { 1.0 };
                self.add_moving(&mut diagram, &tracer, self.way(object, course), caution);
            };
            scene.courses_or_steady(object, params.min_confidence, params.extrapolate).for_each(&mut add);
            object.predicted_courses().filter(|course| course.path.origin == Origin::Unlikely).for_each(add);
        }
        diagram.leads = diagram::leads(&diagram.tails, driver);
        diagram
    }

    fn way(&self, object: Tracked<'a>, course: Course<'a>) -> Way<'a> {
        let (ego, lengthwise) = (&self.scene.plan.body, self.params.longitudinal_margin);
        Way { object, course, ego, lengthwise, cells: Vec::new(), entry: f64::INFINITY, joining: None, chases: false }
    }

    /// What stands has no margins to keep: the ego stops for it, or passes it slowly.
    fn add_standing(&self, diagram: &mut Diagram<'a>, mut way: Way<'a>) {
        let (object, end) = (way.object, self.scene.plan.line.length());
        let touch = |aside: f64, from: f64| {
            let ego = way.ego.grown(Extent::ahead_and_aside(0.0, aside));
            diagram.corridor.first_touch(&ego, (&object.body(), object.pose()), from..end)
        };
        let Some(near) = touch(self.params.room_beside(object.kind()), 0.0) else { return };
        // No ego keeps to its line exactly. One that is nearer already may go on, and so may one that passes a person.
        let with_least_room = || touch(LEAST_ROOM * self.params.lateral_margin, near);
        let start = match object.kind() {
            ObjectKind::Pedestrian => touch(0.0, near),
            _ => with_least_room().and_then(|start| if start > 0.0 { Some(start) } else { touch(0.0, near) }),
        };
        match start {
            None => diagram.passes.push(Pass { object, distance: near, time: f64::INFINITY }),
            Some(0.0) => diagram.touched.push(object.id()),
            Some(start) => {
                let (always, barred) = (0.0..f64::INFINITY, start..f64::INFINITY);
                way.add(Cell { during: always.clone(), at_most: always, wide: barred.clone(), barred, alignment: 0.0 });
                diagram.ways.push(way);
            }
        }
    }

    fn add_moving(&self, diagram: &mut Diagram<'a>, tracer: &Tracer, mut way: Way<'a>, caution: f64) {
        let first_tail = diagram.tails.len();
        let outcome = tracer.trace(&diagram.corridor, (&mut way, diagram.ways.len()), &mut diagram.tails, caution);
        if way.chases {
            diagram.followers.push(way.object.id());
        }
        if matches!(outcome, Outcome::Misses | Outcome::Bars) {
            let leads = diagram.tails.len() > first_tail;
            way.joining = Joining::of(self.scene, self.params, &way, self.driver.horizon, leads);
        }
        match outcome {
            Outcome::Follows => {
                diagram.followers.push(way.object.id());
                return diagram.sent_followers.extend(way.is_sent().then_some(way));
            }
            Outcome::TouchesNow => return diagram.touched.push(way.object.id()),
            // Waiting leaves no more room beside someone who moves along the line.
            Outcome::Misses
                if way.object.kind() == ObjectKind::Pedestrian || way.cells.iter().all(Cell::is_parallel) =>
            {
                diagram.passes.extend(self.pass(&way));
                (way.cells, way.entry) = (Vec::new(), f64::INFINITY);
            }
            Outcome::Misses | Outcome::Bars => {}
        }
        way.entry = way.joining.as_ref().map_or(way.entry, |it| way.entry.min(it.stretch.start));
        // Past the plan's end the line is a guess, good only for the rest of a way that the plan enters.
        let end = self.scene.plan.line.length();
        if way.entry <= end || diagram.tails[first_tail..].iter().any(|tail| tail.distance <= end) {
            diagram.ways.push(way);
        } else {
            diagram.tails.truncate(first_tail);
        }
    }

    /// Where the plan meets a person or an oncoming vehicle. RSS sees to a vehicle ahead.
    fn pass(&self, way: &Way<'a>) -> Option<Pass<'a>> {
        let meets = |cell: &&Cell| {
            (way.object.kind() == ObjectKind::Pedestrian || cell.alignment < 0.0)
                && self.driver.planned.at(cell.at_most.end) >= cell.wide.start
                && self.driver.planned.at(cell.at_most.start) <= way.with_margins(cell).end
        };
        let cell = way.cells.iter().find(meets).filter(|_| !way.is_unlikely())?;
        Some(Pass { object: way.object, distance: cell.wide.start, time: way.cells.last()?.at_most.end })
    }
}

/// The half plane that the ego does not come near on its plan, with all its margins.
struct PastTheEnd {
    /// On its border, and facing into it.
    border: Pose,
}

impl PastTheEnd {
    fn new(&Scene { plan, .. }: &Scene, params: &Params) -> Self {
        let end = plan.line.pose_at(plan.line.length());
        let knots = plan.variants().flat_map(|plan| &plan.knots);
        let foremost = knots.map(|knot| end.to_local(knot.pose.position).x).fold(0.0, greater);
        let margins = params.longitudinal_margin + params.lateral_margin;
        Self { border: end.advanced(foremost + plan.body.radius() + margins) }
    }

    /// Whether a vehicle is in it, and drives on away from the ego. Its way would be traced only to be dropped.
    fn holds(&self, object: Tracked, course: &Course) -> bool {
        let Pose { position, heading } = object.pose();
        course.is_steady()
            && object.kind() != ObjectKind::Pedestrian
            && heading.dot(self.border.heading) > 0.0
            && self.border.to_local(position).x > object.body().radius()
    }
}
