//! How long work waits for an async thread. Light frames have no queue of their own, so this is their measure of load.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

use tokio::runtime::Handle;
use tonic::Status;

use crate::server::status;

const PROBE_PERIOD: Duration = Duration::from_millis(25);
/// The shortest wait of this many probes counts, so that a burst or one pause of the process sheds nothing.
const PROBES: usize = 3;
/// Running monitors are shed only at this many times the wait at which new work is.
const RUNNING_PATIENCE: u32 = 4;

pub(crate) struct Congestion {
    wait_micros: Arc<AtomicU64>,
    max_wait: Duration,
}

impl Congestion {
    /// Probes the current runtime until it is dropped.
    pub(crate) fn start(max_wait: Duration) -> io::Result<Self> {
        let wait_micros = Arc::new(AtomicU64::new(0));
        let published = Arc::downgrade(&wait_micros);
        let runtime = Handle::current();
        let probe = move || {
            let mut waits = [0; PROBES];
            while let Some(published) = published.upgrade() {
                let started = Instant::now();
                // It waits in the runtime's shared queue, and by yielding in a thread's own too.
                if runtime.block_on(runtime.spawn(tokio::task::yield_now())).is_err() {
                    return;
                }
                waits.rotate_right(1);
                waits[0] = started.elapsed().as_micros() as u64;
                published.store(waits.into_iter().min().unwrap_or(0), Relaxed);
                thread::sleep(PROBE_PERIOD);
            }
        };
        thread::Builder::new().name("congestion".into()).spawn(probe)?;
        Ok(Self { wait_micros, max_wait })
    }

    pub(crate) fn wait(&self) -> Duration {
        Duration::from_micros(self.wait_micros.load(Relaxed))
    }

    pub(crate) fn admit_new_work(&self) -> Result<(), Status> {
        self.admit_below(self.max_wait)
    }

    pub(crate) fn admit_frame(&self) -> Result<(), Status> {
        self.admit_below(self.max_wait * RUNNING_PATIENCE)
    }

    fn admit_below(&self, longest: Duration) -> Result<(), Status> {
        if self.wait() <= longest {
            return Ok(());
        }
        Err(status::overloaded("max_wait", format_args!("{} s", self.max_wait.as_secs_f64())))
    }
}
