//! `haltline serve`: the server, until a signal stops it.

use std::{
    io::{self, Write},
    net::{SocketAddr, ToSocketAddrs},
    num::NonZeroU16,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, ensure};
use tokio::{net::TcpListener, sync::mpsc};

use super::{
    Exit,
    connect::{pem, tokens},
    limits::{LimitArgs, seconds},
    map_options::OriginArgs,
    output,
};
use crate::{
    formats,
    server::{self, Access, ByteSize, Capacity, MapSource, Server, Settings, Timeouts},
};

pub(super) const DEFAULT_LISTEN: &str = "127.0.0.1:50051";
pub(super) const DEFAULT_METRICS_LISTEN: &str = "127.0.0.1:9464";

#[derive(clap::Args)]
pub(super) struct Args {
    /// Where to accept gRPC calls. Port 0 takes a free one; the first line of output names it
    #[arg(long, env = "HALTLINE_LISTEN", value_name = "ADDR", value_parser = address, default_value = DEFAULT_LISTEN)]
    listen: SocketAddr,
    /// Where to serve /metrics and /healthz, or `off` [default: 127.0.0.1:9464, if it is free]
    #[arg(long, env = "HALTLINE_METRICS_LISTEN", value_name = "ADDR")]
    metrics_listen: Option<String>,
    /// The config that each monitor's own overrides. Repeat it to merge files; later ones win
    #[arg(long, env = "HALTLINE_CONFIG", value_name = "FILE")]
    config: Vec<PathBuf>,
    /// A map to hold from the start, with its file name as an id. If there is just one, monitors use it by default
    #[arg(long, env = "HALTLINE_MAP", value_name = "FILE")]
    map: Vec<PathBuf>,
    #[command(flatten)]
    origin: OriginArgs,
    /// Threads for calls, and as many again for heavy frames [default: one for each core]
    #[arg(long, env = "HALTLINE_THREADS", value_name = "N")]
    threads: Option<NonZeroU16>,
    /// Shut down when standard input closes, so as not to outlive the program that started the server
    #[arg(long, env = "HALTLINE_STOP_WITH_STDIN", value_parser = clap::builder::BoolishValueParser::new())]
    stop_with_stdin: bool,
    /// Record each monitor's config, map, frames and decisions into this folder, for `haltline check`
    #[arg(long, env = "HALTLINE_RECORD", value_name = "DIR")]
    record: Option<PathBuf>,
    /// Size of all recordings in that folder. Past it, frames are left out; nothing is deleted
    #[arg(long, env = "HALTLINE_MAX_RECORD_SIZE", value_name = "SIZE", default_value = "10GiB")]
    max_record_size: ByteSize,
    #[command(flatten)]
    access: AccessArgs,
    #[command(flatten)]
    timeouts: TimeoutArgs,
    #[command(flatten)]
    capacity: CapacityArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
struct AccessArgs {
    /// Use TLS with this certificate chain (PEM). Each TLS flag takes a path, or the PEM text itself
    #[arg(long, env = "HALTLINE_TLS_CERT", value_name = "FILE", hide_env_values = true, requires = "tls_key")]
    tls_cert: Option<String>,
    /// The private key of --tls-cert (PEM)
    #[arg(long, env = "HALTLINE_TLS_KEY", value_name = "FILE", hide_env_values = true, requires = "tls_cert")]
    tls_key: Option<String>,
    /// Demand a client certificate that this authority signed (PEM)
    #[arg(long, env = "HALTLINE_TLS_CLIENT_CA", value_name = "FILE", hide_env_values = true, requires = "tls_cert")]
    tls_client_ca: Option<String>,
    /// Demand one of this file's bearer tokens, one a line. HALTLINE_TOKEN may hold the tokens themselves
    #[arg(long, env = "HALTLINE_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Timeouts")]
struct TimeoutArgs {
    /// Free a monitor, or end a stream, that has had no message for this long [default: 3600]
    #[arg(long, env = "HALTLINE_IDLE_TIMEOUT", value_name = "SECONDS", value_parser = seconds)]
    idle_timeout: Option<Duration>,
    /// Ping a connection that is silent for this long, and drop it if it stays so for as long again [default: 30]
    #[arg(long, env = "HALTLINE_KEEP_ALIVE", value_name = "SECONDS", value_parser = seconds)]
    keep_alive: Option<Duration>,
    /// After SIGTERM, go on serving for this long while health says "not serving" [default: 0]
    #[arg(long, env = "HALTLINE_SHUTDOWN_DELAY", value_name = "SECONDS", value_parser = seconds_or_zero)]
    shutdown_delay: Option<Duration>,
    /// After that delay, exit within this time [default: 10]
    #[arg(long, env = "HALTLINE_SHUTDOWN_TIMEOUT", value_name = "SECONDS", value_parser = seconds)]
    shutdown_timeout: Option<Duration>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Capacity")]
struct CapacityArgs {
    /// Memory of monitors, maps, connections and queued work [default: up to three quarters of the container's limit]
    #[arg(long, env = "HALTLINE_MAX_MEMORY", value_name = "SIZE")]
    max_memory: Option<ByteSize>,
    /// Size of one message, after decompression: a frame or a map [default: 256MiB]
    #[arg(long, env = "HALTLINE_MAX_MESSAGE_SIZE", value_name = "SIZE")]
    max_message_size: Option<ByteSize>,
    /// Memory of the large messages that monitors keep, and as much for those in work [default: --max-memory]
    #[arg(long, env = "HALTLINE_MAX_INPUT_MEMORY", value_name = "SIZE")]
    max_input_memory: Option<ByteSize>,
    /// Memory of all maps. Unused ones make room for a new one [default: 2GiB, or half of --max-memory if less]
    #[arg(long, env = "HALTLINE_MAX_MAP_MEMORY", value_name = "SIZE")]
    max_map_memory: Option<ByteSize>,
    /// Open connections
    #[arg(long, env = "HALTLINE_MAX_CONNECTIONS", value_name = "N", default_value_t = Capacity::CONNECTIONS)]
    max_connections: u32,
    /// Shed new work while light frames wait this long for a thread, and all frames at four times that [default: 0.25]
    #[arg(long, env = "HALTLINE_MAX_WAIT", value_name = "SECONDS", value_parser = seconds)]
    max_wait: Option<Duration>,
    /// Monitors, of streams and by id
    #[arg(long, env = "HALTLINE_MAX_MONITORS", value_name = "N", default_value_t = Capacity::MONITORS)]
    max_monitors: u32,
    /// Open streams
    #[arg(long, env = "HALTLINE_MAX_STREAMS", value_name = "N", default_value_t = Capacity::STREAMS)]
    max_streams: u32,
    /// Unary calls in progress
    #[arg(long, env = "HALTLINE_MAX_CALLS", value_name = "N", default_value_t = Capacity::CALLS)]
    max_calls: u32,
    /// Heavy frames that wait for a thread, and as many maps
    #[arg(long, env = "HALTLINE_MAX_QUEUED", value_name = "N", default_value_t = Capacity::QUEUED)]
    max_queued: u32,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let settings = args.settings()?;
    let max_memory = settings.capacity.max_memory;
    super::block_on_threads(args.threads, async {
        let metrics = metrics_listener(args.metrics_listen.as_deref()).await?;
        let mut server = Server::start(settings).await?;
        let mut stop_requests = stop_requests(args.stop_with_stdin)?;
        let mut out = output::stdout();
        writeln!(out, "listening on {}", server.address())?;
        if let Some(listener) = metrics {
            writeln!(out, "metrics on http://{}/metrics", listener.local_addr()?)?;
            server.serve_metrics(listener);
        }
        tracing::info!(address = %server.address(), %max_memory, version = env!("CARGO_PKG_VERSION"), "serving");

        let cause = stop_requests.recv().await;
        tracing::info!(cause, "shutting down");
        let insisted = async { while stop_requests.recv().await.is_some_and(|cause| cause != "SIGINT") {} };
        tokio::select! {
            () = server.shut_down() => tracing::info!("stopped"),
            () = insisted => tracing::warn!("interrupted; dropping what is still open"),
        }
        Ok(Exit::Done)
    })
}

impl Args {
    fn settings(&self) -> anyhow::Result<Settings> {
        let capacity = self.capacity.capacity()?;
        let access = self.access.access()?;
        let loaded = formats::read_configs(&self.config)?;
        for warning in &loaded.warnings {
            tracing::warn!("{}", output::printable(warning));
        }
        Ok(Settings {
            listen: self.listen,
            config: loaded.config,
            maps: self.map.iter().map(|path| self.read_map(path)).collect::<anyhow::Result<_>>()?,
            limits: self.limits.limits(),
            capacity,
            timeouts: self.timeouts.timeouts(),
            access,
            record: self.record.clone().map(|folder| (folder, self.max_record_size)),
        })
    }

