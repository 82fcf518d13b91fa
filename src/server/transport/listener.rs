//! Sockets, TLS and the tuning of HTTP/2.

use std::{convert::Infallible, time::Duration};

use anyhow::Context as _;
use futures_util::{Stream, StreamExt};
use tokio::net::{TcpListener, TcpStream};
use tonic::transport::{Certificate, Identity, Server, ServerTlsConfig, server::TcpIncoming};

use crate::server::settings::Settings;

/// Several busy frames fit, so a sender never waits for an update; and it is all that a stalled stream can park here.
const STREAM_WINDOW: u32 = 1 << 20;
/// Room for some stalled streams beside the live ones.
const CONNECTION_WINDOW: u32 = 16 << 20;
/// A busy frame travels in one piece, which saves a copy and several system calls.
const MAX_FRAME_SIZE: u32 = 256 << 10;
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub(crate) fn builder(settings: &Settings) -> anyhow::Result<Server> {
    let builder = Server::builder()
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .max_frame_size(MAX_FRAME_SIZE)
        // A simulator that drops all of its vehicles at once resets their streams in a burst.
        .http2_max_pending_accept_reset_streams(Some(1024))
        .http2_keepalive_interval(Some(settings.timeouts.keep_alive))
        .http2_keepalive_timeout(Some(settings.timeouts.keep_alive));
    let Some((certificate, key)) = &settings.access.identity_pem else { return Ok(builder) };
    let mut tls = ServerTlsConfig::new().identity(Identity::from_pem(certificate, key)).timeout(HANDSHAKE_TIMEOUT);
    if let Some(authority) = &settings.access.client_authority_pem {
        // Optional in the handshake so that health stays open. The access layer demands it for everything else.
        tls = tls.client_ca_root(Certificate::from_pem(authority)).client_auth_optional(true);
    }
    builder.tls_config(tls).context("the TLS certificate, key or client authority cannot be used")
}

/// The connections that `listener` accepts. When the process has no file descriptor left, it pauses and does not spin.
pub(crate) fn connections(
    listener: TcpListener,
    keep_alive: Duration,
) -> impl Stream<Item = Result<TcpStream, Infallible>> {
    // Without `nodelay` a reply waits 40 ms. TCP's keep-alive finds peers that die before they speak HTTP/2.
    let keep_alive = keep_alive.clamp(Duration::from_secs(1), Duration::from_secs(7200));
    let incoming = TcpIncoming::from(listener).with_nodelay(Some(true)).with_keepalive(Some(keep_alive));
    incoming.filter_map(|accepted| async {
        if let Err(error) = &accepted {
            tracing::warn!(%error, "cannot accept a connection");
            tokio::time::sleep(ACCEPT_PAUSE).await;
        }
        accepted.ok().map(Ok)
    })
}
