//! Recorded traffic as frames: one obstacle is the ego, and everyone's future is taken as known.

use std::{cmp::Reverse, sync::Arc};

use geo::Coord;

use super::motion::State;
use crate::{
    formats::{
        error::{ReadError, Result, printable, quoted},
        lines::{self, direction, length},
        run::{Run, centred_vehicle},
    },
    proto::{self, ObjectKind},
};

/// How far trajectories and predicted paths reach, in s.
const HORIZON: f64 = 8.0;
/// The length of an obstacle's path at its last recorded step, in s.
const AN_INSTANT: f64 = 0.001;
/// A log may cover a city. What is farther from the ego is left out of its frame, in m.
const SIGHT: f64 = 500.0;
/// A log may have a thousand steps a second. Its paths have about this much between their poses, in s.
const PATH_STEP: f64 = 0.1;

#[derive(Clone)]
pub struct Shape {
    /// The middle of the bounding box, in the frame that the shape is given in.
    pub centre: Coord,
    pub length: f64,
    pub width: f64,
    /// About `centre`. `None` if the shape is its box.
    pub outline: Option<Vec<Coord>>,
}

pub struct Obstacle {
    pub id: String,
    pub kind: ObjectKind,
    pub shape: Shape,
    /// `None` for a static obstacle, whose one state holds at all times.
    pub first_step: Option<i64>,
    pub states: Vec<State>,
}

/// The ids of the signals that are red at a step.
type RedAt = Box<dyn Fn(i64) -> Vec<String> + Send + Sync>;

pub struct Recording {
    time_step: f64,
    obstacles: Vec<Obstacle>,
    red_at: RedAt,
    /// The time of step 0.
    start: f64,
    /// The ego, if the file names one.
    host: Option<String>,
    /// It is a raw log, and no scene that somebody has cut to size.
    is_log: bool,
}

impl Recording {
    pub fn of_steps(time_step: f64, obstacles: Vec<Obstacle>, red_at: RedAt) -> Self {
        Self { time_step, obstacles, red_at, start: 0.0, host: None, is_log: false }
    }

    pub(super) fn logged_from(self, start: f64, host: Option<String>) -> Self {
        Self { start, host, is_log: true, ..self }
    }

    pub fn into_runs(self, ego: Option<&str>) -> Result<Vec<Run>> {
        let egos = self.egos(ego.map(str::trim))?;
        let recording = Arc::new(self);
        Ok(egos.into_iter().map(|ego| Arc::clone(&recording).run(ego)).collect())
    }

    fn egos(&self, wanted: Option<&str>) -> Result<Vec<usize>> {
        let moving = || (0..self.obstacles.len()).filter(|index| self.obstacles[*index].first_step.is_some());
        let named = |id: &str| moving().filter(|index| self.obstacles[*index].id == id).collect::<Vec<_>>();
        let walks = |index: &usize| matches!(self.obstacles[*index].kind, ObjectKind::Pedestrian | ObjectKind::Other);
        let takes_all = !self.is_log || moving().all(|index| walks(&index));
        let drivers = moving().filter(|index| takes_all || !walks(index));
        let Some(longest) = drivers.clone().min_by_key(|index| Reverse(self.obstacles[*index].states.len())) else {
            return Err(ReadError::new("the file has no dynamic obstacle to be the ego"));
        };
        match wanted {
            None => Ok(self.host.as_deref().map(named).filter(|host| !host.is_empty()).unwrap_or(vec![longest])),
            Some("all") => Ok(drivers.collect()),
            Some(id) => Some(named(id)).filter(|egos| !egos.is_empty()).ok_or_else(|| {
                let ids: Vec<_> = moving().take(50).map(|index| self.obstacles[index].id.as_str()).collect();
                let more = if moving().count() > ids.len() { ", …" } else { "" };
                let (id, ids) = (quoted(id), ids.join(", "));
                ReadError::new(format_args!("no dynamic obstacle has the id {id}; there are {ids}{more}"))
            }),
        }
    }

