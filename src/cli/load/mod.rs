//! `haltline load`: drives many streams through a server, and measures it.

mod drive;
mod script;
mod tally;

use std::{
    io::Write,
    num::{NonZeroU16, NonZeroU32},
    path::PathBuf,
    sync::Arc,
    time::Duration,
};

use anyhow::Context;

use self::{drive::Plan, script::Script};
use super::{
    Exit,
    connect::ConnectArgs,
    limits::{positive, seconds},
    map_options::OriginArgs,
    output,
};
use crate::{client::StreamSetup, formats, proto};

/// Enough that no one connection's task is the bottleneck.
const DEFAULT_CONNECTIONS: u32 = 8;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A scenario, CommonRoad or Scenario Architect file for each stream to loop over [default: a built-in busy scene]
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// The recorded vehicle to drive, or `all` to share them out among the streams
    #[arg(long, value_name = "ID", requires = "scenario")]
    ego: Option<String>,
    /// Objects in the built-in scene
    #[arg(long, value_name = "N", default_value = "50", conflicts_with = "scenario")]
    objects: u16,
    /// Trajectory points in the built-in scene
    #[arg(long, value_name = "N", default_value = "200", conflicts_with = "scenario")]
    points: NonZeroU16,
    /// Overrides the scenario's config, key by key. Repeat it to merge files; later ones win
    #[arg(long, value_name = "FILE")]
    config: Vec<PathBuf>,
    /// A map to use in place of the scenario's
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    #[command(flatten)]
    origin: OriginArgs,
    /// Streams, each with a monitor of its own and one frame in flight
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    streams: u32,
    /// Connections that the streams share [default: one for each stream, up to 8]
    #[arg(long, value_name = "N")]
    connections: Option<NonZeroU32>,
    /// Frames a second on each stream. Latency then counts from when a frame was due [default: as fast as it can]
    #[arg(long, value_name = "HZ", value_parser = period)]
    rate: Option<Duration>,
    /// How long to measure, once every stream is open
    #[arg(long, value_name = "S", value_parser = seconds, default_value = "10")]
    seconds: Duration,
    /// Threads that drive the streams
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroU16,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    connect: ConnectArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let options = args.connect.options()?.context("--server: name the server to load, such as 127.0.0.1:50051")?;
    let (setup, scripts) = args.scene()?;
    let plan = Plan {
        setup,
        scripts,
        streams: args.streams,
        connections: args.connections.map_or(DEFAULT_CONNECTIONS, NonZeroU32::get).min(args.streams),
        period: args.rate,
        duration: args.seconds,
    };
    let driving = drive::run(&options, plan);
    let summary = match args.threads.get() {
        1 => super::block_on(driving)?,
        _ => super::block_on_threads(Some(args.threads), driving)?,
    };
    let text = if args.json { serde_json::to_string(&summary)? } else { summary.to_string() };
    writeln!(output::stdout(), "{text}")?;
    Ok(if summary.errors == 0 { Exit::Done } else { Exit::Failed })
}

impl Args {
    fn scene(&self) -> anyhow::Result<(StreamSetup, Vec<Arc<Script>>)> {
        let overrides = formats::read_configs(&self.config)?;
        let mut warnings = overrides.warnings;
        let (config, mut map, scripts) = match &self.scenario {
            Some(path) => {
                let map = self.origin.map_options();
                let options = formats::RunOptions {
                    ego: self.ego.clone(),
                    skip_map: self.map.is_some(),
                    map,
                    ..Default::default()
                };
                let loaded = formats::read_runs(path, &options)?;
                warnings.extend(loaded.warnings);
                let runs = loaded.runs.iter().take(self.streams as usize);
                let scripts = runs.filter_map(|run| Script::new(run.frames())).map(Arc::new).collect();
                let config = loaded.runs.first().map(|run| run.config.clone());
                (config, loaded.map.map(|loaded| loaded.map), scripts)
            }
            None => {
                let scene = crate::synthetic::busy_scene(self.objects.into(), self.points.get().into());
                (scene.config, scene.map, Vec::from_iter(Script::new(scene.frames).map(Arc::new)))
            }
        };
        anyhow::ensure!(!scripts.is_empty(), "--scenario: holds no frame");
        if let Some(path) = &self.map {
            let loaded = formats::read_map(path, &self.origin.map_options())?;
            warnings.extend(loaded.warnings);
            map = Some(loaded.map);
        }
        for warning in warnings {
            tracing::warn!("{}", output::printable(&warning));
        }
        let config = config.unwrap_or_default().overridden_by(&overrides.config);
        Ok((StreamSetup::new(config, map, proto::Extras::default()), scripts))
    }
}

/// Parses a rate in Hz, and returns the time between two frames.
fn period(text: &str) -> Result<Duration, String> {
    match positive(text)? {
        rate @ 0.001..=1e6 => Ok(Duration::from_secs_f64(1.0 / rate)),
        _ => Err("must be from 0.001 to 1000000".into()),
    }
}
