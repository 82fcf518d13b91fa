//! Who is to send a map that several callers ask for at once: the first, while the others wait for it.

use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use crate::server::limits::quota::{Quota, Share};

/// How long a caller has to begin sending, before the next one is asked.
const TIME_TO_BEGIN: Duration = Duration::from_secs(3);
/// Which map is arriving is known only at its end. So any upload keeps a turn alive, but no longer than this.
const LONGEST_TURN: Duration = Duration::from_secs(15);
const MOST_TURNS: usize = 1024;

pub(crate) struct Uploads {
    /// When each turn began, by the request's hash.
    turns: Mutex<HashMap<String, Instant>>,
    in_progress: Quota,
}

impl Uploads {
    pub(crate) fn new() -> Self {
        Self { turns: Mutex::default(), in_progress: Quota::new(usize::MAX) }
    }

    /// Whether the caller should send the map now. If not, another is doing so.
    pub(crate) fn take_turn(&self, hash: &str) -> bool {
        let patience = if self.in_progress.used() > 0 { LONGEST_TURN } else { TIME_TO_BEGIN };
        let mut turns = self.lock();
        turns.retain(|_, began| began.elapsed() < patience);
        let is_free = !turns.contains_key(hash);
        if is_free && turns.len() < MOST_TURNS {
            turns.insert(hash.to_owned(), Instant::now());
        }
        is_free
    }

    /// To be held while a request arrives and is worked on.
    pub(crate) fn begin(&self) -> Option<Share> {
        self.in_progress.take(1)
    }

    pub(crate) fn end_turn(&self, hash: &str) {
        self.lock().remove(hash);
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<String, Instant>> {
        self.turns.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
