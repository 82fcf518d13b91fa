//! Everything that can be set when a server starts.

use std::{
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
    time::Duration,
};

use super::{
    limits::{byte_size::ByteSize, machine},
    registries::maps::MapSource,
};
use crate::{Limits, proto};

/// Not `Debug`: it holds secrets.
pub(crate) struct Settings {
    pub(crate) listen: SocketAddr,
    /// What every monitor's own config overrides.
    pub(crate) config: proto::Config,
    /// Maps that stay for good. A single one is the map of every monitor that names none.
    pub(crate) maps: Vec<MapSource>,
    pub(crate) limits: Limits,
    pub(crate) capacity: Capacity,
    pub(crate) timeouts: Timeouts,
    pub(crate) access: Access,
    /// The folder to record into, and the cap on its size.
    pub(crate) record: Option<(PathBuf, ByteSize)>,
}

impl Settings {
    /// The defaults, on a free port of the loopback interface.
    pub(crate) fn loopback() -> Self {
        Self {
            listen: (Ipv4Addr::LOCALHOST, 0).into(),
            config: proto::Config::default(),
            maps: Vec::new(),
            limits: Limits::default(),
            capacity: Capacity::within(None),
            timeouts: Timeouts::default(),
            access: Access::default(),
            record: None,
        }
    }
}

/// How much a server takes on before it refuses.
#[derive(Clone, Copy)]
pub(crate) struct Capacity {
    pub(crate) max_memory: ByteSize,
    pub(crate) max_message_size: ByteSize,
    pub(crate) max_input_memory: ByteSize,
    pub(crate) max_map_memory: ByteSize,
    pub(crate) max_monitors: u32,
    pub(crate) max_streams: u32,
    pub(crate) max_calls: u32,
    pub(crate) max_queued: u32,
    pub(crate) max_connections: u32,
    pub(crate) max_wait: Duration,
}

impl Capacity {
    pub(crate) const MONITORS: u32 = 20_000;
    pub(crate) const STREAMS: u32 = 10_000;
    pub(crate) const CALLS: u32 = 10_000;
    pub(crate) const QUEUED: u32 = 256;
    pub(crate) const CONNECTIONS: u32 = 10_000;

    /// The defaults for a budget, which by default follows from the container's limit.
    pub(crate) fn within(max_memory: Option<ByteSize>) -> Self {
        let max_memory = max_memory.unwrap_or_else(machine::default_budget);
        Self {
            max_memory,
            max_message_size: ByteSize(256 << 20),
            max_input_memory: max_memory,
            max_map_memory: ByteSize(max_memory.0.div_ceil(2).min(2 << 30)),
            max_monitors: Self::MONITORS,
            max_streams: Self::STREAMS,
            max_calls: Self::CALLS,
            max_queued: Self::QUEUED,
            max_connections: Self::CONNECTIONS,
            max_wait: Duration::from_millis(250),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Timeouts {
    /// How long a monitor or a call may go without a message.
    pub(crate) idle: Duration,
    /// The silence after which a connection is pinged, and the wait for its answer.
    pub(crate) keep_alive: Duration,
    /// How long a server that is told to stop goes on serving, so that a balancer can see its health first.
    pub(crate) shutdown_delay: Duration,
    /// The longest that it then takes to stop.
    pub(crate) shutdown: Duration,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            idle: Duration::from_secs(3600),
            keep_alive: Duration::from_secs(30),
            shutdown_delay: Duration::ZERO,
            shutdown: Duration::from_secs(10),
        }
    }
}

#[derive(Default)]
pub(crate) struct Access {
    /// The server's certificate chain and key.
    pub(crate) identity_pem: Option<(Vec<u8>, Vec<u8>)>,
    /// The authority that must have signed a caller's certificate.
    pub(crate) client_authority_pem: Option<Vec<u8>>,
    /// A caller must bring one of these, if there are any.
    pub(crate) tokens: Vec<String>,
}
