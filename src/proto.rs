//! The messages and the gRPC client and server of `haltline.v1`, generated from `proto/`.
//!
//! Later releases add fields, so build messages with `..Default::default()`.

// A stream's start is larger than its frames, but is sent once.
#![allow(clippy::large_enum_variant)]

use std::sync::LazyLock;

use prost_reflect::DescriptorPool;

tonic::include_proto!("haltline.v1");

/// The encoded `FileDescriptorSet` of the package, with its comments.
pub const FILE_DESCRIPTOR_SET: &[u8] = tonic::include_file_descriptor_set!("descriptors");

pub(crate) static DESCRIPTORS: LazyLock<DescriptorPool> =
    LazyLock::new(|| DescriptorPool::decode(FILE_DESCRIPTOR_SET).expect("the build wrote valid descriptors"));
