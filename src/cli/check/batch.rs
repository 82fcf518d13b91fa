//! Plays files on several threads, and prints their results in the order in which they were named.

use std::{
    collections::BTreeMap,
    io::Write,
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{
    args::Args,
    decider::Decider,
    input::Input,
    player::{Naming, Played, Player},
};
use crate::{
    cli::{block_on, output},
    proto,
    report::{self, Report},
};

pub(super) struct Batch<'a> {
    pub(super) args: &'a Args,
    pub(super) overrides: proto::Config,
    pub(super) map: Option<Arc<proto::Map>>,
}

/// One file's runs by name, and what kept the rest of it from being played.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) runs: Vec<(String, Played)>,
    pub(super) error: Option<anyhow::Error>,
}

struct Finished {
    index: usize,
    outcome: Outcome,
    printed: Vec<u8>,
}

impl Batch<'_> {
    /// An outcome for each file. A report is one page, so its files are played in turn.
    pub(super) fn play(&self) -> anyhow::Result<(Vec<Outcome>, Option<Report>)> {
        let files = self.args.files.len();
        let jobs = self.args.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
        let jobs = if self.args.report.is_some() { 1 } else { jobs.min(files) };
        let style = ProgressStyle::with_template("{wide_bar} {pos} of {len} files, {eta} left")?;
        let bar = if files > 1 { ProgressBar::new(files as u64) } else { ProgressBar::hidden() };
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        let (next, (sender, finished)) = (AtomicUsize::new(0), mpsc::channel());
        thread::scope(|scope| {
            let spawn = |sender| scope.spawn(|| block_on(self.work(&next, sender)));
            let workers: Vec<_> = std::iter::repeat_n(sender, jobs).map(spawn).collect();
            let (mut outcomes, mut waiting) = (Vec::new(), BTreeMap::new());
            bar.tick();
            for done in finished {
                bar.inc(1);
                waiting.insert(done.index, done);
                while let Some(Finished { outcome, printed, .. }) = waiting.remove(&outcomes.len()) {
                    bar.suspend(|| output::stdout().write_all(&printed))?;
                    outcomes.push(outcome);
                }
            }
            let mut report = None;
            for worker in workers {
                report = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            }
            Ok((outcomes, report))
        })
    }

    async fn work(&self, next: &AtomicUsize, sender: mpsc::Sender<Finished>) -> anyhow::Result<Option<Report>> {
        let (files, mut player) = (&self.args.files, self.player().await?);
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(file) = files.get(index) else { return Ok(player.report) };
            let (mut outcome, mut printed, mut stdout) = (Outcome::default(), Vec::new(), output::stdout());
            let out: &mut dyn Write = if files.len() == 1 { &mut stdout } else { &mut printed };
            outcome.error = self.play_file(&mut player, file, out, &mut outcome.runs).await.err();
            if sender.send(Finished { index, outcome, printed }).is_err() {
                return Ok(None);
            }
        }
    }

    async fn player(&self) -> anyhow::Result<Player> {
        let args @ &Args { evidence, revised_trajectory, score, .. } = self.args;
        let printed = proto::Extras { evidence, revised_trajectory, score, ..Default::default() };
        let extras = if args.report.is_some() { proto::Extras { score, ..report::EXTRAS } } else { printed };
        let title = match &args.files[..] {
            [file] => file.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            files => format!("{} files", files.len()),
        };
        Ok(Player {
            decider: Decider::new(args.connect.options()?, args.limits.limits(), self.overrides.clone(), extras)
                .await?,
            map: self.map.clone(),
            json: args.json.then_some(printed),
            scoring: (args.summary.is_wanted() || args.report.is_some()).then(|| args.limits.limits()),
            report: args.report.as_ref().map(|_| Report::new(&title)),
        })
    }

    async fn play_file(
        &self,
        player: &mut Player,
        file: &Path,
        out: &mut dyn Write,
        runs: &mut Vec<(String, Played)>,
    ) -> anyhow::Result<()> {
        let (inputs, name) = (Input::read(file, self.args)?, file.display().to_string());
        let naming = Naming {
            file: (self.args.files.len() > 1).then_some(&name),
            names_run: inputs.len() > 1 || self.args.ego.as_deref() == Some("all"),
        };
        for input in inputs {
            runs.push((input.name.clone(), player.play(input, naming, out).await.with_context(|| name.clone())?));
        }
        Ok(())
    }
}
