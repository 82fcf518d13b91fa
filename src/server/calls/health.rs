//! `grpc.health.v1.Health`, which follows the server's phase.

use std::{
    convert::Infallible,
    sync::Arc,
    task::{self, Poll},
};

use futures_util::{future::BoxFuture, stream};
use prost::Message;
use tonic::{Status, body::Body};
use tonic_health::pb::{HealthCheckRequest, HealthCheckResponse, health_check_response::ServingStatus};

use crate::server::{
    context::Context,
    limits::{byte_size::ByteSize, message_memory::Weight},
    method::{HEALTH_CHECK, HEALTH_WATCH, SERVICE_NAME},
    phase::Phase,
    status,
    transport::{
        framing::MessageReader,
        reply::{encode, respond},
    },
};

/// Anyone may ask, so a request must cost next to nothing.
const LARGEST_REQUEST: ByteSize = ByteSize(4096);

#[derive(Clone)]
pub(crate) struct HealthService(pub(crate) Arc<Context>);

impl tonic::server::NamedService for HealthService {
    const NAME: &'static str = tonic_health::pb::health_server::SERVICE_NAME;
}

impl tower::Service<http::Request<Body>> for HealthService {
    type Response = http::Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut task::Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: http::Request<Body>) -> Self::Future {
        let context = self.0.clone();
        Box::pin(async move { Ok(answer(&context, request).await.unwrap_or_else(Status::into_http)) })
    }
}

async fn answer(context: &Context, request: http::Request<Body>) -> Result<http::Response<Body>, Status> {
    let watches = match request.uri().path() {
        HEALTH_CHECK => false,
        HEALTH_WATCH => true,
        _ => return Err(Status::unimplemented("this server has no such method")),
    };
    let mut reader = MessageReader::new(request, LARGEST_REQUEST, &context.memory, Weight::FRAME)?;
    let bytes = context.unless_idle(reader.only_message()).await?.into_bytes()?.message;
    let asked = HealthCheckRequest::decode(bytes).map_err(status::invalid)?;
    let is_known = ["", SERVICE_NAME].contains(&&*asked.service);
    let status_in = move |phase: Phase| match phase {
        _ if !is_known => ServingStatus::ServiceUnknown,
        Phase::Serving => ServingStatus::Serving,
        _ => ServingStatus::NotServing,
    };
    let reply = |status: ServingStatus| encode(&HealthCheckResponse { status: status.into() });
    let budget = context.memory.budget.clone();
    if !watches {
        if !is_known {
            return Err(Status::not_found("service: this server has no such service"));
        }
        return Ok(respond(stream::iter([reply(status_in(*context.phase.borrow()))]), budget));
    }
    let changes = stream::unfold((context.phase.subscribe(), None), move |(mut phase, told)| async move {
        let is_news = |phase: Phase| Some(status_in(phase)) != told;
        let now = *phase.wait_for(|&phase| is_news(phase) || phase >= Phase::Closing).await.ok()?;
        is_news(now).then(|| (reply(status_in(now)), (phase, Some(status_in(now)))))
    });
    Ok(respond(changes, budget))
}
