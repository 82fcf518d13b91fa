//! `haltline config`: the config in force, as a file that `--config` reads back.

use std::{io::Write, path::PathBuf};

use super::{Exit, output};
use crate::{Limits, Monitor, formats, proto};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A config as YAML or JSON, or one of Autoware's parameter files. May be repeated; later files win
    #[arg(long, env = "HALTLINE_CONFIG", value_name = "FILE")]
    config: Vec<PathBuf>,
    /// Print JSON, without the comments
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    let loaded = formats::read_configs(&args.config)?;
    loaded.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    let in_force = |config| Monitor::new(config, None, &Limits::default()).map(|monitor| monitor.config());
    let defaults = proto::Config::default();
    let (config, defaults) = (in_force(&loaded.config)?, in_force(&defaults)?);
    let text = if args.json { formats::to_json(&config) + "\n" } else { formats::describe_config(&config, &defaults) };
    output::stdout().write_all(text.as_bytes())?;
    Ok(Exit::Done)
}
