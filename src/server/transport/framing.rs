//! gRPC messages from an HTTP/2 body.
//!
//! tonic's codec decodes on the async thread, keeps a buffer of the largest message for as long as a stream lives, and
//! ends a stream at a message that is too large. Here a message is bytes that any thread can decode, it counts
//! against the budget as it arrives, and one that is too large is skipped.

use std::io::Read;

use bytes::{Buf, Bytes};
use http_body_util::BodyExt;
use tonic::{Code, Status, body::Body};

use super::{census, compression::Compression, decoding::Decode};
use crate::{
    server::{
        limits::{
            byte_size::ByteSize,
            message_memory::{MemoryPools, MessageMemory, SMALL_BYTES, Weight},
        },
        status,
    },
    wire::the_limit,
};

/// A flag for compression, and the length as 32 bits.
pub(super) const HEADER_BYTES: usize = 5;
/// A message with more items than this is large once decoded, however small it is on the wire.
const FEW_ITEMS: usize = 4096;
/// About what an object or a lanelet takes, beside its columns.
const ITEM_BYTES: usize = 256;
/// A message up to this size can be looked into at no cost.
const TINY_BYTES: usize = 256;

/// One message, not yet decoded.
pub(crate) struct Payload {
    /// In pieces, so that no async thread ever moves a large buffer.
    blocks: Vec<Bytes>,
    compression: Option<Compression>,
    max_message_size: ByteSize,
    memory: MessageMemory,
}

/// A message, with the memory that it counts for.
pub(crate) struct Decoded<M> {
    pub(crate) message: M,
    pub(crate) memory: MessageMemory,
}

impl Payload {
    /// Whether decoding it could hold up an async thread.
    pub(crate) fn may_be_large(&self) -> bool {
        self.memory.is_large() || self.compression.is_some()
    }

    pub(crate) fn decode<M: Decode>(self) -> Result<Decoded<M>, Status> {
        let max_message_size = self.max_message_size;
        self.into_bytes()?.decode(max_message_size)
    }

    /// The message, if it is tiny and sound.
    pub(crate) fn peek<M: Decode>(&self) -> Option<M> {
        let [block] = &self.blocks[..] else { return None };
        let source = self.compression.map_or(Box::new(&block[..]) as Box<dyn Read>, |it| it.unpack(block));
        let mut bytes = Vec::new();
        source.take(TINY_BYTES as u64 + 1).read_to_end(&mut bytes).ok().filter(|&length| length <= TINY_BYTES)?;
        M::from_bytes(&bytes).ok()
    }

    /// In one piece, and unpacked.
    pub(crate) fn into_bytes(self) -> Result<Decoded<Bytes>, Status> {
        let Self { blocks, compression, max_message_size, mut memory } = self;
        let bytes = <[Bytes; 1]>::try_from(blocks).map_or_else(joined, |[only]| only);
        let Some(compression) = compression else { return Ok(Decoded { message: bytes, memory }) };
        let mut source = compression.unpack(&bytes).take(max_message_size.0 as u64 + 1);
        let mut unpacked = Vec::new();
        loop {
            let more = source.by_ref().take(SMALL_BYTES as u64).read_to_end(&mut unpacked);
            let more =
                more.map_err(|error| status::invalid(format_args!("message: cannot be decompressed: {error}")))?;
            if unpacked.len() > max_message_size.0 {
                return Err(too_large("its size after decompression", max_message_size));
            }
            if more == 0 {
                return Ok(Decoded { message: unpacked.into(), memory });
            }
            memory.grow(unpacked.len().saturating_sub(memory.bytes()))?;
        }
    }
}

/// Frees each block as soon as it is copied.
fn joined(blocks: Vec<Bytes>) -> Bytes {
    let mut whole = Vec::with_capacity(blocks.iter().map(Bytes::len).sum());
    for block in blocks {
        whole.extend_from_slice(&block);
    }
    whole.into()
}

fn too_large(size: impl std::fmt::Display, max_message_size: ByteSize) -> Status {
    status::invalid(format_args!("message: {size} is past {}", the_limit("max_message_size", max_message_size)))
}

impl Decoded<Bytes> {
    pub(crate) fn decode<M: Decode>(self, max_message_size: ByteSize) -> Result<Decoded<M>, Status> {
        let Self { message: bytes, mut memory } = self;
        let is_counted_first = memory.is_large();
        let mut count = |items: usize| if items > FEW_ITEMS { memory.grow(items * ITEM_BYTES) } else { Ok(()) };
        if is_counted_first {
            count(census::check(&M::full_name(), &bytes, max_message_size)?)?;
        }
        let message = M::from_bytes(&bytes).map_err(|error| status::invalid(format_args!("message: {error}")))?;
        if !is_counted_first {
            count(message.frame_items())?;
        }
        Ok(Decoded { message, memory })
    }
}

pub(crate) struct MessageReader {
    body: Body,
    unread: Bytes,
    /// What is left of a message that was too large.
    to_skip: usize,
    compression: Option<Compression>,
    max_message_size: ByteSize,
    pools: MemoryPools,
    weight: Weight,
}

impl MessageReader {
    pub(crate) fn new(
        request: http::Request<Body>,
        max_message_size: ByteSize,
        pools: &MemoryPools,
        weight: Weight,
    ) -> Result<Self, Status> {
        let compression = Compression::of(request.headers())?;
        Ok(Self {
            body: request.into_body(),
            unread: Bytes::new(),
            to_skip: 0,
            compression,
            max_message_size,
            pools: pools.clone(),
            weight,
        })
    }

    /// The request of a call that takes one.
    pub(crate) async fn only_message(&mut self) -> Result<Payload, Status> {
        if !self.has_message().await? {
            return Err(status::invalid("message: the request has none"));
        }
        let payload = self.read().await?;
        if self.has_message().await? {
            return Err(status::invalid("message: this call takes only one"));
        }
        Ok(payload)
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
        let compression = match header.get_u8() {
            0 => None,
            _ => Some(self.compression.ok_or_else(|| Status::internal("a compressed message needs grpc-encoding"))?),
        };
        let length = header.get_u32() as usize;
        let max_message_size = self.max_message_size;
        if length > max_message_size.0 {
            self.to_skip = length;
            return Err(too_large(format_args!("{length} bytes"), max_message_size));
        }
        let memory = MessageMemory::new(&self.pools, self.weight);
        let mut payload = Payload { blocks: Vec::new(), compression, max_message_size, memory };
        for start in (0..length).step_by(SMALL_BYTES) {
            let size = SMALL_BYTES.min(length - start);
            payload.memory.grow(size)?;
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
            let frame = frame.map_err(|status| match status.code() {
                Code::ResourceExhausted => status,
                _ => Status::cancelled("the caller has gone"),
            })?;
            self.unread = frame.into_data().unwrap_or_default();
        }
        Ok(true)
    }
}
