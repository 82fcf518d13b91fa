//! The time after which a caller no longer waits for its answer.

use std::time::Duration;

use tokio::time::{Instant, sleep_until};
use tonic::Status;

#[derive(Clone, Copy, Default)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    /// From `grpc-timeout`, counted from now. A header that is not well formed sets none.
    pub(crate) fn of(headers: &http::HeaderMap) -> Self {
        let timeout = headers.get("grpc-timeout").and_then(|value| parse(value.to_str().ok()?));
        Self(timeout.and_then(|timeout| Instant::now().checked_add(timeout)))
    }

    /// Runs `work`, but never goes on with it once the time has passed.
    pub(crate) async fn bound<T>(self, work: impl Future<Output = Result<T, Status>>) -> Result<T, Status> {
        let Some(deadline) = self.0 else { return work.await };
        let mut work = std::pin::pin!(work);
        let mut alarm = std::pin::pin!(sleep_until(deadline));
        std::future::poll_fn(|task| {
            // The clock is asked too, since the timers of a busy runtime fire late.
            if Instant::now() >= deadline || alarm.as_mut().poll(task).is_ready() {
                return Err(Status::deadline_exceeded("the call's deadline has passed")).into();
            }
            work.as_mut().poll(task)
        })
        .await
    }
}

fn parse(text: &str) -> Option<Duration> {
    let (digits, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
    let unit = match unit {
        "H" => Duration::from_secs(3600),
        "M" => Duration::from_secs(60),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(digits.parse().ok()?)
}
