//! Time and memory for `haltline map` to read and index Lanelet2 cities of 1,000, 10,000 and 100,000 lanelets.
//!
//! `cargo bench --bench map_scaling`, on Linux. `HALTLINE_BIN` names another binary to measure.

use std::{
    env,
    fs::{self, File},
    io::{BufWriter, Write},
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};

const SIZES: [usize; 3] = [1_000, 10_000, 100_000];
const LOADS: usize = 3;
const BLOCK: f64 = 50.0;
const LANE_WIDTH: f64 = 3.5;
const SEGMENTS_IN_A_BOUND: usize = 10;

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("city.osm");
    println!("lanelets  file MB  seconds  peak MB  µs/lanelet  kB/lanelet");
    for lanelets in SIZES {
        write_city(&path, lanelets)?;
        let mut loads = (0..LOADS).map(|_| load(&path, lanelets)).collect::<Result<Vec<_>>>()?;
        loads.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let Load { seconds, peak_bytes } = loads[LOADS / 2];
        let (file_mb, peak_mb) = (fs::metadata(&path)?.len() as f64 / 1e6, peak_bytes / 1e6);
        let (time_each, memory_each) = (seconds * 1e6 / lanelets as f64, peak_bytes / 1e3 / lanelets as f64);
        println!("{lanelets:8} {file_mb:8.1} {seconds:8.3} {peak_mb:8.0} {time_each:11.1} {memory_each:11.1}");
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Load {
    seconds: f64,
    peak_bytes: f64,
}

fn load(path: &Path, lanelets: usize) -> Result<Load> {
    let binary = env::var_os("HALTLINE_BIN").unwrap_or_else(|| env!("CARGO_BIN_EXE_haltline").into());
    let start = Instant::now();
    let mut child = Command::new(binary).arg("map").arg(path).stdout(Stdio::piped()).spawn()?;
    let mut peak = None;
    while child.try_wait()?.is_none() {
        peak = peak_bytes(child.id()).or(peak);
        thread::sleep(Duration::from_millis(1));
    }
    let seconds = start.elapsed().as_secs_f64();
    let summary = String::from_utf8(child.wait_with_output()?.stdout)?;
    ensure!(summary.contains(&format!("lanelets    {lanelets}\n")), "not all lanelets were read: {summary}");
    Ok(Load { seconds, peak_bytes: peak.context("peak memory is read from /proc")? })
}

/// The most resident memory that a running process has had so far.
fn peak_bytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(kibibytes.trim().parse::<f64>().ok()? * 1024.0)
}

/// A square grid of gently winding two-way streets that cross each other, with a lanelet for each lane of each block.
fn write_city(path: &Path, lanelets: usize) -> Result<()> {
    let blocks = (lanelets as f64 / 4.0).sqrt().ceil() as usize;
    let nodes_in_a_line = blocks * SEGMENTS_IN_A_BOUND + 1;
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "<osm>")?;
    for street in 0..2 * blocks {
        for (line, step) in (0..3).flat_map(|line| (0..nodes_in_a_line).map(move |step| (line, step))) {
            let along = step as f64 * BLOCK / SEGMENTS_IN_A_BOUND as f64;
            let across = (street / 2) as f64 * BLOCK + line as f64 * LANE_WIDTH + 2.0 * (along / 20.0).sin();
            let (x, y) = if street % 2 == 0 { (along, across) } else { (-across + blocks as f64 * BLOCK, along) };
            let id = (street * 3 + line) * nodes_in_a_line + step;
            writeln!(out, r#"<node id="{id}" lat="" lon="">"#)?;
            writeln!(
                out,
                r#"  <tag k="local_x" v="{x:.4}"/><tag k="local_y" v="{y:.4}"/><tag k="ele" v="0"/></node>"#
            )?;
        }
    }
    for way in 0..2 * blocks * 3 * blocks {
        let first = way / blocks * nodes_in_a_line + way % blocks * SEGMENTS_IN_A_BOUND;
        let nodes: String =
            (first..=first + SEGMENTS_IN_A_BOUND).map(|node| format!(r#"<nd ref="{node}"/>"#)).collect();
        writeln!(out, r#"<way id="{way}">{nodes}</way>"#)?;
    }
    for id in 0..lanelets {
        let (street, block, lane) = (id / 2 / blocks, id / 2 % blocks, id % 2);
        let way = |line| (street * 3 + line) * blocks + block;
        writeln!(out, r#"<relation id="{id}"><tag k="type" v="lanelet"/><tag k="subtype" v="road"/>"#)?;
        writeln!(out, r#"  <member type="way" role="left" ref="{}"/>"#, way(1))?;
        writeln!(out, r#"  <member type="way" role="right" ref="{}"/></relation>"#, way(2 * lane))?;
    }
    writeln!(out, "</osm>")?;
    Ok(out.flush()?)
}
