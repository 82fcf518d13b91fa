//! A bounded amount of something, handed out in shares that come back when they are dropped.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

#[derive(Clone)]
pub(crate) struct Quota {
    used: Arc<AtomicUsize>,
    limit: usize,
}

pub(crate) struct Share {
    quota: Quota,
    amount: usize,
}

impl Quota {
    pub(crate) fn new(limit: usize) -> Self {
        Self { used: Arc::default(), limit }
    }

    /// A share of `amount`, if that much is left.
    pub(crate) fn take(&self, amount: usize) -> Option<Share> {
        let mut share = self.empty_share();
        share.grow(amount).then_some(share)
    }

    pub(crate) fn empty_share(&self) -> Share {
        Share { quota: self.clone(), amount: 0 }
    }

    pub(crate) fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    pub(crate) fn limit(&self) -> usize {
        self.limit
    }
}

impl Share {
    /// Takes `more`, if that much is left.
    pub(crate) fn grow(&mut self, more: usize) -> bool {
        if more == 0 {
            return true;
        }
        let within_limit = |used: usize| used.checked_add(more).filter(|&sum| sum <= self.quota.limit);
        let granted = self.quota.used.fetch_update(Relaxed, Relaxed, within_limit).is_ok();
        if granted {
            self.amount += more;
        }
        granted
    }

    /// Holds `amount` from now on, whether or not that much is left.
    pub(crate) fn set(&mut self, amount: usize) {
        self.quota.used.fetch_add(amount.wrapping_sub(self.amount), Relaxed);
        self.amount = amount;
    }

    pub(crate) fn amount(&self) -> usize {
        self.amount
    }

    pub(crate) fn limit(&self) -> usize {
        self.quota.limit
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.quota.used.fetch_sub(self.amount, Relaxed);
    }
}
