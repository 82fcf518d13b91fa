//! What monitors hand to the thread that writes.

use std::sync::{
    Arc,
    atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
};

use bytes::Bytes;
use tokio::sync::oneshot;

use super::format::Setup;

pub(super) enum Job {
    Write(Entry),
    End { tape: u64 },
    Stop(oneshot::Sender<()>),
}

pub(super) struct Entry {
    pub(super) tape: u64,
    /// The frames of that tape so far, queued or not.
    pub(super) frames_seen: Arc<AtomicU64>,
    pub(super) number: u64,
    /// In ns since the Unix epoch.
    pub(super) time: u64,
    /// The setup that came into force since the tape's last entry.
    pub(super) setup: Option<Box<Setup<Bytes>>>,
    pub(super) frame: Vec<u8>,
    pub(super) decision: Vec<u8>,
    pub(super) _share: BacklogShare,
}

pub(super) struct BacklogShare(pub(super) Arc<AtomicUsize>, pub(super) usize);

impl Drop for BacklogShare {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Relaxed);
    }
}
