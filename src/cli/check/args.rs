//! The flags of `haltline check`.

use std::{num::NonZeroUsize, path::PathBuf};

use super::{summary::SummaryArgs, tally::Tally};
use crate::cli::{connect::ConnectArgs, limits::LimitArgs, map_options::OriginArgs};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// A scenario (JSON or YAML), or a recording: CommonRoad, OSI, SUMO's FCD, a table of tracks, Scenario Architect,
    /// or one from `serve --record`. Many files are played in parallel
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    /// Print one Decision a line, as JSON, in place of the timeline
    #[arg(long)]
    pub(super) json: bool,
    /// Add each decision's evidence to the JSON
    #[arg(long, requires = "json")]
    pub(super) evidence: bool,
    /// Add each decision's revised trajectory to the JSON
    #[arg(long, requires = "json")]
    pub(super) revised_trajectory: bool,
    /// Score each plan: contact, clearance, time margin and more
    #[arg(long)]
    pub(super) score: bool,
    /// Override the file's config, key by key: YAML, JSON or Autoware's *.param.yaml. Repeatable; later files win
    #[arg(long, value_name = "FILE")]
    pub(super) config: Vec<PathBuf>,
    /// Use this map in place of the file's own
    #[arg(long, value_name = "FILE")]
    pub(super) map: Option<PathBuf>,
    /// For recorded traffic: who is the ego, or `all` for each in turn [default: OSI's host, or the one recorded longest]
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    pub(super) ego: Option<String>,
    /// For a table of tracks: read a column by another name, as in heading=yaw_deg, t=time_ms or v=ignore. Repeatable
    #[arg(long, value_name = "NAME=MEANING", value_parser = renaming)]
    pub(super) column: Vec<(String, String)>,
    /// For a table of tracks that counts frames and has no times
    #[arg(long, value_name = "HZ")]
    pub(super) frame_rate: Option<f64>,
    /// For SUMO's FCD: a file whose vType elements give the vehicles' sizes. Repeatable
    #[arg(long, value_name = "FILE")]
    pub(super) vehicle_types: Vec<PathBuf>,
    /// Exit with 1 if any decision is this bad or worse
    #[arg(long, value_name = "LEVEL")]
    pub(super) fail_on: Option<FailOn>,
    /// Write a page that replays the run and explains each decision
    #[arg(long, value_name = "FILE.html")]
    pub(super) report: Option<PathBuf>,
    /// How many files to play at once [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(super) jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub(super) summary: SummaryArgs,
    #[command(flatten)]
    pub(super) origin: OriginArgs,
    #[command(flatten)]
    pub(super) connect: ConnectArgs,
    #[command(flatten)]
    pub(super) limits: LimitArgs,
}

fn renaming(text: &str) -> Result<(String, String), &'static str> {
    let (name, meaning) =
        text.rsplit_once('=').ok_or("must be a column's name and its meaning, such as heading=yaw_deg")?;
    Ok((name.to_owned(), meaning.to_owned()))
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum FailOn {
    /// A stop
    Stop,
    /// A slowdown or a stop
    Slowdown,
    /// Any finding, also one that does not brake
    Unsafe,
}

impl FailOn {
    pub(super) fn is_met_by(self, tally: &Tally) -> bool {
        0 < match self {
            Self::Stop => tally.stop,
            Self::Slowdown => tally.stop + tally.slowdown,
            Self::Unsafe => tally.stop + tally.slowdown + tally.unsafe_proceed,
        }
    }
}
