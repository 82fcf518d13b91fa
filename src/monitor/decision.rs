//! The findings of all checks, merged into one answer.

use crate::{
    checks::{Action, Check, Finding, evidence::Evidence},
    scene::{SpeedCap, Vehicle, Waypoint, revise},
    score::Score,
};

pub struct Decision {
    pub action: Action,
    pub velocity_limit: Option<f64>,
    /// Nearest first.
    pub findings: Vec<Finding>,
    pub revised_trajectory: Option<Vec<Waypoint>>,
    pub evidence: Option<Box<Evidence>>,
    pub score: Option<Box<Score>>,
    /// The steps that its findings and evidence count as, where many decisions share a limit.
    pub(super) cost: usize,
}

impl Decision {
    pub(super) fn of(mut findings: Vec<Finding>, vehicle: &Vehicle) -> Self {
        // Ties are broken by content, so that the order of the objects does not show.
        findings.sort_unstable_by(|a, b| {
            let by_content = || (b.action, a.reason, &a.object_id).cmp(&(a.action, b.reason, &b.object_id));
            a.distance.total_cmp(&b.distance).then_with(by_content)
        });
        let limits = caps(&findings, 0.0).map(|cap| cap.at(0.0, vehicle.comfortable_deceleration));
        Self {
            action: findings.iter().map(|finding| finding.action).max().unwrap_or(Action::Proceed),
            velocity_limit: limits.reduce(f64::min),
            findings,
            revised_trajectory: None,
            evidence: None,
            score: None,
            cost: 0,
        }
    }

    /// `passed` is the arc length of the ego's place among `waypoints`.
    pub(super) fn revise(&mut self, waypoints: &[Waypoint], passed: f64, vehicle: &Vehicle) {
        let mut caps: Vec<SpeedCap> = caps(&self.findings, passed).collect();
        // The input check's speed is 0 throughout, but its pose gets a point like any other stop.
        let input_stops = self.findings.iter().filter(|finding| finding.reason.check() == Check::Input);
        caps.extend(input_stops.map(|stop| SpeedCap { distance: passed + stop.distance, velocity: 0.0 }));
        self.revised_trajectory = Some(revise(waypoints, caps, vehicle.comfortable_deceleration));
    }
}

/// Of the findings that brake, with `passed` added to their distances. The input check allows no speed at all.
fn caps(findings: &[Finding], passed: f64) -> impl Iterator<Item = SpeedCap> {
    findings.iter().filter(|finding| finding.action != Action::Proceed).map(move |finding| {
        let distance = if finding.reason.check() == Check::Input { 0.0 } else { passed + finding.distance };
        SpeedCap { distance, velocity: finding.velocity }
    })
}