    fn read_map(&self, path: &Path) -> anyhow::Result<MapSource> {
        let loaded = formats::read_map(path, &self.origin.map_options())?;
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        for warning in &loaded.warnings {
            tracing::warn!(map = ?name, "{}", output::printable(warning));
        }
        Ok(MapSource::from_file(name, loaded))
    }
}

impl AccessArgs {
    fn access(&self) -> anyhow::Result<Access> {
        Ok(Access {
            identity_pem: pem("--tls-cert", &self.tls_cert)?.zip(pem("--tls-key", &self.tls_key)?),
            client_authority_pem: pem("--tls-client-ca", &self.tls_client_ca)?,
            tokens: tokens(&self.token_file)?,
        })
    }
}

impl TimeoutArgs {
    fn timeouts(&self) -> Timeouts {
        let default = Timeouts::default();
        Timeouts {
            idle: self.idle_timeout.unwrap_or(default.idle),
            keep_alive: self.keep_alive.unwrap_or(default.keep_alive),
            shutdown_delay: self.shutdown_delay.unwrap_or(default.shutdown_delay),
            shutdown: self.shutdown_timeout.unwrap_or(default.shutdown),
        }
    }
}

impl CapacityArgs {
    fn capacity(&self) -> anyhow::Result<Capacity> {
        let default = Capacity::within(self.max_memory);
        if let (Some(message), Some(input)) = (self.max_message_size, self.max_input_memory) {
            ensure!(message.0 <= input.0, "--max-message-size {message} must not be above --max-input-memory {input}");
        }
        let max_input_memory = self.max_input_memory.unwrap_or(default.max_input_memory);
        Ok(Capacity {
            max_memory: default.max_memory,
            max_message_size: self
                .max_message_size
                .unwrap_or(ByteSize(default.max_message_size.0.min(max_input_memory.0))),
            max_input_memory,
            max_map_memory: self.max_map_memory.unwrap_or(default.max_map_memory),
            max_monitors: self.max_monitors,
            max_streams: self.max_streams,
            max_calls: self.max_calls,
            max_queued: self.max_queued,
            max_connections: self.max_connections,
            max_wait: self.max_wait.unwrap_or(default.max_wait),
        })
    }
}

/// An address that was asked for must work. The default may be another server's, which should not stop this one.
async fn metrics_listener(asked: Option<&str>) -> anyhow::Result<Option<TcpListener>> {
    match asked {
        Some("off") => Ok(None),
        Some(asked) => {
            let listener = match asked.parse() {
                Ok(address) => server::bind(address).await,
                Err(_) => TcpListener::bind(asked).await,
            };
            listener.map(Some).with_context(|| format!("--metrics-listen: cannot listen on {asked}"))
        }
        None => {
            let warn = |error: &io::Error| {
                tracing::warn!(%error, "no metrics: {DEFAULT_METRICS_LISTEN} cannot be used; set --metrics-listen");
            };
            Ok(TcpListener::bind(DEFAULT_METRICS_LISTEN).await.inspect_err(warn).ok())
        }
    }
}

/// Each request to stop, by its cause.
fn stop_requests(with_stdin: bool) -> io::Result<mpsc::UnboundedReceiver<&'static str>> {
    let (sender, receiver) = mpsc::unbounded_channel();
    #[cfg(unix)]
    let signals = {
        use tokio::signal::unix::{SignalKind, signal};
        [("SIGTERM", signal(SignalKind::terminate())?), ("SIGINT", signal(SignalKind::interrupt())?)]
    };
    #[cfg(windows)]
    let signals = [("SIGINT", tokio::signal::windows::ctrl_c()?)];
    for (cause, mut signal) in signals {
        let sender = sender.clone();
        tokio::spawn(async move { while signal.recv().await.is_some() && sender.send(cause).is_ok() {} });
    }
    if with_stdin {
        std::thread::spawn(move || {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            sender.send("standard input closed")
        });
    }
    Ok(receiver)
}

pub(super) fn address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().ok().and_then(|addresses| addresses.min_by_key(SocketAddr::is_ipv6));
    found.ok_or_else(|| "must be HOST:PORT, such as 127.0.0.1:50051 or [::]:50051".into())
}

fn seconds_or_zero(text: &str) -> Result<Duration, String> {
    if text.parse() == Ok(0.0) { Ok(Duration::ZERO) } else { seconds(text) }
}
