//! Two jobs that other libraries do too. `peers.py` times them on the same input.

use std::{
    env, fs,
    hint::black_box,
    path::Path,
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use haltline::{Limits, Monitor, formats, proto};
use serde_json::{Value, json};

use crate::{
    busy::player,
    scenario,
    timing::{Target, fastest, print_row, shown},
    with_only,
};

pub type Group = fn(&Path) -> Result<()>;

const CANDIDATES: usize = 1000;
const POSES: usize = 30;
/// The standard deviation of each candidate's offset in x and in y, in m.
const SCATTER: f64 = 0.7;
const RACE_LINE_LENGTH: f64 = 200.0;

pub fn candidates(data: &Path) -> Result<()> {
    let scene = scenario(data.join("commonroad/USA_US101-4_1_T-1.xml"))?;
    let config = with_only("RSS", &scene.config.context("the recording sets the vehicle")?);
    let frame = proto::Frame { ego: None, ..scene.frames[0].clone() };
    let recorded = frame.trajectory.as_ref().context("the recording has a trajectory")?;
    let mut random = fastrand::Rng::with_seed(1);
    let mut offset = || SCATTER * ((0..12).map(|_| random.f64()).sum::<f64>() - 6.0);
    let first = |column: &[f64], offset: f64| column.iter().take(POSES).map(|value| value + offset).collect();
    let candidates = Vec::from_iter((0..CANDIDATES).map(|_| proto::Trajectory {
        x: first(&recorded.x, offset()),
        y: first(&recorded.y, offset()),
        yaw: first(&recorded.yaw, 0.0),
        velocity: first(&recorded.velocity, 0.0),
        time_from_start: first(&recorded.time_from_start, 0.0),
    }));
    let column = |of: fn(&proto::Trajectory) -> &Vec<f64>| {
        candidates.iter().flat_map(of).flat_map(|it| it.to_le_bytes()).collect()
    };
    let points = candidates.iter().flat_map(|it| it.x.iter().zip(&it.y)).flat_map(|(x, y)| [x, y]);
    let packed = proto::Candidates {
        count: CANDIDATES as u32,
        poses: POSES as u32,
        points: points.flat_map(|it| it.to_le_bytes()).collect(),
        yaw: column(|it| &it.yaw),
        velocity: column(|it| &it.velocity),
        time_from_start: column(|it| &it.time_from_start),
    };
    let monitor = Monitor::without_history(&config, None, &Limits::default())?;
    let contact = proto::Figures { contact: true, ..Default::default() };
    let score = || monitor.score(&frame, &packed, contact).expect("the scene is valid");
    let rank = || monitor.rank(&frame, &packed, None).expect("the scene is valid");
    let [scoring, ranking] = fastest([&mut || drop(black_box(score())), &mut || drop(black_box(rank()))]);
    let finite = |times: &[u8]| times.as_chunks().0.iter().filter(|it| f64::from_le_bytes(**it).is_finite()).count();
    let counts = [finite(&score().score["contact_time"]), finite(&rank().contact_time)];
    eprintln!("Haltline: {counts:?} candidates collide, by the score and by RSS.");
    let vehicle = config.vehicle.unwrap_or_default();
    let objects = frame.objects.iter().flat_map(|objects| &objects.items).filter_map(|item| {
        let path = item.paths.first()?;
        Some(json!({"length": item.length, "width": item.width, "x": path.x, "y": path.y, "yaw": path.yaw}))
    });
    let ego = |it: &proto::Trajectory| json!({"length": vehicle.front() + vehicle.rear(), "width": vehicle.width(), "x": it.x, "y": it.y, "yaw": it.yaw});
    let input = json!({"objects": Vec::from_iter(objects), "candidates": Vec::from_iter(candidates.iter().map(ego))});
    let rows = [
        ("1,000 candidates on US-101, packed, contact time only", scoring, 3.0),
        ("1,000 candidates on US-101, packed, with RSS distances", ranking, 1.0),
    ];
    beside_peer(&rows, ("candidates", &input))
}

pub fn track(data: &Path) -> Result<()> {
    let map = formats::read_map(data.join("tracks/monza_track.csv"), &formats::MapOptions::default())?.map;
    let (mut x, mut y, mut length) = (Vec::<f64>::new(), Vec::<f64>::new(), 0.0);
    for row in fs::read_to_string(data.join("tracks/monza_raceline.csv"))?.lines().filter(|row| !row.starts_with('#')) {
        let (next_x, next_y) = row.split_once(',').context("a row has x and y")?;
        let (next_x, next_y): (f64, f64) = (next_x.trim().parse()?, next_y.trim().parse()?);
        length += x.last().zip(y.last()).map_or(0.0, |(x, y)| (next_x - x).hypot(next_y - y));
        x.push(next_x);
        y.push(next_y);
        if length >= RACE_LINE_LENGTH {
            break;
        }
    }
    // The race line comes within 0.75 m of the bounds. A wider car would hit them, which ends the search early.
    let vehicle = proto::VehicleConfig { front: Some(2.35), rear: Some(2.35), width: Some(1.0), ..Default::default() };
    let bounds =
        [&map.tracks[0].left, &map.tracks[0].right].map(|it| it.as_ref().map(|it| json!({"x": it.x, "y": it.y})));
    let input = json!({"x": x, "y": y, "width": vehicle.width(), "bounds": bounds});
    let trajectory = proto::Trajectory { velocity: vec![50.0; x.len()], x, y, ..Default::default() };
    // Prolonged to its stopping distance, the line would run straight on into a bound.
    let input_config = Some(proto::InputConfig { extrapolate: Some(false), ..Default::default() });
    let config = with_only(
        "static collision",
        &proto::Config { vehicle: Some(vehicle), input: input_config, ..Default::default() },
    );
    let frame = proto::Frame { trajectory: Some(trajectory), ..Default::default() };
    let indexed = haltline::IndexedMap::new(&map, &Limits::default())?;
    let decision =
        Monitor::new(&config, Some(indexed.into()), &Limits::default())?.step(&frame, proto::Extras::default())?;
    ensure!(decision.safe, "the whole line must be searched, but: {:?}", decision.findings);
    let scene = proto::Scenario { config: Some(config), map: Some(map), frames: vec![frame], ..Default::default() };
    let [seconds] = fastest([&mut player(&scene, proto::Extras::default())?]);
    beside_peer(&[("static collision, 200 m of the Monza race line", seconds, 20.0)], ("track", &input))
}

/// Each row has its measure, its seconds, and how many times faster than the peer it is to be.
fn beside_peer(rows: &[(&str, f64, f64)], (job, input): (&str, &Value)) -> Result<()> {
    let Some(python) = env::var_os("HALTLINE_PEERS_PYTHON") else {
        for (measure, seconds, _) in rows {
            println!("| {measure} | {} | not run: HALTLINE_PEERS_PYTHON is not set | | |", shown(*seconds));
        }
        return Ok(());
    };
    let file = tempfile::NamedTempFile::new()?;
    serde_json::to_writer(std::io::BufWriter::new(&file), input)?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/checks/peers.py");
    let output = Command::new(python).args([script, job]).arg(file.path()).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "peers.py failed");
    let (name, baseline): (String, f64) = serde_json::from_slice(&output.stdout)?;
    for &(measure, seconds, faster) in rows {
        print_row(measure, seconds, &name, baseline, Target::Faster(faster));
    }
    Ok(())
}
