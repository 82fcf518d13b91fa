//! What the streams have seen, and how it is printed.

use std::{
    fmt,
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use hdrhistogram::Histogram;

use crate::{cli::output, proto};

pub(super) struct Tally(Mutex<Counts>);

struct Counts {
    microseconds: Histogram<u64>,
    summary: Summary,
}

/// The names are those of the JSON output.
#[derive(Clone, Default, serde::Serialize)]
pub(super) struct Summary {
    /// Timed frames that were decided.
    pub(super) frames: u64,
    /// Refused frames, and streams that failed.
    pub(super) errors: u64,
    pub(super) frames_per_second: f64,
    p50_ms: f64,
    p90_ms: f64,
    pub(super) p99_ms: f64,
    max_ms: f64,
    seconds: f64,
    streams: u32,
    reconnects: u64,
    /// Frames that were due before the end, on streams that had fallen behind.
    unsent: u64,
    proceed: u64,
    slowdown: u64,
    stop: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    first_error: Option<String>,
}

impl Tally {
    pub(super) fn new() -> anyhow::Result<Self> {
        Ok(Self(Mutex::new(Counts { microseconds: Histogram::new(3)?, summary: Summary::default() })))
    }

    /// Counts an answer; without a `latency`, only if it is an error. Returns whether its stream can go on.
    pub(super) fn note(&self, answer: anyhow::Result<proto::Decision>, latency: Option<Duration>) -> bool {
        let Counts { microseconds, summary } = &mut *self.lock();
        match (&answer, latency) {
            (Err(error), _) => summary.note_error(format_args!("{error:#}")),
            (Ok(decision), _) if !decision.error.is_empty() => summary.note_error(&decision.error),
            (Ok(_), None) => {}
            (Ok(decision), Some(latency)) => {
                // The histogram grows to fit, so this cannot fail.
                let _ = microseconds.record(latency.as_micros() as u64);
                summary.frames += 1;
                match decision.action() {
                    proto::Action::Proceed => summary.proceed += 1,
                    proto::Action::Slowdown => summary.slowdown += 1,
                    proto::Action::Stop | proto::Action::Unspecified => summary.stop += 1,
                }
            }
        }
        answer.is_ok()
    }

    pub(super) fn note_unsent(&self, frames: u64) {
        self.lock().summary.unsent += frames;
    }

    pub(super) fn note_reconnects(&self, count: u64) {
        self.lock().summary.reconnects += count;
    }

    pub(super) fn summary(&self, streams: u32, elapsed: Duration) -> Summary {
        let Counts { microseconds, summary } = &*self.lock();
        let [p50_ms, p90_ms, p99_ms, max_ms] =
            [0.5, 0.9, 0.99, 1.0].map(|quantile| microseconds.value_at_quantile(quantile) as f64 / 1000.0);
        let seconds = elapsed.as_secs_f64();
        let frames_per_second = if seconds > 0.0 { summary.frames as f64 / seconds } else { 0.0 };
        Summary { frames_per_second, p50_ms, p90_ms, p99_ms, max_ms, seconds, streams, ..summary.clone() }
    }

    fn lock(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Summary {
    fn note_error(&mut self, cause: impl fmt::Display) {
        self.errors += 1;
        self.first_error.get_or_insert_with(|| cause.to_string());
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { frames, seconds, streams, frames_per_second, p50_ms, p90_ms, p99_ms, max_ms, .. } = self;
        let Self { proceed, slowdown, stop, errors, reconnects, unsent, .. } = self;
        writeln!(out, "streams     {streams}")?;
        writeln!(out, "frames      {frames} in {seconds:.1} s, {frames_per_second:.0} a second")?;
        writeln!(out, "latency     p50 {p50_ms:.2} ms, p90 {p90_ms:.2} ms, p99 {p99_ms:.2} ms, max {max_ms:.2} ms")?;
        writeln!(out, "decisions   {proceed} proceed, {slowdown} slow down, {stop} stop")?;
        if *unsent > 0 {
            writeln!(out, "unsent      {unsent} frames: the rate was not kept up")?;
        }
        if *reconnects > 0 {
            writeln!(out, "reconnects  {reconnects}")?;
        }
        match &self.first_error {
            Some(cause) => write!(out, "errors      {errors}, the first: {}", output::printable(cause)),
            None => write!(out, "errors      none"),
        }
    }
}
