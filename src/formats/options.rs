//! How a caller wants a file to be read.

use std::{path::PathBuf, sync::Arc};

use crate::proto;

/// How to read a map. Start from [`MapOptions::default`] and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct MapOptions {
    /// For Lanelet2 nodes without local coordinates: the point that becomes (0, 0), in UTM.
    pub origin: Option<proto::GeoPoint>,
    /// Called now and then with the share of a long file that has been read, and with 1 when reading ends.
    pub progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl MapOptions {
    pub(super) fn finish<T>(&self, outcome: T) -> T {
        if let Some(progress) = &self.progress {
            progress(1.0);
        }
        outcome
    }
}

/// How to read a scenario or a recording. Start from [`RunOptions::default`] and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// For recorded traffic: the id of the ego, or `all`. Absent: the file's host vehicle, or the one recorded longest.
    pub ego: Option<String>,
    /// Do not read the file's map, because the caller has another.
    pub skip_map: bool,
    /// How to read the file's map.
    pub map: MapOptions,
    /// For a table of tracks: the name of a column, and the name to read it by, such as `yaw_deg` or `ignore`.
    pub columns: Vec<(String, String)>,
    /// For a table of tracks that counts frames and has no times, in Hz.
    pub frame_rate: Option<f64>,
    /// For SUMO's floating car data: files whose `vType` elements give the vehicles' sizes.
    pub vehicle_types: Vec<PathBuf>,
}
