//! Sheds the streams and calls that are past the server's capacity, before any of their input is read.

use std::sync::Arc;

use tonic::{Status, body::Body};

use super::{Escort, Policy};
use crate::server::{context::Context, limits::quota::Share, method::Method, phase::Phase, status};

#[derive(Clone)]
pub(crate) struct Admission(pub(crate) Arc<Context>);

impl Escort for Share {}

impl Policy for Admission {
    type Escort = Option<Share>;

    fn admit(&self, request: &http::Request<Body>) -> Result<Option<Share>, Status> {
        let Context { stream_quota, call_quota, phase, .. } = &*self.0;
        let share = match Method::of(request) {
            // A busy server must still answer its probes.
            None => return Ok(None),
            Some(_) if *phase.borrow() == Phase::Closed => Err(status::shutting_down()),
            Some((_, Method::CheckStream)) => {
                stream_quota.take(1).ok_or_else(|| status::full("max_streams", stream_quota.limit()))
            }
            Some(_) => call_quota.take(1).ok_or_else(|| status::overloaded("max_calls", call_quota.limit())),
        };
        share.map(Some)
    }
}
