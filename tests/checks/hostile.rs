//! Seeded damage to valid frames, configs, maps and snapshots. A panic or a hang fails the test by itself.

use std::sync::Arc;

use fastrand::Rng;
use haltline::{IndexedMap, Limits, Monitor, proto::*};
use prost::Message;
use prost_reflect::{DescriptorPool, DynamicMessage, ReflectMessage, Value};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::scenes::*;

const NUMBERS: [f64; 20] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    f64::MIN,
    5e-324,
    1e-12,
    1e-6,
    1e-3,
    0.0,
    -0.0,
    -1.0,
    1.0,
    std::f64::consts::PI,
    99.0,
    9999.0,
    -9999.0,
    9.9e7,
    1e9,
    9e14,
];

struct Vandal {
    random: Rng,
    pool: DescriptorPool,
    /// The last message got a number that is not finite.
    poisoned: bool,
}

impl Vandal {
    fn new(seed: u64) -> Self {
        Self {
            random: Rng::with_seed(seed),
            pool: DescriptorPool::decode(FILE_DESCRIPTOR_SET).unwrap(),
            poisoned: false,
        }
    }

    fn damaged<M: Message + Default + prost::Name>(&mut self, valid: &M) -> M {
        let descriptor = self.pool.get_message_by_name(&M::full_name()).unwrap();
        let mut message = Value::Message(DynamicMessage::decode(descriptor, &*valid.encode_to_vec()).unwrap());
        (0..self.random.usize(1..4)).for_each(|_| self.damage(&mut message));
        self.poisoned = is_poisoned(&message);
        message.as_message().unwrap().transcode_to().unwrap()
    }

    fn damage(&mut self, value: &mut Value) {
        match value {
            Value::Message(message) => {
                let fields = Vec::from_iter(message.descriptor().fields());
                let field = self.random.choice(fields).unwrap();
                if self.random.u8(..12) == 0 {
                    message.clear_field(&field)
                } else {
                    self.damage(message.get_field_mut(&field))
                }
            }
            Value::List(items) if !items.is_empty() => {
                let place = self.random.usize(..items.len());
                match (self.random.u8(..10), items[place].clone()) {
                    (0, _) => items.truncate(place),
                    (1, item) => items.push(item),
                    (2, item) => items.fill(item),
                    (3, _) => items.reverse(),
                    _ => self.damage(&mut items[place]),
                }
            }
            Value::Map(entries) => {
                let mut entries = Vec::from_iter(entries);
                entries.sort_by(|a, b| a.0.cmp(b.0));
                self.random.choice(entries).into_iter().for_each(|(_, entry)| self.damage(entry));
            }
            Value::F64(number) => *number = NUMBERS[self.random.usize(..NUMBERS.len())],
            Value::U32(number) => *number = [0, 1, u32::MAX][self.random.usize(..3)],
            Value::EnumNumber(number) => *number = self.random.i32(-1..20),
            Value::Bool(flag) => *flag = !*flag,
            Value::String(text) => {
                *text = ["", "car", "own", "intervals", "rectangle", "parked", "\0<é>"][self.random.usize(..7)].into()
            }
            Value::Bytes(bytes) => *bytes = bytes.iter().map(|_| [0, 1, 100, 255][self.random.usize(..4)]).collect(),
            _ => {}
        }
    }
}

fn is_poisoned(value: &Value) -> bool {
    match value {
        Value::Message(message) => message.fields().any(|(_, value)| is_poisoned(value)),
        Value::List(items) => items.iter().any(is_poisoned),
        Value::Map(entries) => entries.values().any(is_poisoned),
        Value::F64(number) => !number.is_finite(),
        _ => false,
    }
}

/// A low step limit keeps the many rounds quick.
fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.max_steps = 20_000;
    limits
}

fn valid_map() -> Map {
    let Lanelet { left, right, .. } = lane("", (-5.0, 0.0), (30.0, 0.5));
    let origin = Some(Pose { x: -20.0, y: -20.0, yaw: 0.1 });
    Map {
        lanelets: vec![lane("own", (-20.0, -0.8), (40.0, -0.8)), lane("other", (40.0, 2.8), (8.0, 2.8))],
        stop_lines: vec![StopLine {
            toward: vec![],
            signal_id: "red".into(),
            line: line(&[(9.0, 0.0), (9.0, 5.0)]),
            lanelets: vec!["other".into()],
        }],
        tracks: vec![Track { left, right, closed: None }],
        areas: vec![DrivableArea { outline: line(&[(0.0, 4.0), (9.0, 4.0), (9.0, 9.0)]), ..Default::default() }],
        waiting_lines: Vec::from_iter(line(&[(7.0, -3.0), (7.0, 1.0)])),
        grid: Some(Grid {
            resolution: 20.0,
            origin,
            width: 3,
            height: 2,
            cells: vec![0, 0, 255, 0, 0, 0],
            top_down: false,
        }),
    }
}

