//! `CheckStream`: a start, then one decision for each frame.
//!
//! A frame is read only when its reply can be sent, so a caller that does not read holds up nothing but itself.

use std::sync::Arc;

use futures_util::{Stream, stream};
use tokio::sync::watch;
use tonic::{Code, Status};

use super::call::Call;
use crate::{
    proto::{self, check_stream_request::Message},
    server::{
        context::Context,
        limits::deadline::Deadline,
        phase::Phase,
        registries::monitors::{Monitors, SharedSupervisor},
        status,
        supervisor::{Job, Supervisor},
        transport::{
            framing::{Decoded, MessageReader},
            reply::{Encoded, encode},
        },
    },
};

pub(crate) struct CheckStream {
    context: Arc<Context>,
    monitors: Arc<Monitors>,
    reader: MessageReader,
    phase: watch::Receiver<Phase>,
    started: Option<(Target, proto::Extras)>,
}

#[derive(Clone)]
enum Target {
    /// A monitor that ends with the stream.
    Own(SharedSupervisor),
    /// Looked up for each frame, so that it can be deleted meanwhile.
    Joined(Arc<str>),
}

impl CheckStream {
    pub(crate) fn new(Call { context, monitors, reader }: Call) -> Self {
        Self { phase: context.phase.subscribe(), context, monitors, reader, started: None }
    }

    pub(crate) fn replies(self, deadline: Deadline) -> impl Stream<Item = Result<Encoded, Status>> {
        stream::try_unfold(self, move |mut this| async move {
            Ok(deadline.bound(this.next_reply()).await?.map(|reply| (reply, this)))
        })
    }

    async fn next_reply(&mut self) -> Result<Option<Encoded>, Status> {
        let (target, extras) = match self.started.clone() {
            Some(started) => started,
            None => {
                let Some(first) = self.next_request().await? else { return Ok(None) };
                let started = Box::pin(start(&self.context, &self.monitors, first)).await?;
                self.started.insert(started).clone()
            }
        };
        let reply = match self.next_request().await {
            Ok(None) => return Ok(None),
            Ok(Some(Decoded { message: request, memory })) => match request.message {
                Some(Message::Frame(frame)) => {
                    decide(
                        &self.context,
                        &self.monitors,
                        target,
                        Job { frame, extras: request.extras.unwrap_or(extras), memory },
                    )
                    .await
                }
                Some(Message::Start(_)) => self.refuse("start: only the first message may be one"),
                None => self.refuse("frame: is missing"),
            },
            Err(status) if status.code() == Code::InvalidArgument => self.refuse(status.message()),
            Err(status) => Err(status),
        };
        reply.map(Some)
    }

    async fn next_request(&mut self) -> Result<Option<Decoded<proto::CheckStreamRequest>>, Status> {
        let Self { context, reader, phase, .. } = self;
        if *phase.borrow() == Phase::Closed {
            return Err(status::shutting_down());
        }
        let reading = async {
            let has_message = tokio::select! {
                // What has arrived is answered first.
                biased;
                has_message = reader.has_message() => has_message?,
                _ = phase.wait_for(|&phase| phase >= Phase::Closing) => return Err(status::shutting_down()),
            };
            if has_message { reader.read().await.map(Some) } else { Ok(None) }
        };
        match context.unless_idle(reading).await? {
            Some(payload) => context.decode(payload).await.map(Some),
            None => Ok(None),
        }
    }

    /// Answers a message that is too wrong to reach the monitor.
    fn refuse(&self, cause: &str) -> Result<Encoded, Status> {
        self.context.telemetry.refused(&cause);
        encode(&proto::CheckStreamResponse { decision: Some(proto::Decision::refusal(0.0, cause)) })
    }
}

async fn start(
    context: &Arc<Context>,
    monitors: &Monitors,
    Decoded { message: first, memory }: Decoded<proto::CheckStreamRequest>,
) -> Result<(Target, proto::Extras), Status> {
    let Some(Message::Start(proto::StreamStart { config, map_id, monitor_id, resume, extras })) = first.message else {
        return Err(status::invalid("start: the first message of a stream must be one"));
    };
    let request = proto::CreateMonitorRequest { config, map_id, resume };
    let target = if monitor_id.is_empty() {
        Target::Own(Arc::new(Supervisor::start(context, request, memory).await?.into()))
    } else if request == proto::CreateMonitorRequest::default() {
        monitors.get(&monitor_id)?;
        Target::Joined(monitor_id.into())
    } else {
        return Err(status::invalid("start.monitor_id: cannot go with config, map_id or resume"));
    };
    Ok((target, extras.or(first.extras).unwrap_or_default()))
}

async fn decide(context: &Context, monitors: &Monitors, target: Target, job: Job) -> Result<Encoded, Status> {
    context.congestion.admit_frame()?;
    let shared = match target {
        Target::Own(shared) => shared,
        Target::Joined(monitor_id) => monitors.get(&monitor_id)?,
    };
    let time = job.frame.time;
    Supervisor::step(shared.lock_owned().await, context, job, move |result| {
        let decision = result.unwrap_or_else(|error| proto::Decision::refusal(time, error));
        encode(&proto::CheckStreamResponse { decision: Some(decision) })
    })
    .await
}
