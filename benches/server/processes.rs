//! The servers and the load generator, each a process of its own.

use std::{
    env, fs,
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

use anyhow::{Context, Result, ensure};

use crate::baseline;

#[derive(serde::Deserialize)]
pub struct Summary {
    pub frames: u64,
    pub frames_per_second: f64,
    pub p50_ms: f64,
    pub p99_ms: f64,
}

pub struct Server {
    process: Child,
    pub address: String,
}

/// The binary that was built with this benchmark, unless `HALTLINE_BIN` names another.
fn haltline() -> Command {
    Command::new(env::var_os("HALTLINE_BIN").unwrap_or(env!("CARGO_BIN_EXE_haltline").into()))
}

impl Server {
    pub fn haltline() -> Result<Self> {
        let flags = "serve --listen 127.0.0.1:0 --metrics-listen off --stop-with-stdin --log warn";
        Self::start(haltline().args(flags.split(' ')))
    }

    pub fn baseline() -> Result<Self> {
        Self::start(Command::new(env::current_exe()?).arg(baseline::ARGUMENT))
    }

    fn start(command: &mut Command) -> Result<Self> {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut line = String::new();
        BufReader::new(process.stdout.take().context("no pipe")?).read_line(&mut line)?;
        let address = line.trim().strip_prefix("listening on ").context("the server did not start")?.into();
        Ok(Self { process, address })
    }

    /// Fails if the run has an error.
    pub fn load(&self, flags: &str, more: &[&str]) -> Result<Summary> {
        let mut command = haltline();
        let output =
            command.args(["load", "--json", "--server", &self.address]).args(flags.split(' ')).args(more).output()?;
        ensure!(
            output.status.success(),
            "load failed: {}",
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
        );
        Ok(serde_json::from_slice(&output.stdout)?)
    }

    /// In user and kernel mode, of all its threads.
    pub fn processor_seconds(&self) -> Result<f64> {
        const TICKS_A_SECOND: f64 = 100.0;
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.process.id()))?;
        let ticks = stat.rsplit(')').next().unwrap_or_default().split_whitespace().skip(11).take(2);
        Ok(ticks.map(str::parse::<f64>).sum::<Result<f64, _>>()? / TICKS_A_SECOND)
    }

    pub fn peak_kibibytes(&self) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        Ok(peak.context("no VmHWM")?.trim().parse()?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
