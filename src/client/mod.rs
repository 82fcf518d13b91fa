//! A client whose streams outlive the loss of a server.

mod options;

pub(crate) use options::ConnectOptions;
