//! One object, as a frame describes it.

use std::{ops::Range, sync::Arc};

use crate::geometry::{Body, Extent, Pose, Vec2};

/// A speed below this is a parked object's noise, in m/s.
const NOISE: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ObjectKind {
    Vehicle,
    Pedestrian,
    Other,
}

/// What the caller knows of an object's motion besides its speed, in the frame of its yaw.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rates {
    pub lateral_velocity: Option<f64>,
    pub acceleration: Option<f64>,
    pub yaw_rate: Option<f64>,
}

/// A reversing object is stored turned about, so every heading is the way that it moves.
#[derive(Debug, Clone)]
pub struct Object {
    pub(super) id: Arc<str>,
    pub(super) kind: ObjectKind,
    pub(super) pose: Pose,
    pub(super) speed: f64,
    pub(super) reversing: bool,
    /// Along its yaw, as it was sent.
    pub velocity: f64,
    pub rates: Rates,
    /// It was not in the frame, and stands in for one that was.
    pub is_missing: bool,
    pub(super) bounds: Body<'static>,
    pub(super) outline: Vec<Vec2>,
    /// The first keeps its speed and heading. The rest are predicted.
    pub(super) paths: Range<usize>,
}

impl Object {
    pub fn new(id: Arc<str>, kind: ObjectKind, pose: Pose, velocity: f64, body: Body, mut outline: Vec<Vec2>) -> Self {
        let speed = if velocity.abs() < NOISE { 0.0 } else { velocity.abs() };
        let reversing = velocity < 0.0 && speed > 0.0;
        if reversing {
            outline.iter_mut().for_each(|corner| *corner = -*corner);
        }
        let bounds = match &outline[..] {
            [] if reversing => body.turned_about(),
            [] => body.with_outline(&[]),
            outline => Body::of_outline(outline).with_outline(&[]),
        };
        let pose = pose.turned_about_if(reversing);
        Self {
            id,
            kind,
            pose,
            speed,
            reversing,
            velocity,
            rates: Rates::default(),
            is_missing: false,
            bounds,
            outline,
            paths: 0..0,
        }
    }

    /// The same object with another velocity along its yaw, and no paths.
    pub fn with_velocity(&self, velocity: f64) -> Self {
        let outline = self.outline.iter().map(|&corner| if self.reversing { -corner } else { corner }).collect();
        let body = Body::of_extent(self.extent());
        Self {
            is_missing: self.is_missing,
            ..Self::new(Arc::clone(&self.id), self.kind, self.true_pose(), velocity, body, outline)
        }
    }

    /// With the yaw that was sent.
    pub fn true_pose(&self) -> Pose {
        self.pose.turned_about_if(self.reversing)
    }

    /// The box around it.
    pub fn bounds(&self) -> Body<'static> {
        self.bounds
    }

    /// Of the box around it, by its true yaw.
    pub fn extent(&self) -> Extent {
        let (nose, half_width) = (self.bounds.nose(), self.bounds.width() / 2.0);
        let (front, rear) = (nose.x, self.bounds.length() - nose.x);
        let (left, right) = (half_width + nose.y, half_width - nose.y);
        if self.reversing {
            return Extent { front: rear, rear: front, left: right, right: left };
        }
        Extent { front, rear, left, right }
    }

    pub(super) fn body(&self) -> Body<'_> {
        self.bounds.with_outline(&self.outline)
    }
}
