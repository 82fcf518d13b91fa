//! Compressed requests. Replies are small, and are never compressed.

use std::io::Read;

use flate2::read::{MultiGzDecoder, ZlibDecoder};
use tonic::Status;

/// For the header `grpc-accept-encoding`.
pub(crate) const ACCEPTED: &str = "identity,gzip,deflate";

#[derive(Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Deflate,
}

impl Compression {
    /// How the call's compressed messages are packed, if it may have any.
    pub(crate) fn of(headers: &http::HeaderMap) -> Result<Option<Self>, Status> {
        match headers.get("grpc-encoding").map(http::HeaderValue::as_bytes) {
            None | Some(b"identity") => Ok(None),
            Some(b"gzip") => Ok(Some(Self::Gzip)),
            Some(b"deflate") => Ok(Some(Self::Deflate)),
            Some(_) => Err(Status::unimplemented(format!("grpc-encoding: must be one of {ACCEPTED}"))),
        }
    }

    pub(super) fn unpack(self, packed: &[u8]) -> Box<dyn Read + '_> {
        match self {
            Self::Gzip => Box::new(MultiGzDecoder::new(packed)),
            Self::Deflate => Box::new(ZlibDecoder::new(packed)),
        }
    }
}
