//! Recorded traffic as frames: one obstacle is the ego, and everyone's future is taken as known.

use std::{cmp::Reverse, sync::Arc};

use super::{
    lights::Light,
    obstacle::{Obstacle, State},
};
use crate::{
    formats::{
        Run,
        error::{ReadError, Result, Warnings, quoted},
        lines::{self, direction},
        run::centred_vehicle,
    },
    proto,
};

/// How far trajectories and predicted paths reach, in s.
const HORIZON: f64 = 8.0;
/// The length of an obstacle's path at its last recorded step, in s.
const AN_INSTANT: f64 = 0.001;

pub struct Recording {
    pub time_step: f64,
    pub obstacles: Vec<Obstacle>,
    pub lights: Vec<Light>,
}

impl Recording {
    pub fn into_runs(self, ego: Option<&str>, line: usize, warnings: &Warnings) -> Result<Vec<Run>> {
        let obstacles = self.obstacles.iter().enumerate();
        let moving: Vec<_> = obstacles.filter(|(_, obstacle)| obstacle.first_step.is_some()).collect();
        let Some(longest) = moving.iter().min_by_key(|(_, obstacle)| Reverse(obstacle.states.len())) else {
            return Err(warnings.nothing_read(line, "the file has no dynamic obstacle to be the ego"));
        };
        let wanted = ego.map_or(longest.1.id.as_str(), str::trim);
        let egos: Vec<_> =
            moving.iter().filter(|(_, ego)| wanted == "all" || ego.id == wanted).map(|(index, _)| *index).collect();
        if egos.is_empty() {
            let ids: Vec<_> = moving.iter().take(50).map(|(_, obstacle)| obstacle.id.as_str()).collect();
            let more = if moving.len() > ids.len() { ", …" } else { "" };
            let (wanted, ids) = (quoted(wanted), ids.join(", "));
            return Err(ReadError::new(format_args!("no dynamic obstacle has the id {wanted}; there are {ids}{more}")));
        }
        let recording = Arc::new(self);
        Ok(egos.into_iter().map(|ego| Arc::clone(&recording).run(ego)).collect())
    }

    fn run(self: Arc<Self>, ego: usize) -> Run {
        let Obstacle { id, shape, states, .. } = &self.obstacles[ego];
        let input = proto::InputConfig { derive_path_yaw: Some(false), extrapolate: Some(false), ..Default::default() };
        let config = proto::Config { input: Some(input), ..centred_vehicle(shape.length, shape.width) };
        Run::on_demand(format!("ego {id}"), config, states.len(), move |index| self.frame(ego, index))
    }

    fn frame(&self, ego: usize, index: usize) -> proto::Frame {
        let step = self.obstacles[ego].first_step.unwrap_or_default() + index as i64;
        let plan = self.within_horizon(&self.obstacles[ego].states[index..]);
        let State { position, yaw, velocity, acceleration } = plan[0];
        let others = self.obstacles.iter().enumerate().filter(|(other, _)| *other != ego);
        let red = self.lights.iter().filter(|light| light.is_red(step)).map(|light| light.id.clone());
        proto::Frame {
            time: self.time(step),
            ego: Some(proto::Ego { x: position.x, y: position.y, yaw, velocity, acceleration }),
            trajectory: Some(proto::Trajectory {
                x: column(plan, |state| state.position.x),
                y: column(plan, |state| state.position.y),
                yaw: column(plan, |state| state.yaw),
                velocity: column(plan, |state| state.velocity),
                time_from_start: (0..plan.len() as i64).map(|step| self.time(step)).collect(),
            }),
            objects: Some(proto::Objects { items: others.filter_map(|(_, other)| self.object(other, step)).collect() }),
            signals: Some(proto::Signals { red: red.collect() }),
            ..Default::default()
        }
    }

    fn object(&self, obstacle: &Obstacle, step: i64) -> Option<proto::Object> {
        let index = obstacle.first_step.map_or(Some(0), |first| usize::try_from(step - first).ok())?;
        let future = self.within_horizon(obstacle.states.get(index..)?);
        let now = future.first()?;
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
        path(self.time_step, future)
    }

    fn within_horizon<'a>(&self, states: &'a [State]) -> &'a [State] {
        let steps = (HORIZON / self.time_step - 1e-6).ceil() as usize;
        &states[..states.len().min(steps + 1)]
    }

    /// Rounded, so that three steps of 0.1 s print as 0.3.
    fn time(&self, step: i64) -> f64 {
        (step as f64 * self.time_step * 1e9).round() / 1e9
    }
}

fn column(states: &[State], value: impl Fn(&State) -> f64) -> Vec<f64> {
    states.iter().map(value).collect()
}
