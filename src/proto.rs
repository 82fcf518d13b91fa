//! The messages and the gRPC client and server of `haltline.v1`, generated from `proto/`.
//!
//! Later releases add fields, so build messages with `..Default::default()`.

// A stream's start is larger than its frames, but is sent once.
#![allow(clippy::large_enum_variant)]

tonic::include_proto!("haltline.v1");

/// The encoded `FileDescriptorSet` of the package, with its comments.
pub const FILE_DESCRIPTOR_SET: &[u8] = tonic::include_file_descriptor_set!("descriptors");
