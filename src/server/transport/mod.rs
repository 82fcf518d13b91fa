//! From sockets to decoded messages, and back.

mod census;
pub(super) mod decoding;
pub(super) mod framing;
pub(super) mod listener;
