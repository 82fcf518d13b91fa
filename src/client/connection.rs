//! One HTTP/2 connection to a server, which is made again when it breaks.

use std::{env, fs, path::PathBuf, sync::Arc, time::Duration};

use http::uri::PathAndQuery;
use prost::Message;
use tokio::sync::{Mutex, mpsc};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{
    Request, Status, Streaming,
    client::Grpc,
    metadata::AsciiMetadataValue,
    transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Identity},
};
use tonic_health::pb::{HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient};

use super::{
    codec::{Outgoing, StreamCodec},
    error::ClientError,
    options::ConnectOptions,
};
use crate::{
    proto::{self, put_map_request::Source, safety_service_client::SafetyServiceClient},
    wire::request_hash,
};

/// Where systems keep their trusted authorities: Debian and Alpine, Fedora, macOS and the BSDs.
const SYSTEM_AUTHORITIES: [&str; 3] =
    ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

#[derive(Clone)]
pub(crate) struct Connection {
    channel: Channel,
    authorization: Option<AsciiMetadataValue>,
    /// Held while a map is sent, so that streams that miss the same map send it once.
    uploading: Arc<Mutex<()>>,
    pub(super) timeout: Duration,
}

impl Connection {
    /// Fails at once if nothing listens at the address.
    pub(crate) async fn open(options: &ConnectOptions) -> Result<Self, ClientError> {
        let authorization = options.token.as_ref().map(|token| format!("Bearer {token}").parse::<AsciiMetadataValue>());
        let mut authorization = authorization.transpose().map_err(|_| ClientError::Token)?;
        if let Some(value) = &mut authorization {
            value.set_sensitive(true);
        }
        let channel = endpoint(options)?.connect().await;
        let channel = channel.map_err(|cause| ClientError::Unreachable { address: options.address.clone(), cause })?;
        Ok(Self { channel, authorization, uploading: Arc::default(), timeout: options.timeout })
    }

    pub(crate) async fn is_serving(&self) -> Result<bool, ClientError> {
        let reply = HealthClient::new(self.channel.clone()).check(HealthCheckRequest::default()).await;
        Ok(reply.map_err(ClientError::Call)?.into_inner().status() == ServingStatus::Serving)
    }

    pub(super) async fn check_stream(
        &self,
        requests: mpsc::Receiver<Outgoing>,
    ) -> Result<Streaming<proto::CheckStreamResponse>, Status> {
        let mut grpc = Grpc::new(self.channel.clone()).max_decoding_message_size(usize::MAX);
        grpc.ready().await.map_err(|error| Status::unavailable(error.to_string()))?;
        let path = PathAndQuery::from_static("/haltline.v1.SafetyService/CheckStream");
        Ok(grpc.streaming(self.request(ReceiverStream::new(requests)), path, StreamCodec).await?.into_inner())
    }

    /// Sends `map` unless the server has it, and returns the server's id for it.
    pub(super) async fn ensure_map(&self, map_id: &str, map: &proto::Map) -> Result<String, Status> {
        let _uploading = self.uploading.lock().await;
        let query = proto::GetMapRequest { map_id: map_id.to_owned(), include_map: false };
        if self.client().get_map(self.request(query)).await.is_ok() {
            return Ok(map_id.to_owned());
        }
        let upload = proto::PutMapRequest { source: Some(Source::Map(map.clone())) };
        // Of many processes that miss the same map, this lets one send it. An older server refuses the question.
        let by_hash =
            proto::PutMapRequest { source: Some(Source::RequestSha256(request_hash(&upload.encode_to_vec()))) };
        let reply = match self.client().put_map(self.request(by_hash)).await {
            Err(_) => self.client().put_map(self.request(upload)).await,
            found => found,
        };
        Ok(reply?.into_inner().info.unwrap_or_default().map_id)
    }

    /// The server's config with `overrides` on top.
    pub(super) async fn config_with(&self, overrides: &proto::Config) -> Result<proto::Config, Status> {
        let create = proto::CreateMonitorRequest { config: Some(overrides.clone()), ..Default::default() };
        let monitor = self.client().create_monitor(self.request(create)).await?.into_inner().monitor;
        let proto::MonitorInfo { monitor_id, config, .. } = monitor.unwrap_or_default();
        // If this fails the monitor expires by itself.
        let _ = self.client().delete_monitor(self.request(proto::DeleteMonitorRequest { monitor_id })).await;
        Ok(config.unwrap_or_default())
    }

    fn client(&self) -> SafetyServiceClient<Channel> {
        SafetyServiceClient::new(self.channel.clone()).max_decoding_message_size(usize::MAX)
    }

    fn request<T>(&self, message: T) -> Request<T> {
        let mut request = Request::new(message);
        if let Some(authorization) = &self.authorization {
            request.metadata_mut().insert("authorization", authorization.clone());
        }
        request
    }
}

fn endpoint(options: &ConnectOptions) -> Result<Endpoint, ClientError> {
    let asks_for_tls =
        options.authority_pem.is_some() || options.identity_pem.is_some() || options.server_name.is_some();
    let default_scheme = if asks_for_tls { "https" } else { "http" };
    let (scheme, host) = options.address.split_once("://").unwrap_or((default_scheme, &options.address));
    if scheme == "http" && asks_for_tls {
        return Err(ClientError::TlsWithHttp);
    }
    let endpoint = Endpoint::from_shared(format!("{scheme}://{host}"))
        .ok()
        .filter(|_| matches!(scheme, "http" | "https"))
        // A bare port would be dialled as a host, and be sent the token.
        .filter(|endpoint| endpoint.uri().port().is_some() || options.address.contains("://"))
        .ok_or_else(|| ClientError::Address(options.address.clone()))?;
    // A server that has vanished is noticed with time left to find another.
    let patience = (options.timeout / 3).max(Duration::from_secs(1));
    let endpoint = endpoint
        .connect_timeout(patience)
        .http2_keep_alive_interval(patience)
        .keep_alive_timeout(patience)
        .initial_stream_window_size(1 << 20)
        .initial_connection_window_size(16 << 20);
    if scheme == "http" {
        return Ok(endpoint);
    }
    let authorities = options.authority_pem.clone().or_else(system_authorities);
    let authorities = authorities.ok_or(ClientError::NoAuthorities)?;
    let mut tls = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(authorities)).timeout(patience);
    if let Some((certificate, key)) = &options.identity_pem {
        tls = tls.identity(Identity::from_pem(certificate, key));
    }
    if let Some(name) = &options.server_name {
        tls = tls.domain_name(name);
    }
    endpoint.tls_config(tls).map_err(ClientError::Tls)
}

fn system_authorities() -> Option<Vec<u8>> {
    let named = env::var_os("SSL_CERT_FILE").map(PathBuf::from);
    named.into_iter().chain(SYSTEM_AUTHORITIES.map(PathBuf::from)).find_map(|path| fs::read(path).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_needs_a_port_and_a_server_name_asks_for_tls() {
        let at = |address: &str| ConnectOptions::new(address);
        assert!(endpoint(&at("127.0.0.1:50051")).is_ok());
        assert!(matches!(endpoint(&at("50051")), Err(ClientError::Address(_))));
        let named = ConnectOptions { server_name: Some("haltline".into()), ..at("http://127.0.0.1:50051") };
        assert!(matches!(endpoint(&named), Err(ClientError::TlsWithHttp)));
    }
}