    fn run(self: Arc<Self>, ego: usize) -> Run {
        let Obstacle { id, shape, states, .. } = &self.obstacles[ego];
        let input = proto::InputConfig { derive_path_yaw: Some(false), extrapolate: Some(false), ..Default::default() };
        let config = proto::Config { input: Some(input), ..centred_vehicle(shape.length, shape.width) };
        Run::on_demand(format!("ego {}", printable(id)), config, states.len(), move |index| self.frame(ego, index))
    }

    fn frame(&self, ego: usize, index: usize) -> proto::Frame {
        let step = self.obstacles[ego].first_step.unwrap_or_default() + index as i64;
        let plan = self.within_horizon(&self.obstacles[ego].states[index..]);
        let State { position, yaw, velocity, acceleration } = plan[0];
        let others = self.obstacles.iter().enumerate().filter(|(other, _)| *other != ego);
        let objects = others.filter_map(|(_, other)| self.object(other, step, position));
        proto::Frame {
            time: self.time(step),
            ego: Some(proto::Ego { x: position.x, y: position.y, yaw, velocity, acceleration }),
            trajectory: Some(proto::Trajectory {
                x: column(plan, |state| state.position.x),
                y: column(plan, |state| state.position.y),
                yaw: column(plan, |state| state.yaw),
                velocity: column(plan, |state| state.velocity),
                time_from_start: (0..plan.len() as i64).map(|steps| self.duration(steps)).collect(),
            }),
            objects: Some(proto::Objects { items: objects.collect() }),
            signals: Some(proto::Signals { red: (self.red_at)(step) }),
            ..Default::default()
        }
    }

    fn object(&self, obstacle: &Obstacle, step: i64, ego: Coord) -> Option<proto::Object> {
        let index = obstacle.first_step.map_or(Some(0), |first| usize::try_from(step - first).ok())?;
        let future = self.within_horizon(obstacle.states.get(index..)?);
        let now =
            future.first().filter(|now| !self.is_log || length(now.position - ego) < SIGHT + obstacle.shape.length)?;
        Some(proto::Object {
            id: obstacle.id.clone(),
            kind: obstacle.kind.into(),
            x: now.position.x,
            y: now.position.y,
            yaw: now.yaw,
            velocity: now.velocity,
            length: obstacle.shape.length,
            width: obstacle.shape.width,
            outline: obstacle.shape.outline.as_deref().map(lines::line),
            paths: obstacle.first_step.map(|_| self.path(future)).into_iter().collect(),
            ..Default::default()
        })
    }

    fn path(&self, future: &[State]) -> proto::PredictedPath {
        let path = |time_step, states: &[State]| proto::PredictedPath {
            confidence: None,
            time_step,
            x: column(states, |state| state.position.x),
            y: column(states, |state| state.position.y),
            yaw: column(states, |state| state.yaw),
        };
        // A monitor drops a path of one pose and lets the object drive straight on, into collisions that never were.
        if let [last] = *future {
            let position = last.position + direction(last.yaw) * last.velocity * AN_INSTANT;
            return path(AN_INSTANT, &[last, State { position, ..last }]);
        }
        let stride =
            if self.is_log { ((PATH_STEP / self.time_step + 1e-6) as usize).clamp(1, future.len() - 1) } else { 1 };
        path(self.time_step * stride as f64, &future.iter().step_by(stride).copied().collect::<Vec<_>>())
    }

    fn within_horizon<'a>(&self, states: &'a [State]) -> &'a [State] {
        let steps = (HORIZON / self.time_step - 1e-6).ceil() as usize;
        &states[..states.len().min(steps + 1)]
    }

    /// Rounded, so that three steps of 0.1 s print as 0.3.
    fn duration(&self, steps: i64) -> f64 {
        (steps as f64 * self.time_step * 1e9).round() / 1e9
    }

    fn time(&self, step: i64) -> f64 {
        if self.start == 0.0 { self.duration(step) } else { ((self.start + self.duration(step)) * 1e6).round() / 1e6 }
    }
}

fn column(states: &[State], value: impl Fn(&State) -> f64) -> Vec<f64> {
    states.iter().map(value).collect()
}
