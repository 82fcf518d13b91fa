//! A monitor's timers, holds and tracks, as bytes that any replica can take on.
//!
//! The layout is a version byte, the protobuf message `State`, and the first 8 bytes of the SHA-256 of both. Fields may
//! be added within a version. The checksum finds damage, not forgery, so the content is validated like any input.

use prost::Message;
use sha2::{Digest, Sha256};

use super::{
    InputError, Limits, frame,
    limits::at_most,
    snapshot_tracks::StoredTrack,
    values::{HELD_PLACE, TIME, name},
};
use crate::{
    checks::{Action, dynamic_obstacle_stop, out_of_lane, rss},
    geometry::{Pose, Vec2},
    monitor::{Kept, Memory, Timers},
    prediction::Tracks,
    response::Wait,
    scene::Progress,
};

const VERSION: u8 = 1;
const CHECKSUM: usize = 8;
/// About what a track with a short id takes.
const TRACK_BYTES: usize = 144;
const FIELD: &str = "resume.snapshot";

/// The config and map that a snapshot belongs to.
pub(super) struct Owner<'a> {
    pub config_fingerprint: &'a [u8],
    pub map_id: &'a str,
    pub former_map_ids: &'a [String],
}

#[derive(Message)]
struct State {
    #[prost(bytes, tag = 1)]
    config_fingerprint: Vec<u8>,
    #[prost(string, tag = 2)]
    map_id: String,
    #[prost(double, optional, tag = 3)]
    time: Option<f64>,
    #[prost(double, optional, tag = 4)]
    trajectory_time: Option<f64>,
    #[prost(double, optional, tag = 5)]
    objects_time: Option<f64>,
    #[prost(string, repeated, tag = 6)]
    red_signals: Vec<String>,
    #[prost(string, repeated, tag = 7)]
    rss_flagged: Vec<String>,
    #[prost(message, repeated, tag = 8)]
    rss_holds: Vec<Entry>,
    #[prost(message, repeated, tag = 9)]
    threats: Vec<Entry>,
    #[prost(message, optional, tag = 10)]
    dynamic_stop: Option<Entry>,
    #[prost(message, optional, tag = 11)]
    lane_hold: Option<Entry>,
    #[prost(message, optional, tag = 12)]
    wait: Option<Entry>,
    /// The arc length of the ego's place on its trajectory, and its x and y.
    #[prost(double, repeated, tag = 13)]
    progress: Vec<f64>,
    #[prost(message, repeated, tag = 14)]
    tracks: Vec<StoredTrack>,
    #[prost(double, tag = 15)]
    last_stop: f64,
    #[prost(string, optional, tag = 30)]
    red_light: Option<String>,
}

/// A `State` with one of its `tracks`, and nothing else.
#[derive(Message)]
struct OneTrack {
    #[prost(message, required, tag = 14)]
    track: StoredTrack,
}

/// A hold or a threat. Each kind uses the fields that it has.
#[derive(Message)]
struct Entry {
    #[prost(string, tag = 1)]
    object_id: String,
    /// x and y; for a pose also the heading's, since a yaw would not come back bit for bit.
    #[prost(double, repeated, tag = 2)]
    place: Vec<f64>,
    #[prost(double, tag = 3)]
    last_found: f64,
    #[prost(double, tag = 4)]
    first_found: f64,
    #[prost(bool, tag = 5)]
    stops: bool,
    #[prost(string, tag = 6)]
    lanelet_id: String,
    #[prost(double, optional, tag = 14)]
    waiting_since: Option<f64>,
    #[prost(bool, tag = 15)]
    is_pending: bool,
}

impl Entry {
    fn new(object_id: &str, pose: Pose, last_found: f64) -> Self {
        let place = vec![pose.position.x, pose.position.y, pose.heading.x, pose.heading.y];
        Self { object_id: object_id.to_owned(), place, last_found, ..Self::default() }
    }

