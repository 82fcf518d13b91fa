//! The flags for reaching a server, shared by the commands that call one.

use std::{env, fs, path::PathBuf, time::Duration};

use anyhow::{Context, ensure};

use super::limits::seconds;
use crate::client::ConnectOptions;

#[derive(clap::Args)]
#[command(next_help_heading = "Connection")]
pub(super) struct ConnectArgs {
    /// The server: HOST:PORT, or https://HOST:PORT for TLS
    #[arg(long, env = "HALTLINE_SERVER", value_name = "ADDR")]
    pub(super) server: Option<String>,
    /// Use TLS, and trust this certificate authority (PEM) in place of the system's
    #[arg(long, env = "HALTLINE_TLS_CA", value_name = "FILE", hide_env_values = true)]
    tls_ca: Option<String>,
    /// Use mutual TLS with this certificate (PEM)
    #[arg(long, env = "HALTLINE_TLS_CLIENT_CERT", value_name = "FILE", hide_env_values = true)]
    #[arg(requires = "tls_client_key")]
    tls_client_cert: Option<String>,
    /// The private key of --tls-client-cert (PEM)
    #[arg(long, env = "HALTLINE_TLS_CLIENT_KEY", value_name = "FILE", hide_env_values = true)]
    #[arg(requires = "tls_client_cert")]
    tls_client_key: Option<String>,
    /// The name that the server's certificate must carry [default: the address's host]
    #[arg(long, env = "HALTLINE_TLS_SERVER_NAME", value_name = "NAME")]
    tls_server_name: Option<String>,
    /// A file whose first line is the bearer token. HALTLINE_TOKEN may hold the token itself
    #[arg(long, env = "HALTLINE_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// The longest wait for an answer, and for a lost server to come back
    #[arg(long, env = "HALTLINE_TIMEOUT", value_name = "SECONDS", value_parser = seconds, default_value = "30")]
    timeout: Duration,
}

impl ConnectArgs {
    /// How to reach the server, if one is named.
    pub(super) fn options(&self) -> anyhow::Result<Option<ConnectOptions>> {
        self.server.as_deref().map(|address| self.options_for(address)).transpose()
    }

    pub(super) fn options_for(&self, address: &str) -> anyhow::Result<ConnectOptions> {
        let certificate = pem("--tls-client-cert", &self.tls_client_cert)?;
        Ok(ConnectOptions {
            authority_pem: pem("--tls-ca", &self.tls_ca)?,
            identity_pem: certificate.zip(pem("--tls-client-key", &self.tls_client_key)?),
            server_name: self.tls_server_name.clone(),
            token: tokens(&self.token_file)?.into_iter().next(),
            timeout: self.timeout,
            ..ConnectOptions::new(address)
        })
    }
}

/// The PEM text of a flag whose value is a path, or the text itself, as from an environment variable.
pub(super) fn pem(flag: &str, value: &Option<String>) -> anyhow::Result<Option<Vec<u8>>> {
    let read = |value: &String| {
        if value.contains("-----BEGIN") {
            return Ok(value.clone().into_bytes());
        }
        // The value is not echoed: it may be a key that lost its first line.
        fs::read(value).with_context(|| format!("{flag}: cannot read the file"))
    };
    value.as_ref().map(read).transpose()
}

/// The tokens of the file, or else of `HALTLINE_TOKEN`, one a line. A source that is set must hold one, so that a
/// secret that failed to arrive does not leave a server open.
pub(super) fn tokens(file: &Option<PathBuf>) -> anyhow::Result<Vec<String>> {
    let (source, text) = match (file, env::var_os("HALTLINE_TOKEN")) {
        (Some(path), _) => ("--token-file", fs::read_to_string(path).context("--token-file: cannot read the file")?),
        (None, Some(text)) => ("HALTLINE_TOKEN", text.to_string_lossy().into_owned()),
        (None, None) => return Ok(Vec::new()),
    };
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
    let tokens: Vec<String> = lines.filter(|line| !line.is_empty()).map(String::from).collect();
    ensure!(!tokens.is_empty(), "{source}: holds no token");
    let plain = |token: &String| token.bytes().all(|byte| byte.is_ascii_graphic());
    ensure!(tokens.iter().all(plain), "{source}: a token must be printable ASCII without spaces");
    Ok(tokens)
}