fn valid_frame() -> Frame {
    let turning = PredictedPath { yaw: vec![3.0; 3], ..path(2.0, &[(24.0, 2.3), (16.0, 2.1), (9.0, 0.0)]) };
    let oncoming = Object { paths: vec![turning], ..car(24.0, 2.3, 3.13, 4.0) };
    let wedge = Object {
        id: "wedge".into(),
        outline: line(&[(2.0, 0.0), (-2.0, 1.0), (-2.0, -1.0)]),
        ..car(-7.0, 0.0, 0.0, 5.0)
    };
    let plan = trajectory(&[(0.0, 0.0), (6.0, 0.0), (14.0, 0.2)], 3.0);
    Frame {
        ego: Some(Ego { velocity: 3.0, ..Default::default() }),
        signals: Some(Signals { red: vec!["red".into()] }),
        ..frame_on(
            1.0,
            Trajectory { yaw: vec![0.0; 3], time_from_start: vec![0.0, 2.0, 4.7], ..plan },
            vec![oncoming, wedge],
        )
    }
}

fn valid_monitor() -> Monitor {
    let config = config(json!({"dynamic_obstacle_stop": {"add_stop_duration_buffer": 0}, "rss": {"time_horizon": 5}}));
    Monitor::new(&config, Some(Arc::new(IndexedMap::new(&valid_map(), &limits()).unwrap())), &limits()).unwrap()
}

/// Returns whether the frame was decided.
#[track_caller]
fn assert_sound(monitor: &mut Monitor, frame: &Frame, round: usize) -> bool {
    let Ok(decision) = monitor.step(frame, if round.is_multiple_of(16) { EVERYTHING } else { PLAIN }) else {
        return false;
    };
    let strongest = decision.findings.iter().map(Finding::action).max().unwrap_or(Action::Proceed);
    assert_eq!((decision.action(), decision.safe), (strongest, decision.findings.is_empty()), "round {round}");
    let numbers = decision.findings.iter().flat_map(|it| [it.distance, it.velocity, it.conflict_time()]);
    let times = decision.revised_trajectory.iter().flat_map(|it| &it.time_from_start).map(|time| time.abs());
    let mut all = numbers.chain(times).chain(decision.velocity_limit);
    assert!(all.all(|it| it.is_finite() && it >= 0.0), "round {round}: {frame:?} gave {:?}", decision.findings);
    true
}

#[test]
fn sixty_thousand_frames() {
    let (mut vandal, mut monitor, valid, mut decided) = (Vandal::new(1), valid_monitor(), valid_frame(), 0);
    for round in 0..60_000 {
        let frame = Frame { reset: round % 4 == 0, ..vandal.damaged(&valid) };
        let was_decided = assert_sound(&mut monitor, &frame, round);
        assert!(!(was_decided && vandal.poisoned), "round {round}: {frame:?}");
        decided += usize::from(was_decided);
    }
    assert!((15_000..50_000).contains(&decided), "{decided}");
}

#[test]
fn fifteen_thousand_configs() {
    let (mut vandal, valid, frame, mut decided) = (Vandal::new(2), valid_monitor(), valid_frame(), 0);
    for round in 0..15_000 {
        if let Ok(mut monitor) = Monitor::new(&vandal.damaged(&valid.config()), valid.map().cloned(), &limits()) {
            assert!(!vandal.poisoned, "round {round}");
            decided += usize::from(assert_sound(&mut monitor, &frame, round));
        }
    }
    assert!((3_000..12_000).contains(&decided), "{decided}");
}

#[test]
fn fifteen_thousand_maps() {
    let (mut vandal, mut monitor, valid, frame, mut decided) =
        (Vandal::new(3), valid_monitor(), valid_map(), valid_frame(), 0);
    for round in 0..15_000 {
        if let Ok(map) = IndexedMap::new(&vandal.damaged(&valid), &limits()) {
            assert!(!vandal.poisoned, "round {round}");
            monitor.set_map(Some(Arc::new(map)));
            decided += usize::from(assert_sound(&mut monitor, &frame, round));
        }
    }
    assert!((3_000..12_000).contains(&decided), "{decided}");
}

#[test]
fn fifteen_thousand_snapshots_with_forged_checksums() {
    let (mut random, mut monitor, frame, mut taken) = (Rng::with_seed(4), valid_monitor(), valid_frame(), 0);
    let valid = monitor.step(&frame, EVERYTHING).unwrap().snapshot;
    for round in 0..15_000 {
        let mut snapshot = valid[..valid.len() - 8].to_vec();
        let place = random.usize(..snapshot.len() - 8);
        match random.bool() {
            true => snapshot[place] = random.u8(..),
            false => snapshot[place..place + 8].copy_from_slice(&NUMBERS[random.usize(..NUMBERS.len())].to_le_bytes()),
        }
        snapshot.extend_from_slice(&Sha256::digest(&snapshot)[..8]);
        if monitor.resume(&Resume { snapshot, ..Default::default() }).is_ok() {
            taken += usize::from(assert_sound(&mut monitor, &frame, round));
        }
    }
    assert!((1_000..14_000).contains(&taken), "{taken}");
}
