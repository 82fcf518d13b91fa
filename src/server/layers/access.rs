//! Who may call: bearer tokens and client certificates. Health is open to all.

use std::sync::Arc;

use http::header::AUTHORIZATION;
use sha2::{Digest, Sha256};
use subtle::{Choice, ConstantTimeEq};
use tonic::{
    Status,
    body::Body,
    transport::server::{TcpConnectInfo, TlsConnectInfo},
};

use super::policy::Policy;
use crate::server::settings::Access;

#[derive(Clone)]
pub(crate) struct Gatekeeper {
    /// Hashes have one length, so that the time of a comparison does not even tell a token's.
    token_hashes: Arc<[[u8; 32]]>,
    needs_certificate: bool,
}

impl Gatekeeper {
    pub(crate) fn new(access: &Access) -> Self {
        Self {
            token_hashes: access.tokens.iter().map(|token| Sha256::digest(token).into()).collect(),
            needs_certificate: access.client_authority_pem.is_some(),
        }
    }

    fn knows(&self, token: &str) -> bool {
        let hash = Sha256::digest(token);
        self.token_hashes.iter().fold(Choice::from(0), |found, known| found | known[..].ct_eq(&hash[..])).into()
    }
}

impl Policy for Gatekeeper {
    type Escort = ();

    fn admit(&self, request: &http::Request<Body>) -> Result<(), Status> {
        if request.uri().path().starts_with("/grpc.health.v1.Health/") {
            return Ok(());
        }
        if self.needs_certificate && !has_certificate(request) {
            return Err(Status::unauthenticated("this server needs a client certificate"));
        }
        if self.token_hashes.is_empty() || bearer_token(request).is_some_and(|token| self.knows(token)) {
            return Ok(());
        }
        Err(Status::unauthenticated("this server needs a valid token, sent as `authorization: Bearer TOKEN`"))
    }
}

/// The handshake has verified any certificate that is there.
fn has_certificate(request: &http::Request<Body>) -> bool {
    let connection = request.extensions().get::<TlsConnectInfo<TcpConnectInfo>>();
    connection.and_then(TlsConnectInfo::peer_certs).is_some_and(|chain| !chain.is_empty())
}

fn bearer_token(request: &http::Request<Body>) -> Option<&str> {
    let (scheme, token) = request.headers().get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(token.trim())
}
