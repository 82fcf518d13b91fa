//! What a server tells about itself.

pub(super) mod status_page;
pub(super) mod telemetry;
