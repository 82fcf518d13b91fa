//! `haltline.v1.SafetyService`: from a request's path to its handler.

use std::{
    convert::Infallible,
    sync::Arc,
    task::{self, Poll},
};

use futures_util::{future::BoxFuture, stream};
use tonic::{Status, body::Body};

use super::{fleet, rank, stream::CheckStream, unary::Call};
use crate::server::{
    context::Context,
    method::{Method, SERVICE_NAME},
    transport::framing,
};

#[derive(Clone)]
pub(crate) struct SafetyService(pub(crate) Arc<Context>);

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
        let context = self.0.clone();
        Box::pin(async move { Ok(route(context, request).await.unwrap_or_else(Status::into_http)) })
    }
}

async fn route(context: Arc<Context>, request: http::Request<Body>) -> Result<http::Response<Body>, Status> {
    let (_, method) = Method::of(&request).ok_or_else(|| Status::unimplemented("this server has no such method"))?;
    let reader = context.reader(request.into_body());
    let call = Call { context: context.clone(), reader };
    let reply = match method {
        Method::CheckStream => return Ok(framing::respond(CheckStream::new(context, call.reader).replies())),
        Method::Check => call.check().await,
        Method::CheckCandidates => call.check_candidates().await,
        Method::Rank => rank::rank(call).await,
        Method::CheckFleet => fleet::check_fleet(call).await,
        Method::CreateMonitor => call.create_monitor().await,
        Method::UpdateMonitor => call.update_monitor().await,
        Method::GetMonitor => call.get_monitor().await,
        Method::DeleteMonitor => call.delete_monitor().await,
        Method::PutMap => call.put_map().await,
        Method::GetMap => call.get_map().await,
        Method::ListMaps => call.list_maps().await,
        Method::DeleteMap => call.delete_map().await,
    };
    Ok(framing::respond(stream::iter([Ok(reply?)])))
}
