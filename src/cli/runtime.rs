//! From a command into async code.

use std::num::NonZeroU16;

use tokio::runtime::Builder;

/// Runs the async part of a command on the calling thread.
pub(super) fn block_on<T>(future: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    block_in(Builder::new_current_thread(), future)
}

/// As [`block_on`], with `threads` for the tasks that it spawns; by default one for each core.
pub(super) fn block_on_threads<T>(
    threads: Option<NonZeroU16>,
    future: impl Future<Output = anyhow::Result<T>>,
) -> anyhow::Result<T> {
    let mut builder = Builder::new_multi_thread();
    if let Some(threads) = threads {
        builder.worker_threads(threads.get().into());
    }
    block_in(builder, future)
}

fn block_in<T>(mut builder: Builder, future: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    let runtime = builder.enable_all().build()?;
    let result = runtime.block_on(future);
    runtime.shutdown_background();
    result
}
