//! The steps by which a server stops without losing an answer.

use std::time::Duration;

use tokio::time::{Instant, sleep, timeout_at};

use super::{context::Context, phase::Phase};

/// Time for frames that are on their way to arrive.
const ARRIVAL: Duration = Duration::from_millis(100);
/// Time for the last replies to leave. A client that sits idle may never confirm that its connection is closing.
const DEPARTURE: Duration = Duration::from_secs(1);

/// Takes the server through the phases. `connections_closed` ends when the last connection has.
pub(crate) async fn drain(context: &Context, connections_closed: impl Future) {
    let timeouts = context.settings.timeouts;
    context.phase.send_replace(Phase::Leaving);
    sleep(timeouts.shutdown_delay).await;

    let started = Instant::now();
    sleep(ARRIVAL.min(timeouts.shutdown / 4)).await;
    context.phase.send_replace(Phase::Closing);
    let calls_ended = async {
        while context.stream_quota.used() + context.call_quota.used() > 0 {
            if started.elapsed() > timeouts.shutdown / 2 {
                context.phase.send_replace(Phase::Closed);
            }
            sleep(Duration::from_millis(10)).await;
        }
        sleep(DEPARTURE).await;
    };
    let ended = async {
        tokio::select! {
            _ = connections_closed => {}
            () = calls_ended => {}
        }
    };
    if timeout_at(started + timeouts.shutdown, ended).await.is_err() {
        let calls = context.stream_quota.used() + context.call_quota.used();
        tracing::warn!(calls, "the time to shut down is over; dropping what is still open");
    }
}
