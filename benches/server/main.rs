//! The server's rows of `docs/performance.md`, without the table's head: `cargo bench --bench server [-- SCENARIO]`.
//!
//! `haltline load` drives every server, on the loopback interface. Without a scenario the busy frame is its built-in
//! one. `town` in its place gives the fleet's row alone. Linux only, since memory is read from `/proc`.

mod baseline;
mod groups;
#[path = "../common/motorway.rs"]
mod motorway;
mod neighbours;
mod processes;
mod town;

use std::{env, fs};

use anyhow::Result;
use haltline::proto::{Frame, Object, Objects, Scenario, Trajectory};

use processes::{Server, Summary};

const ROUNDS: usize = 5;
const ALL_DISABLED: &str = r#"{"rss": {"enabled": false}, "static_collision": {"enabled": false},
    "dynamic_obstacle_stop": {"enabled": false}, "out_of_lane": {"enabled": false},
    "prediction": {"enabled": false}, "response": {"enabled": false}}"#;

fn main() -> Result<()> {
    let argument = env::args().skip(1).find(|argument| argument != "--bench");
    let scene = match argument.as_deref() {
        Some(baseline::ARGUMENT) => return baseline::serve(),
        Some("town") => return groups::fleet_in_a_town(),
        Some(path) => vec!["--scenario", path],
        None => Vec::new(),
    };
    throughput(&scene)?;
    round_trip(&scene)?;
    fleet("turning at the busy crossing: a map, 200 trajectory points, 3 paths an object", &["--objects", "10"])?;
    let road = tempfile::NamedTempFile::with_suffix(".json")?;
    fs::write(&road, haltline::formats::to_json(&straight_road()))?;
    fleet(
        "on a straight road: no map, 50 trajectory points, no paths",
        &["--scenario", &road.path().to_string_lossy()],
    )?;
    groups::fleet_in_a_town()?;
    groups::memory()?;
    isolation()
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "**missed**" }
}

/// The median of each side, measured in turns so that a change in the machine's speed meets both.
fn in_turns(ours: impl Fn() -> Result<f64>, theirs: impl Fn() -> Result<f64>) -> Result<[f64; 2]> {
    let mut sides = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        sides[0].push(ours()?);
        sides[1].push(theirs()?);
    }
    Ok(sides.map(|mut values| *values.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1))
}

fn throughput(scene: &[&str]) -> Result<()> {
    let server = Server::haltline()?;
    let config = tempfile::NamedTempFile::with_suffix(".json")?;
    fs::write(&config, ALL_DISABLED)?;
    let config = config.path().to_string_lossy();
    let rate = |extra: &[&str]| Ok(server.load("--streams 8 --seconds 2", &[scene, extra].concat())?.frames_per_second);
    let [enabled, disabled] = in_turns(|| rate(&[]), || rate(&["--config", &config]))?;
    let ratio = enabled / disabled;
    println!(
        "| Busy frames a second through the server, 8 streams | {enabled:.0} | {disabled:.0} with everything disabled | {ratio:.2}× \
         | at least 0.5×: {} |",
        verdict(ratio >= 0.5)
    );
    Ok(())
}

fn round_trip(scene: &[&str]) -> Result<()> {
    let server = Server::haltline()?;
    let baseline = Server::baseline()?;
    let median = |server: &Server| Ok(server.load("--seconds 1", scene)?.p50_ms);
    let [ours, theirs] = in_turns(|| median(&server), || median(&baseline))?;
    let ratio = ours / theirs;
    println!(
        "| Round trip of a busy frame, median | {ours:.3} ms | {theirs:.3} ms for a tonic stream that only \
         decodes and replies | {ratio:.2}× | at most 1.5×: {} |",
        verdict(ratio <= 1.5)
    );
    Ok(())
}

/// Three lanes at 20 m/s, with the ego in the middle one, as a traffic simulator would send it.
fn straight_road() -> Scenario {
    let car = |index: u32| Object {
        id: index.to_string(),
        x: 20.0 * f64::from(index) - 70.0,
        y: 3.5 * f64::from(index % 3) - 3.5,
        velocity: 20.0,
        length: 4.5,
        width: 1.8,
        ..Default::default()
    };
    let x = (0..50).map(|point| 2.0 * f64::from(point)).collect();
    let frame = Frame {
        trajectory: Some(Trajectory { x, y: vec![0.0; 50], velocity: vec![20.0; 50], ..Default::default() }),
        objects: Some(Objects { items: (0..10).map(car).collect() }),
        ..Default::default()
    };
    Scenario { frames: vec![frame], ..Default::default() }
}

fn fleet(name: &str, scene: &[&str]) -> Result<()> {
    let server = Server::haltline()?;
    server.load("--rate 10 --seconds 0.5", scene)?;
    let before = server.peak_kibibytes()?;
    let flags = "--rate 10 --seconds 10 --streams 1000";
    let Summary { frames, p50_ms, p99_ms, .. } = server.load(flags, scene)?;
    let each = (server.peak_kibibytes()? - before) / 1000.0;
    drop(server);
    let theirs = Server::baseline()?.load(flags, scene)?.p99_ms;
    println!(
        "| 1,000 streams at 10 Hz, 10 objects each, {name} | {frames} frames, no \
         errors, p50 {p50_ms:.1} ms, p99 {p99_ms:.1} ms, {each:.0} KiB a monitor | p99 {theirs:.1} ms for the stream \
         that only decodes | | p99 under 10 ms: {}; under 200 KiB: {} |",
        verdict(p99_ms < 10.0),
        verdict(each < 200.0)
    );
    Ok(())
}

fn isolation() -> Result<()> {
    let server = Server::haltline()?;
    let light_p99 = || Ok(server.load("--objects 10 --rate 200 --seconds 5", &[])?.p99_ms);
    let alone = light_p99()?;
    for neighbour in [neighbours::largest_frames(), neighbours::large_maps()] {
        let (beside, seconds_each) = neighbour.beside(&server.address, light_p99)?;
        let name = &neighbour.name;
        let ratio = beside / alone;
        println!(
            "| A light stream's p99 beside {name}, {seconds_each:.2} s each | {beside:.1} ms | {alone:.1} ms alone \
             | {ratio:.1}× | |"
        );
    }
    Ok(())
}
