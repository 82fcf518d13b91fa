//! `haltline.v1.SafetyService`: from a request's path to its handler.

use std::{
    convert::Infallible,
    sync::Arc,
    task::{self, Poll},
};

use futures_util::{future::BoxFuture, stream};
use tonic::{Status, body::Body};

use super::{Context, fleet, framing, rank, stream::CheckStream, unary::Call};

pub(super) use crate::proto::safety_service_server::SERVICE_NAME;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    CheckStream,
    Check,
    CheckCandidates,
    Rank,
    CheckFleet,
    CreateMonitor,
    UpdateMonitor,
    GetMonitor,
    DeleteMonitor,
    PutMap,
    GetMap,
    ListMaps,
    DeleteMap,
}

impl Method {
    pub(super) const ALL: [(&str, Self); 13] = [
        ("CheckStream", Self::CheckStream),
        ("Check", Self::Check),
        ("CheckCandidates", Self::CheckCandidates),
        ("Rank", Self::Rank),
        ("CheckFleet", Self::CheckFleet),
        ("CreateMonitor", Self::CreateMonitor),
        ("UpdateMonitor", Self::UpdateMonitor),
        ("GetMonitor", Self::GetMonitor),
        ("DeleteMonitor", Self::DeleteMonitor),
        ("PutMap", Self::PutMap),
        ("GetMap", Self::GetMap),
        ("ListMaps", Self::ListMaps),
        ("DeleteMap", Self::DeleteMap),
    ];

    /// The name and the method that `request` calls, if it is one of this service.
    pub(super) fn of<B>(request: &http::Request<B>) -> Option<(&'static str, Self)> {
        let name = request.uri().path().strip_prefix('/')?.strip_prefix(SERVICE_NAME)?.strip_prefix('/')?;
        Self::ALL.into_iter().find(|(known, _)| *known == name)
    }
}

#[derive(Clone)]
pub(super) struct SafetyService(pub(super) Arc<Context>);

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
