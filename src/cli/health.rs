//! `haltline health`: asks a server whether it is serving, for probes and scripts.

use std::{
    env,
    io::Write,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
};

use anyhow::{Context, anyhow, bail};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::{Exit, connect::ConnectArgs, output, serve};
use crate::client::{ConnectOptions, Connection};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Ask /healthz on the metrics address, which needs no TLS settings [default: that of a server on this machine]
    #[arg(long, value_name = "ADDR")]
    http: Option<Option<String>>,
    #[command(flatten)]
    connect: ConnectArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let address = match &args.http {
        Some(asked) => {
            asked.clone().map_or_else(|| local("HALTLINE_METRICS_LISTEN", serve::DEFAULT_METRICS_LISTEN), Ok)
        }
        None => args.connect.server.clone().map_or_else(|| local("HALTLINE_LISTEN", serve::DEFAULT_LISTEN), Ok),
    };
    let options = args.connect.options_for(&address?)?;
    let answer = super::block_on(async {
        let answer = tokio::time::timeout(options.timeout, ask(&options, args.http.is_some())).await;
        answer.with_context(|| format!("{} did not answer", options.address))?
    });
    // Docker reserves the exit status 2, and a server that is down is an answer, not bad input.
    let (text, exit) = match answer {
        Ok(true) => ("SERVING".into(), Exit::Done),
        Ok(false) => ("NOT_SERVING".into(), Exit::Failed),
        Err(error) => (format!("UNREACHABLE: {error:#}"), Exit::Failed),
    };
    writeln!(output::stdout(), "{}", output::printable(&text))?;
    Ok(exit)
}

/// Where to find a server that listens as `variable` says.
fn local(variable: &str, default: &str) -> anyhow::Result<String> {
    let listen = env::var(variable).unwrap_or_else(|_| default.into());
    let mut address = serve::address(&listen).map_err(|cause| anyhow!("{variable}: {cause}"))?;
    match address {
        SocketAddr::V4(v4) if v4.ip().is_unspecified() => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        SocketAddr::V6(v6) if v6.ip().is_unspecified() => address.set_ip(Ipv6Addr::LOCALHOST.into()),
        _ => {}
    }
    Ok(address.to_string())
}

async fn ask(options: &ConnectOptions, over_http: bool) -> anyhow::Result<bool> {
    if !over_http {
        return Connection::open(options).await?.is_serving().await;
    }
    // The server prints its metrics address as a URL.
    let address = options.address.trim_start_matches("http://").split('/').next().unwrap_or_default();
    let mut socket =
        TcpStream::connect(address).await.with_context(|| format!("cannot reach a server at {address}"))?;
    socket.write_all(b"GET /healthz HTTP/1.0\r\n\r\n").await?;
    let mut response = Vec::new();
    socket.take(4096).read_to_end(&mut response).await?;
    match response.split(|&byte| byte == b' ').nth(1) {
        Some(b"200") => Ok(true),
        Some(b"503") => Ok(false),
        _ => bail!("{address} is not a server's metrics address"),
    }
}
