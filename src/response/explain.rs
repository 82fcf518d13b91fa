//! The evidence of the response: the diagram, and the roll-outs that were compared.

use super::{diagram::Diagram, rollout::Rollout, way::Way};
use crate::checks::{
    Action, Check, Finding, Scene,
    evidence::{self, About, Evidence, Occupancy, RolloutKind, ShapeKind},
};

pub(super) fn diagram(
    evidence: &mut Evidence,
    diagram: &Diagram,
    horizon: f64,
    rollouts: [(RolloutKind, &Rollout); 3],
) {
    let mut occupancies = Vec::new();
    for (number, way) in diagram.ways.iter().enumerate() {
        let mut add = |with_margins, boxes: Vec<_>| {
            let (object_id, unlikely) = (way.object.id().to_owned(), way.is_unlikely());
            occupancies.extend((!boxes.is_empty()).then_some(Occupancy { object_id, unlikely, with_margins, boxes }));
        };
        let size = way.ego.length() + way.object.body().length();
        let finite =
            |part: std::ops::Range<f64>| part.start..if part.end.is_finite() { part.end } else { part.start + size };
        let moving = way.cells.iter().filter(|_| !way.stands());
        let wide = |cell| way.with_margins(cell).start.max(0.0)..way.with_margins(cell).end;
        add(true, moving.map(|cell| (cell.at_most.clone(), wide(cell))).collect());
        let barred = way.cells.iter().filter(|cell| cell.touches());
        let barred = barred.map(|cell| (cell.during.start..cell.during.end.min(horizon), finite(cell.barred.clone())));
        let tails = diagram.tails.iter().filter(|tail| tail.way == number);
        add(
            false,
            barred.chain(tails.map(|tail| (tail.during.clone(), tail.distance..tail.distance + size))).collect(),
        );
    }
    for ways in diagram.ways.chunk_by(|a, b| a.object.id() == b.object.id()) {
        evidence.tested(ways[0].object.id(), verdict(ways).to_owned());
    }
    let mut followers = diagram.followers.clone();
    followers.dedup();
    followers.retain(|id| !diagram.ways.iter().any(|way| way.chases && way.object.id() == *id));
    for id in followers {
        if diagram.sent_followers.iter().any(|way| way.object.id() == id) {
            evidence
                .tested(id, "It follows the ego on a sent path, and counts once it is about to catch up.".to_owned());
        } else {
            evidence.ignored(id, "It follows the ego in its own lane, which is left to RSS.".to_owned());
        }
    }
    let rollouts =
        rollouts.map(|(kind, it)| evidence::Rollout { kind, time_step: it.step, distances: it.distances.clone() });
    evidence.diagram = Some(evidence::Diagram { occupancies, rollouts: rollouts.into() });
}

fn verdict(ways: &[Way]) -> &'static str {
    if ways.iter().any(Way::stands) {
        "It stands on the ego's way."
    } else if ways.iter().any(|way| way.chases) {
        "It merges behind the ego."
    } else if ways.iter().all(|way| way.cells.is_empty() && way.joining.is_some()) {
        "It is joining the ego's way."
    } else if ways.iter().all(|way| way.cells.is_empty()) {
        "It leads the ego."
    } else if ways.iter().all(Way::is_unlikely) {
        "Only an unlikely path of it meets the ego's way."
    } else {
        "Its way meets the ego's, as the diagram shows."
    }
}

/// The ego at each of the response's findings, and the object at the time of its conflict.
pub(super) fn findings(evidence: &mut Evidence, scene: &Scene, diagram: &Diagram, findings: &[Finding]) {
    let plan = scene.plan;
    for finding in findings.iter().filter(|finding| finding.reason.check() == Check::Response) {
        let about = About::finding(finding.reason, &finding.object_id);
        evidence.shape(about, ShapeKind::EgoFootprint, plan.body.corners_at(plan.line.pose_at(finding.distance)));
        if let Some(way) = diagram.ways.iter().find(|way| way.object.id() == finding.object_id && !way.cells.is_empty())
        {
            let time = finding.conflict_time.unwrap_or(0.0);
            let footprint = way.object.body().corners_at(way.course.state_at(time).0);
            evidence.shape(about, ShapeKind::ObjectFootprint, footprint).time = Some(time);
            evidence.shape(about, ShapeKind::Path, way.course.trace(way.course.last_pose().max(time)));
        }
        if finding.action == Action::Slowdown {
            evidence.compare(
                about,
                "present speed, against the one to slow to",
                plan.braking.speed,
                finding.velocity,
                "m/s",
            );
        } else {
            evidence.compare(
                about,
                "distance to the place, against braking",
                finding.distance,
                plan.stopping_distance,
                "m",
            );
        }
    }
}
