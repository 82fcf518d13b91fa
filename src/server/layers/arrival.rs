//! The outermost layer. It starts a call's deadline, and holds a refusal back until the request has ended.
//!
//! A reply before the request's end is followed by a reset, which a proxy passes on in place of the reply.

use std::{
    mem,
    pin::Pin,
    task::{Context, Poll},
    time::Duration,
};

use bytes::Bytes;
use futures_util::future::BoxFuture;
use http::HeaderValue;
use http_body::{Body as _, Frame};
use http_body_util::BodyExt;
use tokio::{sync::oneshot, time::timeout};
use tonic::{Code, Status, body::Body};
use tower::{Layer, Service};

use crate::server::{
    limits::{deadline::Deadline, quota::Quota},
    method::Method,
    transport::compression,
};

/// A refusal waits no longer for a request that keeps coming, or for one that has fallen silent.
const LONGEST_WAIT: Duration = Duration::from_secs(20);
const CALL_SILENCE: Duration = Duration::from_secs(2);
/// A stream's request never ends before its reply, so a pause is all that there is to wait for.
const STREAM_SILENCE: Duration = Duration::from_millis(100);
const LONGEST_STREAM_WAIT: Duration = Duration::from_secs(2);
/// Past this many, refusals leave at once.
const MOST_WAITING: usize = 1024;

pub(crate) fn arrival<S>() -> impl Layer<S, Service = Arrival<S>> + Clone {
    let waiting = Quota::new(MOST_WAITING);
    tower::layer::layer_fn(move |inner| Arrival { inner, waiting: waiting.clone() })
}

#[derive(Clone)]
pub(crate) struct Arrival<S> {
    inner: S,
    waiting: Quota,
}

impl<S> Service<http::Request<Body>> for Arrival<S>
where
    S: Service<http::Request<Body>, Response = http::Response<Body>, Error: Send, Future: Send + 'static>,
{
    type Response = S::Response;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<S::Response, S::Error>>;

    fn poll_ready(&mut self, task: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(task)
    }

    fn call(&mut self, mut request: http::Request<Body>) -> Self::Future {
        let deadline = Deadline::of(request.headers());
        request.extensions_mut().insert(deadline);
        let is_unary = Method::of(&request).is_some_and(|(_, method)| method != Method::CheckStream);
        let (owner, mut returned) = oneshot::channel();
        let response = self.inner.call(request.map(|body| Body::new(Lent { body, owner: Some(owner) })));
        let waiting = self.waiting.clone();
        Box::pin(async move {
            let mut response = response.await?;
            let accepted = HeaderValue::from_static(compression::ACCEPTED);
            response.headers_mut().entry("grpc-accept-encoding").or_insert(accepted);
            let refusal = Status::from_header_map(response.headers());
            if refusal.is_some_and(|refusal| refusal.code() != Code::DeadlineExceeded)
                && let Ok(unread) = returned.try_recv()
                && let Some(_place) = waiting.take(1)
            {
                let _ = match is_unary {
                    true => timeout(LONGEST_WAIT, discard(unread, CALL_SILENCE)).await,
                    false => timeout(LONGEST_STREAM_WAIT, discard(unread, STREAM_SILENCE)).await,
                };
            }
            Ok(response)
        })
    }
}

async fn discard(mut body: Body, silence: Duration) {
    while let Ok(Some(Ok(_))) = timeout(silence, body.frame()).await {}
}

/// A request's body, which goes back to its owner when it is dropped.
struct Lent {
    body: Body,
    owner: Option<oneshot::Sender<Body>>,
}

impl http_body::Body for Lent {
    type Data = Bytes;
    type Error = Status;

    fn poll_frame(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, Status>>> {
        Pin::new(&mut self.body).poll_frame(task)
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        if let Some(owner) = self.owner.take().filter(|_| !self.body.is_end_stream()) {
            // The owner is gone once the response has begun.
            let _ = owner.send(mem::take(&mut self.body));
        }
    }
}
