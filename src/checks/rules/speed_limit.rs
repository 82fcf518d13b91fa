//! The lanelets' speed limits.

use crate::{
    checks::{Action, Finding, Reason, Scene, Tenths, evidence::About},
    geometry::boundary,
    map::Road,
};

/// A lanelet is the ego's if the cosine between them is at least this.
const HEADS_ITS_WAY: f64 = 0.7;
/// A limit in km/h or mph is rounded when it is converted, in m/s.
const LENIENCE: f64 = 0.02;
/// The start of a limit is placed to this many m.
const EXACT: f64 = 0.01;

/// A finding for each limit that the plan breaks, unless an earlier one is as low.
pub(super) fn check(scene: &Scene, road: &Road, findings: &mut Vec<Finding>) {
    let plan = scene.plan;
    let limit_at = |along: f64| limit_at(scene, road, along).map(|(limit, _)| limit);
    let (mut in_force, mut start, mut before, mut lowest) = (None, 0.0, 0.0, f64::INFINITY);
    for along in plan.stations().iter().map(|station| station.arc_length).take_while(|_| !scene.effort.is_spent()) {
        let here = self::limit_at(scene, road, along);
        if here.map(|(limit, _)| limit) != in_force {
            in_force = here.map(|(limit, _)| limit);
            start = boundary(before, along, EXACT, |along| limit_at(along) == in_force);
        }
        before = along;
        let speed = plan.speed_at(along).max(plan.speed_at(start));
        let Some((limit, lanelet)) = here.filter(|(limit, _)| speed > limit + LENIENCE && *limit < lowest) else {
            continue;
        };
        lowest = limit;
        scene.explain(|evidence, _| {
            evidence.compare(About::finding(Reason::SpeedLimit, ""), "speed, against the limit", speed, limit, "m/s");
        });
        let (id, [to, within]) = (road.id(lanelet), [limit, start].map(Tenths));
        let message = format!("The plan is faster than lanelet {id} allows: slow to {to} m/s within {within} m");
        let finding = Finding::on(plan, Reason::SpeedLimit, Action::Slowdown, start, message);
        findings.push(Finding { velocity: limit, lanelet_id: id.to_owned(), ..finding });
    }
}

/// Where lanelets overlap, as in a junction, the highest limit counts. An overtaker has that of the lane that it is on.
fn limit_at(scene: &Scene, road: &Road, along: f64) -> Option<(f64, usize)> {
    let pose = scene.plan.line.pose_at(along);
    let mut under = road.lanelets_at(pose.position, scene.effort);
    under.retain(|&lanelet| road.alignment(lanelet, pose, scene.effort).abs() >= HEADS_ITS_WAY);
    let limits = under.into_iter().map(|it| (road.lanes.all[it].speed_limit.unwrap_or(f64::INFINITY), it));
    limits.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).filter(|(limit, _)| limit.is_finite())
}
