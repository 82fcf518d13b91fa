//! A concern that may refuse a call, as a tower layer.

use std::task::{Context, Poll};

use futures_util::future::BoxFuture;
use http_body_util::BodyExt;
use tonic::{Status, body::Body};
use tower::{Layer, Service};

/// One concern. It may refuse a call; otherwise it gives the call an escort for as long as that lasts.
pub(crate) trait Policy: Clone {
    type Escort: Escort;

    fn admit(&self, request: &http::Request<Body>) -> Result<Self::Escort, Status>;
}

/// Is dropped when its call has ended: for a stream, long after the response began.
pub(crate) trait Escort: Send + 'static {
    /// Sees the response's headers, and then its trailers.
    fn see(&mut self, _headers: &http::HeaderMap) {}
}

impl Escort for () {}

impl<E: Escort> Escort for Option<E> {
    fn see(&mut self, headers: &http::HeaderMap) {
        if let Some(escort) = self {
            escort.see(headers);
        }
    }
}

/// The layer that applies `policy`.
pub(crate) fn apply<S, P: Policy>(policy: P) -> impl Layer<S, Service = Applied<S, P>> + Clone {
    tower::layer::layer_fn(move |inner| Applied { inner, policy: policy.clone() })
}

#[derive(Clone)]
pub(crate) struct Applied<S, P> {
    inner: S,
    policy: P,
}

impl<S, P: Policy> Service<http::Request<Body>> for Applied<S, P>
where
    S: Service<http::Request<Body>, Response = http::Response<Body>, Future: Send + 'static>,
{
    type Response = S::Response;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<S::Response, S::Error>>;

    fn poll_ready(&mut self, task: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(task)
    }

    fn call(&mut self, request: http::Request<Body>) -> Self::Future {
        let mut escort = match self.policy.admit(&request) {
            Ok(escort) => escort,
            Err(refusal) => return Box::pin(async { Ok(refusal.into_http()) }),
        };
        let response = self.inner.call(request);
        Box::pin(async move {
            let response = response.await?;
            escort.see(response.headers());
            if http_body::Body::is_end_stream(response.body()) {
                // A status in the headers must end the stream with them, and a wrapped body would not.
                return Ok(response);
            }
            Ok(response.map(|body| {
                Body::new(body.map_frame(move |frame| {
                    frame.trailers_ref().inspect(|trailers| escort.see(trailers));
                    frame
                }))
            }))
        })
    }
}
