//! Warnings about where the ego is: among the objects, far from the map, or far from a plan that starts at the origin.

use crate::{
    geometry::{Effort, Pose, Vec2},
    map::Map,
    proto::{self, Warning, WarningKind},
    scene::Vehicle,
    wire::values::quoted,
};

/// An object is the ego if it is this near a car's point or middle, in m, has this cosine to it, and this speed, in m/s.
const SAME_PLACE: Vec2 = Vec2::new(0.5, 0.2);
const SAME_HEADING: f64 = 0.995;
const SAME_SPEED: f64 = 0.3;
/// In m.
const FAR_FROM_MAP: f64 = 50.0;
const AT_THE_ORIGIN: f64 = 1.0;
const FAR_FROM_THE_ORIGIN: f64 = 5.0;
const STEPS_ON_THE_MAP: usize = 100_000;

/// The frame's ego, or else the start of its plan.
pub(super) fn ego_of(frame: &proto::Frame, plan: Option<&proto::Trajectory>) -> Option<proto::Ego> {
    frame.ego.or_else(|| {
        let proto::Trajectory { x, y, yaw, velocity, .. } = plan?;
        let onward = || Some((y.get(1)? - y[0]).atan2(x[1] - x[0]));
        let yaw = yaw.first().copied().or_else(onward)?;
        Some(proto::Ego { x: x[0], y: y[0], yaw, velocity: *velocity.first()?, acceleration: 0.0 })
    })
}

/// `own` is the object that is already known to be the ego.
pub(super) fn among_objects(
    ego: &proto::Ego,
    vehicle: &Vehicle,
    items: &[proto::Object],
    own: Option<usize>,
) -> Option<Warning> {
    let is_the_ego = |item: &proto::Object| {
        let pose = Pose::new(ego.x, ego.y, ego.yaw);
        let local = pose.to_local(Vec2::new(item.x, item.y));
        let middle = Vec2::new((vehicle.front - vehicle.rear) / 2.0, vehicle.lateral_offset);
        let is_near =
            |off: Vec2| off.x.abs() < SAME_PLACE.x * vehicle.scale && off.y.abs() < SAME_PLACE.y * vehicle.scale;
        (is_near(local) || is_near(local - middle)) && (item.yaw - ego.yaw).cos() > SAME_HEADING
    };
    let is_close = |item: &proto::Object| {
        (item.x - ego.x).abs().max((item.y - ego.y).abs()) < vehicle.length()
            && (item.velocity - ego.velocity).abs() < SAME_SPEED
    };
    let (index, item) =
        items.iter().enumerate().find(|(index, item)| is_close(item) && own != Some(*index) && is_the_ego(item))?;
    let message =
        format!("{} has the ego's place, heading and speed, so it is probably the ego; leave it out", quoted(&item.id));
    Some(Warning::new(WarningKind::EgoAmongObjects, format!("objects.items[{index}]"), message))
}

pub(super) fn far_from_map(place: Vec2, field: &str, map: &Map) -> Option<Warning> {
    let apart = map.distance_from(place, &Effort::new(STEPS_ON_THE_MAP)).filter(|apart| *apart > FAR_FROM_MAP)?;
    let message =
        format!("is {apart:.0} m from all of the map, so the two are probably in different coordinate frames");
    Some(Warning::new(WarningKind::FarFromMap, field.into(), message))
}

/// For an ego that is not on its plan.
pub(super) fn plan_in_own_frame(ego: &proto::Ego, plan: &proto::Trajectory) -> Option<Warning> {
    (plan.x[0].hypot(plan.y[0]) < AT_THE_ORIGIN && ego.x.hypot(ego.y) > FAR_FROM_THE_ORIGIN).then(|| {
        let message =
            "starts at the origin and misses the ego, so it is probably in the ego's frame; send it in the world's";
        Warning::new(WarningKind::WrongFrame, "trajectory".into(), message.into())
    })
}
