//! The smallest simulator: a planner that sees nothing, and a vehicle that obeys the velocity limit.

use super::scenes::{Actor, Scene};
use crate::proto;

const FRAMES_PER_SECOND: f64 = 10.0;
const STEP: f64 = 1.0 / FRAMES_PER_SECOND;
/// In m/s². The braking figures are the default config's.
const ACCELERATION: f64 = 1.5;
const COMFORTABLE_BRAKING: f64 = 2.0;
const HARDEST_BRAKING: f64 = 4.0;
const PREDICTION_STEP: f64 = 0.5;
const PREDICTION_STEPS: u32 = 16;

pub(super) struct Drive<'a> {
    scene: &'a Scene,
    distance: f64,
    speed: f64,
    acceleration: f64,
    lowest_speed: f64,
    seconds_standing: f64,
}

impl<'a> Drive<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        let speed = scene.cruise;
        Self { scene, distance: 0.0, speed, acceleration: 0.0, lowest_speed: speed, seconds_standing: 0.0 }
    }

    pub(super) fn frames(&self) -> u64 {
        (self.scene.seconds * FRAMES_PER_SECOND) as u64
    }

    pub(super) fn frame(&self, number: u64) -> proto::Frame {
        let time = number as f64 / FRAMES_PER_SECOND;
        let proto::Pose { x, y, yaw } = self.scene.route.at(self.distance, 0.0);
        proto::Frame {
            time,
            ego: Some(proto::Ego { x, y, yaw, velocity: self.speed, acceleration: self.acceleration }),
            trajectory: Some(self.plan()),
            objects: Some(proto::Objects { items: self.scene.actors.iter().map(|actor| seen(actor, time)).collect() }),
            ..Default::default()
        }
    }

    /// Along the route and up to cruising speed, whatever is in the way.
    fn plan(&self) -> proto::Trajectory {
        let mut plan = proto::Trajectory::default();
        for ahead in (0..=self.scene.plan_metres).map(f64::from) {
            let pose = self.scene.route.at(self.distance + ahead, 0.0);
            plan.x.push(pose.x);
            plan.y.push(pose.y);
            plan.yaw.push(pose.yaw);
            plan.velocity.push((self.speed.powi(2) + 2.0 * ACCELERATION * ahead).sqrt().min(self.scene.cruise));
        }
        plan
    }

    pub(super) fn obey(&mut self, decision: &proto::Decision) {
        // The limit holds for now, and will have fallen by the end of this step.
        let limit = decision.velocity_limit.map_or(f64::INFINITY, |limit| limit - COMFORTABLE_BRAKING * STEP);
        let wanted = limit.clamp(0.0, self.scene.cruise);
        let speed = wanted.clamp(self.speed - HARDEST_BRAKING * STEP, self.speed + ACCELERATION * STEP);
        self.distance += (self.speed + speed) / 2.0 * STEP;
        self.acceleration = (speed - self.speed) / STEP;
        self.speed = speed;
        self.lowest_speed = self.lowest_speed.min(speed);
        self.seconds_standing += if speed == 0.0 { STEP } else { 0.0 };
    }

    pub(super) fn outcome(&self) -> String {
        let Self { scene, speed, lowest_speed, seconds_standing, .. } = self;
        let from = format!("The ego came at {:.0} m/s", scene.cruise);
        if *speed == 0.0 {
            format!("{from} and stopped after {:.0} m.", self.distance)
        } else if *seconds_standing > 0.0 {
            format!("{from}, stood for {seconds_standing:.1} s, and drove on at {speed:.0} m/s.")
        } else {
            format!("{from}, slowed to {lowest_speed:.1} m/s, and drove on at {speed:.0} m/s.")
        }
    }
}

/// An actor as perfect perception and prediction would give it.
fn seen(actor: &Actor, time: f64) -> proto::Object {
    let after = |seconds: f64| actor.route.at(actor.start + actor.speed * (time + seconds), 0.0);
    let future = (0..=PREDICTION_STEPS).map(|step| after(f64::from(step) * PREDICTION_STEP));
    let (x, y) = future.map(|pose| (pose.x, pose.y)).unzip();
    let path = proto::PredictedPath { time_step: PREDICTION_STEP, x, y, ..Default::default() };
    let proto::Pose { x, y, yaw } = after(0.0);
    let (length, width) = if actor.kind == proto::ObjectKind::Truck { (8.0, 2.4) } else { (4.5, 1.9) };
    proto::Object {
        id: actor.id.into(),
        kind: actor.kind.into(),
        x,
        y,
        yaw,
        velocity: actor.speed,
        length,
        width,
        outline: None,
        paths: if actor.speed > 0.0 { vec![path] } else { Vec::new() },
        ..Default::default()
    }
}
