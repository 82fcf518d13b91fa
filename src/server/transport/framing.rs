//! gRPC messages to and from an HTTP/2 body.
//!
//! tonic's codec decodes on the async thread, keeps a buffer of the largest message for as long as a stream lives, and
//! ends a stream at a message that is too large. Here a message is bytes that any thread can decode, large ones count
//! against a quota as they arrive, and one that is too large is skipped.

use std::convert::Infallible;

use bytes::{Buf, BufMut, Bytes};
use futures_util::{Stream, StreamExt, stream};
use http::{HeaderMap, HeaderValue, header::CONTENT_TYPE};
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};
use prost::Message;
use tonic::{Status, body::Body};

use super::{census, decoding::Decode};
use crate::server::{
    limits::byte_size::ByteSize,
    limits::quota::{Quota, Share},
    status,
};

/// A flag for compression, and the length as 32 bits.
const HEADER_BYTES: usize = 5;
/// The largest message that is decoded on an async thread: well under a millisecond's work.
const SMALL_BYTES: usize = 256 << 10;
/// A message with more items than this is large once decoded, however small it is on the wire.
const FEW_ITEMS: usize = 4096;
/// About what an object or a lanelet takes, beside its columns.
const ITEM_BYTES: usize = 256;

/// One message, not yet decoded.
pub(crate) struct Payload {
    /// In pieces, so that no async thread ever moves a large buffer.
    blocks: Vec<Bytes>,
    max_message_size: ByteSize,
    quota: Quota,
    memory: Option<Share>,
}

/// A decoded message, with the share of input memory that it counts for if it is large.
pub(crate) struct Decoded<M> {
    pub(crate) message: M,
    pub(crate) memory: Option<Share>,
}

impl Payload {
    pub(crate) fn is_large(&self) -> bool {
        self.memory.is_some()
    }

    pub(crate) fn decode<M: Decode>(self) -> Result<Decoded<M>, Status> {
        let bytes = <[Bytes; 1]>::try_from(self.blocks).map_or_else(|blocks| blocks.concat().into(), |[only]| only);
        let Self { max_message_size, quota, mut memory, .. } = self;
        let counted = memory.is_some().then(|| census::check(&M::full_name(), &bytes, max_message_size)).transpose()?;
        let message = M::from_bytes(&bytes).map_err(|error| status::invalid(format_args!("message: {error}")))?;
        let items = counted.unwrap_or_else(|| message.frame_items());
        if items > FEW_ITEMS {
            // Never more than the whole quota, which no wait would free.
            let extra = (items * ITEM_BYTES).min(quota.limit().saturating_sub(bytes.len()));
            grow(memory.get_or_insert_with(|| quota.empty_share()), extra)?;
        }
        Ok(Decoded { message, memory })
    }
}

fn grow(memory: &mut Share, bytes: usize) -> Result<(), Status> {
    if memory.grow(bytes) { Ok(()) } else { Err(status::overloaded("max_input_memory", ByteSize(memory.limit()))) }
}

pub(crate) struct MessageReader {
    body: Body,
    unread: Bytes,
    /// What is left of a message that was too large.
    to_skip: usize,
    max_message_size: ByteSize,
    memory: Quota,
}

impl MessageReader {
    pub(crate) fn new(body: Body, max_message_size: ByteSize, memory: Quota) -> Self {
        Self { body, unread: Bytes::new(), to_skip: 0, max_message_size, memory }
    }

    /// Waits until a message has begun to arrive; false if the body ends first. It may be cancelled without loss.
    pub(crate) async fn has_message(&mut self) -> Result<bool, Status> {
        while self.fill().await? {
            let skipped = self.to_skip.min(self.unread.len());
            self.unread.advance(skipped);
            self.to_skip -= skipped;
            if !self.unread.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads the message that [`Self::has_message`] found. After `INVALID_ARGUMENT` the next one can still be read.
    pub(crate) async fn read(&mut self) -> Result<Payload, Status> {
        let mut header = self.take(HEADER_BYTES).await?;
        if header.get_u8() != 0 {
            return Err(Status::unimplemented("compressed messages are not accepted"));
        }
        let length = header.get_u32() as usize;
        let max_message_size = self.max_message_size;
        if length > max_message_size.0 {
            self.to_skip = length;
            return Err(status::invalid(format_args!(
                "message: {length} bytes is past the limit max_message_size of {max_message_size}"
            )));
        }
        let memory = (length > SMALL_BYTES).then(|| self.memory.empty_share());
        let mut payload = Payload { blocks: Vec::new(), max_message_size, quota: self.memory.clone(), memory };
        for start in (0..length).step_by(SMALL_BYTES) {
            let size = SMALL_BYTES.min(length - start);
            if let Some(memory) = &mut payload.memory {
                grow(memory, size)?;
            }
            payload.blocks.push(self.take(size).await?);
        }
        Ok(payload)
    }

    /// The next `count` bytes, without a copy if they came in one piece.
    async fn take(&mut self, count: usize) -> Result<Bytes, Status> {
        let mut joined = Vec::new();
        while joined.len() < count {
            if !self.fill().await? {
                return Err(Status::internal("the request ended in the middle of a message"));
            }
            let piece = self.unread.split_to(self.unread.len().min(count - joined.len()));
            if piece.len() == count {
                return Ok(piece);
            }
            joined.reserve_exact(count - joined.len());
            joined.extend_from_slice(&piece);
        }
        Ok(joined.into())
    }

    async fn fill(&mut self) -> Result<bool, Status> {
        while self.unread.is_empty() {
            // Even an empty view would keep the connection's read buffer alive.
            self.unread = Bytes::new();
            let Some(frame) = self.body.frame().await else { return Ok(false) };
            let frame = frame.map_err(|_| Status::cancelled("the caller has gone"))?;
            self.unread = frame.into_data().unwrap_or_default();
        }
        Ok(true)
    }
}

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
pub(crate) fn respond(replies: impl Stream<Item = Result<Encoded, Status>> + Send + 'static) -> http::Response<Body> {
    let frames = replies.chain(stream::iter([Err(Status::ok(""))])).map(|reply| match reply {
        Ok(Encoded(bytes)) => Ok::<_, Infallible>(Frame::data(bytes)),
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
