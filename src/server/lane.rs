//! Long work, kept off the async threads, behind a queue of bounded length.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tonic::Status;

use super::{quota::Quota, status};

pub(super) struct Lane {
    threads: Arc<Semaphore>,
    queue: Quota,
}

impl Lane {
    pub(super) fn new(threads: usize, max_queued: u32) -> Self {
        Self { threads: Arc::new(Semaphore::new(threads)), queue: Quota::new(max_queued as usize) }
    }

    /// Runs `work` on another thread, first come, first served. A call that is dropped while it waits costs nothing.
    pub(super) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let thread = match self.threads.clone().try_acquire_owned() {
            Ok(thread) => thread,
            Err(_) => {
                let _place = self.queue.take(1).ok_or_else(|| status::overloaded("max_queued", self.queue.limit()))?;
                self.threads.clone().acquire_owned().await.map_err(|_| status::shutting_down())?
            }
        };
        let done = tokio::task::spawn_blocking(move || {
            let _thread = thread;
            work()
        });
        done.await.unwrap_or_else(|_| Err(Status::internal("the server failed at this request")))
    }

    /// As [`Self::run`] if `heavy`. Light work is done on the spot, since a change of thread would cost more.
    pub(super) async fn run_if<T: Send + 'static>(
        &self,
        heavy: bool,
        work: impl FnOnce() -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        if heavy { self.run(work).await } else { work() }
    }

    pub(super) fn queued(&self) -> usize {
        self.queue.used()
    }
}
