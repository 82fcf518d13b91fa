//! What each call does, from its decoded request to its reply.

mod fleet;
mod rank;
pub(super) mod service;
mod stream;
mod unary;
