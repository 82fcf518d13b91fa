//! The cost of the checks, each beside something else from the same run. Prints rows of a Markdown table.
//!
//! `cargo bench --bench checks [-- WORD]` runs the groups whose name contains WORD. The real scenes need
//! `HALTLINE_SHARED`, and the other libraries `HALTLINE_PEERS_PYTHON`; `scripts/bench.sh` sets the latter up.

mod busy;
mod groups;
#[path = "../common/motorway.rs"]
mod motorway;
mod peers;
mod timing;

use std::{env, path::PathBuf};

use anyhow::Result;
use haltline::{formats, proto, synthetic};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<()> {
    let word = env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let shared = env::var_os("HALTLINE_SHARED").map(PathBuf::from);
    let mut scenes = vec![("generated", synthetic::busy_scene(50, 200))];
    match &shared {
        Some(shared) => scenes.insert(0, ("busy", scenario(shared.join("bench/busy_intersection.json"))?)),
        None => eprintln!("HALTLINE_SHARED is not set: the rows on real maps and recordings are skipped."),
    }
    for (name, scene) in &scenes {
        for (group, run) in [("frame", busy::frame as busy::Group), ("parts", busy::parts), ("scaling", busy::scaling)]
        {
            if format!("{name} {group}").contains(&word) {
                run(name, scene)?;
            }
        }
    }
    if "groups".contains(&word) {
        groups::scaling()?;
    }
    for (group, run) in [("candidates", peers::candidates as peers::Group), ("track", peers::track)] {
        if let Some(shared) = shared.as_ref().filter(|_| group.contains(&word)) {
            run(&shared.join("data"))?;
        }
    }
    Ok(())
}

/// The first run of a scenario or a recording.
fn scenario(path: PathBuf) -> Result<proto::Scenario> {
    let loaded = formats::read_runs(path, &formats::RunOptions::default())?;
    let (run, map) = (&loaded.runs[0], loaded.map.map(|loaded| loaded.map));
    Ok(proto::Scenario { config: Some(run.config.clone()), map, frames: run.frames().collect(), ..Default::default() })
}

const CHECKS: [&str; 4] = ["RSS", "static collision", "dynamic obstacle stop", "out of lane"];

/// `config` with no prediction and no response.
fn checks_alone(config: &proto::Config) -> proto::Config {
    let mut config = config.clone();
    config.prediction.get_or_insert_default().enabled = Some(false);
    config.response.get_or_insert_default().enabled = Some(false);
    config
}

/// The same with just one of `CHECKS` enabled, or none.
fn with_only(check: &str, config: &proto::Config) -> proto::Config {
    let [rss, static_collision, dynamic, out_of_lane] = CHECKS.map(|name| Some(name == check));
    let mut config = checks_alone(config);
    config.rss.get_or_insert_default().enabled = rss;
    config.static_collision.get_or_insert_default().enabled = static_collision;
    config.dynamic_obstacle_stop.get_or_insert_default().enabled = dynamic;
    config.out_of_lane.get_or_insert_default().enabled = out_of_lane;
    config
}
