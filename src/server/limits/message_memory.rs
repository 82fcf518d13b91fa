//! The memory of messages: against the budget, and for large ones against `--max-input-memory` too.

use tonic::Status;

use super::{
    budget::{Budget, Purpose, Reservation},
    byte_size::ByteSize,
    quota::{Quota, Share},
};
use crate::server::status;

/// The largest message that is decoded on an async thread: well under a millisecond's work.
pub(crate) const SMALL_BYTES: usize = 256 << 10;
/// A message this small is part of its call's cost, so that a monitor can always be deleted.
const FREE_BYTES: usize = 4096;

/// What messages count against.
#[derive(Clone)]
pub(crate) struct MemoryPools {
    pub(crate) budget: Budget,
    /// Large messages that are arriving or in work.
    pub(crate) input_in_work: Quota,
    /// Large messages whose objects a monitor keeps. Apart from the others, which must be able to replace them.
    pub(crate) input_kept: Quota,
}

impl MemoryPools {
    pub(crate) fn new(max_memory: ByteSize, max_input_memory: ByteSize) -> Self {
        Self {
            budget: Budget::new(max_memory),
            input_in_work: Quota::new(max_input_memory.0),
            input_kept: Quota::new(max_input_memory.0),
        }
    }

    pub(crate) fn input_overloaded(&self) -> Status {
        status::overloaded("max_input_memory", ByteSize(self.input_kept.limit()))
    }
}

/// How the messages of one method count.
#[derive(Clone, Copy)]
pub(crate) struct Weight {
    copies: usize,
    purpose: Purpose,
}

impl Weight {
    /// As it came, decoded, and validated.
    pub(crate) const FRAME: Self = Self { copies: 3, purpose: Purpose::Message };
    /// Its working memory is reserved when its turn comes.
    pub(crate) const MAP: Self = Self { copies: 1, purpose: Purpose::NewWork };
}

/// What one message holds until its work is done.
pub(crate) struct MessageMemory {
    pools: MemoryPools,
    weight: Weight,
    bytes: usize,
    reservation: Reservation,
    input: Share,
}

impl MessageMemory {
    pub(crate) fn new(pools: &MemoryPools, weight: Weight) -> Self {
        let reservation = pools.budget.passing();
        Self { pools: pools.clone(), weight, bytes: 0, reservation, input: pools.input_in_work.empty_share() }
    }

    pub(crate) fn grow(&mut self, more: usize) -> Result<(), Status> {
        self.bytes += more;
        if self.bytes <= FREE_BYTES {
            return Ok(());
        }
        // Never more than the whole quota, which no wait would free.
        let counted = if self.is_large() { self.bytes.min(self.input.limit()) } else { 0 };
        if !self.input.grow(counted - self.input.amount()) {
            return Err(self.pools.input_overloaded());
        }
        self.reservation.grow(more * self.weight.copies, self.weight.purpose)
    }

    pub(crate) fn is_large(&self) -> bool {
        self.bytes > SMALL_BYTES
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// What it counts for against `--max-input-memory`.
    pub(crate) fn input_bytes(&self) -> usize {
        self.input.amount()
    }

    /// Refuses a message that turns out to belong to no running monitor, unless there is room for new work.
    pub(crate) fn admit_as_new_work(&mut self) -> Result<(), Status> {
        let kept = &self.pools.input_kept;
        if self.is_large() && kept.used() + self.input_bytes() > kept.limit() {
            return Err(self.pools.input_overloaded());
        }
        self.reservation.grow(0, Purpose::NewWork)
    }

    pub(crate) fn reservation(&mut self) -> &mut Reservation {
        &mut self.reservation
    }
}
