//! Comparing durations on the frames' clock.

/// Absorbs rounding in sums of frame times, even as large as Unix time.
pub const SLACK: f64 = 1e-6;

/// Whether `duration` has passed between `since` and `now`.
pub fn has_passed(duration: f64, since: f64, now: f64) -> bool {
    now - since >= duration - SLACK
}

/// Whether more than `duration` has passed between `since` and `now`.
pub fn is_older_than(duration: f64, since: f64, now: f64) -> bool {
    now - since > duration + SLACK
}
