//! The motions that a score compares: the ego's as it was sent, and each path that RSS would take.

use std::cell::OnceCell;

use crate::{
    checks::Scene,
    geometry::{Aabb, Body, Knot, Motion, Vec2, first_contact, greater},
    scene::{Course, Tracked},
};

#[derive(Debug, Clone)]
pub struct Params {
    pub time_horizon: f64,
    pub min_confidence: f64,
    /// Headings are alike if their dot product is at least this.
    pub yaw_threshold_cosine: f64,
    pub extrapolate: bool,
    pub unknown_is_occupied: bool,
}

pub(super) struct Outlook<'a> {
    pub scene: &'a Scene<'a>,
    pub params: &'a Params,
    pub ego: Motion<'a>,
    /// The time and the arc length at which the score ends.
    pub until: f64,
    pub progress: f64,
    /// Around the ego's reference point until then.
    pub bounds: Aabb,
    others: OnceCell<Vec<Other<'a>>>,
}

/// An object along one of its paths.
pub(super) struct Other<'a> {
    pub object: Tracked<'a>,
    pub body: Body<'a>,
    pub course: Course<'a>,
    /// Its motion counts until this time, which may be infinite.
    pub known_until: f64,
}

impl<'a> Outlook<'a> {
    pub fn new(scene: &'a Scene<'a>, params: &'a Params) -> Self {
        let plan = scene.plan;
        let until = if plan.stays() { params.time_horizon } else { plan.motion().last_knot().min(params.time_horizon) };
        let knots = &plan.knots[..plan.knots.len().min(plan.knots.partition_point(|knot| knot.at < until) + 1)];
        scene.effort.spend(knots.len() / 4);
        Self {
            scene,
            params,
            ego: motion_through(knots),
            until,
            progress: plan.arc_length(&plan.motion().walk_from(until), until),
            bounds: Aabb::around(knots.iter().map(|knot| knot.pose.position)),
            others: OnceCell::new(),
        }
    }

    pub fn others(&self) -> &[Other<'a>] {
        self.others.get_or_init(|| {
            let Params { min_confidence, extrapolate, .. } = *self.params;
            let mut others = Vec::with_capacity(self.scene.crowd.course_count());
            for object in self.scene.objects() {
                others.extend(self.scene.courses_or_steady(object, min_confidence, extrapolate).map(|course| {
                    let known_until = if extrapolate { f64::INFINITY } else { course.known_until() };
                    Other { object, body: object.body(), course, known_until }
                }));
            }
            others
        })
    }

    /// A time before which an object is farther than `distance` from all of the scored line. `None` if it stays so.
    pub fn earliest_within(&self, other: &Other, distance: f64, until: f64) -> Option<f64> {
        let radius = self.bounds.half().length() + self.scene.plan.body.radius() + other.body.radius() + distance;
        let during = (0.0, until.min(other.known_until));
        other.course.earliest_near(self.bounds.centre(), radius, during, self.scene.effort)
    }

    /// When an ego with this motion along the scored line first touches an object.
    pub fn first_contact(&self, ego: Motion, other: &Other, until: f64) -> Option<f64> {
        let during = self.earliest_within(other, 0.0, until)?..=until.min(other.known_until);
        let (ego, object) = ((&self.scene.plan.body, ego.walk()), (&other.body, other.course.motion().walk()));
        first_contact(ego, object, during, self.scene.effort)
    }
}

/// It stands still after its last knot.
pub(super) fn motion_through(knots: &[Knot]) -> Motion<'_> {
    let squared =
        |[from, to]: &[Knot; 2]| (to.pose.position - from.pose.position).length_squared() / (to.at - from.at).powi(2);
    let top_speed = knots.array_windows().map(squared).fold(0.0, greater).sqrt();
    Motion { knots, shift: 0.0, tail: Vec2::ZERO, top_speed }
}
