//! Four straight lanes, with candidates and fleets on them. Two benchmarks share it.

use haltline::proto::{Candidates, Ego, FleetMember, Frame, Object, Objects, Trajectory};

const POSES: u32 = 30;

/// Boxes only, 30 m apart in each lane.
pub fn traffic(count: u32, time: f64) -> Frame {
    let car = |index: u32| {
        let (lane, velocity) = (f64::from(index % 4), 13.0 + f64::from(index % 4));
        let x = 30.0 * f64::from(index / 4) + 7.0 * lane + velocity * time;
        Object { id: index.to_string(), x, y: 3.5 * lane, velocity, length: 4.5, width: 1.8, ..Default::default() }
    };
    Frame { time, objects: Some(Objects { items: (0..count).map(car).collect() }), ..Default::default() }
}

/// Each object, with 100 m of plan straight on.
pub fn members(frame: &Frame) -> Vec<FleetMember> {
    let member = |&Object { ref id, x, y, velocity, .. }: &Object| FleetMember {
        object_id: Some(id.clone()),
        ego: Some(Ego { x, y, velocity, ..Default::default() }),
        trajectory: Some(Trajectory {
            x: (0..50).map(|point| x + 2.0 * f64::from(point)).collect(),
            y: vec![y; 50],
            ..Default::default()
        }),
        ..Default::default()
    };
    frame.objects.iter().flat_map(|objects| &objects.items).map(member).collect()
}

/// From x = 75 at 15 m/s, with accelerations and sidesteps at random.
pub fn fan(count: u32) -> Candidates {
    let mut random = fastrand::Rng::with_seed(1);
    let times = (0..POSES).map(|pose| 0.1 * f64::from(pose));
    let points = (0..count).flat_map(|_| {
        let (acceleration, aside) = (5.0 * random.f64() - 3.0, 3.5 * random.f64());
        times
            .clone()
            .flat_map(move |time| [75.0 + time * (15.0 + acceleration * time / 2.0), aside * (1.0 - time.cos()) / 2.0])
    });
    Candidates {
        count,
        poses: POSES,
        points: points.flat_map(f64::to_le_bytes).collect(),
        time_from_start: times.flat_map(f64::to_le_bytes).collect(),
        ..Default::default()
    }
}
