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
    let held = held.filter(|held| !time::has_passed(params.min_duration, held.last_found, scene.now));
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
    (Some(finding), Some(hold))
}
