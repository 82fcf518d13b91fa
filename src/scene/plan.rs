//! The trajectory from the ego's place on. Poses here face the way of travel, also when the ego reverses.

use std::cell::OnceCell;

use super::{
    Braking, Ego, Ending, Filled, Progress, SAME_PLACE, STANDING, Vehicle, join, overrun, place::Place,
    schedule::Schedule,
};
use crate::geometry::{Body, Knot, Motion, Polyline, Pose, Vec2, Walk, lerp};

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
    pub progress: Progress,
    /// For an ego beside its plan: where it gets, before it could stop, if it does not steer back.
    pub adrift: Option<Box<Plan>>,
    pub ending: Ending,
    /// It came with speeds and without times.
    pub is_timed_by_speeds: bool,
    reversing: bool,
    stations: OnceCell<Vec<Station>>,
}

/// What it takes to place the ego, besides the trajectory.
#[derive(Clone, Copy)]
pub struct Placing<'a> {
    pub ego: Option<&'a Ego>,
    pub vehicle: &'a Vehicle,
    pub last: Option<Progress>,
    /// How far off the previous frame's nearest stop was. 0 if it had none.
    pub last_stop: f64,
    pub max_deviation: f64,
    /// Whether a short plan goes on as far as the ego can still get.
    pub extrapolate: bool,
    /// Whether the plan starts from the ego's real pose and speed, and not from its own.
    pub joins: bool,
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
    pub fn new(trajectory: &Filled, placing: Placing) -> Option<Self> {
        let Placing { ego, vehicle, .. } = placing;
        let Place { waypoint: place, ahead, leg } = Place::of(ego, trajectory, placing.last, placing.max_deviation)?;
        let braking = match ego {
            Some(ego) => Braking::of_ego(vehicle, ego, leg.reversing),
            None => Braking::new(vehicle, place.velocity.abs(), 0.0),
        };
        let mut schedule = Schedule::new(&place, ahead, leg.reversing);
        let ego = ego.filter(|_| placing.joins);
        if ego.is_some() && trajectory.tells_speed {
            join::speed(&mut schedule, &braking, vehicle);
        }
        let prolong = || overrun::prolong(&mut schedule, &leg, &braking, placing.last_stop, vehicle);
        let ending = placing.extrapolate.then(prolong).unwrap_or(Ending::AsSent);
        let of_schedule = |Schedule { knots, arc_lengths }, passed, adrift| Self {
            body: vehicle.body(leg.reversing),
            stopping_distance: braking.distance(),
            braking,
            line: Polyline::new(arc_lengths.iter().zip(&knots).map(|(&along, knot)| (along, knot.pose))),
            knots,
            arc_lengths,
            passed,
            progress: Progress { along: place.along, position: place.pose.position },
            adrift,
            ending,
            is_timed_by_speeds: false,
            reversing: leg.reversing,
            stations: OnceCell::new(),
        };
        let is_timed_by_speeds = trajectory.tells_speed && !trajectory.tells_times;
        let Some(pose) = ego.map(|ego| ego.pose.turned_about_if(leg.reversing)) else {
            return Some(Self { is_timed_by_speeds, ..of_schedule(schedule, place.along, None) });
        };
        let adrift = join::adrift(&schedule, pose, &braking, vehicle);
        let adrift = adrift.map(|schedule| Box::new(of_schedule(schedule, place.along, None)));
        let planned_length = schedule.length();
        join::pose(&mut schedule, pose, braking.speed, vehicle);
        let passed = place.along - (schedule.length() - planned_length);
        Some(Self { is_timed_by_speeds, ..of_schedule(schedule, passed, adrift) })
    }

    /// This plan, and the way of an ego that stays beside it.
    pub fn variants(&self) -> impl Iterator<Item = &Self> + Clone {
        std::iter::once(self).chain(self.adrift.as_deref())
    }

    /// Its poses by time. The top speed is not set: a search for contact must set it.
    pub fn motion(&self) -> Motion<'_> {
        Motion { knots: &self.knots, shift: 0.0, tail: Vec2::ZERO, top_speed: f64::INFINITY }
    }

    /// At a time to which a walk along its motion has come.
    #[inline]
    pub fn arc_length(&self, walk: &Walk, time: f64) -> f64 {
        match walk.progress(time) {
            (index, Some(fraction)) => lerp(self.arc_lengths[index], self.arc_lengths[index + 1], fraction),
            (index, None) => self.arc_lengths[index],
        }
    }

    /// The speed at an arc length, held to the ends. At a steady acceleration it is the square that changes evenly.
    pub fn speed_at(&self, arc_length: f64) -> f64 {
        let next = self.arc_lengths.partition_point(|&along| along < arc_length);
        if next == 0 || next == self.knots.len() {
            return self.knots[next.saturating_sub(1)].speed;
        }
        let share = (arc_length - self.arc_lengths[next - 1]) / (self.arc_lengths[next] - self.arc_lengths[next - 1]);
        lerp(self.knots[next - 1].speed.powi(2), self.knots[next].speed.powi(2), share).max(0.0).sqrt()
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
