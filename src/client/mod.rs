//! A client whose streams outlive the loss of a server.

mod codec;
mod connection;
mod error;
mod options;
mod stream;

pub(crate) use codec::EncodedFrame;
pub(crate) use connection::Connection;
pub(crate) use options::ConnectOptions;
pub(crate) use stream::{ResumingStream, StreamSetup};
