//! A busy scene: the whole frame, its parts, and how it grows.

use std::{hint::black_box, sync::Arc};

use anyhow::Result;
use haltline::{IndexedMap, Limits, Monitor, proto};
use prost::Message;

use crate::{
    CHECKS, checks_alone,
    timing::{Target, fastest, print_row},
    with_only,
};

pub type Group = fn(&str, &proto::Scenario) -> Result<()>;

pub fn frame(name: &str, scene: &proto::Scenario) -> Result<()> {
    let encoded: Vec<Vec<u8>> = scene.frames.iter().map(Message::encode_to_vec).collect();
    let mut decode = || encoded.iter().for_each(|bytes| drop(black_box(proto::Frame::decode(&**bytes))));
    let (plain, config) = (proto::Extras::default(), scene.config.as_ref().map(checks_alone));
    let alone = proto::Scenario { config: config.or(Some(checks_alone(&proto::Config::default()))), ..scene.clone() };
    let [checks, whole, decoding] =
        per_frame(scene, [&mut player(&alone, plain)?, &mut player(scene, plain)?, &mut decode]);
    let beside = format!("prost decoding its {} KB", encoded[0].len() / 1000);
    let targets = if name == "busy" { [2.0, 3.0].map(Target::AtMost) } else { [Target::None, Target::AtMost(5.0)] };
    let rows = [("validation and the four checks", checks), ("with prediction and response", whole)];
    for ((what, seconds), target) in rows.into_iter().zip(targets) {
        print_row(&format!("{name} frame: {what}"), seconds, &beside, decoding, target);
    }
    Ok(())
}

pub fn parts(name: &str, scene: &proto::Scenario) -> Result<()> {
    let (config, plain) = (scene.config.clone().unwrap_or_default(), proto::Extras::default());
    let mut whole = player(scene, plain)?;
    let mut beside_whole = |what: String, mut job: Box<dyn FnMut()>| {
        let [part, whole] = per_frame(scene, [&mut job, &mut whole]);
        print_row(&format!("{name} frame: {what}"), part, "the whole frame", whole, Target::None);
    };
    let only = |check| player(&proto::Scenario { config: Some(with_only(check, &config)), ..scene.clone() }, plain);
    beside_whole("validation alone".to_owned(), only("")?);
    for check in CHECKS {
        beside_whole(format!("validation and {check}"), only(check)?);
    }
    beside_whole("its 50 boxes without paths".to_owned(), player(&with_frames(scene, without_paths), plain)?);
    beside_whole("with nothing near".to_owned(), player(&with_frames(scene, far_away), plain)?);
    beside_whole("with every figure of the score".to_owned(), player(scene, proto::Extras { score: true, ..plain })?);
    beside_whole("with a snapshot".to_owned(), player(scene, proto::Extras { snapshot: true, ..plain })?);
    beside_whole("with evidence".to_owned(), player(scene, proto::Extras { evidence: true, ..plain })?);
    Ok(())
}

pub fn scaling(name: &str, scene: &proto::Scenario) -> Result<()> {
    let mut plain = player(scene, proto::Extras::default())?;
    let larger = [
        ("10× the objects", with_frames(scene, more_objects), 12.0),
        ("10× the points, of the trajectory and of every path", with_frames(scene, more_points), 12.0),
        ("100× the map", proto::Scenario { map: scene.map.as_ref().map(tiled), ..scene.clone() }, 1.3),
    ];
    for (what, larger, most) in larger {
        let [large, small] = per_frame(scene, [&mut player(&larger, proto::Extras::default())?, &mut plain]);
        print_row(&format!("{name} frame: {what}"), large, "the frame itself", small, Target::AtMost(most));
    }
    Ok(())
}

fn per_frame<const N: usize>(scene: &proto::Scenario, jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    fastest(jobs).map(|seconds| seconds / scene.frames.len() as f64)
}

/// Each call takes one monitor through all frames, with time moving on.
pub fn player(scene: &proto::Scenario, extras: proto::Extras) -> Result<Box<dyn FnMut()>> {
    let limits = Limits::default();
    let map = scene.map.as_ref().map(|map| IndexedMap::new(map, &limits)).transpose()?.map(Arc::new);
    let mut monitor = Monitor::new(&scene.config.clone().unwrap_or_default(), map, &limits)?;
    let (mut frames, mut time) = (scene.frames.clone(), 0.0);
    Ok(Box::new(move || {
        for frame in &mut frames {
            time += 0.1;
            frame.time = time;
            black_box(monitor.step(frame, extras).expect("the scene is valid"));
        }
    }))
}

fn with_frames(scene: &proto::Scenario, change: fn(&mut proto::Frame)) -> proto::Scenario {
    let mut scene = scene.clone();
    scene.frames.iter_mut().for_each(change);
    scene
}

fn without_paths(frame: &mut proto::Frame) {
    frame.objects.iter_mut().flat_map(|objects| &mut objects.items).for_each(|item| item.paths.clear());
}

/// Every object and path 2 km off.
fn far_away(frame: &mut proto::Frame) {
    for item in frame.objects.iter_mut().flat_map(|objects| &mut objects.items) {
        item.paths.iter_mut().flat_map(|path| &mut path.x).chain([&mut item.x]).for_each(|x| *x += 2000.0);
    }
}

/// Copies in the same places, so that ten times as many are near the ego.
fn more_objects(frame: &mut proto::Frame) {
    let items = &mut frame.objects.get_or_insert_default().items;
    let copies = |item: &proto::Object| [0; 10].map(|_| item.clone());
    *items = items
        .iter()
        .flat_map(copies)
        .zip(0..)
        .map(|(item, id): (_, u32)| proto::Object { id: id.to_string(), ..item })
        .collect();
}

fn more_points(frame: &mut proto::Frame) {
    let finer = |column: &mut Vec<f64>| {
        let between = column
            .windows(2)
            .flat_map(|ends| (0..10).map(|part| ends[0] + (ends[1] - ends[0]) * f64::from(part) / 10.0));
        *column = between.chain(column.last().copied()).collect();
    };
    let proto::Trajectory { x, y, yaw, velocity, time_from_start } = frame.trajectory.get_or_insert_default();
    for index in 1..yaw.len() {
        yaw[index] -= ((yaw[index] - yaw[index - 1]) / std::f64::consts::TAU).round() * std::f64::consts::TAU;
    }
    [x, y, yaw, velocity, time_from_start].into_iter().for_each(finer);
    for path in frame.objects.iter_mut().flat_map(|objects| &mut objects.items).flat_map(|item| &mut item.paths) {
        [&mut path.x, &mut path.y, &mut path.yaw].into_iter().for_each(finer);
        path.time_step /= 10.0;
    }
}

/// Ten by ten copies of the lanelets, 1 km apart, with the original near the middle.
fn tiled(map: &proto::Map) -> proto::Map {
    let mut tiled = map.clone();
    for (column, row) in (-5..5).flat_map(|column| (-5..5).map(move |row| (column, row))).filter(|&tile| tile != (0, 0))
    {
        tiled.lanelets.extend(map.lanelets.iter().cloned().map(|mut lanelet| {
            lanelet.successors.iter_mut().chain([&mut lanelet.id]).for_each(|id| *id = format!("{id}/{column}/{row}"));
            for bound in lanelet.left.iter_mut().chain(&mut lanelet.right) {
                bound.x.iter_mut().for_each(|x| *x += 1000.0 * f64::from(column));
                bound.y.iter_mut().for_each(|y| *y += 1000.0 * f64::from(row));
            }
            lanelet
        }));
    }
    tiled
}
