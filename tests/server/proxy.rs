//! Two replicas behind a real HAProxy, with the config that `deploy/` ships.

use std::{
    net::{SocketAddr, TcpStream, UdpSocket},
    process::{Command, Stdio},
};

use crate::harness::*;

pub const DEPLOY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/deploy");

pub struct Cluster {
    pub address: SocketAddr,
    pub replicas: [Server; 2],
    _proxy: Process,
    /// The replicas have plain addresses, so nothing needs to answer here.
    _name_server: UdpSocket,
}

impl Cluster {
    pub async fn start() -> Option<Self> {
        Self::start_with(&[]).await
    }

    pub async fn start_with(flags: &[&str]) -> Option<Self> {
        let replicas = installed(&["haproxy"]).then(|| [capped_server(flags), capped_server(flags)])?;
        let (address, name_server) = (free_address(), UdpSocket::bind("127.0.0.1:0").unwrap());
        let mut command = Command::new("haproxy");
        command.args(["-db", "-f", &format!("{DEPLOY}/haproxy.cfg")]).stdout(Stdio::null()).stderr(Stdio::null());
        command.env("PROXY_LISTEN", address.to_string());
        command.env("NAME_SERVER", name_server.local_addr().unwrap().to_string());
        for (number, replica) in (1..).zip(&replicas) {
            command.env(format!("REPLICA_{number}"), replica.address.to_string());
            command.env(format!("REPLICA_{number}_HEALTH_PORT"), replica.metrics_address.port().to_string());
        }
        let proxy = Process(command.spawn().unwrap());
        eventually("the proxy listens", || TcpStream::connect(address).is_ok()).await;
        Some(Self { address, replicas, _proxy: proxy, _name_server: name_server })
    }

    /// Sends `signal` to the replica with the most open streams, and returns the other.
    pub fn lose_busy_replica(&self, signal: &str) -> &Server {
        let [first, second] = self.replicas.each_ref();
        let first_is_busy = first.metric("haltline_streams") > second.metric("haltline_streams");
        let (busy, spare) = if first_is_busy { (first, second) } else { (second, first) };
        assert!(busy.metric("haltline_streams") > 0.0);
        busy.signal(signal);
        spare
    }
}
