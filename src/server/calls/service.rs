//! `haltline.v1.SafetyService`: from a request's path to its handler.

use std::{
    convert::Infallible,
    sync::Arc,
    task::{self, Poll},
};

use futures_util::{FutureExt, future::BoxFuture, stream};
use tonic::{Status, body::Body};

use super::{call::Call, fleet, maps, rank, stream::CheckStream};
use crate::server::{
    context::Context,
    limits::{deadline::Deadline, message_memory::Weight},
    method::{Method, SERVICE_NAME},
    registries::monitors::Monitors,
    transport::reply::respond,
};

#[derive(Clone)]
pub(crate) struct SafetyService {
    pub(crate) context: Arc<Context>,
    pub(crate) monitors: Arc<Monitors>,
}

impl tonic::server::NamedService for SafetyService {
    const NAME: &'static str = SERVICE_NAME;
}

impl tower::Service<http::Request<Body>> for SafetyService {
    type Response = http::Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut task::Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: http::Request<Body>) -> Self::Future {
        let service = self.clone();
        Box::pin(async move { Ok(route(service, request).await.unwrap_or_else(Status::into_http)) })
    }
}

async fn route(service: SafetyService, request: http::Request<Body>) -> Result<http::Response<Body>, Status> {
    let SafetyService { context, monitors } = service;
    let (_, method) = Method::of(&request).ok_or_else(|| Status::unimplemented("this server has no such method"))?;
    let deadline = request.extensions().get::<Deadline>().copied().unwrap_or_default();
    let budget = context.memory.budget.clone();
    let reader = match method {
        Method::CheckStream => context.reader(request.map(|body| context.backlogs.watch(body)), Weight::FRAME),
        Method::PutMap => context.reader(request, Weight::MAP),
        _ => context.reader(request, Weight::FRAME),
    }?;
    let call = Call { context, monitors, reader };
    let answering = match method {
        Method::CheckStream => return Ok(respond(CheckStream::new(call).replies(deadline), budget)),
        Method::Check => call.check().boxed(),
        Method::CheckCandidates => call.check_candidates().boxed(),
        Method::Rank => rank::rank(call).boxed(),
        Method::CheckFleet => fleet::check_fleet(call).boxed(),
        Method::CreateMonitor => call.create_monitor().boxed(),
        Method::UpdateMonitor => call.update_monitor().boxed(),
        Method::GetMonitor => call.get_monitor().boxed(),
        Method::DeleteMonitor => call.delete_monitor().boxed(),
        Method::PutMap => maps::put_map(call).boxed(),
        Method::GetMap => maps::get_map(call).boxed(),
        Method::ListMaps => maps::list_maps(call).boxed(),
        Method::DeleteMap => maps::delete_map(call).boxed(),
    };
    let reply = deadline.bound(answering).await?;
    Ok(respond(stream::iter([Ok(reply)]), budget))
}
