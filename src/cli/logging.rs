//! Logs on standard error, as text or JSON.

use std::io::{IsTerminal, stderr};

use anyhow::{Context, ensure};
use tracing_subscriber::{EnvFilter, filter::LevelFilter};

#[derive(clap::Args)]
#[command(next_help_heading = "Logging")]
pub(super) struct LogArgs {
    /// What to log: error, warn, info, debug, or a filter such as haltline=debug [default: info for serve, else warn]
    #[arg(long, global = true, env = "HALTLINE_LOG", value_name = "FILTER")]
    log: Option<String>,
    /// How log lines are written
    #[arg(long, global = true, env = "HALTLINE_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    log_format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

impl LogArgs {
    pub(super) fn install(&self, serving: bool) -> anyhow::Result<()> {
        let filter = self.log.as_deref().unwrap_or(if serving { "info" } else { "warn" });
        // A misspelt level would be read as a target, and silence everything.
        let is_sound = |part: &str| part.contains('=') || part.parse::<LevelFilter>().is_ok();
        ensure!(filter.split(',').all(is_sound), "--log: {filter:?} is not error, warn, info, debug or TARGET=LEVEL");
        // The transport's own trace lines can hold request headers, and with them tokens.
        let filter = EnvFilter::try_new(format!("warn,{filter},h2=warn,hyper=warn")).context("--log")?;
        let logs = tracing_subscriber::fmt().with_env_filter(filter).with_writer(stderr).log_internal_errors(false);
        match self.log_format {
            Format::Text => logs.with_ansi(stderr().is_terminal()).with_target(false).init(),
            Format::Json => logs.json().flatten_event(true).init(),
        }
        Ok(())
    }
}
