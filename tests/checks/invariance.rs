//! What must not matter to a decision, on seeded variations of the generated crossing.

use fastrand::Rng;
use haltline::{proto::*, synthetic::busy_scene};

use crate::scenes::*;

/// The crossing with some of its cars, each pushed aside a little, and more that come straight at the bus.
pub fn varied(seed: u64) -> Scenario {
    let (mut scene, mut random) = (busy_scene(40, 80), Rng::with_seed(seed));
    let shifts =
        Vec::from_iter((0..40).map(|_| (random.u8(..3) == 0, 3.0 * random.f64() - 1.5, 3.0 * random.f64() - 1.5)));
    let oncoming = car(-3.5 + 6.0 * random.f64(), -45.0 - 20.0 * random.f64(), 1.5 + 0.2 * random.f64(), 5.0);
    let (drift, leaves) = (6.0 * random.f64() * random.f64(), random.usize(5..12));
    for (index, frame) in scene.frames.iter_mut().enumerate() {
        frame.trajectory.as_mut().unwrap().x.iter_mut().skip(70).for_each(|x| *x -= 2.0 * drift);
        let items = &mut frame.objects.as_mut().unwrap().items;
        let kept = std::mem::take(items).into_iter().zip(&shifts).filter(|(_, shift)| shift.0);
        items.extend(kept.map(|(mut item, &(_, dx, dy))| {
            move_object(&mut item, &|x, y| (x + dx, y + dy), 0.0);
            item
        }));
        items.push(oncoming.clone());
        if index >= leaves {
            items.clear();
        }
    }
    scene
}

pub fn decisions(scene: &Scenario, extras: Extras) -> Vec<Decision> {
    let mut monitor = monitor_of(scene.config.as_ref().unwrap(), scene.map.as_ref());
    scene.frames.iter().map(|frame| monitor.step(frame, extras).unwrap()).collect()
}

type Move<'a> = &'a dyn Fn(f64, f64) -> (f64, f64);

fn move_columns(x: &mut [f64], y: &mut [f64], moved: Move) {
    x.iter_mut().zip(y).for_each(|(x, y)| (*x, *y) = moved(*x, *y));
}

fn move_object(item: &mut Object, moved: Move, turn: f64) {
    ((item.x, item.y), item.yaw) = (moved(item.x, item.y), item.yaw + turn);
    item.paths.iter_mut().for_each(|path| move_columns(&mut path.x, &mut path.y, moved));
}

fn move_scene(scene: &mut Scenario, moved: Move, turn: f64) {
    let map = scene.map.as_mut().unwrap();
    let bounds = map.lanelets.iter_mut().flat_map(|lanelet| [&mut lanelet.left, &mut lanelet.right]);
    for line in bounds.chain(map.stop_lines.iter_mut().map(|it| &mut it.line)).flatten() {
        move_columns(&mut line.x, &mut line.y, moved);
    }
    for frame in &mut scene.frames {
        let (ego, trajectory) = (frame.ego.as_mut().unwrap(), frame.trajectory.as_mut().unwrap());
        ((ego.x, ego.y), ego.yaw) = (moved(ego.x, ego.y), ego.yaw + turn);
        move_columns(&mut trajectory.x, &mut trajectory.y, moved);
        trajectory.yaw.iter_mut().for_each(|yaw| *yaw += turn);
        frame.objects.as_mut().unwrap().items.iter_mut().for_each(|item| move_object(item, moved, turn));
        frame.time += 1.7e9;
    }
}

#[track_caller]
fn assert_alike(a: &[Decision], b: &[Decision], tolerance: f64, seed: u64) {
    let sorted = |decision: &Decision| {
        let blamed = |it: &Finding| if it.check() == Check::OutOfLane { String::new() } else { it.object_id.clone() };
        let mut all = Vec::from_iter(
            decision.findings.iter().map(|it| ((it.reason, blamed(it), it.action, it.held), it.distance)),
        );
        all.sort_by_key(|(key, _)| key.clone());
        all
    };
    for (a, b) in a.iter().map(sorted).zip(b.iter().map(sorted)) {
        let alike = a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() <= tolerance);
        assert!(alike, "seed {seed}:\n{a:?}\n{b:?}");
    }
}

#[test]
fn the_variations_exercise_every_check() {
    let all = Vec::from_iter((0..20).flat_map(|seed| decisions(&varied(seed), PLAIN)).flat_map(|it| it.findings));
    for check in [Check::Rss, Check::StaticCollision, Check::DynamicObstacleStop, Check::OutOfLane] {
        assert!(all.iter().any(|finding| finding.check() == check), "{check:?}");
    }
    assert!(all.iter().any(|finding| finding.held));
}

#[test]
fn moving_and_turning_a_scene_changes_no_decision() {
    for seed in 0..20 {
        let (mut scene, mut random) = (varied(seed), Rng::with_seed(seed));
        let before = decisions(&scene, PLAIN);
        let (turn, east, north) = (20.0 * random.f64() - 10.0, 1e6 * random.f64(), 1e7 * random.f64());
        let (sin, cos) = turn.sin_cos();
        move_scene(&mut scene, &|x, y| (east + x * cos - y * sin, north + x * sin + y * cos), turn);
        assert_alike(&before, &decisions(&scene, PLAIN), 0.03, seed);
    }
}

#[test]
fn reordering_the_objects_changes_no_action_or_distance() {
    for seed in 0..20 {
        let (mut scene, mut random) = (varied(seed), Rng::with_seed(seed));
        let before = decisions(&scene, PLAIN);
        scene.frames.iter_mut().for_each(|frame| random.shuffle(&mut frame.objects.as_mut().unwrap().items));
        assert_alike(&before, &decisions(&scene, PLAIN), 0.0, seed);
    }
}

#[test]
fn two_monitors_on_one_map_never_affect_each_other() {
    for seed in 0..10 {
        let scenes = [varied(seed), varied(seed + 100)];
        let config = scenes[0].config.as_ref().unwrap();
        let first = monitor_of(config, scenes[0].map.as_ref());
        let second = haltline::Monitor::new(config, first.map().cloned(), &Default::default()).unwrap();
        let (mut monitors, mut seen, mut random) = ([first, second], [vec![], vec![]], Rng::with_seed(seed));
        while let Some(turn) =
            random.choice(Vec::from_iter((0..2).filter(|&it| seen[it].len() < scenes[it].frames.len())))
        {
            let decision = step(&mut monitors[turn], &scenes[turn].frames[seen[turn].len()]);
            seen[turn].push(decision);
        }
        assert_eq!(seen, scenes.map(|scene| decisions(&scene, PLAIN)));
    }
}

#[test]
fn asking_for_extras_changes_no_finding() {
    for seed in 0..5 {
        let [plain, full] = [PLAIN, EVERYTHING].map(|extras| decisions(&varied(seed), extras));
        assert!(
            plain.iter().all(|it| it.evidence.is_none() && it.revised_trajectory.is_none() && it.snapshot.is_empty())
        );
        assert!(plain.iter().zip(&full).all(|(plain, full)| plain.findings == full.findings));
    }
}
