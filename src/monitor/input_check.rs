//! The input check: are the inputs there, fresh, and in agreement?

use super::inputs::Inputs;
use crate::{
    checks::{
        Action, Finding, Reason, Tenths,
        evidence::{About, Notes, ShapeKind},
    },
    geometry::Segment,
    scene::{Braking, Ego, Filled, Plan, time::is_older_than},
};

pub(super) fn check(inputs: &Inputs, trajectory: Option<&Filled>, plan: Option<&Plan>, notes: &Notes) -> Vec<Finding> {
    let (params, now, ego) = (inputs.params, inputs.frame.time, inputs.frame.ego.as_ref());
    let braking = plan.map(|plan| plan.braking).or(ego.map(|ego| Braking::of_ego(&params.vehicle, ego, false)));
    let distance = braking.map_or(0.0, |braking| braking.distance());
    notes.write(|evidence, _| {
        evidence.ego = plan.map(|plan| plan.reported_pose(0.0));
        (evidence.ego_speed, evidence.stopping_distance) = (braking.map_or(0.0, |braking| braking.speed), distance);
        if let Some(plan) = plan {
            evidence.shape(About::NOTHING, ShapeKind::EgoFootprint, plan.body.corners_at(plan.line.pose_at(0.0)));
            evidence.shape(
                About::NOTHING,
                ShapeKind::Path,
                plan.knots.iter().map(|it| it.pose.position).collect::<Vec<_>>(),
            );
        }
        if let Some((since, Some(traffic))) = inputs.traffic {
            for object in traffic.aged(now - since) {
                evidence.shape(
                    About::object(object.id()),
                    ShapeKind::ObjectFootprint,
                    object.body().corners_at(object.pose()),
                );
            }
        }
    });
    let mut findings = Vec::new();
    let mut stop = |reason, cause: String| {
        let straight_on = ego.map(|ego| ego.pose.advanced(distance.copysign(ego.velocity)));
        let pose = plan.map(|plan| plan.reported_pose(distance)).or(straight_on);
        findings.push(Finding::new(
            reason,
            Action::Stop,
            distance,
            pose,
            format!("{cause}: stop as soon as possible."),
        ));
    };
    match (trajectory, plan, ego) {
        (None, ..) => stop(Reason::NoTrajectory, "No trajectory has arrived yet".to_owned()),
        (Some(trajectory), None, Some(ego)) => {
            stop(Reason::OffTrajectory, why_off(trajectory, ego, params.max_ego_deviation))
        }
        _ => {}
    }
    let ages = [
        (
            Reason::StaleTrajectory,
            "The trajectory is",
            inputs.trajectory.map(|(since, _)| since),
            params.max_trajectory_age,
        ),
        (Reason::StaleObjects, "The objects are", inputs.traffic.map(|(since, _)| since), params.max_objects_age),
    ];
    for (reason, subject, since, limit) in ages {
        if let Some(age) = since.filter(|&since| is_older_than(limit, since, now)).map(|since| now - since) {
            stop(reason, format!("{subject} {age:.2} s old, and the limit is {limit} s"));
            notes.write(|evidence, _| {
                evidence.compare(About::finding(reason, ""), "age, against its limit", age, limit, "s")
            });
        }
    }
    if matches!(inputs.traffic, Some((since, None)) if !is_older_than(params.max_objects_age, since, now)) {
        stop(Reason::StaleObjects, "The objects did not come along with the snapshot".to_owned());
    }
    findings
}

fn why_off(trajectory: &Filled, ego: &Ego, max_deviation: f64) -> String {
    let (points, here) =
        (trajectory.legs().next().map_or(&*trajectory.waypoints, |leg| leg.waypoints), ego.pose.position);
    let segments = points.windows(2).map(|pair| Segment::new(pair[0].pose.position, pair[1].pose.position));
    let start = points[0].pose.position.distance(here);
    let distance = segments.map(|segment| segment.distance_squared(here).sqrt()).fold(start, f64::min);
    let [x, y, apart] = [here.x, here.y, distance].map(Tenths);
    if distance <= max_deviation {
        let or_backs = if ego.velocity < 0.0 { ", or backs away along it" } else { "" };
        return format!("The ego at ({x}, {y}) faces more than 60° away from its trajectory{or_backs}");
    }
    let part =
        if points.len() < trajectory.waypoints.len() { " up to where that first stands or reverses" } else { "" };
    format!("The ego at ({x}, {y}) is {apart} m from its trajectory{part}, and the limit is {max_deviation} m")
}
