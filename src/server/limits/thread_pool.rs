//! Long work, kept off the async threads, behind a queue of bounded length.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use futures_util::future::try_join_all;
use tokio::sync::Semaphore;
use tonic::Status;

use super::quota::Quota;
use crate::server::status;

/// How long a call with many items keeps a thread before others get their turn.
const TURN: Duration = Duration::from_millis(10);

pub(crate) struct ThreadPool {
    thread_count: usize,
    threads: Arc<Semaphore>,
    queue: Quota,
}

impl ThreadPool {
    pub(crate) fn new(threads: usize, max_queued: u32) -> Self {
        Self {
            thread_count: threads,
            threads: Arc::new(Semaphore::new(threads)),
            queue: Quota::new(max_queued as usize),
        }
    }

    /// Runs `work` on another thread, first come, first served. A call that is dropped while it waits costs nothing.
    pub(crate) async fn run<T: Send + 'static>(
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
        done.await.unwrap_or_else(|_| Err(status::failed()))
    }

    /// As [`Self::run`] if `heavy`. Light work is done on the spot, since a change of thread would cost more.
    pub(crate) async fn run_if<T: Send + 'static>(
        &self,
        heavy: bool,
        work: impl FnOnce() -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        if heavy { self.run(work).await } else { work() }
    }

    /// Runs `work` on each of `items`, on all threads, and returns the results in order. Overload is told before any
    /// item is begun. A call that is dropped ends with its present turn.
    pub(crate) async fn run_each<Item: Send + 'static, T: Send + 'static>(
        &self,
        items: Vec<Item>,
        work: impl Fn(Item) -> T + Send + Sync + 'static,
    ) -> Result<Vec<T>, Status> {
        let place = || self.queue.take(1).ok_or_else(|| status::overloaded("max_queued", self.queue.limit()));
        let _place = (self.threads.available_permits() == 0).then(place).transpose()?;
        let workers = self.thread_count.min(items.len());
        let waiting = Arc::new(Mutex::new(items.into_iter().enumerate()));
        let work = Arc::new(work);
        let all_taken = tokio::sync::watch::Sender::new(false);
        let worker = || async {
            let mut results = Vec::new();
            let mut taken = all_taken.subscribe();
            loop {
                // A worker that never gets a thread must not hold up the answer.
                let thread = tokio::select! {
                    biased;
                    _ = taken.wait_for(|&all| all) => return Ok::<_, Status>(results),
                    thread = self.threads.clone().acquire_owned() => thread.map_err(|_| status::shutting_down())?,
                };
                let waiting = waiting.clone();
                let work = work.clone();
                let turn = tokio::task::spawn_blocking(move || {
                    let _thread = thread;
                    let started = Instant::now();
                    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
                    while started.elapsed() < TURN {
                        let Some((index, item)) = next() else { return (results, true) };
                        results.push((index, work(item)));
                    }
                    (results, false)
                });
                let none_left;
                (results, none_left) = turn.await.map_err(|_| status::failed())?;
                if none_left {
                    all_taken.send_replace(true);
                }
            }
        };
        let mut results: Vec<_> = try_join_all((0..workers).map(|_| worker())).await?.into_iter().flatten().collect();
        results.sort_unstable_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    pub(crate) fn threads(&self) -> usize {
        self.thread_count
    }

    pub(crate) fn queued(&self) -> usize {
        self.queue.used()
    }
}
