//! How far a server is on its way to stopping.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Serving,
    /// Health says "not serving", and all else goes on.
    Leaving,
    /// No connection is accepted, and a stream ends as soon as it has no frame waiting.
    Closing,
    /// A stream ends after its present frame.
    Closed,
}
