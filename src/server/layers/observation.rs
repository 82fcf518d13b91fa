//! Counts and logs each call when it ends, with its status.

use std::{net::SocketAddr, sync::Arc, time::Instant};

use tonic::{Code, Status, body::Body, transport::server::TcpConnectInfo};

use super::policy::{Escort, Policy};
use crate::server::{method::Method, observability::telemetry::Telemetry};

#[derive(Clone)]
pub(crate) struct Observer(pub(crate) Arc<Telemetry>);

pub(crate) struct Observation {
    telemetry: Arc<Telemetry>,
    method: &'static str,
    peer: Option<SocketAddr>,
    started: Instant,
    /// None if the caller left before the end.
    status: Option<Status>,
}

impl Policy for Observer {
    type Escort = Option<Observation>;

    fn admit(&self, request: &http::Request<Body>) -> Result<Self::Escort, Status> {
        Ok(Method::of(request).map(|(method, _)| Observation {
            telemetry: self.0.clone(),
            method,
            peer: request.extensions().get().and_then(TcpConnectInfo::remote_addr),
            started: Instant::now(),
            status: None,
        }))
    }
}

impl Escort for Observation {
    fn see(&mut self, headers: &http::HeaderMap) {
        self.status = Status::from_header_map(headers);
    }
}

impl Drop for Observation {
    fn drop(&mut self) {
        let (code, cause) = self.status.as_ref().map_or((Code::Cancelled, ""), |end| (end.code(), end.message()));
        self.telemetry.calls(self.method, code).increment(1);
        let method = self.method;
        let peer = self.peer.map(tracing::field::display);
        let seconds = self.started.elapsed().as_secs_f64();
        // What a caller can cause at will stays out of the default log.
        if code == Code::Internal {
            tracing::warn!(method, peer, ?code, ?cause, seconds, "call failed");
        } else {
            tracing::debug!(method, peer, ?code, ?cause, seconds, "call ended");
        }
    }
}
