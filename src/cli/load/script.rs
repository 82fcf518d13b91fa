//! A scenario's frames as an endless loop in which time always moves forward.

use crate::{client::EncodedFrame, proto};

/// The step where the scenario gives none: from its end to its start, and where its own time falls.
const DEFAULT_STEP: f64 = 0.1;

pub(super) struct Script {
    /// Each frame, and the time since the one before.
    steps: Vec<(EncodedFrame, f64)>,
}

impl Script {
    /// None if there is no frame.
    pub(super) fn new(frames: impl IntoIterator<Item = proto::Frame>) -> Option<Self> {
        let mut before = f64::INFINITY;
        let with_step = |frame: proto::Frame| {
            let step = frame.time - std::mem::replace(&mut before, frame.time);
            (EncodedFrame::new(&frame), if step.is_finite() && step >= 0.0 { step } else { DEFAULT_STEP })
        };
        let steps: Vec<_> = frames.into_iter().map(with_step).collect();
        (!steps.is_empty()).then_some(Self { steps })
    }

    pub(super) fn frames(&self) -> impl Iterator<Item = EncodedFrame> {
        self.steps.iter().cycle().scan(0.0, |time, (frame, step)| {
            *time += step;
            Some(frame.at(*time))
        })
    }
}
