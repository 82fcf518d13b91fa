//! Samples with times in seconds, as simulators and data sets log them, put on one grid of steps.

use std::collections::HashMap;

use geo::Coord;

use super::{
    motion::{Sample, State, at_every_step},
    recording::{Obstacle, Recording, Shape},
};
use crate::{
    formats::{
        error::{ReadError, Result, quoted},
        limits::{Budget, MAX_ID_BYTES},
        lines::{length, within_reach},
        units,
    },
    proto::ObjectKind,
};

/// A sample this near to a step is at that step: times are often rounded. In steps.
const ON_THE_STEP: f64 = 0.1;
/// One that is missing for longer, and for several steps, has left and come back, in s.
const LONGEST_DROPOUT: f64 = 1.0;
const MAX_TIME: f64 = 1e11;

/// What a road user is, and its size in m.
#[derive(Clone, Copy)]
pub struct Body {
    pub kind: ObjectKind,
    pub length: f64,
    pub width: f64,
}

impl Body {
    pub fn typical(kind: ObjectKind) -> Self {
        let (length, width) = match kind {
            ObjectKind::Pedestrian | ObjectKind::Other => (0.5, 0.5),
            ObjectKind::Bicycle => (1.8, 0.6),
            ObjectKind::Motorcycle => (2.2, 0.9),
            ObjectKind::Truck | ObjectKind::Bus | ObjectKind::Trailer => (12.0, 2.5),
            ObjectKind::Car | ObjectKind::Unspecified => (4.5, 1.8),
        };
        Self { kind, length, width }
    }

    fn shape(self) -> Shape {
        Shape { centre: Coord::zero(), length: self.length, width: self.width, outline: None }
    }
}

/// The kind that the first telling word of a name stands for. Any other counts as a car, so that no check ignores it.
pub fn kind_named(name: &str) -> ObjectKind {
    let kind = |word: &String| match word.as_str() {
        "car" | "van" | "passenger" | "taxi" => Some(ObjectKind::Car),
        "truck" | "lorry" | "tram" | "train" => Some(ObjectKind::Truck),
        "bus" | "coach" => Some(ObjectKind::Bus),
        "trailer" => Some(ObjectKind::Trailer),
        "motorcycle" | "motorbike" | "motorcyclist" | "moped" => Some(ObjectKind::Motorcycle),
        "bicycle" | "bike" | "biketype" | "cyclist" | "scooter" => Some(ObjectKind::Bicycle),
        "pedestrian" | "ped" | "pedtype" | "person" | "walker" => Some(ObjectKind::Pedestrian),
        _ => None,
    };
    units::words(name).iter().find_map(kind).unwrap_or(ObjectKind::Unspecified)
}

struct Track {
    id: String,
    body: Body,
    samples: Vec<Sample>,
}

pub struct Log {
    /// The ego, if the file names one.
    pub host: Option<String>,
    tracks: Vec<Track>,
    places: HashMap<String, usize>,
    at_rest: Vec<Obstacle>,
    /// The signals that are red from each time on.
    red: Vec<(f64, Vec<String>)>,
}

impl Log {
    pub fn new() -> Self {
        Self { host: None, tracks: Vec::new(), places: HashMap::new(), at_rest: Vec::new(), red: Vec::new() }
    }

    /// A road user keeps the body that it has at first.
    pub fn add(&mut self, id: &str, body: Body, sample: Sample) -> Result<()> {
        check(id, body, &sample)?;
        let place = self.places.get(id).copied().unwrap_or_else(|| {
            self.places.insert(id.to_owned(), self.tracks.len());
            self.tracks.push(Track { id: id.to_owned(), body, samples: Vec::new() });
            self.tracks.len() - 1
        });
        self.tracks[place].samples.push(sample);
        Ok(())
    }

    /// Something that stands there throughout.
    pub fn add_at_rest(&mut self, id: &str, body: Body, sample: Sample) -> Result<()> {
        check(id, body, &sample)?;
        let state =
            State { position: sample.position, yaw: sample.yaw.unwrap_or(0.0), velocity: 0.0, acceleration: 0.0 };
        self.at_rest.push(Obstacle {
            id: id.to_owned(),
            kind: body.kind,
            shape: body.shape(),
            first_step: None,
            states: vec![state],
        });
        Ok(())
    }

    pub fn set_red(&mut self, time: f64, signals: Vec<String>) {
        if self.red.last().is_none_or(|(_, before)| *before != signals) {
            self.red.push((time, signals));
        }
    }

