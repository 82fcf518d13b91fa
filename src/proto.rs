//! The messages and the gRPC client and server of `haltline.v1`, generated from `proto/`.
//!
//! Later releases add fields, so build messages with `..Default::default()`.

// A stream's start is larger than its frames, but is sent once.
#![allow(clippy::large_enum_variant)]

include!(concat!(env!("OUT_DIR"), "/haltline.v1.rs"));

/// The encoded `FileDescriptorSet` of the package, with its comments.
pub const FILE_DESCRIPTOR_SET: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

#[cfg(feature = "formats")]
pub(crate) static DESCRIPTORS: std::sync::LazyLock<prost_reflect::DescriptorPool> = std::sync::LazyLock::new(|| {
    prost_reflect::DescriptorPool::decode(FILE_DESCRIPTOR_SET).expect("the build wrote valid descriptors")
});
