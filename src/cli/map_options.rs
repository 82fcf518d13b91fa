//! How every command reads a map: the `--origin` flag, and the progress of a long read.

use std::{
    io::{IsTerminal, stderr},
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{formats::MapOptions, proto};

#[derive(clap::Args)]
pub(super) struct OriginArgs {
    /// For Lanelet2 nodes without local_x and local_y: the place that becomes (0, 0), in degrees
    #[arg(long, env = "HALTLINE_ORIGIN", value_name = "LAT,LON", value_parser = geo_point, allow_hyphen_values = true)]
    origin: Option<proto::GeoPoint>,
}

impl OriginArgs {
    /// With these options, a long load shows its progress.
    pub(super) fn map_options(&self) -> MapOptions {
        let shown = Mutex::new(None);
        let progress = move |share: f64| {
            let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
            if share < 1.0 { shown.get_or_insert_with(Progress::new).show(share) } else { *shown = None }
        };
        MapOptions { origin: self.origin, progress: Some(Arc::new(progress)) }
    }
}

fn geo_point(text: &str) -> Result<proto::GeoPoint, &'static str> {
    let degrees = |text: &str, limit: f64| text.trim().parse().ok().filter(|degrees: &f64| degrees.abs() <= limit);
    let point = text.split_once(',').and_then(|(latitude, longitude)| {
        Some(proto::GeoPoint { latitude: degrees(latitude, 90.0)?, longitude: degrees(longitude, 180.0)? })
    });
    point.ok_or("must be a latitude and a longitude in degrees, such as 49.003,8.424")
}

/// A bar on a terminal, and a log line now and then elsewhere. A quick load shows nothing.
struct Progress {
    bar: Option<ProgressBar>,
    quiet_until: Instant,
}

impl Progress {
    fn new() -> Self {
        Self { bar: None, quiet_until: Instant::now() + Duration::from_millis(300) }
    }

    fn show(&mut self, share: f64) {
        let percent = (share * 100.0) as u64;
        if Instant::now() < self.quiet_until {
            return;
        }
        if stderr().is_terminal() {
            let style = || ProgressStyle::with_template("reading {wide_bar} {pos}%").expect("the template is valid");
            self.bar.get_or_insert_with(|| ProgressBar::new(100).with_style(style())).set_position(percent);
        } else {
            tracing::info!(percent, "reading");
            self.quiet_until = Instant::now() + Duration::from_secs(1);
        }
    }
}
