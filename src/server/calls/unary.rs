//! The calls with one request and one reply.

use std::sync::Arc;

use prost::Message;
use tokio::sync::OwnedMutexGuard;
use tonic::{Code, Status};

use crate::{
    formats,
    proto::{self, put_map_request::Source},
    server::{
        context::Context,
        registries::maps::MapSource,
        status,
        supervisor::{Job, Supervisor},
        transport::decoding::Decode,
        transport::framing::{Decoded, Encoded, MessageReader, Payload, encode},
    },
};

pub(crate) type Reply = Result<Encoded, Status>;

pub(crate) struct Call {
    pub(crate) context: Arc<Context>,
    pub(crate) reader: MessageReader,
}

impl Call {
    pub(crate) async fn check(mut self) -> Reply {
        let Decoded { message: request, memory } = self.request_with_frame::<proto::CheckRequest>().await?;
        let frame = request.frame.ok_or_else(|| self.refuse(status::invalid("frame: is missing")))?;
        let supervisor = self.supervisor(&request.monitor_id, &request.config, &request.map_id).await?;
        let job = Job { frame, extras: request.extras.unwrap_or_default(), memory };
        let reply = |result: Result<_, _>| encode(&proto::CheckResponse { decision: Some(result?) });
        Supervisor::step(supervisor, &self.context, job, reply).await
    }

    pub(crate) async fn check_candidates(mut self) -> Reply {
        let Decoded { message: request, memory } = self.request_with_frame::<proto::CheckCandidatesRequest>().await?;
        let frame = request.frame.ok_or_else(|| self.refuse(status::invalid("frame: is missing")))?;
        let supervisor = self.supervisor(&request.monitor_id, &request.config, &request.map_id).await?;
        let job = Job { frame, extras: request.extras.unwrap_or_default(), memory };
        let reply = |decisions| encode(&proto::CheckCandidatesResponse { decisions });
        Supervisor::check_candidates(supervisor, &self.context, job, request.candidates, reply).await
    }

    pub(crate) async fn create_monitor(mut self) -> Reply {
        let Decoded { message: request, memory } = self.request().await?;
        let supervisor = Supervisor::start(&self.context, request, memory).await?;
        let mut info = supervisor.describe(String::new());
        info.monitor_id = self.context.monitors.insert(supervisor)?;
        encode(&proto::CreateMonitorResponse { monitor: Some(info) })
    }

    pub(crate) async fn update_monitor(mut self) -> Reply {
        let request: proto::UpdateMonitorRequest = self.request().await?.message;
        let mut supervisor = self.context.monitors.get(&request.monitor_id)?.lock_owned().await;
        supervisor.update(&self.context, &request)?;
        encode(&proto::UpdateMonitorResponse { monitor: Some(supervisor.describe(request.monitor_id)) })
    }

    pub(crate) async fn get_monitor(mut self) -> Reply {
        let proto::GetMonitorRequest { monitor_id } = self.request().await?.message;
        let supervisor = self.context.monitors.get(&monitor_id)?.lock_owned().await;
        encode(&proto::GetMonitorResponse { monitor: Some(supervisor.describe(monitor_id)) })
    }

    pub(crate) async fn delete_monitor(mut self) -> Reply {
        let proto::DeleteMonitorRequest { monitor_id } = self.request().await?.message;
        self.context.monitors.delete(&monitor_id)?;
        encode(&proto::DeleteMonitorResponse {})
    }

    pub(crate) async fn put_map(mut self) -> Reply {
        let payload = self.payload().await?;
        let context = self.context.clone();
        let index = move || {
            let Decoded { message: proto::PutMapRequest { source }, memory: _memory } = payload.decode()?;
            let source = match source.ok_or_else(|| status::invalid("source: give either map or file"))? {
                Source::Map(map) => map.into(),
                Source::File(file) => {
                    let loaded = formats::read_sent_map(&file).map_err(status::invalid)?;
                    MapSource::from_file(file.name, loaded)
                }
            };
            encode(&proto::PutMapResponse { info: Some(context.maps.put(source)?) })
        };
        self.context.map_threads.run(index).await
    }

    pub(crate) async fn get_map(mut self) -> Reply {
        let proto::GetMapRequest { map_id, include_map } = self.request().await?.message;
        let info = Some(self.context.maps.info(&map_id)?);
        let source = include_map.then(|| self.context.maps.source(&map_id)).transpose()?;
        let reply = move || {
            let map =
                source.map(proto::Map::decode).transpose().map_err(|error| Status::internal(error.to_string()))?;
            encode(&proto::GetMapResponse { info, map })
        };
        self.context.map_threads.run_if(include_map, reply).await
    }

    pub(crate) async fn list_maps(mut self) -> Reply {
        let proto::ListMapsRequest {} = self.request().await?.message;
        encode(&proto::ListMapsResponse { maps: self.context.maps.list() })
    }

    pub(crate) async fn delete_map(mut self) -> Reply {
        let proto::DeleteMapRequest { map_id } = self.request().await?.message;
        let context = self.context.clone();
        self.context.map_threads.run(move || context.maps.delete(&map_id)).await?;
        encode(&proto::DeleteMapResponse {})
    }

    /// The monitor that a request names, or else one without history.
    pub(crate) async fn supervisor(
        &mut self,
        monitor_id: &str,
        config: &Option<proto::Config>,
        map_id: &str,
    ) -> Result<OwnedMutexGuard<Supervisor>, Status> {
        let shared = if monitor_id.is_empty() {
            Arc::new(Supervisor::without_history(&self.context, config, map_id)?.into())
        } else if config.is_none() && map_id.is_empty() {
            self.context.monitors.get(monitor_id)?
        } else {
            return Err(status::invalid("monitor_id: cannot go with config or map_id; UpdateMonitor changes those"));
        };
        Ok(shared.lock_owned().await)
    }

    async fn payload(&mut self) -> Result<Payload, Status> {
        let reading = async {
            if !self.reader.has_message().await? {
                return Err(status::invalid("message: the request has none"));
            }
            let payload = self.reader.read().await?;
            // A reply before the request's end would be followed by a reset, which proxies pass on as a failure.
            match self.reader.has_message().await? {
                true => Err(status::invalid("message: this call takes only one")),
                false => Ok(payload),
            }
        };
        self.context.unless_idle(reading).await
    }

    async fn request<M: Decode>(&mut self) -> Result<Decoded<M>, Status> {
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
