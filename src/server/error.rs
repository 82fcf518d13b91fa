//! Why a server did not start.

use std::{io, net::SocketAddr, path::PathBuf};

use crate::InputError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum StartError {
    #[error(transparent)]
    Config(#[from] InputError),
    #[error("{name}: {cause}")]
    Map { name: String, cause: String },
    #[error("cannot record into {}", .0.display())]
    Record(PathBuf, #[source] io::Error),
    #[error("cannot listen on {0}")]
    Listen(SocketAddr, #[source] io::Error),
    #[error("the TLS certificate, key or client authority cannot be used")]
    Tls(#[source] tonic::transport::Error),
    #[error(transparent)]
    Metrics(#[from] metrics_exporter_prometheus::BuildError),
    #[error(transparent)]
    Reflection(#[from] tonic_reflection::server::Error),
    #[error(transparent)]
    System(#[from] io::Error),
}
