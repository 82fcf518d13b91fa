//! A server that someone wrote for the trait of release 0.1.0 still compiles, and refuses the calls added since.

use haltline::proto::{
    safety_service_client::SafetyServiceClient,
    safety_service_server::{SafetyService, SafetyServiceServer},
    *,
};
use tonic::{Code, Request, Response, Status, Streaming};

struct ReleasedServer;

macro_rules! answer_with_defaults {
    ($($method:ident($request:ty) -> $response:ty;)*) => {
        #[tonic::async_trait]
        impl SafetyService for ReleasedServer {
            type CheckStreamStream = tokio_stream::Empty<Result<CheckStreamResponse, Status>>;

            async fn check_stream(
                &self,
                _: Request<Streaming<CheckStreamRequest>>,
            ) -> Result<Response<Self::CheckStreamStream>, Status> {
                Ok(Response::new(tokio_stream::empty()))
            }

            $(async fn $method(&self, _: Request<$request>) -> Result<Response<$response>, Status> {
                Ok(Response::new(Default::default()))
            })*
        }
    };
}

// The release's unary calls. Never add to them.
answer_with_defaults! {
    check(CheckRequest) -> CheckResponse;
    check_candidates(CheckCandidatesRequest) -> CheckCandidatesResponse;
    create_monitor(CreateMonitorRequest) -> CreateMonitorResponse;
    update_monitor(UpdateMonitorRequest) -> UpdateMonitorResponse;
    get_monitor(GetMonitorRequest) -> GetMonitorResponse;
    delete_monitor(DeleteMonitorRequest) -> DeleteMonitorResponse;
    put_map(PutMapRequest) -> PutMapResponse;
    get_map(GetMapRequest) -> GetMapResponse;
    list_maps(ListMapsRequest) -> ListMapsResponse;
    delete_map(DeleteMapRequest) -> DeleteMapResponse;
}

#[tokio::test]
async fn it_answers_its_own_calls_and_unimplemented_to_the_newer_ones() {
    let mut client = SafetyServiceClient::new(SafetyServiceServer::new(ReleasedServer));
    assert_eq!(client.check(CheckRequest::default()).await.unwrap().into_inner(), CheckResponse::default());
    assert_eq!(client.rank(RankRequest::default()).await.unwrap_err().code(), Code::Unimplemented);
    assert_eq!(client.check_fleet(CheckFleetRequest::default()).await.unwrap_err().code(), Code::Unimplemented);
}
