//! What all calls to one server share.

use std::{mem, sync::Arc};

use tokio::sync::watch;
use tonic::{Status, body::Body};

use super::{
    error::StartError,
    limits::{
        budget::Reservation,
        congestion::Congestion,
        message_memory::{MemoryPools, Weight},
        quota::Quota,
        thread_pool::ThreadPool,
    },
    observability::telemetry::Telemetry,
    phase::Phase,
    registries::{maps::Maps, uploads::Uploads},
    settings::{Capacity, Settings},
    transport::{
        backlog::Backlogs,
        decoding::Decode,
        framing::{Decoded, MessageReader, Payload},
    },
};
use crate::{Monitor, proto, recording::Recorder};

/// The most that may wait to be recorded, unless the budget is small.
const RECORDING_BACKLOG: usize = 64 << 20;

pub(crate) struct Context {
    pub(crate) settings: Settings,
    pub(crate) maps: Maps,
    pub(crate) uploads: Uploads,
    pub(crate) monitor_quota: Quota,
    pub(crate) stream_quota: Quota,
    pub(crate) call_quota: Quota,
    /// Reflection, and those who watch the health.
    pub(crate) side_call_quota: Quota,
    pub(crate) connection_quota: Quota,
    pub(crate) memory: MemoryPools,
    pub(crate) backlogs: Backlogs,
    pub(crate) congestion: Congestion,
    pub(crate) frame_threads: ThreadPool,
    /// Apart from the frames, so that none waits for a city to be indexed.
    pub(crate) map_threads: ThreadPool,
    pub(crate) phase: watch::Sender<Phase>,
    pub(crate) telemetry: Arc<Telemetry>,
    pub(crate) recorder: Option<Recorder>,
    _recorder_memory: Reservation,
}

impl Context {
    /// Checks the config and indexes the maps, so that a mistake shows at the start and not at the first call.
    pub(crate) fn new(mut settings: Settings) -> Result<Self, StartError> {
        let capacity = settings.capacity;
        Monitor::new(&settings.config, None, &settings.limits)?;
        let memory = MemoryPools::new(capacity.max_memory, capacity.max_input_memory);
        let mut maps = Maps::new(capacity.max_map_memory, memory.budget.clone(), settings.limits);
        if settings.maps.len() > 1 {
            tracing::warn!("with several maps, a monitor has none unless its map_id names one");
        }
        for source in mem::take(&mut settings.maps) {
            let name = source.name().to_owned();
            maps.pin(source).map_err(|status| StartError::Map { name, cause: status.message().to_owned() })?;
        }
        let threads = tokio::runtime::Handle::current().metrics().num_workers();
        let telemetry = Arc::new(Telemetry::new()?);
        let backlog = if settings.record.is_some() { RECORDING_BACKLOG.min(capacity.max_memory.0 / 16) } else { 0 };
        let recorder = settings.record.as_ref().map(|(folder, cap)| {
            Recorder::start(folder, cap.0 as u64, telemetry.unrecorded_frames.clone())
                .map(|recorder| recorder.with_backlog(backlog))
                .map_err(|error| StartError::Record(folder.clone(), error))
        });
        Ok(Self {
            recorder: recorder.transpose()?,
            _recorder_memory: memory.budget.lasting().holding(backlog),
            settings,
            maps,
            uploads: Uploads::new(),
            monitor_quota: Quota::new(capacity.max_monitors as usize),
            stream_quota: Quota::new(capacity.max_streams as usize),
            call_quota: Quota::new(capacity.max_calls as usize),
            side_call_quota: Quota::new(capacity.max_calls.max(Capacity::CALLS) as usize),
            connection_quota: Quota::new(capacity.max_connections as usize),
            backlogs: Backlogs::new(memory.budget.clone()),
            memory,
            congestion: Congestion::start(capacity.max_wait)?,
            frame_threads: ThreadPool::new(threads, capacity.max_queued),
            map_threads: ThreadPool::new(1, capacity.max_queued),
            phase: watch::Sender::new(Phase::Serving),
            telemetry,
        })
    }

    /// The server's config with a caller's on top.
    pub(crate) fn config_with(&self, overrides: &Option<proto::Config>) -> proto::Config {
        let config = &self.settings.config;
        overrides.as_ref().map_or_else(|| config.clone(), |overrides| config.overridden_by(overrides))
    }

    pub(crate) fn reader(&self, request: http::Request<Body>, weight: Weight) -> Result<MessageReader, Status> {
        MessageReader::new(request, self.settings.capacity.max_message_size, &self.memory, weight)
    }

    pub(crate) async fn decode<M: Decode>(&self, payload: Payload) -> Result<Decoded<M>, Status> {
        self.frame_threads.run_if(payload.may_be_large(), move || payload.decode()).await
    }

    /// Runs `reading`, for as long as a caller may be idle.
    pub(crate) async fn unless_idle<T>(&self, reading: impl Future<Output = Result<T, Status>>) -> Result<T, Status> {
        let idle = self.settings.timeouts.idle;
        tokio::time::timeout(idle, reading).await.unwrap_or_else(|_| {
            let seconds = idle.as_secs_f64();
            Err(Status::unavailable(format!("no message came within the limit idle_timeout of {seconds} s: reconnect")))
        })
    }
}
