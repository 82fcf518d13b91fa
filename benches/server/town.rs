//! A grid of two-way streets with junctions, on which vehicles drive straight on and obey their limits.

use haltline::proto::{Decision, Ego, FleetMember, Frame, Lanelet, Line, Map, Object, Objects, Trajectory};

/// Junctions in a row, and the distance between two, in m.
const JUNCTIONS: i32 = 12;
const BLOCK: f64 = 120.0;
/// From a junction's middle to where its streets begin, and half a lane's width, in m.
const JUNCTION: f64 = 8.0;
const HALF_LANE: f64 = 1.75;
const CRUISE: f64 = 10.0;
const PLAN_POINTS: u32 = 40;
pub const PERIOD: f64 = 0.1;

type Point = [f64; 2];

/// East, north, west and south.
const WAYS: [Point; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];

fn moved([x, y]: Point, [east, north]: Point, ahead: f64, right: f64) -> Point {
    [x + east * ahead + north * right, y + north * ahead - east * right]
}

pub fn map() -> Map {
    let mut lanelets = Vec::new();
    let mut add = |bound: &dyn Fn(f64) -> Vec<Point>| {
        let [left, right] = [0.0, 2.0 * HALF_LANE].map(|right| {
            let (x, y) = bound(right).into_iter().map(|[x, y]| (x, y)).unzip();
            Some(Line { x, y })
        });
        lanelets.push(Lanelet { id: lanelets.len().to_string(), left, right, ..Default::default() });
    };
    for (column, row) in (0..JUNCTIONS).flat_map(|column| (0..JUNCTIONS).map(move |row| (column, row))) {
        let middle = [column, row].map(|count| BLOCK * f64::from(count));
        for (number, way) in WAYS.into_iter().enumerate() {
            let street = |from: f64, to: f64, right| [from, to].map(|ahead| moved(middle, way, ahead, right)).to_vec();
            add(&|right| street(-BLOCK / 2.0, -JUNCTION, right));
            add(&|right| street(-JUNCTION, JUNCTION, right));
            add(&|right| street(JUNCTION, BLOCK / 2.0, right));
            for (onward, side) in [(WAYS[(number + 1) % 4], -1.0), (WAYS[(number + 3) % 4], 1.0)] {
                let centre = moved(moved(middle, way, -JUNCTION, 0.0), onward, JUNCTION, 0.0);
                let point = |step: u32, radius: f64| {
                    let (sin, cos) = (f64::from(step) * std::f64::consts::FRAC_PI_2 / 8.0).sin_cos();
                    moved(centre, way, radius * sin, -side * radius * cos)
                };
                add(&|right| (0..=8).map(|step| point(step, JUNCTION - side * right)).collect());
            }
        }
    }
    Map { lanelets, ..Default::default() }
}

pub struct Vehicle {
    start: Point,
    way: usize,
    along: f64,
    speed: f64,
    is_new: bool,
}

/// How far a vehicle drives before it starts again, so that its plan stays on the map.
const TRIP: f64 = BLOCK * JUNCTIONS as f64 - 2.0 * PLAN_POINTS as f64 - 10.0;

/// Spread evenly over all lanes.
pub fn vehicles(count: u32) -> Vec<Vehicle> {
    let (lanes, mut random) = (4 * JUNCTIONS as u32, fastrand::Rng::with_seed(1));
    let vehicle = |index: u32| {
        let (way, street) = (index as usize % 4, f64::from(index % lanes / 4));
        let half = BLOCK * f64::from(JUNCTIONS - 1) / 2.0;
        let start = moved([half, half], WAYS[way], 5.0 - half - BLOCK / 2.0, BLOCK * street - half + HALF_LANE);
        let along = TRIP * (f64::from(index / lanes) + 0.6 * random.f64()) / f64::from(count.div_ceil(lanes));
        Vehicle { start, way, along, speed: CRUISE, is_new: false }
    };
    (0..count).map(vehicle).collect()
}

pub fn frame(time: f64, vehicles: &[Vehicle]) -> Frame {
    let object = |(index, vehicle): (usize, &Vehicle)| {
        let Ego { x, y, yaw, velocity, .. } = vehicle.state();
        Object { id: index.to_string(), x, y, yaw, velocity, length: 4.5, width: 1.8, ..Default::default() }
    };
    Frame {
        time,
        objects: Some(Objects { items: vehicles.iter().enumerate().map(object).collect() }),
        ..Default::default()
    }
}

impl Vehicle {
    fn point(&self, ahead: f64) -> Point {
        moved(self.start, WAYS[self.way], self.along + ahead, 0.0)
    }

    fn state(&self) -> Ego {
        let [x, y] = self.point(0.0);
        Ego { x, y, yaw: self.way as f64 * std::f64::consts::FRAC_PI_2, velocity: self.speed, acceleration: 0.0 }
    }

    pub fn member(&self, index: usize) -> FleetMember {
        let (x, y) = (0..PLAN_POINTS).map(|point| self.point(2.0 * f64::from(point))).map(|[x, y]| (x, y)).unzip();
        FleetMember {
            object_id: Some(index.to_string()),
            ego: Some(self.state()),
            trajectory: Some(Trajectory { x, y, velocity: vec![CRUISE; PLAN_POINTS as usize], ..Default::default() }),
            reset: self.is_new,
            ..Default::default()
        }
    }

    pub fn obey(&mut self, decision: &Decision) {
        let wanted = decision.velocity_limit.unwrap_or(CRUISE).min(CRUISE);
        self.speed = wanted.clamp(self.speed - 4.0 * PERIOD, self.speed + 1.5 * PERIOD);
        self.along += self.speed * PERIOD;
        self.is_new = self.along > TRIP;
        self.along %= TRIP;
    }
}
