//! The thread that turns queued frames into files. What it cannot write becomes a gap.

use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
        mpsc::Receiver,
    },
    time::{Duration, Instant},
};

use bytes::Bytes;
use metrics::Counter;

use super::{
    encoder::{Encoder, MapEntry},
    folder::{Folder, GrowingFile, Loss},
    format::{Gap, Setup, topic},
    jobs::{Entry, Job},
};

/// A larger map is written once for the whole folder, and not into each recording.
const LARGEST_OWN_MAP: usize = 1 << 20;
const WARN_EVERY: Duration = Duration::from_secs(60);

pub(super) fn run(mut folder: Folder, mut encoder: Encoder, jobs: Receiver<Job>, unrecorded: Counter) {
    let mut recordings: HashMap<u64, Recording> = HashMap::new();
    let mut warned: Option<Instant> = None;
    let mut warn = |loss: Option<Loss>| {
        if let Some(loss) = loss.filter(|_| warned.is_none_or(|then| then.elapsed() >= WARN_EVERY)) {
            warned = Some(Instant::now());
            tracing::warn!("frames are not being recorded: {loss}");
        }
    };
    for job in jobs {
        match job {
            Job::Write(entry) => {
                let recording = recordings.entry(entry.tape).or_default();
                warn(recording.take(entry, &mut folder, &mut encoder));
                unrecorded.increment(recording.loss.is_some().into());
            }
            Job::End { tape } => {
                warn(recordings.remove(&tape).and_then(|ended| ended.end(&mut folder, &mut encoder).err()))
            }
            Job::Stop(done) => {
                recordings.into_values().for_each(|recording| warn(recording.end(&mut folder, &mut encoder).err()));
                // Nobody waits any more if the deadline has passed.
                return done.send(()).unwrap_or_default();
            }
        }
    }
}

#[derive(Default)]
struct Recording {
    file: Option<GrowingFile>,
    frames_seen: Arc<AtomicU64>,
    /// The number of the frame that follows the last one in the file.
    next: u64,
    /// When that last one was decided, in ns since the Unix epoch.
    last_time: u64,
    /// Why the frames after it are missing, unless they never reached this thread.
    loss: Option<Loss>,
    /// The size of the last piece that did not fit, which a map can make far greater than its frame.
    refused_bytes: usize,
    setup: Setup<Bytes>,
    setup_is_written: bool,
    written_map: Bytes,
    /// The file has the version that may name files for maps.
    has_map_files: bool,
}

impl Recording {
    /// Writes an entry if it can, and says why this frame or the one before it is missing.
    fn take(&mut self, mut entry: Entry, folder: &mut Folder, encoder: &mut Encoder) -> Option<Loss> {
        self.frames_seen = Arc::clone(&entry.frames_seen);
        if let Some(setup) = entry.setup.take() {
            self.setup = *setup;
            self.setup_is_written = false;
        }
        let earlier_loss = (entry.number > self.next).then(|| self.loss.unwrap_or(Loss::Backlog));
        let mut written = self.write(&entry, folder, encoder);
        if written == Err(Loss::Moved) {
            self.file.take().into_iter().for_each(|file| folder.forget(file));
            self.next = 0;
            self.setup_is_written = false;
            self.written_map = Bytes::new();
            self.loss = Some(Loss::Moved);
            written = self.write(&entry, folder, encoder);
        }
        self.loss = written.err();
        self.loss.or(earlier_loss)
    }

    fn gap_before(&self, number: u64) -> Option<Gap> {
        let cause = || self.loss.unwrap_or(Loss::Backlog).to_string();
        (number > self.next).then(|| Gap { frames: number - self.next, cause: cause() })
    }

    fn map_entry(&mut self, folder: &mut Folder) -> Result<MapEntry, Loss> {
        let map = &self.setup.map;
        let is_large = map.len() > LARGEST_OWN_MAP;
        if self.file.is_none() {
            self.has_map_files = is_large;
        }
        Ok(if *map == self.written_map {
            MapEntry::Unchanged
        } else if is_large && self.has_map_files {
            MapEntry::InFile { map_id: folder.store_map(map)? }
        } else {
            MapEntry::Whole
        })
    }

    fn write(&mut self, entry: &Entry, folder: &mut Folder, encoder: &mut Encoder) -> Result<(), Loss> {
        folder.ensure_room(self.refused_bytes)?;
        let map = if self.setup_is_written { MapEntry::Unchanged } else { self.map_entry(folder)? };
        encoder.stamp(entry.number, entry.time);
        if let Some(gap) = self.gap_before(entry.number) {
            encoder.add_gap(&gap)?;
            // The state that a monitor started from says nothing about the frames after a gap.
            self.setup.resume = None;
        }
        if !self.setup_is_written {
            encoder.add_setup(&self.setup, map)?;
        }
        encoder.add(topic::FRAME, &entry.frame)?;
        encoder.add(topic::DECISION, &entry.decision)?;
        let mut piece = encoder.piece()?;
        if self.file.is_none() {
            let start = if self.has_map_files { &encoder.start_with_map_files } else { &encoder.start };
            piece = [&start[..], &piece].concat();
        }
        self.refused_bytes = piece.len();
        match &mut self.file {
            Some(file) => folder.append(file, &piece)?,
            None => self.file = Some(folder.create(&piece)?),
        }
        self.setup.resume = None;
        self.setup_is_written = true;
        self.written_map = self.setup.map.clone();
        self.next = entry.number + 1;
        self.last_time = entry.time;
        self.refused_bytes = 0;
        Ok(())
    }

    fn end(self, folder: &mut Folder, encoder: &mut Encoder) -> Result<(), Loss> {
        let frames = self.frames_seen.load(Relaxed);
        let gap = self.gap_before(frames);
        let Some(file) = self.file else { return Ok(()) };
        encoder.stamp(frames, self.last_time);
        gap.iter().try_for_each(|gap| encoder.add_gap(gap))?;
        folder.end(file, &[&encoder.piece()?[..], &encoder.ending].concat())
    }
}
