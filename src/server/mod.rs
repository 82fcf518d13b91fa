//! The gRPC server.
//!
//! A call comes in through the `transport`, passes the `layers`, and is answered in `calls`. A light frame is decided
//! on the async thread that read it; heavy frames and maps go to a thread pool.

mod calls;
mod context;
mod error;
mod layers;
mod limits;
mod method;
mod observability;
mod phase;
mod registries;
mod settings;
mod shutdown;
mod status;
mod supervisor;
mod transport;
mod workload;

use std::{net::SocketAddr, sync::Arc, time::Duration};

use tokio::{
    net::TcpListener,
    task::{JoinHandle, JoinSet},
};
use tonic::service::Routes;

use self::{
    calls::{HealthService, SafetyService},
    context::Context,
    error::StartError,
    layers::{Admission, Gatekeeper, Observer, apply, arrival},
    observability::status_page,
    phase::Phase,
    registries::monitors::Monitors,
    transport::listener,
};
pub(crate) use self::{
    limits::byte_size::ByteSize,
    registries::maps::MapSource,
    settings::{Access, Capacity, Settings, Timeouts},
    transport::listener::bind,
};
use crate::proto;

const UPKEEP_PERIOD: Duration = Duration::from_millis(500);

/// A server that is running on the current tokio runtime.
pub(crate) struct Server {
    address: SocketAddr,
    context: Arc<Context>,
    connections: JoinHandle<()>,
    background: JoinSet<()>,
}

impl Server {
    /// Returns once calls are accepted.
    pub(crate) async fn start(settings: Settings) -> Result<Self, StartError> {
        let context = Arc::new(Context::new(settings)?);
        let settings = &context.settings;
        let monitors = Arc::new(Monitors::default());
        let routes = routes(&context, &monitors)?;
        let server = listener::builder(settings)?
            .layer(arrival())
            .layer(apply(Observer(context.telemetry.clone())))
            .layer(apply(Gatekeeper::new(&settings.access)))
            .layer(apply(Admission(context.clone())));

        let listen = settings.listen;
        let listener = bind(listen).await.map_err(|error| StartError::Listen(listen, error))?;
        let address = listener.local_addr()?;
        warn_if_exposed(address, &settings.access);
        let incoming = listener::connections(
            listener,
            settings.timeouts.keep_alive,
            context.connection_quota.clone(),
            context.memory.budget.clone(),
            context.telemetry.refused_connections.clone(),
        );
        let mut phase = context.phase.subscribe();
        let connections = tokio::spawn(async move {
            let closing = async move { drop(phase.wait_for(|&phase| phase >= Phase::Closing).await) };
            if let Err(error) = server.serve_with_incoming_shutdown(routes, incoming, closing).await {
                tracing::error!(%error, "the listener failed");
            }
        });
        let mut background = JoinSet::new();
        background.spawn(upkeep(context.clone(), monitors));
        Ok(Self { address, context, connections, background })
    }

    pub(crate) fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves `/metrics` and `/healthz` on `listener`, until the server has shut down.
    pub(crate) fn serve_metrics(&mut self, listener: TcpListener) {
        self.background.spawn(status_page::serve(self.context.clone(), listener));
    }

    /// Answers the frames in flight and ends all streams, within the shutdown timeout.
    pub(crate) async fn shut_down(self) {
        let Timeouts { shutdown_delay, shutdown, .. } = self.context.settings.timeouts;
        let deadline = tokio::time::Instant::now() + shutdown_delay + shutdown;
        shutdown::drain(&self.context, self.connections).await;
        if let Some(recorder) = &self.context.recorder {
            recorder.finish(deadline).await;
        }
    }
}

fn routes(context: &Arc<Context>, monitors: &Arc<Monitors>) -> Result<Routes, StartError> {
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(proto::FILE_DESCRIPTOR_SET)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let routes = Routes::new(SafetyService { context: context.clone(), monitors: monitors.clone() })
        .add_service(HealthService(context.clone()))
        .add_service(reflection().build_v1()?)
        .add_service(reflection().build_v1alpha()?);
    Ok(routes.prepare())
}

async fn upkeep(context: Arc<Context>, monitors: Arc<Monitors>) {
    loop {
        tokio::time::sleep(UPKEEP_PERIOD).await;
        let context = context.clone();
        let monitors = monitors.clone();
        let tidy = move || {
            context.telemetry.upkeep();
            let expired = monitors.expire(context.settings.timeouts.idle);
            context.telemetry.expired_monitors.increment(expired as u64);
        };
        if let Err(error) = tokio::task::spawn_blocking(tidy).await {
            tracing::debug!(%error, "upkeep did not finish");
        }
    }
}

fn warn_if_exposed(address: SocketAddr, access: &Access) {
    if address.ip().to_canonical().is_loopback() {
        return;
    }
    if access.tokens.is_empty() && access.client_authority_pem.is_none() {
        tracing::warn!(%address, "listening beyond loopback with no protection: set --token-file or --tls-client-ca");
    } else if access.identity_pem.is_none() {
        tracing::warn!(%address, "listening beyond loopback without TLS: tokens travel in the clear");
    }
}
