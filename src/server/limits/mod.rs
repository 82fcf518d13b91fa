//! What keeps a server within its capacity.

pub(super) mod budget;
pub(super) mod byte_size;
pub(super) mod congestion;
pub(super) mod deadline;
pub(super) mod machine;
pub(super) mod map_memory;
pub(super) mod message_memory;
pub(super) mod monitor_memory;
pub(super) mod quota;
pub(super) mod thread_pool;
