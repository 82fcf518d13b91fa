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
    Gap, Setup,
    encoder::Encoder,
    folder::{Folder, GrowingFile, Loss},
    recorder::{Entry, Job},
    topic,
};

const WARN_EVERY: Duration = Duration::from_secs(60);

pub(super) fn run(mut folder: Folder, jobs: Receiver<Job>, unrecorded: Counter) {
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
                warn(recording.take(entry, &mut folder));
                unrecorded.increment(recording.loss.is_some().into());
            }
            Job::End { tape } => warn(recordings.remove(&tape).and_then(|ended| ended.end(&mut folder).err())),
            Job::Stop(done) => {
                recordings.into_values().for_each(|recording| warn(recording.end(&mut folder).err()));
                // Nobody waits any more if the deadline has passed.
                return done.send(()).unwrap_or_default();
            }
        }
    }
}

#[derive(Default)]
struct Recording {
    file: Option<(GrowingFile, Encoder)>,
    frames_seen: Arc<AtomicU64>,
    /// The number of the frame that follows the last one written.
    next: u64,
    /// Why the frames since then are missing, unless they never reached this thread.
    loss: Option<Loss>,
    /// The size of the last piece that did not fit, which a map can make far greater than its frame.
    refused_bytes: usize,
    unwritten_setup: Option<Box<Setup<Bytes>>>,
    written_map: Bytes,
}

impl Recording {
    /// Writes an entry if it can, and says why this frame or the one before it is missing.
    fn take(&mut self, mut entry: Entry, folder: &mut Folder) -> Option<Loss> {
        self.frames_seen = Arc::clone(&entry.frames_seen);
        self.unwritten_setup = entry.setup.take().or(self.unwritten_setup.take());
        let earlier_loss = self.gap_before(entry.number).map(|_| self.loss.unwrap_or(Loss::Backlog));
        self.loss = self.write(&entry, folder).err();
        self.loss.or(earlier_loss)
    }

    fn gap_before(&self, number: u64) -> Option<Gap> {
        let cause = || self.loss.unwrap_or(Loss::Backlog).to_string();
        (number > self.next).then(|| Gap { frames: number - self.next, cause: cause() })
    }

    fn write(&mut self, entry: &Entry, folder: &mut Folder) -> Result<(), Loss> {
        folder.ensure_room(self.refused_bytes)?;
        let gap = self.gap_before(entry.number);
        let (file, encoder) = match &mut self.file {
            Some(open) => open,
            None => {
                let mut encoder = Encoder::new()?;
                let start = encoder.piece()?;
                // A file is of use only if its first frame fits too.
                let map = self.unwritten_setup.as_ref().map_or(0, |setup| setup.map.len());
                self.refused_bytes = start.len() + map + entry.frame.len();
                folder.ensure_room(self.refused_bytes)?;
                self.file.insert((folder.create(&start)?, encoder))
            }
        };
        encoder.stamp(entry.number, entry.time);
        if let Some(gap) = &gap {
            encoder.add_gap(gap)?;
        }
        if let Some(setup) = &mut self.unwritten_setup {
            // The state that a monitor started from says nothing about the frames after a gap.
            setup.resume.take_if(|_| gap.is_some());
            encoder.add_setup(setup, setup.map != self.written_map)?;
        }
        encoder.add(topic::FRAME, &entry.frame)?;
        encoder.add(topic::DECISION, &entry.decision)?;
        let piece = encoder.piece()?;
        self.refused_bytes = piece.len();
        folder.append(file, &piece)?;

        if let Some(setup) = self.unwritten_setup.take() {
            self.written_map = setup.map;
        }
        (self.next, self.refused_bytes) = (entry.number + 1, 0);
        Ok(())
    }

    fn end(self, folder: &mut Folder) -> Result<(), Loss> {
        let gap = self.gap_before(self.frames_seen.load(Relaxed));
        let Some((file, mut encoder)) = self.file else { return Ok(()) };
        if let Some(gap) = &gap {
            encoder.add_gap(gap)?;
        }
        folder.end(file, &encoder.last_piece()?)
    }
}
