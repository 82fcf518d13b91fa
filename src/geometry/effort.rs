//! A bound on work that needs no clock.

use std::cell::Cell;

/// Steps of some tens of nanoseconds that a computation may still take.
///
/// Sizes alone cannot bound the work, since costs multiply: paths by stations by lanelets. So every search counts its
/// steps, and ends at once when none are left. Its result then means nothing, and the owner must discard it.
pub struct Effort(Cell<usize>);

impl Effort {
    pub fn new(steps: usize) -> Self {
        Self(Cell::new(steps))
    }

    /// Whether there is anything left after these steps.
    #[inline]
    pub fn spend(&self, steps: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(steps));
        !self.is_spent()
    }

    pub fn left(&self) -> usize {
        self.0.get()
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}
