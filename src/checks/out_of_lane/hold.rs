//! Keeps the finding steady from frame to frame.

use super::Params;
use crate::{
    checks::{Action, Finding, Name, Reason, Scene, Tenths, evidence::TimerKind},
    geometry::Pose,
    scene::time,
};

/// A stop or slowdown, fixed in the world.
#[derive(Debug, Clone)]
pub struct Hold {
    pub action: Action,
    pub pose: Pose,
    /// When anything was last found.
    pub last_found: f64,
    pub object_id: String,
    pub lanelet_id: String,
    /// Since when a conflict has been found that does not brake yet: this one if it is pending, or else one elsewhere.
    pub waiting_since: Option<f64>,
    /// It has not lasted for `min_on_duration` yet.
    pub is_pending: bool,
}

impl Hold {
    pub(super) fn brakes(&self, scene: &Scene, params: &Params) -> bool {
        !self.is_pending && !time::has_passed(params.min_duration, self.last_found, scene.now)
    }
}

/// What the present frame alone asks for.
pub(super) struct Found {
    pub hold: Hold,
    pub distance: f64,
    pub cause: String,
}

pub(super) fn update(
    scene: &Scene,
    params: &Params,
    held: Option<&Hold>,
    found: Option<Found>,
) -> (Option<Finding>, Option<Hold>) {
    let braking = held.filter(|held| held.brakes(scene, params));
    let Some(found) = found else { return merge(scene, params, braking, None, None) };
    let is_same = |held: &Hold| (scene.distance_to(held.pose) - found.distance).abs() < params.update_distance;
    if braking.is_some_and(is_same) {
        return merge(scene, params, braking, Some(found), None);
    }
    let since = held.filter(|held| !held.is_pending || is_same(held)).and_then(|held| held.waiting_since);
    let since = since.unwrap_or(scene.now);
    let has_lasted = time::has_passed(params.min_on_duration, since, scene.now);
    let asks_more = |held: &Hold| (found.hold.action, -found.distance) > (held.action, -scene.distance_to(held.pose));
    match braking {
        Some(held) if !has_lasted || !asks_more(held) => merge(scene, params, braking, None, Some(since)),
        None if !has_lasted => (None, Some(Hold { waiting_since: Some(since), is_pending: true, ..found.hold })),
        _ => merge(scene, params, None, Some(found), None),
    }
}

/// The finding for one conflict, as it is held and as it is found now.
fn merge(
    scene: &Scene,
    params: &Params,
    held: Option<&Hold>,
    found: Option<Found>,
    waiting_since: Option<f64>,
) -> (Option<Finding>, Option<Hold>) {
    let is_held = found.is_none();
    let Found { hold, distance, cause } = match (held.map(|held| (held, scene.distance_to(held.pose))), found) {
        (None, None) => return (None, None),
        (None, Some(found)) => found,
        (Some((held, distance)), Some(found)) if (found.hold.action, -found.distance) > (held.action, -distance) => {
            found
        }
        (Some((held, distance)), Some(found)) => {
            let hold = Hold { action: held.action, pose: held.pose, ..found.hold };
            Found { hold, distance, cause: found.cause }
        }
        (Some((held, distance)), None) => {
            let (elapsed, Hold { object_id, lanelet_id, .. }) = (scene.now - held.last_found, held);
            scene.explain(|evidence, _| evidence.timer(TimerKind::Hold, object_id, elapsed, params.min_duration));
            let cause = format!(
                "A conflict with {} in lanelet {lanelet_id} was found {} s ago, and is still held",
                Name(object_id),
                Tenths(elapsed)
            );
            Found { hold: held.clone(), distance, cause }
        }
    };
    let (velocity, message) = match (hold.action, Tenths(distance)) {
        (Action::Stop, place) => (0.0, format!("{cause}: stop in {place} m")),
        (_, place) => (
            params.slowdown_velocity,
            format!("{cause}: slow to {} m/s within {place} m", Tenths(params.slowdown_velocity)),
        ),
    };
    let finding = Finding {
        pose: Some(hold.pose),
        velocity,
        object_id: hold.object_id.clone(),
        lanelet_id: hold.lanelet_id.clone(),
        held: is_held,
        ..Finding::on(scene.plan, Reason::LaneOverlap, hold.action, distance, message)
    };
    (Some(finding), Some(Hold { waiting_since, ..hold }))
}
