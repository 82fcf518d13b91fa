//! Opens the streams, and sends their frames on schedule.

use std::{sync::Arc, time::Duration};

use indicatif::{ProgressBar, ProgressStyle};
use tokio::{
    sync::{Barrier, OnceCell},
    task::JoinSet,
    time::{Instant, interval, sleep_until},
};

use super::{
    script::Script,
    tally::{Summary, Tally},
};
use crate::client::{ConnectOptions, Connection, ResumingStream, StreamSetup};

pub(super) struct Plan {
    pub(super) setup: StreamSetup,
    /// Shared out among the streams in turn.
    pub(super) scripts: Vec<Arc<Script>>,
    pub(super) streams: u32,
    pub(super) connections: u32,
    /// The time between two frames of a stream. None: as fast as it can.
    pub(super) period: Option<Duration>,
    pub(super) duration: Duration,
}

struct Run {
    plan: Plan,
    all_open: Barrier,
    started: OnceCell<Instant>,
    tally: Tally,
}

/// Ends after the plan's duration and the wait for the last answers, or at Ctrl-C.
pub(super) async fn run(options: &ConnectOptions, plan: Plan) -> anyhow::Result<Summary> {
    let mut connections = Vec::new();
    for _ in 0..plan.connections {
        connections.push(Connection::open(options).await?);
    }
    let all_open = Barrier::new(plan.streams as usize);
    let run = Arc::new(Run { plan, all_open, started: OnceCell::new(), tally: Tally::new()? });
    let streams = (0..run.plan.streams).zip(connections.iter().cycle());
    let streams: JoinSet<()> =
        streams.map(|(index, connection)| drive(run.clone(), index, connection.clone())).collect();

    let style = ProgressStyle::with_template("{bar:24} {percent:>3}%  {msg}")?;
    let progress = ProgressBar::new(run.plan.duration.as_millis() as u64).with_style(style);
    tokio::select! {
        _ = streams.join_all() => {}
        () = show_progress(&run, &progress) => {}
        Ok(()) = tokio::signal::ctrl_c() => {}
    }
    progress.finish_and_clear();
    Ok(run.summary())
}

impl Run {
    fn elapsed(&self) -> Duration {
        self.started.get().map_or(Duration::ZERO, Instant::elapsed)
    }

    fn summary(&self) -> Summary {
        self.tally.summary(self.plan.streams, self.elapsed())
    }
}

async fn show_progress(run: &Run, progress: &ProgressBar) {
    if progress.is_hidden() {
        return std::future::pending().await;
    }
    let mut ticks = interval(Duration::from_millis(250));
    loop {
        ticks.tick().await;
        let Summary { frames_per_second, p99_ms, errors, .. } = run.summary();
        progress.set_position(run.elapsed().as_millis() as u64);
        progress.set_message(format!("{frames_per_second:.0} frames/s, p99 {p99_ms:.2} ms, {errors} errors"));
    }
}

async fn drive(run: Arc<Run>, index: u32, connection: Connection) {
    let Run { plan, tally, .. } = &*run;
    let mut frames = plan.scripts[index as usize % plan.scripts.len()].frames();
    let mut stream = ResumingStream::new(connection, plan.setup.clone());

    // The first frame opens the stream and may wait for the map to be indexed, so it is not timed.
    let Some(first) = frames.next() else { return };
    let is_open = tally.note(stream.step_encoded(first).await.map_err(Into::into), None);
    run.all_open.wait().await;
    let started = *run.started.get_or_init(|| async { Instant::now() }).await;
    if !is_open {
        return;
    }

    let end = started + plan.duration;
    // Streams are spread evenly over the period, as independent vehicles would be.
    let mut due = started + plan.period.unwrap_or_default() * index / plan.streams;
    for frame in frames {
        let now = Instant::now();
        if now >= end || due >= end {
            let overdue = plan.period.map_or(0.0, |period| end.duration_since(due).div_duration_f64(period));
            tally.note_unsent(overdue as u64);
            sleep_until(end).await;
            break;
        }
        match plan.period {
            Some(_) if due > now => sleep_until(due).await,
            Some(_) => {}
            None => due = now,
        }
        let answer = stream.step_encoded(frame).await.map_err(Into::into);
        if !tally.note(answer, Some(due.elapsed())) {
            break;
        }
        due += plan.period.unwrap_or_default();
    }
    tally.note_reconnects(stream.reconnects());
}
