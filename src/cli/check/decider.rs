//! A monitor in this process or on a server, behind one interface.

use std::sync::Arc;

use anyhow::{Context, bail};

use crate::{
    IndexedMap, Limits, Monitor,
    cli::output::warn,
    client::{ConnectOptions, Connection, ResumingStream, StreamSetup},
    proto,
    recording::Setup,
};

pub(super) struct Decider {
    server: Option<Connection>,
    limits: Limits,
    overrides: proto::Config,
    extras: proto::Extras,
    /// The last map that was indexed here, which all runs of a file share.
    indexed: Option<(Arc<proto::Map>, Arc<IndexedMap>)>,
    running: Option<Running>,
}

enum Running {
    Here(Box<Monitor>),
    OnServer(Box<ResumingStream>),
}

impl Decider {
    pub(super) async fn new(
        server: Option<ConnectOptions>,
        limits: Limits,
        overrides: proto::Config,
        extras: proto::Extras,
    ) -> anyhow::Result<Self> {
        let server = match server {
            Some(options) => Some(Connection::open(&options).await?),
            None => None,
        };
        Ok(Self { server, limits, overrides, extras, indexed: None, running: None })
    }

    pub(super) fn config_of(&self, setup: &Setup) -> proto::Config {
        setup.config.overridden_by(&self.overrides)
    }

    /// Ends the monitor, so that the next setup starts a new one.
    pub(super) fn stop(&mut self) {
        self.running = None;
    }

    /// Starts a monitor, or changes the running one and keeps its timers.
    pub(super) fn set_up(&mut self, setup: &Setup) -> anyhow::Result<()> {
        let config = self.config_of(setup);
        if let Some(server) = &self.server {
            if self.running.is_some() || setup.resume.is_some() {
                warn("the recorded monitor kept its timers here, but one on a server starts afresh: drop --server");
            }
            let setup = StreamSetup::new(config, setup.map.as_deref().cloned(), self.extras);
            self.running = Some(Running::OnServer(Box::new(ResumingStream::new(server.clone(), setup))));
            return Ok(());
        }
        let map = setup.map.as_ref().map(|map| self.index(map)).transpose()?;
        if let Some(resume) = &setup.resume {
            // A snapshot fits only the config that it was taken with, so the overrides come after it.
            let mut monitor = Monitor::new(&setup.config, map.clone(), &self.limits)?;
            monitor.resume(resume).unwrap_or_else(|error| warn(&format!("the monitor starts afresh: {error}")));
            self.running = Some(Running::Here(Box::new(monitor)));
        }
        if let Some(Running::Here(monitor)) = &mut self.running {
            monitor.update_config(&config)?;
            monitor.set_map(map);
        } else {
            self.running = Some(Running::Here(Box::new(Monitor::new(&config, map, &self.limits)?)));
        }
        Ok(())
    }

    pub(super) fn index(&mut self, map: &Arc<proto::Map>) -> anyhow::Result<Arc<IndexedMap>> {
        let indexed = match self.indexed.take() {
            Some((source, indexed)) if Arc::ptr_eq(&source, map) => indexed,
            _ => Arc::new(IndexedMap::new(map, &self.limits)?),
        };
        self.indexed = Some((Arc::clone(map), Arc::clone(&indexed)));
        Ok(indexed)
    }

    pub(super) async fn config_in_force(&mut self) -> anyhow::Result<proto::Config> {
        match self.running.as_mut().context("no monitor is running")? {
            Running::Here(monitor) => Ok(monitor.config()),
            Running::OnServer(stream) => Ok(stream.config_in_force().await?),
        }
    }

    /// An invalid frame gets a refusal, as on a stream.
    pub(super) async fn step(&mut self, frame: &proto::Frame) -> anyhow::Result<proto::Decision> {
        match &mut self.running {
            Some(Running::Here(monitor)) => {
                Ok(monitor.step(frame, self.extras).unwrap_or_else(|error| proto::Decision::refusal(frame.time, error)))
            }
            Some(Running::OnServer(stream)) => Ok(stream.step(frame).await?),
            None => bail!("a frame comes before any config"),
        }
    }
}
