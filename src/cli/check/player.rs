//! Plays one input through the decider, into the timeline or JSON, and into the report.

use std::{io::Write, sync::Arc};

use anyhow::ensure;

use super::{changes::Changes, decider::Decider, input::Input, tally::Tally, timeline::Timeline};
use crate::{
    Limits,
    cli::output::{self, warn},
    formats, proto,
    recording::{Event, Setup},
    report::Report,
    score::RunScore,
    wire::RunScorer,
};

pub(super) struct Player {
    pub(super) decider: Decider,
    /// In place of the input's own.
    pub(super) map: Option<Arc<proto::Map>>,
    /// Print JSON with these extras, and no timeline.
    pub(super) json: Option<proto::Extras>,
    /// Score what happened in each run, within these limits.
    pub(super) scoring: Option<Limits>,
    pub(super) report: Option<Report>,
}

/// What each JSON line says of where it belongs. The timeline has the same as its title.
#[derive(Clone, Copy)]
pub(super) struct Naming<'a> {
    pub(super) file: Option<&'a str>,
    pub(super) names_run: bool,
}

pub(super) struct Played {
    pub(super) tally: Tally,
    pub(super) score: Option<RunScore>,
}

impl Player {
    pub(super) async fn play(
        &mut self,
        input: Input,
        naming: Naming<'_>,
        out: &mut dyn Write,
    ) -> anyhow::Result<Played> {
        let title = naming.file.map_or(input.name.clone(), |file| format!("{file}: {}", input.name));
        let mut scorer = self.scoring.as_ref().map(RunScorer::new);
        let (mut timeline, mut tally, mut changes) = (Timeline::new(), Tally::default(), Changes::default());
        let mut setup: Option<Setup> = None;
        let mut number = 0_u64;
        self.decider.stop();
        self.report.iter_mut().for_each(|report| report.begin_run(&title));

        for event in input.events {
            match event? {
                Event::SetUp(new) => {
                    let new = Setup { map: self.map.clone().or(new.map), ..*new };
                    self.set_up(&new, scorer.as_mut()).await?;
                    setup = Some(Setup { resume: None, ..new });
                }
                Event::Frame(event) => {
                    let (frame, recorded) = *event;
                    let decision = self.decider.step(&frame).await?;
                    if self.json.is_none() && tally.frames() == 0 {
                        writeln!(out, "{}", output::printable(&title))?;
                    }
                    let known = tally.warnings.len();
                    tally.add(number, &decision);
                    for proto::Warning { field, message, .. } in &tally.warnings[known..] {
                        self.note(&format!("{title}, frame {number}: {field}: {message}"));
                    }
                    let scorer = scorer.as_mut().filter(|_| decision.error.is_empty());
                    let closeness = scorer.map(|scorer| scorer.observe(&frame)).transpose()?.unwrap_or_default();
                    let change = recorded.and_then(|recorded| changes.compare(number, &recorded, &decision));
                    if let Some(report) = &mut self.report {
                        report.push(number, &frame, &decision, &closeness, change.as_deref())?;
                    }
                    match self.json {
                        Some(extras) => {
                            let run = naming.names_run.then_some(input.name.as_str());
                            let line = json_line(&with_only(extras, decision), [("file", naming.file), ("run", run)]);
                            writeln!(out, "{line}")?;
                        }
                        None => timeline.push(out, number, &decision)?,
                    }
                    number = number.saturating_add(1);
                }
                Event::Gap(gap) => {
                    timeline.flush(out)?;
                    let after = number.saturating_add(gap.frames);
                    let missing = match gap.frames {
                        1 => format!("frame {number} is missing: {}", gap.cause),
                        _ => format!("frames {number} to {} are missing: {}", after.saturating_sub(1), gap.cause),
                    };
                    self.note(&format!("The recording has a gap: {missing}. After a gap the monitor starts afresh."));
                    number = after;
                    // A reset may be among the missing frames.
                    self.decider.stop();
                    scorer.iter_mut().for_each(RunScorer::interrupt);
                    setup.iter().try_for_each(|setup| self.decider.set_up(setup))?;
                }
                Event::CutOff(cause) => {
                    timeline.flush(out)?;
                    self.note(&format!("The recording ends early, before frame {number}: {cause}."));
                }
            }
        }
        ensure!(tally.frames() > 0, "it holds no whole frame");
        timeline.flush(out)?;
        self.report.iter_mut().zip(changes.summary()).for_each(|(report, summary)| report.note(&summary));
        match self.json {
            Some(_) => write!(std::io::stderr(), "{changes}")?,
            None => writeln!(out, "\n{changes}{tally}")?,
        }
        Ok(Played { tally, score: scorer.as_ref().map(RunScorer::score) })
    }

    async fn set_up(&mut self, setup: &Setup, scorer: Option<&mut RunScorer>) -> anyhow::Result<()> {
        self.decider.set_up(setup)?;
        if let Some(scorer) = scorer {
            let map = setup.map.as_ref().map(|map| self.decider.index(map)).transpose()?;
            scorer.set_up(&self.decider.config_of(setup), map)?;
        }
        if let Some(report) = &mut self.report {
            report.set_up(&self.decider.config_in_force().await?, setup.map.as_ref())?;
        }
        Ok(())
    }

    fn note(&mut self, note: &str) {
        warn(note);
        self.report.iter_mut().for_each(|report| report.note(note));
    }
}

fn json_line(decision: &proto::Decision, names: [(&str, Option<&str>); 2]) -> String {
    let member = |(key, name): (&str, Option<&str>)| Some(format!(r#""{key}":{},"#, serde_json::Value::from(name?)));
    // A decision always has an action, so its object is never empty.
    formats::to_json(decision).replacen(
        '{',
        &format!("{{{}", names.into_iter().filter_map(member).collect::<String>()),
        1,
    )
}

/// A report needs extras that were not asked for in the JSON.
fn with_only(extras: proto::Extras, decision: proto::Decision) -> proto::Decision {
    proto::Decision {
        evidence: decision.evidence.filter(|_| extras.evidence),
        revised_trajectory: decision.revised_trajectory.filter(|_| extras.revised_trajectory),
        ..decision
    }
}
