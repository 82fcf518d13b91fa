//! A generated scene for benchmarks and the load generator: a bus turns right at a busy crossing.
//!
//! It is public for the benchmarks alone, and may change in any release.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::{
    geometry::{Pose, Vec2},
    proto,
};

const LANE_WIDTH: f64 = 3.5;
/// From the centre to where each arm starts, and each arm's length, in m.
const MOUTH: f64 = 16.0;
const ARM: f64 = 150.0;
const FRAMES: u32 = 10;
const FRAME_STEP: f64 = 0.1;
const PATH_POSES: u32 = 33;
const PATH_STEP: f64 = 0.25;
const BUS_SPEED: f64 = 5.0;

/// Ten frames of a trajectory of 100 m in `points` points, among `objects` cars with three paths each.
pub fn busy_scene(objects: usize, points: usize) -> proto::Scenario {
    let vehicle = proto::VehicleConfig { front: Some(8.5), rear: Some(3.0), width: Some(2.5), ..Default::default() };
    proto::Scenario {
        config: Some(proto::Config { vehicle: Some(vehicle), ..Default::default() }),
        map: Some(crossing()),
        frames: (0..FRAMES).map(|step| frame(f64::from(step) * FRAME_STEP, objects, points)).collect(),
        ..Default::default()
    }
}

/// A way through the crossing, by arc length from the mouth of the arm that it comes in on.
#[derive(Clone, Copy)]
struct Route {
    arm: u32,
    /// 0 is next to the middle of the road, and 1 at the kerb.
    lane: u32,
    /// 1 to the left, 0 straight on, -1 to the right.
    turn: i32,
}

impl Route {
    fn offset(self) -> f64 {
        (f64::from(self.lane) + 0.5) * LANE_WIDTH
    }

    fn radius(self) -> f64 {
        MOUTH + f64::from(self.turn) * self.offset()
    }

    fn length_inside(self) -> f64 {
        if self.turn == 0 { 2.0 * MOUTH } else { FRAC_PI_2 * self.radius() }
    }

    fn pose_at(self, along: f64) -> Pose {
        let entry = Pose::new(-MOUTH, -self.offset(), 0.0);
        let inside = if self.turn == 0 { 0.0 } else { along.clamp(0.0, self.length_inside()) };
        let (angle, side) = (inside / self.radius(), f64::from(self.turn));
        let turned = Vec2::new(angle.sin(), side * (1.0 - angle.cos())) * self.radius();
        let local = Pose { position: entry.position + turned, heading: Vec2::from_angle(side * angle) }
            .advanced(along - inside);
        let arm = Vec2::from_angle(f64::from(self.arm) * FRAC_PI_2);
        Pose { position: local.position.rotated(arm), heading: local.heading.rotated(arm) }
    }

    fn lanelet(self, name: &str, from: f64, to: f64) -> proto::Lanelet {
        let steps = ((to - from) / 2.0).ceil();
        let poses = (0..=steps as u32).map(|step| self.pose_at(from + (to - from) * f64::from(step) / steps));
        let bound =
            |side: f64| Some(line(poses.clone().map(|pose| pose.to_world(Vec2::new(0.0, side * LANE_WIDTH / 2.0)))));
        proto::Lanelet { id: self.id(name), left: bound(1.0), right: bound(-1.0), ..Default::default() }
    }

    fn id(self, name: &str) -> String {
        format!("{name}-{}-{}", self.arm, self.lane)
    }
}

fn crossing() -> proto::Map {
    let mut map = proto::Map::default();
    for route in (0..4).flat_map(|arm| [0, 1].map(|lane| Route { arm, lane, turn: 0 })) {
        map.lanelets.push(route.lanelet("in", -ARM, 0.0));
        map.lanelets.push(route.lanelet("out", 2.0 * MOUTH, 2.0 * MOUTH + ARM));
        for (name, turn) in [("left", 1), ("straight", 0), ("right", -1)] {
            let route = Route { turn, ..route };
            map.lanelets.push(route.lanelet(name, 0.0, route.length_inside()));
        }
        let across = [1.0, -1.0].map(|side| route.pose_at(-1.0).to_world(Vec2::new(0.0, side * LANE_WIDTH / 2.0)));
        let signal_id = format!("arm-{}", route.arm);
        map.stop_lines.push(proto::StopLine {
            signal_id,
            line: Some(line(across)),
            lanelets: vec![route.id("in")],
            toward: Vec::new(),
        });
    }
    map
}

fn frame(time: f64, objects: usize, points: usize) -> proto::Frame {
    let (route, start) = (Route { arm: 0, lane: 0, turn: -1 }, -14.0 + BUS_SPEED * time);
    let poses = (0..points.max(1)).map(|point| route.pose_at(start + 100.0 * point as f64 / points.max(1) as f64));
    let proto::Line { x, y } = line(poses.clone().map(|pose| pose.position));
    let yaw: Vec<f64> = poses.map(|pose| pose.heading.angle()).collect();
    proto::Frame {
        time,
        ego: Some(proto::Ego { x: x[0], y: y[0], yaw: yaw[0], velocity: BUS_SPEED, ..Default::default() }),
        trajectory: Some(proto::Trajectory { velocity: vec![BUS_SPEED; x.len()], x, y, yaw, ..Default::default() }),
        objects: Some(proto::Objects { items: (0..objects).map(|number| car(number, time)).collect() }),
        signals: Some(proto::Signals { red: vec!["arm-1".to_owned()] }),
        ..Default::default()
    }
}

fn car(number: usize, time: f64) -> proto::Object {
    // Multiples of an irrational number spread evenly, and need no seed.
    let spread = |irrational: f64| ((number + 1) as f64 * irrational).fract();
    let route = Route { arm: (number % 4) as u32, lane: (number / 4 % 2) as u32, turn: 0 };
    let speed = 3.0 + 8.0 * spread(PI);
    let mut start = -100.0 * spread(std::f64::consts::SQRT_2);
    if (route.arm, route.lane) == (0, 0) {
        // Leave room for the bus.
        start -= 25.0;
    }
    let along = |ahead: f64| start + speed * (time + ahead);
    let path = |turn: i32, confidence: f64| {
        let poses = (0..PATH_POSES).map(|step| Route { turn, ..route }.pose_at(along(f64::from(step) * PATH_STEP)));
        let proto::Line { x, y } = line(poses.map(|pose| pose.position));
        proto::PredictedPath { confidence: Some(confidence), time_step: PATH_STEP, x, y, ..Default::default() }
    };
    let Pose { position: Vec2 { x, y }, heading } = route.pose_at(along(0.0));
    proto::Object {
        id: format!("car-{number}"),
        kind: proto::ObjectKind::Car.into(),
        x,
        y,
        yaw: heading.angle(),
        velocity: speed,
        length: 4.5,
        width: 1.8,
        paths: vec![path(0, 0.5), path(1, 0.25), path(-1, 0.25)],
        ..Default::default()
    }
}

fn line(points: impl IntoIterator<Item = Vec2>) -> proto::Line {
    let (x, y) = points.into_iter().map(|point| (point.x, point.y)).unzip();
    proto::Line { x, y }
}
