//! Findings of the checks that no longer guard anything, or that would lead to harm.

use super::{
    diagram::Diagram,
    harm::{self, Breach, FAR_OFF, Harm, SPACE_MARGIN, TIME_MARGIN},
    rollout::Rollout,
    way::{Cell, Way},
};
use crate::{
    checks::{Action, Finding, Name, Reason, Scene},
    scene::ObjectKind,
};

/// A stop this near is where the ego is, in m.
const HERE: f64 = 0.05;
/// Makes a light contact cost more than a crash at speed. One that proves to be a close call is weighed as that.
const RULED_OUT: f64 = 1e4;

/// What comes of obeying none of the stops that may be released, and of obeying all.
pub(super) struct Review<'a> {
    pub scene: &'a Scene<'a>,
    pub diagram: &'a Diagram<'a>,
    /// Of going on.
    pub rollout: Rollout,
    pub going_on: Vec<Harm>,
    pub obeying: Vec<Harm>,
}

impl Review<'_> {
    /// Why the ego need not obey a finding, whatever else it does.
    pub fn why_idle(&self, finding: &Finding) -> Option<&'static str> {
        let id = finding.object_id.as_str();
        let [going_on, obeying] = [&self.going_on, &self.obeying].map(|harms| harm::cost_to(id, self.diagram, harms));
        if going_on > 0.0 {
            let is_no_use = is_out_of_reach(finding) && going_on <= obeying.min(TIME_MARGIN);
            return is_no_use.then_some("the stop is out of reach, and braking leaves no more room than going on");
        }
        let mut ways = self.diagram.ways.iter().filter(|way| way.object.id() == id && !way.is_unlikely()).peekable();
        let is_timed_clear = match finding.reason {
            Reason::LaneOverlap => {
                self.going_on.is_empty() && ways.peek().is_some() && ways.all(|way| self.has_passed_first(way))
            }
            Reason::ImmediatePath if ways.peek().is_some() => true,
            _ => finding.held && is_in_sight(self.scene, id),
        };
        if self.diagram.followers.contains(&id) {
            Some("it comes from behind in the ego's own lane, so braking would not help")
        } else if is_out_of_reach(finding) {
            Some("the stop is out of reach, and going on keeps every margin")
        } else {
            is_timed_clear.then_some("the ego and it pass at different times, and going on keeps every margin")
        }
    }

    /// Whether the object crosses the line, and has left each place before the ego gets there.
    fn has_passed_first(&self, way: &Way) -> bool {
        way.cells.iter().any(Cell::touches)
            && way.cells.iter().all(|cell| self.rollout.at(cell.at_most.end) < cell.barred.start)
    }
}

/// No stop is released to run into someone whom obeying spares, however hard the ego would be hit for obeying.
pub(super) fn rule_out_new_victims(
    scene: &Scene,
    diagram: &Diagram,
    (rollout, harms): (&Rollout, &mut [Harm]),
    obeying: &[Harm],
) {
    for harm in harms.iter_mut().filter(|it| it.breach == Breach::Contact && it.time < FAR_OFF) {
        let way = &diagram.ways[harm.way];
        let ego = way.ego.rect_at(scene.plan.line.pose_at(rollout.at(harm.time))).pose;
        let is_ahead = ego.to_local(way.rect_at(harm.time).pose.position).x > 0.0;
        let is_it = |it: &Harm| it.breach == Breach::Contact && diagram.ways[it.way].object.id() == way.object.id();
        if is_ahead && rollout.speed_at(harm.time) > 0.0 && !obeying.iter().any(is_it) {
            harm.cost *= RULED_OUT;
        }
    }
}

/// Those on foot whose stop is within reach, and would be released to pass them without the margins in time. A person
/// can halt within a step, which only a sent path rules out.
pub(super) fn people_at_risk<'a, 'b>(
    diagram: &Diagram<'a>,
    harms: &[Harm],
    released: impl Iterator<Item = &'b Finding> + Clone,
) -> Vec<&'a str> {
    let can_stop_for = |id: &str| {
        let is_in_reach = |it: &Finding| it.distance > HERE && !it.cannot_stop_in_time;
        released.clone().any(|it| it.reason == Reason::Collision && it.object_id == id && is_in_reach(it))
    };
    let close = harms.iter().filter(|harm| harm.cost > SPACE_MARGIN && harm.time < FAR_OFF);
    let ways = close.map(|harm| &diagram.ways[harm.way]);
    let people = ways.filter(|way| way.object.kind() == ObjectKind::Pedestrian && !way.is_sent());
    people.map(|way| way.object.id()).filter(|id| can_stop_for(id)).collect()
}

/// Whether `why_idle` can hold for an object that is no follower.
pub(super) fn may_be_idle(finding: &Finding) -> bool {
    match finding.reason {
        Reason::Collision => finding.held,
        reason => matches!(reason, Reason::ImmediatePath | Reason::LaneOverlap),
    }
}

fn is_out_of_reach(finding: &Finding) -> bool {
    match finding.reason {
        // A contact that RSS sees now is exact, and the diagram is not.
        Reason::Collision => false,
        Reason::LaneOverlap => finding.cannot_stop_in_time || finding.distance < HERE,
        _ => finding.cannot_stop_in_time,
    }
}

/// A stop that is held for an object that has vanished is all that is known of it.
pub(super) fn is_in_sight(scene: &Scene, id: &str) -> bool {
    scene.crowd.sent.aged(0.0).take_while(|_| scene.effort.spend(1)).any(|object| object.id() == id)
}

pub(super) fn release(finding: &mut Finding, why: &str) {
    finding.action = Action::Proceed;
    finding.velocity = 0.0;
    finding.released = true;
    finding.message += &format!(" Released: {why}.");
}

pub(super) fn for_harm(finding: &mut Finding, blamed: Option<&str>) {
    let whom = blamed.map_or("others".to_owned(), |id| Name(id).to_string());
    release(finding, &format!("obeying it would leave the ego in the way of {whom}, and going on does less harm"));
}
