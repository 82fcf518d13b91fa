//! A row for each run: written to a file, held against requirements, and compared with a baseline.

mod baseline;
mod files;
mod requirement;
mod row;

use std::{io::Write, path::PathBuf};

pub(super) use self::row::Row;
use self::{baseline::Baseline, files::Format, requirement::Requirement};
use crate::cli::{output::printable, output_file};

#[derive(clap::Args)]
#[command(next_help_heading = "Summary")]
pub(super) struct SummaryArgs {
    /// Write a row for each run, of what happened in it: FILE.csv, FILE.json, or FILE.xml for JUnit. Repeatable
    #[arg(long, value_name = "FILE")]
    summary: Vec<PathBuf>,
    /// Exit with 1 unless every run meets this, such as 'clearance>=0.3' or 'at_fault_contacts==0'. Repeatable
    #[arg(long, value_name = "LIMIT")]
    require: Vec<Requirement>,
    /// List what is worse than in this earlier summary
    #[arg(long, value_name = "FILE.json")]
    pub(super) baseline: Option<PathBuf>,
}

impl SummaryArgs {
    pub(super) fn is_wanted(&self) -> bool {
        !self.summary.is_empty() || !self.require.is_empty() || self.baseline.is_some()
    }
}

pub(super) struct Summary<'a> {
    args: &'a SummaryArgs,
    formats: Vec<Format>,
    baseline: Option<Baseline>,
}

impl<'a> Summary<'a> {
    /// Fails before the work is done. `None` if no flag asks for a summary.
    pub(super) fn prepare(
        args: &'a SummaryArgs,
        inputs: impl Iterator<Item = &'a PathBuf> + Clone,
    ) -> anyhow::Result<Option<Self>> {
        let mut formats = Vec::new();
        for path in &args.summary {
            formats.push(Format::of(path)?);
            output_file::ensure_usable("--summary", path, inputs.clone())?;
        }
        let baseline = args.baseline.as_deref().map(Baseline::read).transpose()?;
        Ok(args.is_wanted().then_some(Self { args, formats, baseline }))
    }

    /// Returns whether every run meets the requirements.
    pub(super) fn conclude(&self, mut rows: Vec<Row>, out: &mut dyn Write) -> anyhow::Result<bool> {
        for row in rows.iter_mut().filter(|row| row.frames > 0) {
            let failures: Vec<String> = self.args.require.iter().filter_map(|it| it.failure_of(row)).collect();
            row.failures.extend(failures);
        }
        for (path, format) in self.args.summary.iter().zip(&self.formats) {
            output_file::save(path, |file| format.write(&rows, file))?;
        }
        if let Some(baseline) = &self.baseline {
            writeln!(out)?;
            baseline.compare(&rows).iter().try_for_each(|line| writeln!(out, "{}", printable(line)))?;
        }
        let failed = rows.iter().filter(|row| !row.failures.is_empty());
        if !self.args.require.is_empty() {
            writeln!(out)?;
            for row in failed.clone() {
                writeln!(out, "FAILED {}", printable(&format!("{}: {}", row.title(), row.failures.join("; "))))?;
            }
            let passed = rows.iter().filter(|row| row.failures.is_empty() && row.error.is_none()).count();
            writeln!(out, "{passed} of {} runs meet the requirements.", rows.len())?;
        }
        Ok(failed.count() == 0)
    }
}
