//! Counts the items in a message before it is decoded.
//!
//! An empty object takes 2 bytes on the wire and about 170 in memory, so the limit on a message's size alone would let
//! one request fill gigabytes before any other limit sees it.

use prost_reflect::{Kind, MessageDescriptor};
use tonic::Status;

use super::decoding::next_field;
use crate::{
    proto::DESCRIPTORS,
    server::{limits::byte_size::ByteSize, status},
    wire::the_limit,
};

/// Real objects, paths and lanelets take more than this on the wire, on average.
const BYTES_PER_ITEM: usize = 64;
/// A message too small to be counted can hold this many.
const ALWAYS_ALLOWED: usize = 128 << 10;

/// The items in the lists of a message of the type `name`. More than its size limit makes room for are refused.
pub(crate) fn check(name: &str, bytes: &[u8], max_message_size: ByteSize) -> Result<usize, Status> {
    let allowed = (max_message_size.0 / BYTES_PER_ITEM).max(ALWAYS_ALLOWED);
    let mut items = 0;
    if let Some(descriptor) = DESCRIPTORS.get_message_by_name(name) {
        count(&descriptor, bytes, &mut items, allowed);
    }
    if items <= allowed {
        return Ok(items);
    }
    Err(status::invalid(format_args!(
        "message: its lists hold more than the {allowed} items that {} allows",
        the_limit("max_message_size", max_message_size)
    )))
}

/// Stops once past `allowed`, and at damage, where the decoder will stop too. No type contains itself, so the depth is
/// bounded.
fn count(descriptor: &MessageDescriptor, mut bytes: &[u8], items: &mut usize, allowed: usize) -> Option<()> {
    while !bytes.is_empty() && *items <= allowed {
        let (number, Some(content)) = next_field(&mut bytes)? else { continue };
        let Some(field) = descriptor.get_field(number) else { continue };
        *items += usize::from(field.is_map() || field.is_list() && !field.is_packed());
        if let Kind::Message(inner) = field.kind() {
            count(&inner, content, items, allowed)?;
        }
    }
    Some(())
}
