//! Everything that can be set when a server starts.

use std::{
    fmt,
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
    str::FromStr,
    time::Duration,
};

use super::maps::MapSource;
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

/// A number of bytes, written as `4096`, `512KiB`, `64MiB` or `2GiB`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ByteSize(pub(crate) usize);

const UNITS: [(&str, usize); 4] = [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10), ("B", 1)];

impl FromStr for ByteSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let with_unit = UNITS.iter().find_map(|&(name, unit)| Some((text.strip_suffix(name)?, unit)));
        let (count, unit) = with_unit.unwrap_or((text, 1));
        let bytes = count.trim().parse::<usize>().ok().and_then(|count| count.checked_mul(unit));
        bytes.filter(|&bytes| bytes > 0).map(Self).ok_or("must be a positive size, such as 4096, 512KiB, 64MiB or 2GiB")
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, unit) = UNITS.into_iter().find(|&(_, unit)| self.0.is_multiple_of(unit)).unwrap_or(("B", 1));
        write!(out, "{}{name}", self.0 / unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_and_written_with_their_units() {
        assert_eq!("3MiB".parse(), Ok(ByteSize(3_145_728)));
        assert_eq!("1000".parse(), Ok(ByteSize(1000)));
        assert_eq!(ByteSize(1_536 * 1024).to_string(), "1536KiB");
        for bad in ["", "0", "-1", "1.5GiB", "64MB", "99999999999999GiB"] {
            assert!(bad.parse::<ByteSize>().is_err(), "{bad}");
        }
    }
}
