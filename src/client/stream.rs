//! A stream of frames that carries on at another replica when its server is lost.

use std::{mem, sync::Arc, time::Duration};

use tokio::{
    sync::mpsc,
    time::{sleep, timeout},
};
use tonic::{Code, Status, Streaming};

use super::{
    codec::{EncodedFrame, Outgoing},
    connection::Connection,
    error::{ClientError, explain},
};
use crate::{IndexedMap, proto};

const FIRST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

/// What a stream starts with. Cheap to clone.
#[derive(Clone)]
pub(crate) struct StreamSetup {
    config: Arc<proto::Config>,
    map: Option<Arc<proto::Map>>,
    map_id: String,
    extras: proto::Extras,
}

impl StreamSetup {
    /// Without a map, the server's default one applies, if it has one.
    pub(crate) fn new(config: proto::Config, map: Option<proto::Map>, extras: proto::Extras) -> Self {
        let map_id = map.as_ref().map(IndexedMap::id_of).unwrap_or_default();
        Self { config: Arc::new(config), map: map.map(Arc::new), map_id, extras }
    }
}

pub(crate) struct ResumingStream {
    connection: Connection,
    setup: StreamSetup,
    link: Option<Link>,
    history: History,
    reconnects: u64,
}

struct Link {
    requests: mpsc::Sender<Outgoing>,
    replies: Streaming<proto::CheckStreamResponse>,
}

/// What another replica needs to carry on.
#[derive(Default)]
struct History {
    has_been_answered: bool,
    snapshot: Vec<u8>,
    last_with_trajectory: Option<EncodedFrame>,
    last_with_objects: Option<EncodedFrame>,
}

impl ResumingStream {
    /// The stream opens with its first frame.
    pub(crate) fn new(connection: Connection, setup: StreamSetup) -> Self {
        Self { connection, setup, link: None, history: History::default(), reconnects: 0 }
    }

    /// The decision for `frame`: for an invalid frame, a refusal.
    pub(crate) async fn step(&mut self, frame: &proto::Frame) -> Result<proto::Decision, ClientError> {
        self.step_encoded(EncodedFrame::new(frame)).await
    }

    pub(crate) async fn step_encoded(&mut self, frame: EncodedFrame) -> Result<proto::Decision, ClientError> {
        let patience = self.connection.timeout;
        let mut last_failure = None;
        let Ok(result) = timeout(patience, self.persist(&frame, &mut last_failure)).await else {
            let last_failure = last_failure.map(|status| Box::new(ClientError::Call(status)));
            return Err(ClientError::NoDecision { patience, last_failure });
        };
        let mut decision = result.map_err(ClientError::Call)?;
        self.history.note(frame, &mut decision, self.setup.extras.snapshot);
        Ok(decision)
    }

    /// The server's config with this stream's on top, with every field set.
    pub(crate) async fn config_in_force(&self) -> Result<proto::Config, ClientError> {
        let config = timeout(self.connection.timeout, self.connection.config_with(&self.setup.config)).await;
        config.map_err(|_| ClientError::NoAnswer)?.map_err(ClientError::Call)
    }

    /// How often the stream has been opened again after it had been answered.
    pub(crate) fn reconnects(&self) -> u64 {
        self.reconnects
    }

    async fn persist(&mut self, frame: &EncodedFrame, last: &mut Option<Status>) -> Result<proto::Decision, Status> {
        let mut pause = Duration::ZERO;
        loop {
            let was_open = self.link.is_some();
            let map_is_missing = last.as_ref().is_some_and(|status| status.code() == Code::NotFound);
            let status = match self.attempt(frame, map_is_missing).await {
                Err(status) if self.may_pass(&status) => status,
                result => return result,
            };
            if was_open {
                self.reconnects += 1;
                tracing::info!(cause = ?explain(&status), "the stream was lost; reconnecting");
            }
            *last = Some(status);
            sleep(pause).await;
            pause = (pause * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
        }
    }

    /// The link is put back only after an answer, so a late one can never be taken for the next frame's.
    async fn attempt(&mut self, frame: &EncodedFrame, map_is_missing: bool) -> Result<proto::Decision, Status> {
        let mut link = match self.link.take() {
            Some(link) => link,
            None => Box::pin(self.open(map_is_missing)).await?,
        };
        // If the stream has ended, its status says why.
        let _ = link.requests.send(Outgoing::Frame(frame.clone())).await;
        let reply = link.replies.message().await?.ok_or_else(|| Status::unavailable("the stream ended early"))?;
        self.link = Some(link);
        reply.decision.ok_or_else(|| Status::data_loss("the reply holds no decision"))
    }

    async fn open(&mut self, map_is_missing: bool) -> Result<Link, Status> {
        let setup = &mut self.setup;
        if let Some(map) = setup.map.as_ref().filter(|_| map_is_missing) {
            setup.map_id = self.connection.ensure_map(&setup.map_id, map).await?;
        }
        let start = proto::StreamStart {
            config: Some((*setup.config).clone()),
            map_id: setup.map_id.clone(),
            resume: self.history.resume(),
            extras: Some(proto::Extras { snapshot: true, ..setup.extras }),
            ..Default::default()
        };
        let (requests, outgoing) = mpsc::channel(2);
        let _ = requests.send(Outgoing::Start(Box::new(start))).await;
        Ok(Link { requests, replies: self.connection.check_stream(outgoing).await? })
    }

    /// Whether trying again can help. Before the first answer, most failures mean a wrong address or a full server.
    fn may_pass(&self, status: &Status) -> bool {
        let was_working = self.history.has_been_answered;
        match status.code() {
            Code::NotFound => self.setup.map.is_some(),
            Code::Unavailable => true,
            Code::ResourceExhausted => was_working || status.metadata().contains_key("grpc-retry-pushback-ms"),
            // What a broken connection, or a proxy that has lost its replica, looks like.
            Code::Unknown | Code::Cancelled | Code::Internal => was_working,
            _ => false,
        }
    }
}

impl History {
    fn note(&mut self, frame: EncodedFrame, decision: &mut proto::Decision, leave_snapshot: bool) {
        self.has_been_answered = true;
        if !decision.error.is_empty() {
            return;
        }
        self.snapshot = if leave_snapshot { decision.snapshot.clone() } else { mem::take(&mut decision.snapshot) };
        if frame.has_trajectory || frame.reset {
            self.last_with_trajectory = Some(frame.clone());
        }
        if frame.has_objects || frame.reset {
            self.last_with_objects = Some(frame);
        }
    }

    fn resume(&self) -> Option<proto::Resume> {
        let decoded = |frame: &Option<EncodedFrame>| frame.as_ref().and_then(EncodedFrame::decode).unwrap_or_default();
        (!self.snapshot.is_empty()).then(|| proto::Resume {
            snapshot: self.snapshot.clone(),
            trajectory: decoded(&self.last_with_trajectory).trajectory,
            objects: decoded(&self.last_with_objects).objects,
        })
    }
}
