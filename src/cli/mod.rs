//! The command line: one file for each command.
//!
//! Results go to standard output through [`output::stdout`], logs and progress to standard error.

mod check;
mod config;
mod connect;
mod demo;
mod health;
mod limits;
mod load;
mod logging;
mod map;
mod map_options;
mod output;
mod output_file;
mod serve;

use std::{io::Write, num::NonZeroU16, process::ExitCode};

use clap::{Parser, Subcommand};
use tokio::runtime::Builder;

/// Safety checks for simulated automated driving: proceed, slow down or stop, with where and why.
///
/// For simulation and testing. Not certified for a vehicle.
#[derive(Parser)]
#[command(name = "haltline", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    logging: logging::LogArgs,
}

#[derive(Subcommand)]
enum Command {
    /// See each check at work: drive built-in scenes through a server, and write a report
    Demo(Box<demo::Args>),
    /// Run scenarios or recordings through a monitor, and print or summarise its decisions
    Check(Box<check::Args>),
    /// Run the gRPC server
    Serve(Box<serve::Args>),
    /// Ask a server whether it is serving: exit 0 if so, else 1
    Health(health::Args),
    /// Drive many streams through a server, and measure its speed
    Load(Box<load::Args>),
    /// Say what a map file holds: counts, extent, coordinate frame, and what was skipped
    Map(map::Args),
    /// Print the config in force, with each key's meaning, unit and default
    Config(config::Args),
}

/// How a command ended. One that returns an error ends as `BadInput`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// It did its job, whatever it decided.
    Done = 0,
    /// It did its job, and the result is one that the caller counts as a failure.
    Failed = 1,
    /// Its input was bad, or it could not do its job.
    BadInput = 2,
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let exit = dispatch(cli).unwrap_or_else(|error| {
        // With standard error closed too, the exit status is all that is left to say it.
        let _ = writeln!(std::io::stderr(), "error: {}", output::printable_lines(&format!("{error:#}")));
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

fn dispatch(cli: Cli) -> anyhow::Result<Exit> {
    cli.logging.install(matches!(cli.command, Command::Serve(_)))?;
    match cli.command {
        Command::Demo(args) => block_on(demo::run(*args)),
        Command::Check(args) => check::run(&args),
        Command::Serve(args) => serve::run(*args),
        Command::Health(args) => health::run(args),
        Command::Load(args) => load::run(*args),
        Command::Map(args) => map::run(&args),
        Command::Config(args) => config::run(&args),
    }
}

/// Runs the async part of a command on the calling thread.
fn block_on<T>(future: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    block_in(Builder::new_current_thread(), future)
}

/// As [`block_on`], with `threads` for the tasks that it spawns; by default one for each core.
fn block_on_threads<T>(
    threads: Option<NonZeroU16>,
    future: impl Future<Output = anyhow::Result<T>>,
) -> anyhow::Result<T> {
    let mut builder = Builder::new_multi_thread();
    if let Some(threads) = threads {
        builder.worker_threads(threads.get().into());
    }
    block_in(builder, future)
}

fn block_in<T>(mut builder: Builder, future: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    let runtime = builder.enable_all().build()?;
    let result = runtime.block_on(future);
    runtime.shutdown_background();
    result
}
