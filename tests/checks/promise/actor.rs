//! Road users who keep to a script, whatever the ego does.

use std::{f64::consts::PI, rc::Rc};

use haltline::proto::{Object, ObjectKind, PredictedPath};

use super::way::{Footprint, Place, Way};

const PATH_STEP: f64 = 0.25;
const PATH_POSES: u32 = 49;

/// It brakes to rest from a time on, waits, and speeds up again as hard.
#[derive(Debug, Clone, Copy)]
pub struct Halt {
    pub from: f64,
    pub braking_time: f64,
    pub wait: f64,
}

/// It moves over from one offset to another, on a stretch of its way.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shift {
    pub before: f64,
    pub after: f64,
    pub start: f64,
    pub length: f64,
}

pub struct Actor {
    pub id: String,
    pub kind: ObjectKind,
    pub length: f64,
    pub width: f64,
    pub way: Rc<Way>,
    pub shift: Shift,
    /// Its place on its way at time 0.
    pub start: f64,
    pub speed: f64,
    pub halt: Option<Halt>,
    pub sends_path: bool,
}

impl Actor {
    pub fn footprint(&self, time: f64) -> Footprint {
        Footprint { centre: self.place(time), length: self.length, width: self.width }
    }

    pub fn object(&self, time: f64) -> Object {
        let Place { x, y, yaw } = self.place(time);
        let path = || {
            let places = (0..PATH_POSES).map(|step| self.place(time + PATH_STEP * f64::from(step)));
            let (x, y) = places.map(|place| (place.x, place.y)).unzip();
            PredictedPath { time_step: PATH_STEP, x, y, ..Default::default() }
        };
        Object {
            id: self.id.clone(),
            kind: self.kind.into(),
            x,
            y,
            yaw,
            velocity: self.place(time - 0.01).distance(self.place(time + 0.01)) / 0.02,
            length: self.length,
            width: self.width,
            paths: self.sends_path.then(path).into_iter().collect(),
            ..Default::default()
        }
    }

    fn place(&self, time: f64) -> Place {
        let along = self.start + self.speed * (time - self.halt.map_or(0.0, |halt| halt.time_lost_by(time)));
        let [behind, here, ahead] = [-0.05, 0.0, 0.05].map(|step| self.point(along + step));
        Place { yaw: (ahead.y - behind.y).atan2(ahead.x - behind.x), ..here }
    }

    fn point(&self, along: f64) -> Place {
        let Shift { before, after, start, length } = self.shift;
        let done = if length > 0.0 { ((along - start) / length).clamp(0.0, 1.0) } else { 0.0 };
        self.way.at(along).moved(0.0, before + (after - before) * (1.0 - (PI * done).cos()) / 2.0)
    }
}

impl Halt {
    fn time_lost_by(self, time: f64) -> f64 {
        let ramp = |since: f64| {
            let during = since.clamp(0.0, self.braking_time);
            during * during / (2.0 * self.braking_time) + (since - self.braking_time).max(0.0)
        };
        ramp(time - self.from) - ramp(time - self.from - self.braking_time - self.wait)
    }
}
