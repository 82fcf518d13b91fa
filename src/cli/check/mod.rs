//! `haltline check`: runs scenarios and recordings, each through a monitor of its own.

mod args;
mod batch;
mod changes;
mod decider;
mod input;
mod player;
mod summary;
pub(super) mod tally;
pub(super) mod timeline;

use std::{
    io::{self, Write},
    sync::Arc,
};

use anyhow::{bail, ensure};

pub(super) use self::args::Args;
use self::{
    batch::{Batch, Outcome},
    summary::{Row, Summary},
    tally::Tally,
};
use super::{
    Exit,
    output::{self, warn},
    output_file,
};
use crate::formats;

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    let inputs = args.files.iter().chain(&args.map).chain(&args.config).chain(&args.summary.baseline);
    if let Some(report) = &args.report {
        output_file::ensure_usable("--report", report, inputs.clone())?;
    }
    let summary = Summary::prepare(&args.summary, inputs)?;
    let overrides = formats::read_configs(&args.config)?;
    overrides.warnings.iter().for_each(|warning| warn(warning));
    let map = args.map.as_ref().map(|path| formats::read_map(path, &args.origin.map_options())).transpose()?;
    map.iter().flat_map(|map| &map.warnings).for_each(|warning| warn(warning));

    let batch = Batch { args, overrides: overrides.config, map: map.map(|loaded| Arc::new(loaded.map)) };
    let (outcomes, report) = batch.play()?;
    let (mut total, runs) = (Tally::default(), outcomes.iter().flat_map(|outcome| &outcome.runs));
    runs.clone().for_each(|(_, played)| total.merge(&played.tally));
    let runs = runs.count();
    if runs > 1 && !args.json {
        writeln!(output::stdout(), "All {runs} runs\n{total}")?;
    }
    if let Some((report, path)) = report.zip(args.report.as_ref()).filter(|_| runs > 0) {
        output_file::save(path, |file| report.write(file))?;
        writeln!(io::stderr(), "Report: {}", path.display())?;
    }
    let (mut stdout, mut stderr) = (output::stdout(), io::stderr());
    let out: &mut dyn Write = if args.json { &mut stderr } else { &mut stdout };
    let meets_requirements = summary.map_or(Ok(true), |summary| summary.conclude(rows(args, &outcomes), out))?;

    let errors: Vec<String> = outcomes.iter().filter_map(|it| Some(format!("{:#}", it.error.as_ref()?))).collect();
    match &errors[..] {
        [] => {}
        [only] if outcomes.len() == 1 => bail!("{only}"),
        _ => bail!("{} of {} files could not be played:\n{}", errors.len(), outcomes.len(), errors.join("\n")),
    }
    ensure!(total.refused == 0, "{} of {} frames were refused. {}", total.refused, total.frames(), total.first_error);
    let fails = !meets_requirements || args.fail_on.is_some_and(|level| level.is_met_by(&total));
    Ok(if fails { Exit::Failed } else { Exit::Done })
}

fn rows(args: &Args, outcomes: &[Outcome]) -> Vec<Row> {
    let mut rows = Vec::new();
    for (file, Outcome { runs, error }) in args.files.iter().zip(outcomes) {
        for (name, played) in runs {
            let mut row = Row::of_run(file, name, played);
            if args.fail_on.is_some_and(|level| level.is_met_by(&played.tally)) {
                row.failures.push("a decision is as bad as --fail-on, or worse".into());
            }
            rows.push(row);
        }
        rows.extend(error.as_ref().map(|error| Row::of_error(file, error)));
    }
    rows
}
