//! The gap to a leader, against the distance that RSS requires.

use super::outlook::{Other, Outlook};
use crate::{
    checks::rss::Profile,
    geometry::{Moving, Vec2, boundary, greater, lesser},
};

/// Gaps are compared this often, and the moment at which an object starts or ends to lead is found to this, in s.
const STEP: f64 = 0.05;
const EXACT: f64 = 0.001;

/// What an object is to the ego at one moment.
enum Relation {
    Leads {
        margin: f64,
    },
    /// It does not lead, and will not for this long.
    Apart {
        at_least: f64,
    },
}

struct Headway<'a, 'b> {
    outlook: &'a Outlook<'b>,
    profile: Profile,
    yaw_threshold_cosine: f64,
}

pub(super) fn least_margin(outlook: &Outlook, profile: &Profile) -> Option<f64> {
    let headway = Headway {
        outlook,
        profile: profile.with_brakes_of(outlook.scene.vehicle),
        yaw_threshold_cosine: profile.yaw_threshold_cosine.unwrap_or(outlook.params.yaw_threshold_cosine),
    };
    let least = outlook.others().iter().map(|other| headway.least_with(other)).fold(f64::INFINITY, lesser);
    least.is_finite().then_some(least)
}

impl Headway<'_, '_> {
    /// Until the two touch. Infinite if it never leads.
    fn least_with(&self, other: &Other) -> f64 {
        let outlook = self.outlook;
        let end =
            outlook.first_contact(outlook.ego, other, outlook.until).unwrap_or(outlook.until.min(other.known_until));
        let margin_at = |time: f64| match self.relation(other, time) {
            Relation::Leads { margin } => margin,
            Relation::Apart { .. } => f64::INFINITY,
        };
        let (mut least, mut time, mut before) = (f64::INFINITY, 0.0, None);
        while outlook.scene.effort.spend(2) {
            let (margin, step) = match self.relation(other, time) {
                Relation::Leads { margin } => (margin, STEP),
                Relation::Apart { at_least } => (f64::INFINITY, greater(at_least, STEP)),
            };
            least = lesser(least, margin);
            if let Some((then, _)) = before.filter(|(_, led)| *led != margin.is_finite()) {
                let (outside, inside) = if margin.is_finite() { (then, time) } else { (time, then) };
                least = lesser(least, margin_at(boundary(outside, inside, EXACT, |time| margin_at(time).is_finite())));
            }
            if time >= end {
                break;
            }
            before = Some((time, margin.is_finite()));
            time = lesser(time + step, end);
        }
        least
    }

    /// A leader heads the ego's way, has its front ahead of the ego's, and reaches within the lateral distance of the
    /// strip that the ego covers along its line.
    fn relation(&self, other: &Other, time: f64) -> Relation {
        let (plan, effort) = (self.outlook.scene.plan, self.outlook.scene.effort);
        let (ego, (pose, speed)) = (plan.motion().walk_from(time), other.course.state_at(time));
        let (ego_pose, here) = (ego.pose(time), plan.arc_length(&ego, time));
        if pose.heading.dot(ego_pose.heading) < self.yaw_threshold_cosine {
            return Relation::Apart { at_least: 0.0 };
        }
        let (sizes, apart) =
            (2.0 * (plan.body.radius() + other.body.radius()), pose.position.distance(ego_pose.position));
        // Along the line, and to the left of the strip's middle.
        let place_of = |point: Vec2| {
            let along =
                plan.line.project_within(point, here - sizes - apart..here + sizes + 2.0 * apart, effort).arc_length;
            Vec2::new(along, plan.line.pose_at(along).to_local(point).y - plan.body.nose().y)
        };
        let (half_width, centre) = (plan.body.width() / 2.0 + self.profile.lateral_distance, place_of(pose.position));
        let beside = centre.y.abs() - half_width - other.body.radius();
        let behind = here - centre.x - other.body.radius();
        if beside > 0.0 || behind > 0.0 {
            // On the inside of a bend an object gains on the line faster than it drives.
            return Relation::Apart { at_least: greater(beside, behind / 2.0) / other.course.path.speeds.end };
        }
        let corners: Vec<Vec2> = other.body.corners_at(pose).into_iter().map(place_of).collect();
        let (any, front) = (|holds: &dyn Fn(&Vec2) -> bool| corners.iter().any(holds), here + plan.front());
        if !(any(&|it| it.y <= half_width) && any(&|it| it.y >= -half_width) && any(&|it| it.x > front)) {
            return Relation::Apart { at_least: 0.0 };
        }
        let gap = corners.iter().map(|corner| corner.x).fold(f64::INFINITY, lesser) - front;
        Relation::Leads { margin: gap - self.profile.required_distance(ego.speed(time), speed) }
    }
}
