//! The command line: one file for each command.
//!
//! Results go to standard output through [`output::stdout`], logs and progress to standard error.

mod check;
mod config;
mod connect;
mod demo;
mod exit;
mod health;
mod limits;
mod load;
mod logging;
mod map;
mod map_options;
mod output;
mod output_file;
mod runtime;
mod serve;

use std::{io::Write, process::ExitCode};

use clap::{Parser, Subcommand};

use self::{
    exit::Exit,
    runtime::{block_on, block_on_threads},
};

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
