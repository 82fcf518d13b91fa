//! Inputs that are valid, but probably not what was meant. A warning changes no decision, and is in no snapshot.

mod history;
mod objects;
mod placement;
mod profiles;
mod slip;
mod units;

use history::History;
pub(super) use objects::of_objects;
use profiles::ProfileUse;

use super::{config::Settings, values::quoted};
use crate::{
    geometry::Vec2,
    monitor::Decider,
    proto::{self, Check, Reason, Warning, WarningKind},
};

/// A frame that has been validated. A fleet's member and a candidate have their parts in several messages.
#[derive(Clone, Copy)]
pub(super) struct Sent<'a> {
    pub frame: &'a proto::Frame,
    pub plan: Option<&'a proto::Trajectory>,
    pub objects: Option<&'a [proto::Object]>,
    /// The ego's own box among a fleet's objects.
    pub own: Option<usize>,
    /// What [`of_objects`] says of them.
    pub of_objects: &'a [Warning],
}

impl<'a> Sent<'a> {
    pub fn new(frame: &'a proto::Frame, plan: Option<&'a proto::Trajectory>, of_objects: &'a [Warning]) -> Self {
        Self { frame, plan, objects: frame.objects.as_ref().map(|objects| &objects.items[..]), own: None, of_objects }
    }
}

/// What one monitor has seen of its inputs.
#[derive(Clone, Default)]
pub(super) struct Witness {
    history: History,
    profile_use: ProfileUse,
}

impl Witness {
    pub fn observe(&mut self, sent: &Sent, settings: &Settings) {
        self.history.observe(sent.frame, sent.objects);
        self.profile_use.observe(sent.frame, settings);
    }

    /// The first of each kind, for the frame that was observed last.
    pub fn warnings(
        &self,
        sent: &Sent,
        core: &Decider,
        settings: &Settings,
        findings: &[proto::Finding],
    ) -> Vec<Warning> {
        let Sent { frame, plan, .. } = *sent;
        let mut all = sent.of_objects.to_vec();
        all.extend(plan.into_iter().flat_map(units::of_plan).chain(self.history.warnings()));
        let is_off_its_plan = findings.iter().any(|finding| finding.reason() == Reason::OffTrajectory);
        if let Some((ego, plan)) = frame.ego.as_ref().zip(plan).filter(|_| is_off_its_plan) {
            all.extend(units::of_ego(ego, plan).into_iter().chain(placement::plan_in_own_frame(ego, plan)));
        }
        if let Some((ego, items)) = placement::ego_of(frame, plan).zip(sent.objects) {
            all.extend(placement::among_objects(&ego, &core.params.vehicle, items, sent.own));
        }
        // Static collision has already looked, and stops an ego that is off the map at once.
        let stops_at_once =
            |finding: &proto::Finding| finding.check() == Check::StaticCollision && finding.distance == 0.0;
        let may_be_off =
            core.params.static_collision.is_none() || is_off_its_plan || findings.iter().any(stops_at_once);
        if let Some(map) = core.map.as_deref().filter(|_| may_be_off) {
            let of_ego = frame.ego.map(|ego| (Vec2::new(ego.x, ego.y), "ego"));
            let place = of_ego.or(plan.map(|plan| (Vec2::new(plan.x[0], plan.y[0]), "trajectory")));
            all.extend(place.and_then(|(place, field)| placement::far_from_map(place, field, map)));
        }
        all.extend(unknown_signal(frame, core));
        all.extend(self.profile_use.warning(settings));
        all.sort_by_key(|warning| warning.kind);
        all.dedup_by_key(|warning| warning.kind);
        all
    }
}

fn unknown_signal(frame: &proto::Frame, core: &Decider) -> Option<Warning> {
    let (red, road) = (&frame.signals.as_ref()?.red, core.map.as_ref().and_then(|map| map.road.as_ref()));
    let index = red.iter().position(|id| road.is_none_or(|road| road.all_stop_lines(id).is_none()))?;
    let cause =
        if road.is_some() { "is the signal_id of no stop line in the map" } else { "needs a map with stop lines" };
    let message = format!("{} {cause}, so it stops nobody", quoted(&red[index]));
    Some(Warning::new(WarningKind::UnknownSignal, format!("signals.red[{index}]"), message))
}