    fn point(&self) -> Result<Vec2, InputError> {
        match *HELD_PLACE.column("place", &self.place, self.place.len())? {
            [x, y, ..] => Ok(Vec2::new(x, y)),
            _ => Err(InputError::new("place", "is incomplete")),
        }
    }

    fn pose(&self) -> Result<Pose, InputError> {
        match (self.point()?, &self.place[..]) {
            (position, &[_, _, x, y]) if (x.hypot(y) - 1.0).abs() < 1e-3 => {
                Ok(Pose { position, heading: Vec2::new(x, y) })
            }
            _ => Err(InputError::new("place", "has no heading")),
        }
    }

    fn id(&self) -> Result<String, InputError> {
        name("object_id", &self.object_id)
    }

    fn last_found(&self) -> Result<f64, InputError> {
        TIME.number("last_found", self.last_found)
    }
}

pub(super) fn encode(memory: &Memory, owner: &Owner) -> Vec<u8> {
    let Timers { rss, dynamic_obstacle_stop: dynamic, out_of_lane, wait, red_light, progress, last_stop } =
        &memory.timers;
    let state = State {
        config_fingerprint: owner.config_fingerprint.to_vec(),
        map_id: owner.map_id.to_owned(),
        time: memory.time,
        trajectory_time: memory.trajectory.as_ref().map(|kept| kept.since),
        objects_time: memory.traffic.as_ref().map(|kept| kept.since),
        red_signals: memory.red_signals.clone(),
        rss_flagged: rss.flagged.clone(),
        rss_holds: rss.holds.iter().map(|(id, hold)| Entry::new(id, hold.pose, hold.last_found)).collect(),
        threats: Vec::from_iter(dynamic.threats.iter().map(|(id, threat)| Entry {
            object_id: id.clone(),
            place: vec![threat.point.x, threat.point.y],
            last_found: threat.last_found,
            first_found: threat.first_found,
            stops: threat.active,
            ..Entry::default()
        })),
        dynamic_stop: dynamic.stop.map(|pose| Entry::new("", pose, 0.0)),
        lane_hold: out_of_lane.as_ref().map(|hold| Entry {
            stops: hold.action == Action::Stop,
            lanelet_id: hold.lanelet_id.clone(),
            waiting_since: hold.waiting_since,
            is_pending: hold.is_pending,
            ..Entry::new(&hold.object_id, hold.pose, hold.last_found)
        }),
        wait: wait.as_ref().map(|wait| Entry::new(&wait.object_id, wait.pose, 0.0)),
        progress: progress.iter().flat_map(|it| [it.along, it.position.x, it.position.y]).collect(),
        last_stop: *last_stop,
        red_light: red_light.clone(),
        tracks: Vec::new(),
    };
    let mut bytes = Vec::with_capacity(1 + state.encoded_len() + TRACK_BYTES * memory.tracks.0.len() + CHECKSUM);
    bytes.push(VERSION);
    state.encode_raw(&mut bytes);
    // Messages that follow each other are merged.
    let mut part = OneTrack::default();
    for track in &memory.tracks.0 {
        part.track.fill(track);
        part.encode_raw(&mut bytes);
    }
    let checksum = Sha256::digest(&bytes);
    bytes.extend_from_slice(&checksum[..CHECKSUM]);
    bytes
}

/// The kept trajectory and objects come back with their times alone.
pub(super) fn decode(bytes: &[u8], owner: &Owner, limits: &Limits) -> Result<Memory, InputError> {
    /// Decoding an entry takes some times its size in memory.
    const MOST_BYTES: usize = 8 << 20;
    at_most(FIELD, bytes.len(), "bytes", ("on snapshots", MOST_BYTES))?;
    let damaged = || InputError::new(FIELD, "is damaged, or is no snapshot");
    let (content, checksum) = bytes.split_last_chunk::<CHECKSUM>().ok_or_else(damaged)?;
    let (&version, message) =
        content.split_first().filter(|_| Sha256::digest(content).starts_with(checksum)).ok_or_else(damaged)?;
    if version != VERSION {
        return Err(InputError::new(FIELD, format!("has version {version}, and this release reads version {VERSION}")));
    }
    let state = State::decode(message).map_err(|_| damaged())?;
    if state.config_fingerprint != owner.config_fingerprint {
        return Err(InputError::new(FIELD, "is foreign: it was taken under another config"));
    }
    if state.map_id != owner.map_id && !owner.former_map_ids.contains(&state.map_id) {
        return Err(InputError::new(FIELD, "is foreign: it was taken on another map"));
    }
    memory(&state, limits).map_err(|error| error.within(FIELD))
}

