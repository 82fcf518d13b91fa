//! Time and memory to read and index Lanelet2 cities of 1,000, 10,000 and 100,000 lanelets.
//!
//! `cargo bench --bench map_scaling`. Each load has a process of its own, so that its peak memory is its own.

use std::{
    env,
    fs::{self, File},
    io::{BufWriter, Write},
    path::Path,
    process::Command,
    time::Instant,
};

use anyhow::{Context, Result, ensure};
use haltline::{
    IndexedMap, Limits,
    formats::{MapOptions, read_map},
};

/// The allocator of the `haltline` binary.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const SIZES: [usize; 3] = [1_000, 10_000, 100_000];
const LOADS: usize = 3;
const BLOCK: f64 = 50.0;
const LANE_WIDTH: f64 = 3.5;
const SEGMENTS_IN_A_BOUND: usize = 10;

fn main() -> Result<()> {
    if let [_, flag, path] = &env::args().collect::<Vec<_>>()[..]
        && flag == "--load"
    {
        return load(Path::new(path));
    }
    let folder = tempfile::tempdir()?;
    println!("lanelets  file MB   read s  index s  peak MB  µs/lanelet  kB/lanelet");
    for size in SIZES {
        let path = folder.path().join("city.osm");
        write_city(&path, size)?;
        let mut loads = (0..LOADS).map(|_| load_in_new_process(&path)).collect::<Result<Vec<_>>>()?;
        loads.sort_by(|a, b| (a[1] + a[2]).total_cmp(&(b[1] + b[2])));
        let [lanelets, read, index, peak_kb] = loads[LOADS / 2];
        ensure!(lanelets == size as f64, "read {lanelets} of {size} lanelets");
        let (file_mb, peak_mb) = (fs::metadata(&path)?.len() as f64 / 1e6, peak_kb / 1e3);
        let (time_each, memory_each) = ((read + index) * 1e6 / lanelets, peak_kb / lanelets);
        println!("{size:8} {file_mb:8.1} {read:8.3} {index:8.3} {peak_mb:8.0} {time_each:11.1} {memory_each:11.1}");
    }
    Ok(())
}

/// Lanelets, seconds to read, seconds to index, and peak memory in kB.
fn load_in_new_process(path: &Path) -> Result<[f64; 4]> {
    let output = Command::new(env::current_exe()?).arg("--load").arg(path).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn load(path: &Path) -> Result<()> {
    let start = Instant::now();
    let map = read_map(path, &MapOptions::default())?.map;
    let read = start.elapsed().as_secs_f64();
    let _indexed = IndexedMap::new(&map, &Limits::default())?;
    let index = start.elapsed().as_secs_f64() - read;
    let status = fs::read_to_string("/proc/self/status").context("peak memory is read from Linux's /proc")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")).context("no VmHWM")?;
    println!("[{}, {read}, {index}, {}]", map.lanelets.len(), peak.trim().parse::<f64>()? * 1.024);
    Ok(())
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
