//! What keeps a server within its capacity.

pub(super) mod byte_size;
pub(super) mod quota;
pub(super) mod thread_pool;
