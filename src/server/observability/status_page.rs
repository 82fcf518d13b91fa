//! `/metrics` and `/healthz`, over plain HTTP.

use std::{convert::Infallible, fs, sync::Arc};

use http::{HeaderValue, StatusCode, header::CONTENT_TYPE};
use tokio::net::TcpListener;
use tonic::body::Body;

use crate::server::{
    context::Context,
    limits::{budget::Budget, byte_size::ByteSize, machine, quota::Quota},
    phase::Phase,
    transport::listener,
};

/// Apart from the gRPC port's, so that a full server still answers its probes.
const MOST_CONNECTIONS: usize = 256;

pub(crate) async fn serve(context: Arc<Context>, listener: TcpListener) {
    let keep_alive = context.settings.timeouts.keep_alive;
    // They are few, and must not be refused for the memory that others hold.
    let unbounded = Budget::new(ByteSize(usize::MAX));
    let refused = context.telemetry.refused_connections.clone();
    let incoming = listener::connections(listener, keep_alive, Quota::new(MOST_CONNECTIONS), unbounded, refused);
    let pages = tower::service_fn(move |request: http::Request<Body>| {
        std::future::ready(Ok::<_, Infallible>(page(&context, request.uri().path())))
    });
    let server = tonic::transport::Server::builder().accept_http1(true);
    if let Err(error) = server.serve_with_incoming(pages, incoming).await {
        tracing::error!(%error, "the metrics listener failed");
    }
}

fn page(context: &Context, path: &str) -> http::Response<String> {
    let (status, text) = match path {
        "/metrics" => (StatusCode::OK, metrics(context)),
        "/healthz" if *context.phase.borrow() == Phase::Serving => (StatusCode::OK, "SERVING\n".into()),
        "/healthz" => (StatusCode::SERVICE_UNAVAILABLE, "NOT_SERVING\n".into()),
        _ => (StatusCode::NOT_FOUND, "The pages are /metrics and /healthz.\n".into()),
    };
    let mut response = http::Response::new(text);
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("text/plain; version=0.0.4; charset=utf-8"));
    response
}

/// The gauges are read off the things that they count, so they cannot drift.
fn metrics(context: &Context) -> String {
    let Context { monitor_quota, stream_quota, connection_quota, memory, telemetry, .. } = context;
    let input_memory = memory.input_in_work.used() + memory.input_kept.used();
    let (maps, map_memory) = context.maps.usage();
    let max_map_memory = context.settings.capacity.max_map_memory.0;
    let queued = context.frame_threads.queued() + context.map_threads.queued();
    for (name, help, value) in [
        ("haltline_monitors", "Monitors alive, of streams and by id.", monitor_quota.used()),
        ("haltline_monitors_limit", "The limit on monitors.", monitor_quota.limit()),
        ("haltline_streams", "Open streams.", stream_quota.used()),
        ("haltline_streams_limit", "The limit on streams.", stream_quota.limit()),
        ("haltline_maps", "Maps held.", maps),
        ("haltline_map_memory_bytes", "Memory of the maps held.", map_memory as usize),
        ("haltline_map_memory_limit_bytes", "The limit on the memory of maps.", max_map_memory),
        ("haltline_input_memory_bytes", "Size of the large messages in work or kept.", input_memory),
        (
            "haltline_input_memory_limit_bytes",
            "The limit on large messages in work or kept.",
            memory.input_kept.limit(),
        ),
        ("haltline_memory_bytes", "Memory that counts against the budget.", memory.budget.used()),
        ("haltline_memory_limit_bytes", "The budget.", memory.budget.limit()),
        ("haltline_connections", "Open connections.", connection_quota.used()),
        ("haltline_connections_limit", "The limit on connections.", connection_quota.limit()),
        ("haltline_queued_jobs", "Heavy frames and maps that wait for a thread.", queued),
    ] {
        telemetry.set_gauge(name, help, &[], value as f64);
    }
    let wait = context.congestion.wait().as_secs_f64();
    telemetry.set_gauge("haltline_wait_seconds", "How long light work waits for a thread.", &[], wait);
    telemetry.set_gauge("haltline_build_info", "The version.", &[("version", env!("CARGO_PKG_VERSION"))], 1.0);
    if let Some(bytes) = resident_bytes() {
        telemetry.set_gauge("process_resident_memory_bytes", "Resident memory of the process.", &[], bytes);
    }
    telemetry.render()
}

/// Known on Linux alone.
fn resident_bytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    Some(machine::kibibytes(&status, "VmRSS:")? as f64)
}
