//! The monitors' side of recording: it queues, and never waits.

use std::{
    io,
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
        mpsc,
    },
    thread,
    time::{SystemTime, UNIX_EPOCH},
};

use bytes::Bytes;
use metrics::Counter;
use prost::Message;
use tokio::{
    sync::oneshot,
    time::{Instant, timeout_at},
};

use super::{
    encoder::Encoder,
    folder::Folder,
    format::Setup,
    jobs::{BacklogShare, Entry, Job},
    writer,
};
use crate::{InputError, proto};

/// About what a queued frame takes beside its own bytes.
const OVERHEAD_BYTES: usize = 256;

pub(crate) struct Recorder {
    queue: Queue,
    tapes: AtomicU64,
}

#[derive(Clone)]
struct Queue {
    jobs: mpsc::Sender<Job>,
    backlog: Arc<AtomicUsize>,
    limit: usize,
    unrecorded: Counter,
}

impl Recorder {
    /// Starts the thread that writes into `folder`, whose recordings may take `cap` bytes in all.
    pub(crate) fn start(folder: &Path, cap: u64, unrecorded: Counter) -> io::Result<Self> {
        let folder = Folder::open(folder, cap)?;
        let encoder = Encoder::new().map_err(io::Error::other)?;
        let (jobs, received) = mpsc::channel();
        let queue = Queue { jobs, backlog: Arc::default(), limit: usize::MAX, unrecorded: unrecorded.clone() };
        thread::Builder::new()
            .name("recorder".into())
            .spawn(move || writer::run(folder, encoder, received, unrecorded))?;
        Ok(Self { queue, tapes: AtomicU64::new(0) })
    }

    /// Bounds the bytes that may wait to be written. Frames past that are left out.
    pub(crate) fn with_backlog(mut self, bytes: usize) -> Self {
        self.queue.limit = bytes;
        self
    }

    /// A tape for a new monitor. Its file appears with its first frame.
    pub(crate) fn tape(&self, setup: Setup<Bytes>) -> Tape {
        let id = self.tapes.fetch_add(1, Relaxed);
        Tape { id, queue: self.queue.clone(), frames_seen: Arc::default(), setup: Some(Box::new(setup)) }
    }

    /// Writes what is queued and ends every file, unless the disk takes past `deadline`.
    pub(crate) async fn finish(&self, deadline: Instant) {
        let (done, finished) = oneshot::channel();
        self.queue.send(Job::Stop(done));
        if !matches!(timeout_at(deadline, finished).await, Ok(Ok(()))) {
            tracing::warn!("recordings could not be finished in time, and end early");
        }
    }
}

impl Queue {
    fn reserve(&self, bytes: usize) -> Option<BacklogShare> {
        let before = self.backlog.fetch_add(bytes, Relaxed);
        let share = BacklogShare(Arc::clone(&self.backlog), bytes);
        (before < self.limit).then_some(share)
    }

    fn send(&self, job: Job) {
        // Once the writer has stopped, the server is on its way out.
        let _ = self.jobs.send(job);
    }
}

/// The recording of one monitor. It ends when dropped.
pub(crate) struct Tape {
    id: u64,
    queue: Queue,
    frames_seen: Arc<AtomicU64>,
    setup: Option<Box<Setup<Bytes>>>,
}

impl Tape {
    /// The monitor has another config or map from its next frame on.
    pub(crate) fn set_up(&mut self, config: proto::Config, map: Bytes) {
        let resume = self.setup.take().and_then(|unsent| unsent.resume);
        self.setup = Some(Box::new(Setup { config, map, resume }));
    }

    pub(crate) fn record(&mut self, frame: &proto::Frame, answer: Result<&proto::Decision, &InputError>) {
        let number = self.frames_seen.fetch_add(1, Relaxed);
        // The optional parts are large, and a replay makes them again.
        let decision = answer.map_or_else(
            |error| proto::Decision::refusal(frame.time, error),
            |decision| proto::Decision {
                findings: decision.findings.clone(),
                error: decision.error.clone(),
                revised_trajectory: None,
                evidence: None,
                score: None,
                snapshot: Vec::new(),
                warnings: decision.warnings.clone(),
                ..*decision
            },
        );
        let resume = self.setup.as_ref().and_then(|setup| setup.resume.as_ref()).map_or(0, Message::encoded_len);
        let Some(share) = self.queue.reserve(resume + frame.encoded_len() + decision.encoded_len() + OVERHEAD_BYTES)
        else {
            return self.queue.unrecorded.increment(1);
        };
        self.queue.send(Job::Write(Entry {
            tape: self.id,
            frames_seen: Arc::clone(&self.frames_seen),
            number,
            time: SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() as u64,
            setup: self.setup.take(),
            frame: frame.encode_to_vec(),
            decision: decision.encode_to_vec(),
            _share: share,
        }));
    }
}

impl Drop for Tape {
    fn drop(&mut self) {
        self.queue.send(Job::End { tape: self.id });
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::recording::{Event, Reader};

    async fn events_of(recorder: &Recorder, folder: &Path) -> Vec<String> {
        recorder.finish(Instant::now() + Duration::from_secs(60)).await;
        let file = folder.read_dir().unwrap().next().unwrap().unwrap().path();
        let events = Reader::open(&file).unwrap().unwrap().map(|event| match event.unwrap() {
            Event::SetUp(_) => "setup".into(),
            Event::Frame(frame) => format!("frame {}", frame.0.time),
            Event::Gap(gap) => format!("gap {}", gap.frames),
            Event::CutOff(cause) => cause,
        });
        events.collect()
    }

    fn record(tape: &mut Tape, time: f64) {
        tape.record(&proto::Frame { time, ..Default::default() }, Ok(&Default::default()));
    }

    #[tokio::test]
    async fn a_file_that_is_taken_away_is_followed_by_a_new_one() {
        let folder = tempfile::tempdir().unwrap();
        let recorder = Recorder::start(folder.path(), u64::MAX, Counter::noop()).unwrap();
        let mut tape = recorder.tape(Setup::default());
        record(&mut tape, 0.0);
        while recorder.queue.backlog.load(Relaxed) > 0 {
            thread::yield_now();
        }
        std::fs::remove_file(folder.path().read_dir().unwrap().next().unwrap().unwrap().path()).unwrap();
        record(&mut tape, 1.0);
        assert_eq!(events_of(&recorder, folder.path()).await, ["gap 1", "setup", "frame 1"]);
    }

    #[tokio::test]
    async fn frames_that_find_the_queue_full_become_gaps() {
        let folder = tempfile::tempdir().unwrap();
        let recorder = Recorder::start(folder.path(), u64::MAX, Counter::noop()).unwrap();
        let mut tape = recorder.tape(Setup::default());
        for (time, has_room) in [false, true, false, false, true, false].into_iter().enumerate() {
            tape.queue.limit = if has_room { usize::MAX } else { 0 };
            record(&mut tape, time as f64);
        }
        let events = events_of(&recorder, folder.path()).await;
        assert_eq!(events, ["gap 1", "setup", "frame 1", "gap 2", "frame 4", "gap 1"]);
        assert_eq!(recorder.queue.backlog.load(Relaxed), 0);
    }
}
