//! Plays one input through the decider, into the timeline or JSON, and into the report.

use std::{io::Write, sync::Arc};

use anyhow::ensure;

use super::{changes::Changes, decider::Decider, input::Input, tally::Tally, timeline::Timeline, warn};
use crate::{
    cli::output,
    formats, proto,
    recording::{Event, Setup},
    report::Report,
};

pub(super) struct Player {
    pub(super) decider: Decider,
    /// In place of the input's own.
    pub(super) map: Option<Arc<proto::Map>>,
    /// Print JSON with these extras, and no timeline.
    pub(super) json: Option<proto::Extras>,
    /// Each JSON line says which run it belongs to.
    pub(super) names_runs: bool,
    pub(super) report: Option<Report>,
}

impl Player {
    pub(super) async fn play(&mut self, input: Input) -> anyhow::Result<Tally> {
        let mut out = output::stdout();
        let (mut timeline, mut tally, mut changes) = (Timeline::new(), Tally::default(), Changes::default());
        let mut setup: Option<Setup> = None;
        let mut number = 0_u64;
        self.decider.stop();
        self.report.iter_mut().for_each(|report| report.begin_run(&input.name));

        for event in input.events {
            match event? {
                Event::SetUp(new) => {
                    let new = Setup { map: self.map.clone().or(new.map), ..*new };
                    self.set_up(&new).await?;
                    setup = Some(Setup { resume: None, ..new });
                }
                Event::Frame(event) => {
                    let (frame, recorded) = *event;
                    let decision = self.decider.step(&frame).await?;
                    if self.json.is_none() && tally.frames() == 0 {
                        writeln!(out, "{}", output::printable(&input.name))?;
                    }
                    tally.add(number, &decision);
                    let change = recorded.and_then(|recorded| changes.compare(number, &recorded, &decision));
                    if let Some(report) = &mut self.report {
                        report.push(number, &frame, &decision, change.as_deref())?;
                    }
                    match self.json {
                        Some(extras) => {
                            let run = self.names_runs.then_some(input.name.as_str());
                            writeln!(out, "{}", json_line(&with_only(extras, decision), run))?;
                        }
                        None => timeline.push(number, &decision)?,
                    }
                    number = number.saturating_add(1);
                }
                Event::Gap(gap) => {
                    timeline.flush()?;
                    let after = number.saturating_add(gap.frames);
                    let missing = match gap.frames {
                        1 => format!("frame {number} is missing: {}", gap.cause),
                        _ => format!("frames {number} to {} are missing: {}", after.saturating_sub(1), gap.cause),
                    };
                    self.note(&format!("The recording has a gap: {missing}. After a gap the monitor starts afresh."));
                    number = after;
                    // A reset may be among the missing frames.
                    self.decider.stop();
                    setup.iter().try_for_each(|setup| self.decider.set_up(setup))?;
                }
                Event::CutOff(cause) => {
                    timeline.flush()?;
                    self.note(&format!("The recording ends early, before frame {number}: {cause}."));
                }
            }
        }
        ensure!(tally.frames() > 0, "it holds no whole frame");
        timeline.flush()?;
        self.report.iter_mut().zip(changes.summary()).for_each(|(report, summary)| report.note(&summary));
        match self.json {
            Some(_) => write!(std::io::stderr(), "{changes}")?,
            None => writeln!(out, "\n{changes}{tally}")?,
        }
        Ok(tally)
    }

    async fn set_up(&mut self, setup: &Setup) -> anyhow::Result<()> {
        self.decider.set_up(setup)?;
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

fn json_line(decision: &proto::Decision, run: Option<&str>) -> String {
    let json = formats::to_json(decision);
    // A decision always has an action, so its object is never empty.
    match run.zip(json.strip_prefix('{')) {
        Some((run, fields)) => format!(r#"{{"run":{},{fields}"#, serde_json::Value::from(run)),
        None => json,
    }
}

/// A report needs extras that were not asked for in the JSON.
fn with_only(extras: proto::Extras, decision: proto::Decision) -> proto::Decision {
    proto::Decision {
        evidence: decision.evidence.filter(|_| extras.evidence),
        revised_trajectory: decision.revised_trajectory.filter(|_| extras.revised_trajectory),
        ..decision
    }
}
