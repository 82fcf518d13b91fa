//! A call with one request and one reply.

use std::sync::Arc;

use tokio::sync::OwnedMutexGuard;
use tonic::{Code, Status};

use crate::{
    proto,
    server::{
        context::Context,
        limits::message_memory::MessageMemory,
        registries::monitors::Monitors,
        status,
        supervisor::Supervisor,
        transport::{
            decoding::Decode,
            framing::{Decoded, MessageReader, Payload},
            reply::Encoded,
        },
    },
};

pub(crate) type Reply = Result<Encoded, Status>;

pub(crate) struct Call {
    pub(crate) context: Arc<Context>,
    pub(crate) monitors: Arc<Monitors>,
    pub(crate) reader: MessageReader,
}

impl Call {
    /// The monitor that a request names, or else one without history.
    pub(crate) async fn supervisor(
        &mut self,
        monitor_id: &str,
        config: &Option<proto::Config>,
        map_id: &str,
        memory: &mut MessageMemory,
    ) -> Result<OwnedMutexGuard<Supervisor>, Status> {
        let shared = if monitor_id.is_empty() {
            self.context.congestion.admit_new_work()?;
            memory.admit_as_new_work()?;
            Arc::new(Supervisor::without_history(&self.context, config, map_id)?.into())
        } else if config.is_none() && map_id.is_empty() {
            self.context.congestion.admit_frame()?;
            self.monitors.get(monitor_id)?
        } else {
            return Err(status::invalid("monitor_id: cannot go with config or map_id; UpdateMonitor changes those"));
        };
        Ok(shared.lock_owned().await)
    }

    pub(crate) async fn payload(&mut self) -> Result<Payload, Status> {
        self.context.unless_idle(self.reader.only_message()).await
    }

    pub(crate) async fn request<M: Decode>(&mut self) -> Result<Decoded<M>, Status> {
        let payload = self.payload().await?;
        self.context.decode(payload).await
    }

    pub(crate) async fn request_with_frame<M: Decode>(&mut self) -> Result<Decoded<M>, Status> {
        self.request().await.map_err(|status| self.refuse(status))
    }

    /// Counts a frame that is too wrong to reach a monitor.
    pub(crate) fn refuse(&self, status: Status) -> Status {
        if status.code() == Code::InvalidArgument {
            self.context.telemetry.refused(&status.message());
        }
        status
    }
}
