//! The statuses that tell a caller what to do next.

use std::fmt::Display;

use tonic::{Status, metadata::MetadataValue};

use crate::{InputError, wire::the_limit};

/// A status travels in a header, and clients drop a call whose headers pass 8 KiB. Escaping can triple the length.
const MAX_MESSAGE_BYTES: usize = 2000;

/// The request is wrong, and would be again.
pub(crate) fn invalid(cause: impl Display) -> Status {
    let mut message = cause.to_string();
    if message.len() > MAX_MESSAGE_BYTES {
        message.truncate(message.floor_char_boundary(MAX_MESSAGE_BYTES));
        message.push_str("...");
    }
    Status::invalid_argument(message)
}

/// The server is too busy now. The pushback tells this from a limit that waiting will not lift.
pub(crate) fn overloaded(limit: &str, value: impl Display) -> Status {
    overloaded_because(reached(limit, value))
}

pub(crate) fn overloaded_because(cause: impl Display) -> Status {
    let mut status = Status::resource_exhausted(format!("overloaded: {cause}"));
    status.metadata_mut().insert("grpc-retry-pushback-ms", MetadataValue::from_static("100"));
    status
}

/// The server holds as many of something as it may.
pub(crate) fn full(limit: &str, value: impl Display) -> Status {
    Status::resource_exhausted(reached(limit, value))
}

fn reached(limit: &str, value: impl Display) -> String {
    format!("{} is reached", the_limit(limit, value))
}

pub(crate) fn failed() -> Status {
    Status::internal("the server failed at this request")
}

pub(crate) fn shutting_down() -> Status {
    Status::unavailable("the server is shutting down: reconnect, and resume from the last snapshot")
}

impl From<InputError> for Status {
    fn from(error: InputError) -> Self {
        invalid(error)
    }
}
