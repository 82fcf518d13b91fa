//! The metrics. Every label comes from a fixed list, and every series that an alert needs exists from the start.

use std::{
    fmt::Display,
    time::{Duration, Instant},
};

use metrics::{Counter, Histogram, Key, Label, Level, Metadata, Recorder};
use metrics_exporter_prometheus::{BuildError, PrometheusBuilder, PrometheusRecorder};
use tonic::Code;

use crate::{
    proto::{self, Action, Check, Reason},
    server::method::Method,
};

const METADATA: Metadata<'static> = Metadata::new("haltline", Level::INFO, None);
const BUCKETS: [f64; 16] =
    [1e-5, 2.5e-5, 5e-5, 1e-4, 2.5e-4, 5e-4, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0];

type Labels<'a> = &'a [(&'static str, &'a str)];

pub(crate) struct Telemetry {
    registry: Registry,
    frames: Counter,
    invalid_frames: Counter,
    decisions: Vec<(Action, Counter)>,
    findings: Vec<((Check, Reason), Counter)>,
    frame_seconds: Histogram,
    warnings: Vec<(proto::WarningKind, Counter)>,
    check_seconds: Vec<(Check, Histogram)>,
    pub(crate) candidates: Counter,
    pub(crate) heavy_frames: Counter,
    pub(crate) panics: Counter,
    pub(crate) resumes: Counter,
    pub(crate) unrecorded_frames: Counter,
    pub(crate) expired_monitors: Counter,
    pub(crate) refused_connections: Counter,
    pub(crate) maps_read: Counter,
    pub(crate) map_bytes: Counter,
}

impl Telemetry {
    pub(crate) fn new() -> Result<Self, BuildError> {
        let registry = Registry(PrometheusBuilder::new().set_buckets(&BUCKETS)?.build_recorder());
        let counter = |name, help| registry.counter(name, help, &[]);
        let decisions = [Action::Proceed, Action::Slowdown, Action::Stop].map(|action| {
            let labels = [("action", &*label(action.as_str_name()))];
            (action, registry.counter("haltline_decisions_total", "Decisions, with refused frames as stop.", &labels))
        });
        let findings = values::<Reason>().map(|reason| {
            let check = check_of(reason);
            let labels = [("check", &*label(check.as_str_name())), ("reason", &*label(reason.as_str_name()))];
            ((check, reason), registry.counter("haltline_findings_total", "Findings in decisions.", &labels))
        });
        let warnings = values::<proto::WarningKind>().map(|kind| {
            let labels = [("kind", &*label(&label(kind.as_str_name())))];
            (kind, registry.counter("haltline_warnings_total", "Warnings about inputs, in decisions.", &labels))
        });
        let check_seconds = values::<Check>().map(|check| {
            let labels = [("check", &*label(check.as_str_name()))];
            (check, registry.histogram("haltline_check_duration_seconds", "Time in one check of one frame.", &labels))
        });
        let telemetry = Self {
            frames: counter("haltline_frames_total", "Frames answered, valid or not."),
            invalid_frames: counter("haltline_invalid_frames_total", "Frames refused as invalid."),
            decisions: decisions.into(),
            findings: findings.collect(),
            warnings: warnings.collect(),
            frame_seconds: registry.histogram("haltline_frame_duration_seconds", "Time to decide one frame.", &[]),
            check_seconds: check_seconds.collect(),
            candidates: counter("haltline_candidates_total", "Candidate trajectories decided."),
            heavy_frames: counter("haltline_heavy_frames_total", "Frames decided off the async threads."),
            panics: counter("haltline_panics_total", "Frames that caused a panic and were answered with stop."),
            resumes: counter("haltline_resumes_total", "Monitors carried on from a snapshot."),
            unrecorded_frames: counter("haltline_unrecorded_frames_total", "Frames left out of recordings."),
            expired_monitors: counter("haltline_expired_monitors_total", "Monitors freed because they were idle."),
            refused_connections: counter("haltline_refused_connections_total", "Connections closed for lack of room."),
            maps_read: counter("haltline_maps_read_total", "Maps that were sent and had to be read."),
            map_bytes: counter("haltline_map_received_bytes_total", "Size of the maps that were sent."),
            registry,
        };
        for (method, _) in Method::ALL {
            for code in [Code::Ok, Code::ResourceExhausted, Code::Unauthenticated] {
                telemetry.calls(method, code).increment(0);
            }
        }
        Ok(telemetry)
    }