fn memory(state: &State, limits: &Limits) -> Result<Memory, InputError> {
    at_most("tracks", state.tracks.len(), "objects", ("on timers", limits.max_timers()))?;
    let now = state.time.map(|time| TIME.number("time", time)).transpose()?;
    // An input from the future would never grow stale.
    let past = |time: Option<f64>| match time {
        Some(time) if now.is_none_or(|now| time > now + 1e-3) => {
            Err(InputError::new("time", "is before that of an input"))
        }
        _ => time.map(|time| TIME.number("time", time)).transpose(),
    };
    Ok(Memory {
        time: now,
        trajectory: past(state.trajectory_time)?.map(|since| Kept { since, value: None }),
        traffic: past(state.objects_time)?.map(|since| Kept { since, value: None }),
        red_signals: frame::red_signals(&state.red_signals, limits)?,
        timers: timers(state, limits)?,
        tracks: Tracks(state.tracks.iter().map(StoredTrack::track).collect::<Result<_, _>>()?),
    })
}

fn timers(state: &State, limits: &Limits) -> Result<Timers, InputError> {
    let most = state.rss_holds.len().max(state.threats.len()).max(state.rss_flagged.len() / 2);
    at_most("timers", most, "objects", ("on timers", limits.max_timers()))?;
    let rss_hold = |it: &Entry| Ok((it.id()?, rss::Hold { pose: it.pose()?, last_found: it.last_found()? }));
    let threat = |it: &Entry| {
        let (first_found, last_found) = (TIME.number("first_found", it.first_found)?, it.last_found()?);
        Ok((it.id()?, dynamic_obstacle_stop::Threat { first_found, last_found, active: it.stops, point: it.point()? }))
    };
    let lane_hold = |it: &Entry| -> Result<_, InputError> {
        let (action, lanelet_id) =
            (if it.stops { Action::Stop } else { Action::Slowdown }, name("lanelet_id", &it.lanelet_id)?);
        Ok(out_of_lane::Hold {
            action,
            pose: it.pose()?,
            last_found: it.last_found()?,
            object_id: it.id()?,
            lanelet_id,
            waiting_since: it.waiting_since.map(|time| TIME.number("waiting_since", time)).transpose()?,
            is_pending: it.is_pending,
        })
    };
    let wait = |it: &Entry| -> Result<_, InputError> { Ok(Wait { pose: it.pose()?, object_id: it.id()? }) };
    let mut flagged = state.rss_flagged.clone();
    flagged.sort_unstable();
    Ok(Timers {
        rss: rss::State { flagged, holds: state.rss_holds.iter().map(rss_hold).collect::<Result<_, InputError>>()? },
        dynamic_obstacle_stop: dynamic_obstacle_stop::State {
            threats: state.threats.iter().map(threat).collect::<Result<_, InputError>>()?,
            stop: state.dynamic_stop.as_ref().map(Entry::pose).transpose()?,
        },
        out_of_lane: state.lane_hold.as_ref().map(lane_hold).transpose()?,
        wait: state.wait.as_ref().map(wait).transpose()?,
        red_light: state.red_light.as_ref().map(|id| name("red_light", id)).transpose()?,
        last_stop: HELD_PLACE.number("last_stop", state.last_stop)?,
        progress: match *HELD_PLACE.column("progress", &state.progress, state.progress.len())? {
            [along, x, y] => Some(Progress { along, position: Vec2::new(x, y) }),
            _ => None,
        },
    })
}
