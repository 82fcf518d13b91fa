//! The calls that decide one frame or manage one monitor.

use super::call::{Call, Reply};
use crate::{
    proto,
    server::{
        status,
        supervisor::{Job, Supervisor},
        transport::{framing::Decoded, reply::encode},
    },
};

impl Call {
    pub(crate) async fn check(mut self) -> Reply {
        let Decoded { message: request, mut memory } = self.request_with_frame::<proto::CheckRequest>().await?;
        let frame = request.frame.ok_or_else(|| self.refuse(status::invalid("frame: is missing")))?;
        let supervisor = self.supervisor(&request.monitor_id, &request.config, &request.map_id, &mut memory).await?;
        let job = Job { frame, extras: request.extras.unwrap_or_default(), memory };
        let reply = |result: Result<_, _>| encode(&proto::CheckResponse { decision: Some(result?) });
        Supervisor::step(supervisor, &self.context, job, reply).await
    }

    pub(crate) async fn check_candidates(mut self) -> Reply {
        let Decoded { message: request, mut memory } =
            self.request_with_frame::<proto::CheckCandidatesRequest>().await?;
        let frame = request.frame.ok_or_else(|| self.refuse(status::invalid("frame: is missing")))?;
        let supervisor = self.supervisor(&request.monitor_id, &request.config, &request.map_id, &mut memory).await?;
        let job = Job { frame, extras: request.extras.unwrap_or_default(), memory };
        let reply = |decisions| encode(&proto::CheckCandidatesResponse { decisions });
        Supervisor::check_candidates(supervisor, &self.context, job, request.candidates, reply).await
    }

    pub(crate) async fn create_monitor(mut self) -> Reply {
        let Decoded { message: request, memory } = self.request().await?;
        let supervisor = Supervisor::start(&self.context, request, memory).await?;
        let mut info = supervisor.describe(String::new());
        info.monitor_id = self.monitors.insert(supervisor)?;
        encode(&proto::CreateMonitorResponse { monitor: Some(info) })
    }

    pub(crate) async fn update_monitor(mut self) -> Reply {
        let request: proto::UpdateMonitorRequest = self.request().await?.message;
        let mut supervisor = self.monitors.get(&request.monitor_id)?.lock_owned().await;
        supervisor.update(&self.context, &request)?;
        encode(&proto::UpdateMonitorResponse { monitor: Some(supervisor.describe(request.monitor_id)) })
    }

    pub(crate) async fn get_monitor(mut self) -> Reply {
        let proto::GetMonitorRequest { monitor_id } = self.request().await?.message;
        let supervisor = self.monitors.get(&monitor_id)?.lock_owned().await;
        encode(&proto::GetMonitorResponse { monitor: Some(supervisor.describe(monitor_id)) })
    }

    pub(crate) async fn delete_monitor(mut self) -> Reply {
        let proto::DeleteMonitorRequest { monitor_id } = self.request().await?.message;
        self.monitors.delete(&monitor_id)?;
        encode(&proto::DeleteMonitorResponse {})
    }
}
