//! The `haltline` binary as a server, over real sockets on the loopback interface.
#![cfg(target_os = "linux")]

mod access;
mod budget;
mod calls;
mod deploy;
mod failover;
mod faults;
mod fleet;
mod harness;
mod limits;
mod load;
mod maps;
mod overload;
mod proxy;
mod rank;
mod raw;
mod released_trait;
mod scene;
mod shutdown;
mod sizes;
#[path = "../common/skip.rs"]
mod skip;
mod telemetry;
mod transport;
