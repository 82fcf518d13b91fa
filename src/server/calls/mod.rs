//! What each call does, from its request to its reply.

mod call;
mod fleet;
mod health;
mod maps;
mod rank;
mod service;
mod stream;
mod unary;

pub(super) use health::HealthService;
pub(super) use service::SafetyService;
