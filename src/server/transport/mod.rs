//! From sockets to decoded messages, and back.

pub(super) mod backlog;
mod census;
pub(super) mod compression;
pub(super) mod connection;
pub(super) mod decoding;
pub(super) mod framing;
pub(super) mod listener;
pub(super) mod reply;
