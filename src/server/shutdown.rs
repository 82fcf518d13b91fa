//! The steps by which a server stops without losing an answer.

use std::time::Duration;

use tokio::time::{Instant, sleep, timeout_at};
use tonic_health::{ServingStatus, server::HealthReporter};

use super::{context::Context, method::SERVICE_NAME, phase::Phase};

/// The names that health is reported under: the server as a whole, and its service.
pub(crate) const HEALTH_NAMES: [&str; 2] = ["", SERVICE_NAME];
/// Time for frames that are on their way to arrive.
const ARRIVAL: Duration = Duration::from_millis(100);
/// Time for the last replies to leave. A client that sits idle may never confirm that its connection is closing.
const DEPARTURE: Duration = Duration::from_secs(1);

/// Takes the server through the phases. `connections_closed` ends when the last connection has.
pub(crate) async fn drain(context: &Context, mut health: HealthReporter, connections_closed: impl Future) {
    let timeouts = context.settings.timeouts;
    context.phase.send_replace(Phase::Leaving);
    for name in HEALTH_NAMES {
        health.set_service_status(name, ServingStatus::NotServing).await;
    }
    sleep(timeouts.shutdown_delay).await;

    let started = Instant::now();
    sleep(ARRIVAL.min(timeouts.shutdown / 4)).await;
    context.phase.send_replace(Phase::Closing);
    // This ends the streams of those who watch the health.
    for name in HEALTH_NAMES {
        health.clear_service_status(name).await;
    }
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
