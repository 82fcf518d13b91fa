//! Pictures: the HTML report of a run, and a map as SVG.
//!
//! A report's data is JSON in deflated blocks, which the page unpacks as it needs them. Users' text is only ever
//! inside those blocks, so none of it reaches the browser's HTML parser.

mod blocks;
mod frame;
mod html;
mod lines;
mod map;
mod svg;
mod words;

use std::{
    io::{self, Write},
    sync::Arc,
};

pub(crate) use lines::points_of;
use serde_json::{Value, json};
pub(crate) use svg::map_svg;
pub(crate) use words::{FindingKey, check_title, score_in_words, word};

use self::{blocks::Blocks, frame::KeptInputs};
use crate::{
    proto,
    score::{Closeness, Least},
};

/// What a decision must carry to be shown.
pub(crate) const EXTRAS: proto::Extras =
    proto::Extras { revised_trajectory: true, evidence: true, snapshot: false, score: false, figures: None };

/// One page, built frame by frame: [`Report::begin_run`], [`Report::set_up`], then [`Report::push`].
pub(crate) struct Report {
    title: String,
    blocks: Blocks,
    /// Each map, with its place among the blocks. Runs often share one.
    maps: Vec<(Arc<proto::Map>, usize)>,
    runs: Vec<Run>,
}

#[derive(Default, serde::Serialize)]
struct Run {
    name: String,
    notes: Vec<String>,
    /// What the timeline shows of each frame.
    ticks: Vec<Value>,
    #[serde(skip)]
    map_block: Option<usize>,
    #[serde(skip)]
    vehicle: proto::VehicleConfig,
    #[serde(skip)]
    inputs: KeptInputs,
    #[serde(skip)]
    last_findings: Vec<FindingKey>,
}

impl Report {
    pub(crate) fn new(title: &str) -> Self {
        Self { title: title.into(), blocks: Blocks::default(), maps: Vec::new(), runs: Vec::new() }
    }

    pub(crate) fn begin_run(&mut self, name: &str) {
        self.runs.push(Run { name: name.into(), ..Run::default() });
    }

    /// Adds a sentence about the run as a whole.
    pub(crate) fn note(&mut self, note: &str) {
        if let Some(run) = self.runs.last_mut() {
            run.notes.push(note.into());
        }
    }

    /// Sets the config in force and the map for the frames that follow.
    pub(crate) fn set_up(&mut self, config: &proto::Config, map: Option<&Arc<proto::Map>>) -> io::Result<()> {
        let map_block = map.map(|map| self.block_of(map)).transpose()?;
        if let Some(run) = self.runs.last_mut() {
            run.map_block = map_block;
            run.vehicle = config.vehicle.unwrap_or_default();
        }
        Ok(())
    }

    fn block_of(&mut self, map: &Arc<proto::Map>) -> io::Result<usize> {
        if let Some((_, block)) = self.maps.iter().find(|(known, _)| Arc::ptr_eq(known, map)) {
            return Ok(*block);
        }
        let block = self.blocks.push_alone(&map::Picture::of(map)?.to_json())?;
        self.maps.push((Arc::clone(map), block));
        Ok(block)
    }

    /// Adds a frame. `change` says how its decision differs from a recorded one.
    pub(crate) fn push(
        &mut self,
        number: u64,
        frame: &proto::Frame,
        decision: &proto::Decision,
        closeness: &Closeness,
        change: Option<&str>,
    ) -> io::Result<()> {
        let Some(run) = self.runs.last_mut() else { return Ok(()) };
        if decision.error.is_empty() {
            run.inputs.update(frame, decision);
        }
        let mut details = frame::details(&run.inputs, &run.vehicle, decision);
        details["map"] = json!(run.map_block);
        details["change"] = json!(change);

        let findings = FindingKey::all(decision);
        let is_news = !decision.error.is_empty() || findings.iter().any(|key| !run.last_findings.contains(key));
        run.last_findings = findings;
        let mut tick = frame::tick(&run.inputs, decision);
        tick["number"] = json!(number);
        let value = |least: &Option<Least>| json!(least.as_ref().map(|least| lines::rounded(least.value, 2)));
        tick["clearance"] = value(&closeness.clearance);
        tick["ttc"] = value(&closeness.time_to_contact);
        tick["news"] = json!(is_news);
        tick["changed"] = json!(change.is_some());
        tick["details"] = json!(self.blocks.push(&details)?);
        run.ticks.push(tick);
        Ok(())
    }

    pub(crate) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        // The page finds the index as the last block.
        let mut blocks = self.blocks.clone();
        blocks.push_alone(&json!({ "title": self.title, "runs": self.runs }))?;
        html::write(out, blocks.sealed())
    }
}
