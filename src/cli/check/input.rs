//! Any file that `check` takes, as events for a monitor.

use std::{iter, path::Path, sync::Arc};

use anyhow::{Context, ensure};

use super::args::Args;
use crate::{
    cli::output::warn,
    formats::{self, RunOptions},
    recording::{Event, Reader, Setup},
};

/// The life of one monitor.
pub(super) struct Input {
    pub(super) name: String,
    pub(super) events: Box<dyn Iterator<Item = anyhow::Result<Event>>>,
}

impl Input {
    pub(super) fn read(file: &Path, args: &Args) -> anyhow::Result<Vec<Self>> {
        let recording = Reader::open(file).with_context(|| format!("{}: cannot be read", file.display()))?;
        if let Some(recording) = recording.filter(|_| !formats::is_foreign_mcap(file)) {
            ensure!(args.ego.is_none(), "--ego: a recording from `serve --record` has only its own ego");
            let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            return Ok(vec![Self { name, events: Box::new(recording.map(|event| Ok(event?))) }]);
        }

        let options = RunOptions {
            ego: args.ego.clone(),
            skip_map: args.map.is_some(),
            map: args.origin.map_options(),
            columns: args.column.clone(),
            frame_rate: args.frame_rate,
            vehicle_types: args.vehicle_types.clone(),
        };
        let loaded = formats::read_runs(file, &options)?;
        loaded.warnings.iter().chain(loaded.map.iter().flat_map(|map| &map.warnings)).for_each(|warning| warn(warning));
        let map = loaded.map.map(|loaded| Arc::new(loaded.map));
        let input = |run: formats::Run| {
            let frames = run.try_frames().map(|frame| Ok(Event::Frame(Box::new((frame?, None)))));
            let setup = Event::SetUp(Box::new(Setup { config: run.config, map: map.clone(), resume: None }));
            Self { name: run.name, events: Box::new(iter::once(Ok(setup)).chain(frames)) }
        };
        Ok(loaded.runs.into_iter().map(input).collect())
    }
}
