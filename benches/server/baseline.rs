//! A plain tonic stream that only decodes each frame and replies, with Haltline's allocator and HTTP/2 settings.

use std::{convert::Infallible, future::ready, io};

use haltline::proto::{CheckStreamRequest, CheckStreamResponse, Decision, check_stream_request::Message};
use tokio_stream::StreamExt;
use tonic::{
    Request, Response, Status, Streaming,
    body::Body,
    server::Grpc,
    transport::{Server, server::TcpIncoming},
};
use tonic_prost::ProstCodec;
use tower::service_fn;

/// With this argument the benchmark's own binary is that server.
pub const ARGUMENT: &str = "--be-the-baseline";

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn reply(request: Result<CheckStreamRequest, Status>) -> Option<Result<CheckStreamResponse, Status>> {
    let Message::Frame(frame) = request.ok()?.message? else { return None };
    Some(Ok(CheckStreamResponse { decision: Some(Decision { time: frame.time, ..Default::default() }) }))
}

#[tokio::main]
pub async fn serve() -> anyhow::Result<()> {
    let incoming = TcpIncoming::bind("127.0.0.1:0".parse()?)?.with_nodelay(Some(true));
    println!("listening on {}", incoming.local_addr()?);
    let service = service_fn(|request: http::Request<Body>| async {
        let stream = service_fn(|frames: Request<Streaming<CheckStreamRequest>>| {
            ready(Ok(Response::new(frames.into_inner().filter_map(reply))))
        });
        Ok::<_, Infallible>(Grpc::new(ProstCodec::default()).streaming(stream, request).await)
    });
    let server = Server::builder()
        .initial_stream_window_size(1 << 20)
        .initial_connection_window_size(16 << 20)
        .max_frame_size(256 << 10);
    let input_closed = async {
        let _ = tokio::task::spawn_blocking(|| io::copy(&mut io::stdin(), &mut io::sink())).await;
    };
    Ok(server.serve_with_incoming_shutdown(service, incoming, input_closed).await?)
}
