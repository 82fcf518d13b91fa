//! The one bound on memory, `--max-memory`. The less a thing matters to running monitors, the sooner it is refused.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use tonic::Status;

use super::byte_size::ByteSize;
use crate::server::status;

/// What memory is asked for. Each may fill the budget up to its own number of sixteenths.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    NewWork = 12,
    /// A running monitor's scene has become larger.
    Growth = 13,
    /// A client may need a connection to reach its monitor, or to free it.
    Connection = 14,
    /// A message that is arriving or in work.
    Message = 16,
}

#[derive(Clone)]
pub(crate) struct Budget(Arc<Totals>);

struct Totals {
    limit: usize,
    /// Held until a caller frees it: monitors, maps and connections.
    lasting: AtomicUsize,
    /// Comes back by itself: messages, and the working memory for them.
    passing: AtomicUsize,
}

/// Bytes of the budget, which come back when it is dropped.
pub(crate) struct Reservation {
    budget: Budget,
    bytes: usize,
    lasts: bool,
}

impl Budget {
    pub(crate) fn new(limit: ByteSize) -> Self {
        Self(Arc::new(Totals { limit: limit.0, lasting: AtomicUsize::new(0), passing: AtomicUsize::new(0) }))
    }

    pub(crate) fn lasting(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0, lasts: true }
    }

    pub(crate) fn passing(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0, lasts: false }
    }

    pub(crate) fn used(&self) -> usize {
        self.0.lasting.load(Relaxed).saturating_add(self.0.passing.load(Relaxed))
    }

    pub(crate) fn limit(&self) -> usize {
        self.0.limit
    }

    pub(crate) fn ceiling(&self, purpose: Purpose) -> usize {
        self.0.limit / 16 * purpose as usize
    }
}

impl Reservation {
    /// Takes `more`. The refusal is overload if waiting will help.
    pub(crate) fn grow(&mut self, more: usize, purpose: Purpose) -> Result<(), Status> {
        let before = self.bytes;
        // Taken first and judged after, so that two callers cannot both take the last room.
        self.set(before.saturating_add(more.min(self.budget.limit())));
        self.judge(purpose).inspect_err(|_| self.set(before))
    }

    pub(crate) fn grown(mut self, more: usize, purpose: Purpose) -> Result<Self, Status> {
        self.grow(more, purpose).map(|()| self)
    }

    /// Counts memory that is in use already, and so cannot be refused.
    pub(crate) fn set(&mut self, bytes: usize) {
        let total = if self.lasts { &self.budget.0.lasting } else { &self.budget.0.passing };
        if bytes > self.bytes {
            total.fetch_add(bytes - self.bytes, Relaxed);
        } else if bytes < self.bytes {
            total.fetch_sub(self.bytes - bytes, Relaxed);
        }
        self.bytes = bytes;
    }

    pub(crate) fn holding(mut self, bytes: usize) -> Self {
        self.set(bytes);
        self
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    fn judge(&self, purpose: Purpose) -> Result<(), Status> {
        let limit = ByteSize(self.budget.limit());
        let ceiling = self.budget.ceiling(purpose);
        let lasting = self.budget.0.lasting.load(Relaxed);
        let passing = self.budget.0.passing.load(Relaxed);
        let is_message = purpose == Purpose::Message;
        let will_stay = match (self.lasts, is_message) {
            (true, _) => lasting,
            (false, true) => self.bytes,
            (false, false) => lasting.saturating_add(self.bytes),
        };
        if will_stay >= ceiling {
            return Err(status::full("max_memory", limit));
        }
        // However much the monitors keep, their frames get through one at a time.
        let is_alone = is_message && passing.saturating_sub(self.bytes) <= limit.0 / 16;
        if self.lasts || is_alone || lasting.saturating_add(passing) <= ceiling {
            return Ok(());
        }
        Err(status::overloaded("max_memory", limit))
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.set(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_work_is_refused_first_and_only_what_passes_is_overload() {
        let is_overload = |refused: Result<Reservation, Status>| refused.err().unwrap().message().starts_with("over");
        let budget = Budget::new(ByteSize(1600));
        let monitors = budget.lasting().grown(1150, Purpose::NewWork).unwrap();
        assert!(!is_overload(budget.lasting().grown(100, Purpose::NewWork)));
        assert!(budget.lasting().grown(100, Purpose::Growth).is_ok());
        assert!(!is_overload(budget.passing().grown(usize::MAX, Purpose::Message)));
        let frame = budget.passing().grown(600, Purpose::Message).unwrap();
        assert!(is_overload(budget.passing().grown(200, Purpose::Message)));
        drop((monitors, frame));
        assert_eq!(budget.used(), 0);
    }
}
