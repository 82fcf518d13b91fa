//! Everything that can be set when a server starts.

use std::{
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
    time::Duration,
};

use super::{limits::byte_size::ByteSize, registries::maps::MapSource};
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
            capacity: Capacity::DEFAULT,
            timeouts: Timeouts::default(),
            access: Access::default(),
            record: None,
        }
    }
}

/// How much a server takes on before it refuses.
#[derive(Clone, Copy)]
pub(crate) struct Capacity {
    pub(crate) max_message_size: ByteSize,
    pub(crate) max_input_memory: ByteSize,
    pub(crate) max_map_memory: ByteSize,
    pub(crate) max_monitors: u32,
    pub(crate) max_streams: u32,
    pub(crate) max_calls: u32,
    pub(crate) max_queued: u32,
}

impl Capacity {
    pub(crate) const DEFAULT: Self = Self {
        max_message_size: ByteSize(64 << 20),
        max_input_memory: ByteSize(512 << 20),
        max_map_memory: ByteSize(2 << 30),
        max_monitors: 20_000,
        max_streams: 10_000,
        max_calls: 10_000,
        max_queued: 256,
    };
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
