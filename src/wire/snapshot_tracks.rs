//! The objects' tracks, as a snapshot holds them.

use prost::Message;

use super::{
    InputError,
    values::{HELD_PLACE, SIZE, SPEED, TIME, name},
};
use crate::{
    geometry::{Extent, Pose, Vec2},
    prediction::{Filter, History, Track},
    scene::ObjectKind,
};

const KINDS: [ObjectKind; 3] = [ObjectKind::Vehicle, ObjectKind::Pedestrian, ObjectKind::Other];

#[derive(Message)]
pub(super) struct StoredTrack {
    #[prost(string, tag = 1)]
    id: String,
    /// Its place in `KINDS`.
    #[prost(uint32, tag = 2)]
    kind: u32,
    #[prost(bool, tag = 3)]
    is_missing: bool,
    /// The time, the position, the heading and the velocity.
    #[prost(double, repeated, tag = 4)]
    state: Vec<f64>,
    /// Front, rear, left and right.
    #[prost(float, repeated, tag = 5)]
    extent: Vec<f32>,
    #[prost(uint32, tag = 6)]
    changes: u32,
    /// The period, the mean velocity and the time of turning; then three numbers for each filter.
    #[prost(float, repeated, tag = 7)]
    history: Vec<f32>,
}

impl StoredTrack {
    /// One message serves all tracks in turn, since a fleet writes thousands of them in a step.
    pub(super) fn fill(&mut self, track: &Track) {
        fn refill<T: Copy>(column: &mut Vec<T>, values: &[T]) {
            column.clear();
            column.extend_from_slice(values);
        }
        let History { changes, period, acceleration, turn_rate, drift, mean_velocity, turning_for } = track.history;
        let filters = [acceleration, turn_rate, drift[0], drift[1]].map(|it| [it.rate, it.surprise, it.variance]);
        let (Pose { position, heading }, Extent { front, rear, left, right }) = (track.pose, track.extent);
        (*track.id).clone_into(&mut self.id);
        self.kind = KINDS.iter().position(|kind| *kind == track.kind).unwrap_or(0) as u32;
        self.is_missing = track.is_missing;
        self.changes = changes;
        refill(&mut self.state, &[track.last_seen, position.x, position.y, heading.x, heading.y, track.velocity]);
        refill(&mut self.extent, &[front, rear, left, right].map(|it| it as f32));
        refill(&mut self.history, &[period, mean_velocity, turning_for]);
        self.history.extend_from_slice(filters.as_flattened());
    }

    pub(super) fn track(&self) -> Result<Track, InputError> {
        let incomplete = || InputError::new("tracks", "one is incomplete");
        let &[last_seen, x, y, along, across, velocity] = &self.state[..] else { return Err(incomplete()) };
        let &[front, rear, left, right] = &self.extent[..] else { return Err(incomplete()) };
        let &[[period, mean_velocity, turning_for], acceleration, turn_rate, ahead, aside] = self.history.as_chunks().0
        else {
            return Err(incomplete());
        };
        let is_sound = |[_, _, variance]: [f32; 3]| variance >= 0.0;
        if !((along.hypot(across) - 1.0).abs() < 1e-3
            && self.history.iter().all(|value| value.abs() < 1e15)
            && [acceleration, turn_rate, ahead, aside].into_iter().all(is_sound)
            && (period > 0.0 || self.changes == 0)
            && front + rear >= 0.0
            && left + right >= 0.0)
        {
            return Err(InputError::new("tracks", "one holds a value that no object has"));
        }
        let filter = |[rate, surprise, variance]: [f32; 3]| Filter { rate, surprise, variance };
        let size = |value: f32| SIZE.number("extent", f64::from(value));
        Ok(Track {
            id: name("id", &self.id)?.into(),
            kind: *KINDS.get(self.kind as usize).ok_or_else(incomplete)?,
            last_seen: TIME.number("last_seen", last_seen)?,
            is_missing: self.is_missing,
            pose: Pose {
                position: Vec2::new(HELD_PLACE.number("x", x)?, HELD_PLACE.number("y", y)?),
                heading: Vec2::new(along, across),
            },
            velocity: SPEED.number("velocity", velocity)?,
            extent: Extent { front: size(front)?, rear: size(rear)?, left: size(left)?, right: size(right)? },
            history: History {
                changes: self.changes,
                period,
                acceleration: filter(acceleration),
                turn_rate: filter(turn_rate),
                drift: [filter(ahead), filter(aside)],
                mean_velocity,
                turning_for,
            },
        })
    }
}
