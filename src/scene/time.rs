//! Comparing durations on the frames' clock.

/// Lets five steps of 0.1 s make 0.5 s, also at Unix-epoch times.
pub const SLACK: f64 = 1e-6;

/// Whether `duration` has passed between `since` and `now`.
pub fn has_passed(duration: f64, since: f64, now: f64) -> bool {
    now - since >= duration - SLACK
}

/// Whether more than `duration` has passed between `since` and `now`.
pub fn is_older_than(duration: f64, since: f64, now: f64) -> bool {
    now - since > duration + SLACK
}