    /// Each sample, with the next of the same road user. They are in order once [`Self::sort`] has run.
    pub fn steps(&self) -> impl Iterator<Item = &[Sample; 2]> {
        self.tracks.iter().flat_map(|track| track.samples.array_windows())
    }

    pub fn sort(&mut self) -> Result<()> {
        for Track { id, samples, .. } in &mut self.tracks {
            samples.sort_by(|a, b| a.time.total_cmp(&b.time));
            let is_torn = |[a, b]: &&[Sample; 2]| a.time == b.time && length(a.position - b.position) > 0.5;
            if let Some([sample, _]) = samples.array_windows().find(is_torn) {
                return Err(ReadError::new(format_args!(
                    "{} is in two places at the time {} s",
                    quoted(id),
                    sample.time
                )));
            }
            samples.dedup_by_key(|sample| sample.time);
        }
        Ok(())
    }

    pub fn into_recording(mut self, size: &mut Budget) -> Result<Recording> {
        self.sort()?;
        let longest = self.tracks.iter().rev().max_by_key(|track| track.samples.len());
        let start = longest.map_or(0.0, |track| track.samples[0].time);
        let time_step = longest.and_then(|track| time_step(&track.samples)).unwrap_or(0.1);
        if !(1e-4..=1e4).contains(&time_step) {
            return Err(ReadError::new(format_args!(
                "the time step must be from 0.0001 to 10000 s, got {time_step:?}"
            )));
        }
        let in_steps = move |time: f64| {
            let steps = (time - start) / time_step;
            if (steps - steps.round()).abs() < ON_THE_STEP { steps.round() } else { steps }
        };
        let longest_gap = (LONGEST_DROPOUT / time_step).max(3.5);
        let mut obstacles = self.at_rest;
        for Track { id, body, mut samples } in self.tracks {
            samples.iter_mut().for_each(|sample| sample.time = in_steps(sample.time));
            samples.dedup_by_key(|sample| sample.time);
            for stay in samples.chunk_by_mut(|a, b| b.time - a.time <= longest_gap) {
                // One that is seen only between two steps must not get lost.
                if stay[0].time.ceil() > stay[stay.len() - 1].time {
                    stay[0].time = stay[0].time.floor();
                }
                let states = at_every_step(stay, time_step, size)?;
                let first_step = Some(stay[0].time.ceil() as i64);
                obstacles.push(Obstacle { id: id.clone(), kind: body.kind, shape: body.shape(), first_step, states });
            }
        }
        let mut red = self.red;
        red.sort_by(|a, b| a.0.total_cmp(&b.0));
        let red_at = move |step: i64| {
            let begun = &red[..red.partition_point(|(time, _)| in_steps(*time) <= step as f64)];
            begun.last().map(|(_, signals)| signals.clone()).unwrap_or_default()
        };
        Ok(Recording::of_steps(time_step, obstacles, Box::new(red_at)).logged_from(start, self.host))
    }
}

fn check(id: &str, body: Body, sample: &Sample) -> Result<()> {
    within_reach(sample.position)?;
    let fault = if id.is_empty() || id.len() > MAX_ID_BYTES {
        format!("an id must have from 1 to {MAX_ID_BYTES} bytes")
    } else if !(0.0..MAX_TIME).contains(&sample.time.abs()) {
        format!("the time {:e} s is too large", sample.time)
    } else if ![body.length, body.width].iter().all(|size| *size > 0.0 && *size < 1e6) {
        format!("a size must be positive and below 1e6, got {:?} by {:?}", body.length, body.width)
    } else if [sample.yaw, sample.velocity, sample.acceleration].iter().flatten().any(|value| !value.is_finite()) {
        "its heading, speed or acceleration is no number".to_owned()
    } else {
        return Ok(());
    };
    Err(ReadError::new(fault).about(quoted(id)))
}

/// The usual time between samples. The mean of the usual ones undoes rounding, as of 30 Hz to 33 and 34 ms.
fn time_step(samples: &[Sample]) -> Option<f64> {
    let mut gaps: Vec<_> = samples.array_windows().map(|[a, b]| b.time - a.time).collect();
    gaps.sort_by(f64::total_cmp);
    let median = *gaps.get(gaps.len().checked_sub(1)? / 2)?;
    gaps.retain(|gap| (gap / median - 1.0).abs() < 0.3);
    let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
    let rounded = (mean * 1e4).round() / 1e4;
    // Times since 1970 are only exact to a fraction of a microsecond.
    Some(if (mean - rounded).abs() * (gaps.len() as f64) < 1e-6 { rounded } else { mean })
}
