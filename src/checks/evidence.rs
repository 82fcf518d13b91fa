//! What the checks built and compared, written down by the code that decides.

use std::{cell::RefCell, ops::Range};

use super::{Check, Reason};
use crate::geometry::{Effort, Pose, Vec2};

/// Results count as about one step for each byte, so that the limit on steps also bounds the size of a reply.
pub const STEPS_PER_ITEM: usize = 300;
const STEPS_PER_POINT: usize = 16;

/// Where evidence goes. When none is asked for, nothing is built.
pub struct Notes(Option<(RefCell<Evidence>, Effort)>);

impl Notes {
    pub fn new(wanted: bool, effort: usize) -> Self {
        Self(wanted.then(|| (RefCell::default(), Effort::new(effort))))
    }

    pub fn are_wanted(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn write(&self, write: impl FnOnce(&mut Evidence, &Effort)) {
        if let Some((evidence, effort)) = &self.0 {
            write(&mut evidence.borrow_mut(), effort);
        }
    }

    /// The evidence, and the steps that are left of its effort.
    pub fn finish(self) -> Option<(Evidence, usize)> {
        self.0.map(|(evidence, effort)| (evidence.into_inner(), effort.left()))
    }
}

#[derive(Debug, Default)]
pub struct Evidence {
    /// The check that is writing.
    pub author: Check,
    pub ego: Option<Pose>,
    pub ego_speed: f64,
    pub stopping_distance: f64,
    pub shapes: Vec<Shape>,
    pub comparisons: Vec<Comparison>,
    pub verdicts: Vec<Verdict>,
    pub timers: Vec<Timer>,
    pub diagram: Option<Diagram>,
}

/// Who is where on the ego's line, and when.
#[derive(Debug, Default)]
pub struct Diagram {
    pub occupancies: Vec<Occupancy>,
    pub rollouts: Vec<Rollout>,
}

#[derive(Debug)]
pub struct Occupancy {
    pub object_id: String,
    pub unlikely: bool,
    pub with_margins: bool,
    /// Times, and the distances that are barred during them.
    pub boxes: Vec<(Range<f64>, Range<f64>)>,
}

#[derive(Debug, Clone, Copy)]
pub enum RolloutKind {
    Go,
    Checks,
    Chosen,
}

#[derive(Debug)]
pub struct Rollout {
    pub kind: RolloutKind,
    pub time_step: f64,
    pub distances: Vec<f64>,
}

/// Whom and what a piece of evidence is about.
#[derive(Debug, Clone, Copy, Default)]
pub struct About<'a> {
    pub reason: Option<Reason>,
    pub object_id: &'a str,
}

impl<'a> About<'a> {
    pub const NOTHING: Self = Self::object("");

    pub const fn object(object_id: &'a str) -> Self {
        Self { reason: None, object_id }
    }

    pub fn finding(reason: Reason, object_id: &'a str) -> Self {
        Self { reason: Some(reason), object_id }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ShapeKind {
    EgoFootprint,
    ObjectFootprint,
    Path,
    ExtendedPolygon,
    Cell,
    Bound,
    ImmediatePath,
    CollisionPoint,
    EgoLanelet,
    OtherLanelet,
    Area,
    RedStopLine,
    PredictedPath,
    UnlikelyPath,
}

#[derive(Debug)]
pub struct Shape {
    pub check: Check,
    pub kind: ShapeKind,
    pub points: Vec<Vec2>,
    pub reason: Option<Reason>,
    pub object_id: String,
    pub lanelet_id: String,
    pub time: Option<f64>,
    pub time_to_collision: Option<f64>,
}

#[derive(Debug)]
pub struct Comparison {
    pub check: Check,
    pub reason: Option<Reason>,
    pub object_id: String,
    pub name: &'static str,
    pub value: f64,
    pub threshold: f64,
    pub unit: &'static str,
}

#[derive(Debug)]
pub struct Verdict {
    pub check: Check,
    pub object_id: String,
    pub ignored: bool,
    pub explanation: String,
}

#[derive(Debug, Clone, Copy)]
pub enum TimerKind {
    /// A stop starts when it is full.
    Add,
    /// A finding ends when it is full.
    Hold,
}

#[derive(Debug)]
pub struct Timer {
    pub check: Check,
    pub kind: TimerKind,
    pub object_id: String,
    pub elapsed: f64,
    pub duration: f64,
}

impl Evidence {
    /// What keeping it counts as, in steps.
    pub fn cost(&self) -> usize {
        let items = self.shapes.len() + self.comparisons.len() + self.verdicts.len() + self.timers.len();
        let points = self.shapes.iter().map(|shape| shape.points.len()).sum::<usize>();
        let in_diagram = self.diagram.iter().map(|diagram| {
            diagram.occupancies.iter().map(|it| 2 * it.boxes.len()).sum::<usize>()
                + diagram.rollouts.iter().map(|it| it.distances.len()).sum::<usize>()
        });
        items * STEPS_PER_ITEM + (points + in_diagram.sum::<usize>()) * STEPS_PER_POINT
    }

    pub fn shape(&mut self, about: About, kind: ShapeKind, points: impl Into<Vec<Vec2>>) -> &mut Shape {
        self.shapes.push_mut(Shape {
            check: self.author,
            kind,
            points: points.into(),
            reason: about.reason,
            object_id: about.object_id.to_owned(),
            lanelet_id: String::new(),
            time: None,
            time_to_collision: None,
        })
    }

    pub fn compare(&mut self, about: About, name: &'static str, value: f64, threshold: f64, unit: &'static str) {
        let (reason, object_id) = (about.reason, about.object_id.to_owned());
        self.comparisons.push(Comparison { check: self.author, reason, object_id, name, value, threshold, unit });
    }

    /// A filter left the object out.
    pub fn ignored(&mut self, object_id: &str, explanation: String) {
        self.verdicts.push(Verdict { check: self.author, object_id: object_id.to_owned(), ignored: true, explanation });
    }

    /// The object was tested.
    pub fn tested(&mut self, object_id: &str, explanation: String) {
        self.verdicts.push(Verdict {
            check: self.author,
            object_id: object_id.to_owned(),
            ignored: false,
            explanation,
        });
    }

    pub fn timer(&mut self, kind: TimerKind, object_id: &str, elapsed: f64, duration: f64) {
        self.timers.push(Timer { check: self.author, kind, object_id: object_id.to_owned(), elapsed, duration });
    }
}
