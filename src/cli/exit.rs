//! The exit status.

/// How a command ended. One that returns an error ends as `BadInput`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    /// It did its job, whatever it decided.
    Done = 0,
    /// It did its job, and the result is one that the caller counts as a failure.
    Failed = 1,
    /// Its input was bad, or it could not do its job.
    BadInput = 2,
}
