//! gRPC messages to an HTTP/2 body.

use std::convert::Infallible;

use bytes::{BufMut, Bytes};
use futures_util::{Stream, StreamExt, stream};
use http::{HeaderMap, HeaderValue, header::CONTENT_TYPE};
use http_body::Frame;
use http_body_util::StreamBody;
use prost::Message;
use tonic::{Status, body::Body};

use super::framing::HEADER_BYTES;
use crate::server::limits::budget::{Budget, Reservation};

/// A smaller reply is part of its call's cost.
const COUNTED_BYTES: usize = 8 << 10;

/// One message with its header, ready to send.
pub(crate) struct Encoded(Bytes);

pub(crate) fn encode(message: &impl Message) -> Result<Encoded, Status> {
    let too_large = || Status::out_of_range("the reply would pass gRPC's 4 GiB: ask for fewer extras");
    let length = u32::try_from(message.encoded_len()).map_err(|_| too_large())?;
    let mut bytes = Vec::with_capacity(HEADER_BYTES + length as usize);
    bytes.put_u8(0);
    bytes.put_u32(length);
    message.encode_raw(&mut bytes);
    Ok(Encoded(bytes.into()))
}

/// The response that sends `replies` as they come, and ends with the first error or else with `OK`. The next reply is
/// asked for only when the caller has room for it.
pub(crate) fn respond(
    replies: impl Stream<Item = Result<Encoded, Status>> + Send + 'static,
    budget: Budget,
) -> http::Response<Body> {
    let frames = replies.chain(stream::iter([Err(Status::ok(""))])).map(move |reply| match reply {
        Ok(Encoded(bytes)) => Ok::<_, Infallible>(Frame::data(counted(bytes, &budget))),
        Err(status) => {
            let mut trailers = HeaderMap::new();
            // Only invalid metadata can fail here, and all of ours is fixed text.
            let _ = status.add_header(&mut trailers);
            Ok(Frame::trailers(trailers))
        }
    });
    let mut response = http::Response::new(Body::new(StreamBody::new(frames)));
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("application/grpc"));
    response
}

/// `bytes`, which count against the budget until they have been sent.
fn counted(bytes: Bytes, budget: &Budget) -> Bytes {
    if bytes.len() < COUNTED_BYTES {
        return bytes;
    }
    Bytes::from_owner(Unsent { _memory: budget.passing().holding(bytes.len()), bytes })
}

struct Unsent {
    bytes: Bytes,
    _memory: Reservation,
}

impl AsRef<[u8]> for Unsent {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}
