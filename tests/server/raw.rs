//! Calls made of plain HTTP/2, for what a gRPC library would not send.

use std::net::SocketAddr;

use bytes::Bytes;
use http::HeaderMap;
use tokio::{net::TcpStream, time::timeout};
use tonic::Status;

use crate::harness::PATIENCE;

pub fn framed(is_compressed: bool, message: &[u8]) -> Vec<u8> {
    [&[u8::from(is_compressed)][..], &(message.len() as u32).to_be_bytes(), message].concat()
}

pub struct Answer {
    pub headers: HeaderMap,
    pub message: Result<Bytes, Status>,
}

pub async fn call(address: SocketAddr, path: &str, headers: &[(&str, &str)], body: Vec<u8>) -> Answer {
    let mut request = http::Request::post(format!("http://{address}{path}"))
        .header("content-type", "application/grpc")
        .header("te", "trailers");
    for (name, value) in headers {
        request = request.header(*name, *value);
    }
    let request = request.body(()).unwrap();
    let (client, connection) = h2::client::handshake(TcpStream::connect(address).await.unwrap()).await.unwrap();
    tokio::spawn(connection);
    let (response, mut sending) = client.ready().await.unwrap().send_request(request, false).unwrap();
    sending.send_data(Bytes::from(body), true).unwrap();
    let (head, mut replies) = timeout(PATIENCE, response).await.unwrap().unwrap().into_parts();
    if let Some(refusal) = Status::from_header_map(&head.headers) {
        return Answer { headers: head.headers, message: Err(refusal) };
    }
    let mut bytes = Vec::new();
    while let Some(data) = replies.data().await {
        bytes.extend(data.unwrap());
    }
    let message = Ok(Bytes::from(bytes).slice(5..));
    Answer { headers: head.headers, message }
}
