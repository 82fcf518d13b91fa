//! Which objects count.

use std::fmt;

use super::{Params, collision::strip_ahead};
use crate::{
    checks::{Scene, Tenths},
    geometry::{Knot, Rect, greater},
    scene::{ObjectKind, Tracked},
};

pub(super) enum Ignored {
    NoVehicle,
    TooSlow { speed: f64, least: f64 },
    TooClose { arc_length: f64, least: f64 },
    TooFarAside { most: f64 },
    Unavoidable,
}

impl fmt::Display for Ignored {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::NoVehicle => write!(out, "It is no vehicle."),
            Self::TooSlow { speed, least } => write!(out, "At {speed:.2} m/s it is slower than {least} m/s."),
            Self::TooClose { arc_length, least } => {
                write!(
                    out,
                    "It is abreast of the ego: {} m along the line, within {} m.",
                    Tenths(arc_length),
                    Tenths(least)
                )
            }
            Self::TooFarAside { most } => write!(out, "It is more than {} m aside from the ego's line.", Tenths(most)),
            Self::Unavoidable => {
                write!(out, "It heads straight for the ego's earliest stop, so stopping would not help.")
            }
        }
    }
}

pub(super) struct Filter<'a> {
    scene: &'a Scene<'a>,
    params: &'a Params,
    /// The lateral distance within which an object of no width counts.
    corridor: f64,
    earliest_stop: Rect,
    /// An object whose heading has a greater dot product with the ego's faces no part of the plan.
    least_alike: f64,
}

impl<'a> Filter<'a> {
    pub fn new(scene: &'a Scene<'a>, params: &'a Params, stopped_before: bool) -> Self {
        let plan = scene.plan;
        let corridor = params.minimum_distance_from_trajectory
            + plan.body.farthest_corner().y
            + params.extra_object_width / 2.0
            + if stopped_before { params.hysteresis } else { 0.0 };
        let earliest_stop = plan.body.rect_at(plan.line.pose_at(plan.stopping_distance));
        let chord = |knot: &Knot| (knot.pose.heading - plan.knots[0].pose.heading).length_squared();
        // A cosine changes by no more than the chord. A wider turn may go round by the far side between two knots.
        let widest = Some(plan.knots.iter().map(chord).fold(0.0, greater).sqrt()).filter(|chord| *chord < 1.4);
        let least_alike = params.opposed_cosine + widest.unwrap_or(2.0) + 1e-3;
        Self { scene, params, corridor, earliest_stop, least_alike }
    }

    /// Much cheaper than `admit`, and false for most traffic that goes the ego's way.
    #[inline]
    pub fn may_face_the_ego(&self, object: Tracked) -> bool {
        object.pose().heading.dot(self.scene.plan.knots[0].pose.heading) <= self.least_alike
    }

    pub fn admit(&self, object: Tracked) -> Result<(), Ignored> {
        if object.kind() != ObjectKind::Vehicle {
            return Err(Ignored::NoVehicle);
        }
        if object.speed() < self.params.minimum_object_velocity {
            return Err(Ignored::TooSlow { speed: object.speed(), least: self.params.minimum_object_velocity });
        }
        let (position, body) = (object.pose().position, object.body());
        let (least, most) = (self.scene.plan.front() + body.length() / 2.0, self.corridor + body.width() / 2.0);
        let place = (!self.scene.plan.line.is_clear_of(position, most)).then(|| self.scene.project(position));
        let place = place.filter(|place| place.lateral_distance() < most).ok_or(Ignored::TooFarAside { most })?;
        if place.arc_length.abs() <= least {
            return Err(Ignored::TooClose { arc_length: place.arc_length, least });
        }
        if self.params.ignore_unavoidable_collisions && self.is_unavoidable(object) {
            return Err(Ignored::Unavoidable);
        }
        Ok(())
    }

    fn is_unavoidable(&self, object: Tracked) -> bool {
        let (pose, stop) = (object.pose(), &self.earliest_stop);
        let past_the_ego = pose.position.distance(stop.pose.position) + stop.half.length() + object.body().radius();
        pose.heading.dot(stop.pose.heading) < self.params.opposed_cosine
            && strip_ahead(object, past_the_ego, 0.0).overlaps(stop)
    }
}
