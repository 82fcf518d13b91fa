//! Where a server is, and how to be let in.

use std::time::Duration;

/// Not `Debug`: it holds secrets.
#[derive(Clone)]
pub(crate) struct ConnectOptions {
    /// `HOST:PORT`, or a URL with `http` or `https`.
    pub(crate) address: String,
    pub(crate) authority_pem: Option<Vec<u8>>,
    /// The client's certificate and key.
    pub(crate) identity_pem: Option<(Vec<u8>, Vec<u8>)>,
    pub(crate) server_name: Option<String>,
    pub(crate) token: Option<String>,
    /// The longest wait for an answer, and for a lost server to come back.
    pub(crate) timeout: Duration,
}

impl ConnectOptions {
    pub(crate) fn new(address: impl ToString) -> Self {
        Self {
            address: address.to_string(),
            authority_pem: None,
            identity_pem: None,
            server_name: None,
            token: None,
            timeout: Duration::from_secs(30),
        }
    }
}
