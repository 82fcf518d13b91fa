//! Sheds the streams and calls that are past the server's capacity, before any of their input is read.

use std::sync::Arc;

use tonic::{Status, body::Body};

use super::policy::{Escort, Policy};
use crate::server::{
    context::Context,
    limits::{
        budget::{Purpose, Reservation},
        quota::Share,
    },
    method::{HEALTH_CHECK, Method},
    phase::Phase,
    status,
};

/// A call's task, its headers and its state in the HTTP/2 library.
const CALL_BYTES: usize = 16 << 10;

#[derive(Clone)]
pub(crate) struct Admission(pub(crate) Arc<Context>);

pub(crate) struct Admitted {
    _place: Share,
    _memory: Reservation,
}

impl Escort for Admitted {}

impl Policy for Admission {
    type Escort = Option<Admitted>;

    fn admit(&self, request: &http::Request<Body>) -> Result<Self::Escort, Status> {
        let Context { stream_quota, call_quota, side_call_quota, phase, memory, .. } = &*self.0;
        let too_many_calls = || status::overloaded("max_calls", call_quota.limit());
        let (place, memory) = match Method::of(request) {
            // A busy server must still answer its probes.
            None if request.uri().path() == HEALTH_CHECK => return Ok(None),
            None => (side_call_quota.take(1).ok_or_else(too_many_calls)?, memory.budget.lasting().holding(CALL_BYTES)),
            Some(_) if *phase.borrow() == Phase::Closed => return Err(status::shutting_down()),
            Some((_, Method::CheckStream)) => (
                stream_quota.take(1).ok_or_else(|| status::full("max_streams", stream_quota.limit()))?,
                memory.budget.lasting().grown(CALL_BYTES, Purpose::Connection)?,
            ),
            Some(_) => (call_quota.take(1).ok_or_else(too_many_calls)?, memory.budget.passing().holding(CALL_BYTES)),
        };
        Ok(Some(Admitted { _place: place, _memory: memory }))
    }
}