    pub(crate) fn decided(&self, decision: &proto::Decision, laps: &Laps) {
        self.answered(decision.action());
        self.frame_seconds.record(laps.total());
        for &(check, took) in &laps.finished {
            find(&self.check_seconds, check).inspect(|histogram| histogram.record(took));
        }
        for warning in &decision.warnings {
            find(&self.warnings, warning.kind()).inspect(|counter| counter.increment(1));
        }
        for finding in &decision.findings {
            find(&self.findings, (finding.check(), finding.reason())).inspect(|counter| counter.increment(1));
        }
    }

    pub(crate) fn refused(&self, cause: &dyn Display) {
        self.answered(Action::Stop);
        self.invalid_frames.increment(1);
        tracing::debug!(cause = ?cause.to_string(), "frame refused");
    }

    fn answered(&self, action: Action) {
        self.frames.increment(1);
        find(&self.decisions, action).inspect(|counter| counter.increment(1));
    }

    pub(crate) fn calls(&self, method: &str, code: Code) -> Counter {
        let labels = [("method", method), ("code", &format!("{code:?}"))];
        self.registry.counter("haltline_calls_total", "Calls and streams that have ended, by gRPC status.", &labels)
    }

    pub(crate) fn set_gauge(&self, name: &'static str, help: &'static str, labels: Labels, value: f64) {
        self.registry.0.describe_gauge(name.into(), None, help.into());
        self.registry.0.register_gauge(&key(name, labels), &METADATA).set(value);
    }

    /// Folds the histograms' samples into their buckets. Until then each sample takes memory.
    pub(crate) fn upkeep(&self) {
        self.registry.0.handle().run_upkeep();
    }

    /// The page in Prometheus's text format.
    pub(crate) fn render(&self) -> String {
        self.registry.0.handle().render()
    }
}

/// The time that each check of one frame took.
pub(crate) struct Laps {
    started: Instant,
    last: Instant,
    finished: Vec<(Check, Duration)>,
}

impl Laps {
    pub(crate) fn start() -> Self {
        let started = Instant::now();
        Self { started, last: started, finished: Vec::with_capacity(8) }
    }

    pub(crate) fn finish(&mut self, check: Check) {
        let now = Instant::now();
        self.finished.push((check, now - std::mem::replace(&mut self.last, now)));
    }

    pub(crate) fn total(&self) -> Duration {
        self.started.elapsed()
    }
}

/// Each server has its own, not the process's global one.
struct Registry(PrometheusRecorder);

impl Registry {
    fn counter(&self, name: &'static str, help: &'static str, labels: Labels) -> Counter {
        self.0.describe_counter(name.into(), None, help.into());
        self.0.register_counter(&key(name, labels), &METADATA)
    }

    fn histogram(&self, name: &'static str, help: &'static str, labels: Labels) -> Histogram {
        self.0.describe_histogram(name.into(), None, help.into());
        self.0.register_histogram(&key(name, labels), &METADATA)
    }
}

fn key(name: &'static str, labels: Labels) -> Key {
    Key::from_parts(name, labels.iter().map(|&(name, value)| Label::new(name, value.to_owned())).collect::<Vec<_>>())
}

fn find<K: PartialEq, V>(series: &[(K, V)], wanted: K) -> Option<&V> {
    series.iter().find(|(key, _)| *key == wanted).map(|(_, value)| value)
}

/// The values of a protobuf enum, without its unspecified one.
fn values<E: TryFrom<i32>>() -> impl Iterator<Item = E> {
    (1..).map_while(|number| E::try_from(number).ok())
}

/// `REASON_OFF_ROAD` as `off_road`.
fn label(name: &str) -> String {
    name.split_once('_').map_or(name, |(_, rest)| rest).to_ascii_lowercase()
}

fn check_of(reason: Reason) -> Check {
    match reason {
        Reason::Unspecified => Check::Unspecified,
        Reason::NoTrajectory | Reason::OffTrajectory | Reason::StaleTrajectory | Reason::StaleObjects => Check::Input,
        Reason::TooCloseAhead | Reason::TooCloseBehind | Reason::Collision => Check::Rss,
        Reason::TrackBound | Reason::OccupiedCell | Reason::OffRoad => Check::StaticCollision,
        Reason::ImmediatePath => Check::DynamicObstacleStop,
        Reason::RedLight
        | Reason::WrongWay
        | Reason::SpeedLimit
        | Reason::TooFastForBend
        | Reason::TooTight
        | Reason::NoSafeEnd => Check::Rules,
        Reason::LaneOverlap => Check::OutOfLane,
        Reason::GiveWay
        | Reason::KeepClear
        | Reason::ClosePass
        | Reason::BrakingDistance
        | Reason::UnavoidableContact => Check::Response,
    }
}
