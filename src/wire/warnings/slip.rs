//! Which slip of units or frames would make a motion fit what is said of it.

use std::f64::consts::TAU;

use crate::{
    geometry::Vec2,
    proto::{self, WarningKind},
};

/// Directions fit if their unit vectors are this near, and do not if they are this far apart.
const SAME_WAY: f64 = 0.15;
const OTHER_WAY: f64 = 0.5;
/// Lengths fit if they differ by no more than this share.
const SAME_LENGTH: f64 = 0.12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    Degrees,
    Mirrored,
    KilometresAnHour,
    Milliseconds,
}

/// What is said of something at one moment.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub time: f64,
    pub position: Vec2,
    pub yaw: f64,
    pub velocity: f64,
}

/// How something has moved, and how it would have by its yaws, speeds and times.
#[derive(Clone, Copy, Default)]
pub(super) struct Leg {
    pub moved: Vec2,
    pub steps: usize,
    /// The length by its speeds and times.
    claimed: f64,
    /// The directions by its yaws, read in rad and in degrees.
    in_radians: Vec2,
    in_degrees: Vec2,
    has_large_yaw: bool,
}

impl Leg {
    pub fn add(&mut self, from: &Claim, to: &Claim) {
        let velocity = from.velocity.midpoint(to.velocity);
        self.moved = self.moved + (to.position - from.position);
        self.steps += 1;
        self.claimed += velocity.abs() * (to.time - from.time);
        for yaw in [from.yaw, to.yaw] {
            self.in_radians = self.in_radians + Vec2::from_angle(yaw) * velocity;
            self.in_degrees = self.in_degrees + Vec2::from_angle(yaw.to_radians()) * velocity;
            self.has_large_yaw |= yaw.abs() > TAU;
        }
    }

    /// `Some(true)` if only the slip explains the motion, `Some(false)` if it rules the slip out.
    pub fn shows(&self, slip: Slip) -> Option<bool> {
        let way = self.moved.unit()?;
        let off = |direction: Vec2| direction.unit().map(|it| it.distance(way));
        let by_direction = |slipped: Vec2| {
            let (as_sent, slipped) = (off(self.in_radians)?, off(slipped)?);
            if slipped > OTHER_WAY { Some(false) } else { (slipped < SAME_WAY && as_sent > OTHER_WAY).then_some(true) }
        };
        let by_length = |factor: f64| {
            (self.claimed > 0.0).then(|| (self.claimed / (factor * self.moved.length()) - 1.0).abs() < SAME_LENGTH)
        };
        match slip {
            Slip::Degrees => by_direction(self.in_degrees).filter(|shows| self.has_large_yaw || !shows),
            Slip::Mirrored => by_direction(Vec2::new(self.in_radians.x, -self.in_radians.y)),
            Slip::KilometresAnHour => by_length(3.6),
            Slip::Milliseconds => by_length(1000.0),
        }
    }
}

impl Slip {
    pub const ALL: [Self; 4] = [Self::Degrees, Self::Mirrored, Self::KilometresAnHour, Self::Milliseconds];

    /// Whether some of the legs show it, and none rules it out.
    pub fn is_shown_by(self, legs: &[Leg]) -> bool {
        legs.iter().filter_map(|leg| leg.shows(self)).min() == Some(true)
    }

    /// `owner` is the message with the yaw and the velocity, and `time` the field with the times.
    pub fn warning(self, owner: &str, time: &str) -> proto::Warning {
        let (kind, field, message) = match self {
            Self::Degrees => {
                (WarningKind::Degrees, format!("{owner}.yaw"), "fits the motion only in degrees; send it in rad")
            }
            Self::Mirrored => (
                WarningKind::Mirrored,
                format!("{owner}.yaw"),
                "fits the motion only with the opposite sign; a yaw turns from +x toward +y",
            ),
            Self::KilometresAnHour => (
                WarningKind::KilometresAnHour,
                format!("{owner}.velocity"),
                "is 3.6 times what the positions and times tell, so it is probably in km/h; send it in m/s",
            ),
            Self::Milliseconds => (
                WarningKind::Milliseconds,
                time.to_owned(),
                "is 1000 times what the positions and speeds tell, so it is probably in ms; send it in s",
            ),
        };
        proto::Warning::new(kind, field, message.into())
    }
}

impl proto::Warning {
    pub(super) fn new(kind: WarningKind, field: String, message: String) -> Self {
        Self { kind: kind.into(), field, message }
    }
}

impl proto::Object {
    /// A vehicle moves the way that it faces. A person need not.
    pub(super) fn rolls(&self) -> bool {
        !matches!(self.kind(), proto::ObjectKind::Pedestrian | proto::ObjectKind::Other)
            && self.lateral_velocity() == 0.0
    }

    pub(super) fn claim(&self, time: f64) -> Claim {
        Claim { time, position: Vec2::new(self.x, self.y), yaw: self.yaw, velocity: self.velocity }
    }
}
