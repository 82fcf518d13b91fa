//! Sockets, TLS and the tuning of HTTP/2.

use std::{
    convert::Infallible,
    io,
    net::{Ipv4Addr, SocketAddr},
    time::Duration,
};

use futures_util::{Stream, StreamExt};
use socket2::{Domain, Socket, Type};
use tokio::net::TcpListener;
use tonic::transport::{Certificate, Identity, Server, ServerTlsConfig, server::TcpIncoming};

use super::connection::Connection;
use crate::server::{
    error::StartError,
    limits::{
        budget::{Budget, Purpose},
        quota::Quota,
    },
    settings::Settings,
};

/// Several busy frames fit, so a sender never waits for an update; and it is all that a stalled stream can park here.
pub(super) const STREAM_WINDOW: u32 = 1 << 20;
/// The most that HTTP/2 allows, so that stalled streams never hold up live ones. `backlog` bounds what they park.
pub(super) const CONNECTION_WINDOW: u32 = i32::MAX as u32;
/// A busy frame travels in one piece, which saves a copy and several system calls.
const MAX_FRAME_SIZE: u32 = 256 << 10;
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
/// The buffers of a connection that has carried a busy frame, with TLS.
const CONNECTION_BYTES: usize = 128 << 10;
/// So many are taken whatever the budget, so that a full server can still be probed and emptied.
const ASSURED_CONNECTIONS: usize = 16;
const ACCEPT_BACKLOG: i32 = 1024;
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub(crate) fn builder(settings: &Settings) -> Result<Server, StartError> {
    let builder = Server::builder()
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .max_frame_size(MAX_FRAME_SIZE)
        // Above the server's own limits, which refuse with a cause where this one would make a call wait.
        .max_concurrent_streams(
            settings.capacity.max_streams.saturating_add(settings.capacity.max_calls).saturating_add(1024),
        )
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
    builder.tls_config(tls).map_err(StartError::Tls)
}

/// `[::]` stands for every interface in both families, also on a machine without IPv6.
pub(crate) async fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    if !(address.is_ipv6() && address.ip().is_unspecified()) {
        return TcpListener::bind(address).await;
    }
    let Ok(socket) = Socket::new(Domain::IPV6, Type::STREAM, None) else {
        return TcpListener::bind((Ipv4Addr::UNSPECIFIED, address.port())).await;
    };
    socket.set_only_v6(false)?;
    socket.set_reuse_address(cfg!(unix))?;
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    socket.listen(ACCEPT_BACKLOG)?;
    TcpListener::from_std(socket.into())
}

/// The connections that `listener` accepts. One for which there is no place or memory is closed at once.
pub(crate) fn connections(
    listener: TcpListener,
    keep_alive: Duration,
    places: Quota,
    budget: Budget,
    refused: metrics::Counter,
) -> impl Stream<Item = Result<Connection, Infallible>> {
    let admit = move |socket| {
        let place = places.take(1)?;
        let memory = match places.used() {
            ..=ASSURED_CONNECTIONS => budget.lasting().holding(CONNECTION_BYTES),
            _ => budget.lasting().grown(CONNECTION_BYTES, Purpose::Connection).ok()?,
        };
        Some(Connection::new(socket, keep_alive.min(HANDSHAKE_TIMEOUT), place, memory))
    };
    // Without `nodelay` a reply waits 40 ms. TCP's keep-alive finds peers that die and are not pinged.
    let keep_alive = keep_alive.clamp(Duration::from_secs(1), Duration::from_secs(7200));
    let incoming = TcpIncoming::from(listener).with_nodelay(Some(true)).with_keepalive(Some(keep_alive));
    let sockets = incoming.filter_map(|accepted| async {
        if let Err(error) = &accepted {
            // With no file descriptor left, trying again at once would spin.
            tracing::warn!(%error, "cannot accept a connection");
            tokio::time::sleep(ACCEPT_PAUSE).await;
        }
        accepted.ok()
    });
    sockets.filter_map(move |socket| {
        let connection = admit(socket);
        if connection.is_none() {
            refused.increment(1);
            tracing::debug!("connection refused: --max-connections or --max-memory is reached");
        }
        std::future::ready(connection.map(Ok))
    })
}
