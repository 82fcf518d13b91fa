//! `haltline check`: runs a scenario or a recording through one monitor.

mod changes;
mod decider;
mod input;
mod player;
pub(super) mod tally;
pub(super) mod timeline;

use std::{io::Write, path::PathBuf, sync::Arc};

use anyhow::{Context, ensure};

use self::{decider::Decider, input::Input, player::Player, tally::Tally};
use super::{Exit, connect::ConnectArgs, limits::LimitArgs, map_options::OriginArgs, output, output_file};
use crate::{formats, proto, report::Report};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A scenario (JSON or YAML), or a recording: CommonRoad, OSI, SUMO's FCD, a table of tracks, Scenario Architect,
    /// or one from `serve --record`
    file: PathBuf,
    /// Print one Decision a line, as JSON, in place of the timeline
    #[arg(long)]
    json: bool,
    /// Add each decision's evidence to the JSON
    #[arg(long, requires = "json")]
    evidence: bool,
    /// Add each decision's revised trajectory to the JSON
    #[arg(long, requires = "json")]
    revised_trajectory: bool,
    /// Override the file's config, key by key: YAML, JSON or Autoware's *.param.yaml. Repeatable; later files win
    #[arg(long, value_name = "FILE")]
    config: Vec<PathBuf>,
    /// Use this map in place of the file's own
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// For recorded traffic: who is the ego, or `all` for each in turn [default: OSI's host, or the one recorded longest]
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    ego: Option<String>,
    /// For a table of tracks: read a column by another name, as in heading=yaw_deg, t=time_ms or v=ignore. Repeatable
    #[arg(long, value_name = "NAME=MEANING", value_parser = renaming)]
    column: Vec<(String, String)>,
    /// For a table of tracks that counts frames and has no times
    #[arg(long, value_name = "HZ")]
    frame_rate: Option<f64>,
    /// For SUMO's FCD: a file whose vType elements give the vehicles' sizes. Repeatable
    #[arg(long, value_name = "FILE")]
    vehicle_types: Vec<PathBuf>,
    /// Exit with 1 if any decision is this bad or worse
    #[arg(long, value_name = "LEVEL")]
    fail_on: Option<FailOn>,
    /// Write a page that replays the run and explains each decision
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    origin: OriginArgs,
    #[command(flatten)]
    connect: ConnectArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

fn renaming(text: &str) -> Result<(String, String), &'static str> {
    let (name, meaning) =
        text.rsplit_once('=').ok_or("must be a column's name and its meaning, such as heading=yaw_deg")?;
    Ok((name.to_owned(), meaning.to_owned()))
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FailOn {
    /// A stop
    Stop,
    /// A slowdown or a stop
    Slowdown,
    /// Any finding, also one that does not brake
    Unsafe,
}

impl FailOn {
    fn is_met_by(self, tally: &Tally) -> bool {
        0 < match self {
            Self::Stop => tally.stop,
            Self::Slowdown => tally.stop + tally.slowdown,
            Self::Unsafe => tally.stop + tally.slowdown + tally.unsafe_proceed,
        }
    }
}

pub(super) async fn run(args: Args) -> anyhow::Result<Exit> {
    if let Some(report) = &args.report {
        output_file::ensure_usable("--report", report, [&args.file].into_iter().chain(&args.map).chain(&args.config))?;
    }
    let overrides = formats::read_configs(&args.config)?;
    overrides.warnings.iter().for_each(|warning| warn(warning));
    let map = args.map.as_ref().map(|path| formats::read_map(path, &args.origin.map_options())).transpose()?;
    map.iter().flat_map(|map| &map.warnings).for_each(|warning| warn(warning));
    let inputs = Input::read(&args)?;

    let printed =
        proto::Extras { evidence: args.evidence, revised_trajectory: args.revised_trajectory, snapshot: false };
    let extras = if args.report.is_some() { crate::report::EXTRAS } else { printed };
    let title = args.file.file_name().unwrap_or_default().to_string_lossy();
    let mut player = Player {
        decider: Decider::new(args.connect.options()?, args.limits.limits(), overrides.config, extras).await?,
        map: map.map(|loaded| Arc::new(loaded.map)),
        json: args.json.then_some(printed),
        names_runs: inputs.len() > 1 || args.ego.as_deref() == Some("all"),
        report: args.report.as_ref().map(|_| Report::new(&title)),
    };
    let (mut total, runs) = (Tally::default(), inputs.len());
    for input in inputs {
        total.merge(player.play(input).await.with_context(|| args.file.display().to_string())?);
    }
    if runs > 1 && !args.json {
        writeln!(output::stdout(), "All {runs} runs\n{total}")?;
    }
    if let Some((report, path)) = player.report.zip(args.report) {
        output_file::save(&path, |file| report.write(file))?;
        writeln!(std::io::stderr(), "Report: {}", path.display())?;
    }
    ensure!(total.refused == 0, "{} of {} frames were refused. {}", total.refused, total.frames(), total.first_error);
    Ok(if args.fail_on.is_some_and(|level| level.is_met_by(&total)) { Exit::Failed } else { Exit::Done })
}

fn warn(warning: &str) {
    // A closed standard error is no reason to give up the results.
    let _ = writeln!(std::io::stderr(), "warning: {}", output::printable(warning));
}
