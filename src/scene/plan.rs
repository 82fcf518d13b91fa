//! The trajectory from the ego's place on. Poses here face the way of travel, also when the ego reverses.

use std::cell::OnceCell;

use super::{
    Braking, Ego, STANDING, Vehicle,
    place::Place,
    time,
    trajectory::{Filled, SAME_PLACE},
};
use crate::geometry::{Body, Knot, Polyline, Pose, lerp};

/// The cosine of a turn on the spot that makes a new station.
const SAME_HEADING: f64 = 1.0 - 1e-5;
const MAX_STATION_SPACING: f64 = 1.0;

pub struct Plan {
    /// The ego's footprint.
    pub body: Body<'static>,
    pub braking: Braking,
    pub stopping_distance: f64,
    pub line: Polyline,
    /// The poses by time.
    pub knots: Vec<Knot>,
    /// The arc length of each knot.
    pub arc_lengths: Vec<f64>,
    /// The arc length of the ego's place on the whole trajectory.
    pub passed: f64,
    reversing: bool,
    stations: OnceCell<Vec<Station>>,
}

/// A place on the line, at most 1 m from the next.
#[derive(Debug, Clone, Copy)]
pub struct Station {
    pub arc_length: f64,
    pub pose: Pose,
    pub arrival: f64,
    /// Later than `arrival` where the ego waits, and infinite where it stays.
    pub departure: f64,
}

impl Plan {
    /// `None` if the ego is not on the trajectory.
    pub fn new(trajectory: &Filled, ego: Option<&Ego>, vehicle: &Vehicle, max_deviation: f64) -> Option<Self> {
        let Place { waypoint: place, ahead, reversing } = Place::of(ego, trajectory, max_deviation)?;
        let mut knots: Vec<Knot> = Vec::with_capacity(ahead.len() + 1);
        let mut arc_lengths = Vec::with_capacity(ahead.len() + 1);
        let mut earliest = 0.0;
        for point in std::iter::once(&place).chain(ahead) {
            // Two points at one time are a jump. It gets a moment, so that nothing slips through it.
            let at = (point.time - place.time).max(earliest);
            earliest = (at + time::SLACK).max(at.next_up());
            knots.push(Knot { at, pose: point.pose.turned_about_if(reversing), speed: point.velocity.abs() });
            arc_lengths.push(point.along - place.along);
        }
        let braking = match ego {
            Some(ego) => Braking::of_ego(vehicle, ego, reversing),
            None => Braking::new(vehicle, place.velocity.abs(), 0.0),
        };
        Some(Self {
            body: vehicle.body(reversing),
            stopping_distance: braking.distance(),
            braking,
            line: Polyline::new(arc_lengths.iter().zip(&knots).map(|(&along, knot)| (along, knot.pose))),
            knots,
            arc_lengths,
            passed: place.along,
            reversing,
            stations: OnceCell::new(),
        })
    }

    /// From the reference point to the leading edge.
    pub fn front(&self) -> f64 {
        self.body.nose().x
    }

    /// The pose at an arc length, with the vehicle's true yaw.
    pub fn reported_pose(&self, arc_length: f64) -> Pose {
        self.line.pose_at(arc_length).turned_about_if(self.reversing)
    }

    /// Whether the ego stands at the end, for good.
    pub fn stays(&self) -> bool {
        self.knots[self.knots.len() - 1].speed < STANDING
    }

    pub fn stations(&self) -> &[Station] {
        self.stations.get_or_init(|| {
            let station = |arc_length, pose, time| Station { arc_length, pose, arrival: time, departure: time };
            let mut stations = Vec::with_capacity(self.knots.len());
            let mut last = station(0.0, self.knots[0].pose, 0.0);
            for (pair, arcs) in self.knots.windows(2).zip(self.arc_lengths.windows(2)) {
                let (from, to, length) = (pair[0], pair[1], arcs[1] - arcs[0]);
                if length < SAME_PLACE
                    && last.pose.position.distance(to.pose.position) < SAME_PLACE
                    && last.pose.heading.dot(to.pose.heading) > SAME_HEADING
                {
                    last.departure = to.at;
                    continue;
                }
                stations.push(last);
                let parts =
                    if length > MAX_STATION_SPACING { (length / MAX_STATION_SPACING - 1e-6).ceil() } else { 1.0 };
                stations.extend((1..parts as usize).map(|part| part as f64 / parts).map(|at| {
                    station(lerp(arcs[0], arcs[1], at), from.pose.lerp(to.pose, at), lerp(from.at, to.at, at))
                }));
                last = station(arcs[1], to.pose, to.at);
            }
            stations.push(if self.stays() { Station { departure: f64::INFINITY, ..last } } else { last });
            stations
        })
    }
}
