//! Why the client has no answer.

use std::{error::Error, iter, time::Duration};

use tonic::Status;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ClientError {
    #[error("{0:?} is not an address such as 127.0.0.1:50051")]
    Address(String),
    #[error("the token cannot be sent in a header")]
    Token,
    #[error("the TLS flags cannot go with an http:// address")]
    TlsWithHttp,
    #[error("this system has no trusted authorities: give --tls-ca")]
    NoAuthorities,
    #[error("the TLS authority, certificate or key cannot be used")]
    Tls(#[source] tonic::transport::Error),
    #[error("cannot reach a server at {address}: {}", root_cause(cause))]
    Unreachable { address: String, cause: tonic::transport::Error },
    #[error("{}", explain(.0))]
    Call(Status),
    #[error("no decision came within {} s", patience.as_secs_f64())]
    NoDecision {
        patience: Duration,
        #[source]
        last_failure: Option<Box<Self>>,
    },
    #[error("the server did not answer in time")]
    NoAnswer,
}

/// A status as one line for a person.
pub(super) fn explain(status: &Status) -> String {
    match status.source() {
        Some(cause) => format!("the connection to the server failed: {}", root_cause(cause)),
        None => format!("the server answered {:?}: {}", status.code(), status.message()),
    }
}

fn root_cause<'a>(error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    iter::successors(Some(error), |&cause| cause.source()).last().unwrap_or(error)
}
