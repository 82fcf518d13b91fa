//! `haltline health`: asks a server whether it is serving, for probes and scripts.

use std::{env, io::Write, net::Ipv4Addr};

use anyhow::{Context, bail};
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

/// How a server is asked.
#[derive(Clone, Copy)]
enum Probe {
    Grpc,
    Http,
    /// Only whether it accepts a connection, which it does not once it is closing.
    Tcp,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let (probe, address) = match (&args.http, &args.connect.server) {
        (Some(Some(address)), _) => (Probe::Http, address.clone()),
        (None, Some(address)) => (Probe::Grpc, address.clone()),
        (None, None) => (Probe::Grpc, local("HALTLINE_LISTEN", serve::DEFAULT_LISTEN)),
        (Some(None), _) if env::var("HALTLINE_METRICS_LISTEN").is_ok_and(|listen| listen == "off") => {
            // A probe beside the server has no authority to verify its certificate by.
            let probe = if env::var_os("HALTLINE_TLS_CERT").is_some() { Probe::Tcp } else { Probe::Grpc };
            (probe, local("HALTLINE_LISTEN", serve::DEFAULT_LISTEN))
        }
        (Some(None), _) => (Probe::Http, local("HALTLINE_METRICS_LISTEN", serve::DEFAULT_METRICS_LISTEN)),
    };
    let options = args.connect.options_for(&address)?;
    let answer = super::block_on(async {
        let answer = tokio::time::timeout(options.timeout, ask(&options, probe)).await;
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
fn local(variable: &str, default: &str) -> String {
    let listen = env::var(variable).unwrap_or_else(|_| default.into());
    let Ok(mut address) = serve::address(&listen) else { return listen };
    // `[::]` takes IPv4 too, and a container may have no IPv6 loopback.
    if address.ip().is_unspecified() {
        address.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    address.to_string()
}

async fn ask(options: &ConnectOptions, probe: Probe) -> anyhow::Result<bool> {
    if let Probe::Grpc = probe {
        return Ok(Connection::open(options).await?.is_serving().await?);
    }
    // The server prints its metrics address as a URL.
    let address = options.address.trim_start_matches("http://").split('/').next().unwrap_or_default();
    let mut socket =
        TcpStream::connect(address).await.with_context(|| format!("cannot reach a server at {address}"))?;
    if let Probe::Tcp = probe {
        return Ok(true);
    }
    socket.write_all(b"GET /healthz HTTP/1.0\r\n\r\n").await?;
    let mut response = Vec::new();
    socket.take(4096).read_to_end(&mut response).await?;
    match response.split(|&byte| byte == b' ').nth(1) {
        Some(b"200") => Ok(true),
        Some(b"503") => Ok(false),
        _ => bail!("{address} is not a server's metrics address"),
    }
}
