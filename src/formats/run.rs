//! A run: the config and the frames for one monitor.

use std::{fmt, sync::Arc};

use super::{error::Result, frame_store::FrameStore};
use crate::proto;

/// What one monitor is given, from the first frame to the last. It is cheap to clone.
#[derive(Clone)]
pub struct Run {
    /// The file's stem, or for a recording of many vehicles `ego 373`.
    pub name: String,
    /// What the file sets or implies, such as the ego's size.
    pub config: proto::Config,
    frame_count: usize,
    frame: Arc<dyn Fn(usize) -> Result<proto::Frame> + Send + Sync>,
}

impl Run {
    /// A run that makes each frame when it is asked for. A recording's frames are many times the size of its file.
    pub(super) fn on_demand(
        name: String,
        config: proto::Config,
        frame_count: usize,
        frame: impl Fn(usize) -> proto::Frame + Send + Sync + 'static,
    ) -> Self {
        Self { name, config, frame_count, frame: Arc::new(move |index| Ok(frame(index))) }
    }

    pub(super) fn of_store(name: String, config: proto::Config, frames: FrameStore) -> Self {
        Self { name, config, frame_count: frames.len(), frame: Arc::new(move |index| frames.get(index)) }
    }

    pub(super) fn of_frames(name: String, config: proto::Config, frames: Vec<proto::Frame>) -> Self {
        Self::on_demand(name, config, frames.len(), move |index| frames[index].clone())
    }

    /// The frames in order, at least one. They are not validated: a monitor refuses those that are invalid.
    ///
    /// A large scenario's frames wait in a temporary file. One that cannot be read back comes with a `time` of NaN,
    /// so that a monitor refuses it.
    pub fn frames(&self) -> impl ExactSizeIterator<Item = proto::Frame> + Send + use<> {
        self.try_frames().map(|frame| frame.unwrap_or_else(|_| proto::Frame { time: f64::NAN, ..Default::default() }))
    }

    pub(crate) fn try_frames(&self) -> impl ExactSizeIterator<Item = Result<proto::Frame>> + Send + use<> {
        let frame = Arc::clone(&self.frame);
        (0..self.frame_count).map(move |index| frame(index))
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Run").field("name", &self.name).field("frames", &self.frame_count).finish_non_exhaustive()
    }
}

/// The config for an ego whose trajectory describes the middle of its box.
pub(super) fn centred_vehicle(length: f64, width: f64) -> proto::Config {
    let half = Some(length / 2.0);
    let vehicle = proto::VehicleConfig { front: half, rear: half, width: Some(width), ..Default::default() };
    proto::Config { vehicle: Some(vehicle), ..Default::default() }
}
