//! Draws an ego, its way, and road users who are timed to meet it.

use std::{f64::consts::PI, ops::Range, rc::Rc};

use fastrand::Rng;
use haltline::proto::ObjectKind;

use super::{
    actor::{Actor, Halt, Shift},
    way::{Footprint, Place, Way},
};

/// The goal is this far off at cruising speed, in s.
const TRIP: f64 = 12.0;
/// The most lateral acceleration in a bend, in m/s².
const CORNERING: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub struct Car {
    pub front: f64,
    pub rear: f64,
    pub width: f64,
    pub comfortable_deceleration: f64,
    pub max_deceleration: f64,
    pub max_jerk: f64,
    pub acceleration: f64,
    pub cruise: f64,
}

impl Car {
    pub fn length(&self) -> f64 {
        self.front + self.rear
    }
}

pub struct Episode {
    pub car: Car,
    pub way: Rc<Way>,
    pub goal: f64,
    pub first_speed: f64,
    pub period: f64,
    pub actors: Vec<Actor>,
}

impl Episode {
    pub fn draw(rng: &mut Rng) -> Self {
        let car = car(rng);
        let mut episode = Self {
            car,
            way: Rc::new(way(rng, &car)),
            goal: TRIP * car.cruise,
            first_speed: car.cruise * if rng.bool() { 1.0 } else { rng.f64() },
            period: among(rng, 0.05..0.2),
            actors: Vec::new(),
        };
        episode.actors = (0..rng.usize(1..=4)).map(|number| episode.actor(rng, number)).collect();
        episode
    }

    pub fn ego_footprint(&self, along: f64) -> Footprint {
        let car = &self.car;
        let centre = self.way.at(along).moved((car.front - car.rear) / 2.0, 0.0);
        Footprint { centre, length: car.length(), width: car.width }
    }

    /// Where an ego that heeds nobody is by then.
    fn unhindered_at(&self, time: f64) -> f64 {
        let Car { cruise, acceleration, .. } = self.car;
        let ramp = time.min((cruise - self.first_speed) / acceleration);
        self.first_speed * ramp + acceleration * ramp * ramp / 2.0 + cruise * (time - ramp)
    }

    fn actor(&self, rng: &mut Rng, number: usize) -> Actor {
        let role = pick(rng, &["crosses", "crosses", "crosses", "joins", "leads", "leaves", "stands"]);
        let (kind, length, width, speeds) = pick(
            rng,
            &[
                (ObjectKind::Pedestrian, 0.5, 0.5, 0.8..2.5),
                (ObjectKind::Bicycle, 1.8, 0.6, 2.0..7.0),
                (ObjectKind::Car, 4.5, 1.8, 3.0..15.0),
                (ObjectKind::Car, 4.5, 1.8, 3.0..15.0),
                (ObjectKind::Truck, 11.0, 2.5, 3.0..12.0),
            ],
        );
        let when = among(rng, 3.0..9.0);
        let meeting = self.unhindered_at(when + among(rng, -1.0..1.0));
        let side = pick(rng, &[-1.0, 1.0]);
        let beside = side * ((self.car.width + width) / 2.0 + among(rng, 0.5..2.5));
        let stretch = among(rng, 3.0..6.0) * beside.abs().max(length);
        let (mut way, mut shift, mut at_the_meeting) = (Rc::clone(&self.way), Shift::default(), meeting);
        let mut speed = self.car.cruise * among(rng, 0.4..0.9);
        match role {
            "crosses" => {
                let angle = side * among(rng, PI / 6.0..5.0 * PI / 6.0);
                way = Rc::new(Way::straight(self.way.at(meeting).turned(angle)));
                at_the_meeting = 0.0;
                speed = among(rng, speeds);
            }
            "joins" => shift = Shift { before: beside, after: 0.0, start: meeting - stretch / 2.0, length: stretch },
            "leaves" => shift = Shift { before: 0.0, after: beside, start: meeting, length: stretch },
            "stands" => (shift, speed) = (Shift { before: beside, ..shift }, 0.0),
            _ => {}
        }
        let braking_time = speed / among(rng, 1.0..5.0);
        let halt = (speed > 0.0 && rng.u8(..3) == 0).then(|| Halt {
            from: (when - braking_time / 2.0 + among(rng, -1.5..1.5)).max(0.0),
            braking_time,
            wait: among(rng, 0.5..5.0),
        });
        let is_steady = matches!(role, "crosses" | "stands") && halt.is_none();
        Actor {
            id: format!("{kind:?} {number} that {role}{}", if halt.is_some() { " and halts" } else { "" }),
            kind,
            length,
            width,
            way,
            shift,
            start: at_the_meeting - speed * when,
            speed,
            halt,
            sends_path: !is_steady || rng.bool(),
        }
    }
}

/// From a model car to a lorry.
fn car(rng: &mut Rng) -> Car {
    let (lengths, widths, speeds) = pick(
        rng,
        &[
            (0.4..1.5, 0.25..0.7, 1.0..5.0),
            (3.0..5.5, 1.5..2.1, 3.0..14.0),
            (3.0..5.5, 1.5..2.1, 8.0..28.0),
            (7.0..13.0, 2.3..2.6, 4.0..20.0),
        ],
    );
    let length = among(rng, lengths);
    let rear = length * among(rng, 0.15..0.5);
    let max_deceleration = among(rng, 1.5..9.0);
    Car {
        front: length - rear,
        rear,
        width: among(rng, widths),
        comfortable_deceleration: among(rng, 1.0..3.5).min(0.8 * max_deceleration),
        max_deceleration,
        max_jerk: among(rng, 2.0_f64.ln()..40.0_f64.ln()).exp(),
        acceleration: among(rng, 0.8..3.0),
        cruise: among(rng, speeds),
    }
}

/// Straights and bends in turn, none of more than 70°.
fn way(rng: &mut Rng, car: &Car) -> Way {
    let tightest = (car.cruise.powi(2) / CORNERING).max(3.0 * car.length()).max(12.0);
    let piece = car.cruise * among(rng, 2.0..5.0);
    let sharpest = (1.0 / tightest).min(1.2 / piece);
    let curvatures: Vec<f64> =
        (0..16).map(|_| if rng.bool() { sharpest * among(rng, -1.0..1.0) } else { 0.0 }).collect();
    let start = Place { x: among(rng, -500.0..500.0), y: among(rng, -500.0..500.0), yaw: among(rng, -PI..PI) };
    Way::winding(start, 1.5 * TRIP * car.cruise, |along| curvatures[(along / piece) as usize])
}

fn among(rng: &mut Rng, range: Range<f64>) -> f64 {
    range.start + (range.end - range.start) * rng.f64()
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}
