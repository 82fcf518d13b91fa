//! Warnings that a frame's objects give by themselves.

use super::units;
use crate::{
    geometry::{Aabb, Vec2},
    proto,
    scene::is_detached,
    wire::objects::usual_size,
};

/// The first of each kind, for objects that have been validated.
pub(in crate::wire) fn of_objects(objects: &proto::Objects) -> Vec<proto::Warning> {
    let items = objects.items.iter().enumerate();
    let each = [zero_size, detached_path, outline_in_the_world].map(|test| items.clone().find_map(test));
    each.into_iter().flatten().chain(units::of_paths(&objects.items)).collect()
}

fn zero_size((index, item): (usize, &proto::Object)) -> Option<proto::Warning> {
    let has_outline = || item.outline.as_ref().is_some_and(|line| !line.x.is_empty());
    let [length, width] = usual_size(item.kind());
    let sizes = [("length", item.length, length), ("width", item.width, width)];
    let (field, _, usual) = sizes.into_iter().find(|(_, size, _)| *size == 0.0 && !has_outline())?;
    let message = format!("is 0, so {usual} m was taken, which is usual for its kind; send its real size");
    Some(proto::Warning::new(proto::WarningKind::ZeroSize, format!("objects.items[{index}].{field}"), message))
}

fn detached_path((index, item): (usize, &proto::Object)) -> Option<proto::Warning> {
    let position = Vec2::new(item.x, item.y);
    let start = |path: &proto::PredictedPath| Some(Vec2::new(*path.x.first()?, *path.y.first()?));
    let (number, apart) = item.paths.iter().enumerate().find_map(|(number, path)| {
        let offset = start(path)? - position;
        is_detached(offset, item.velocity.abs(), path.time_step).then(|| (number, offset.length()))
    })?;
    let message = format!("starts {apart:.1} m from its object and was not used; paths are in the world's frame");
    Some(proto::Warning::new(
        proto::WarningKind::DetachedPath,
        format!("objects.items[{index}].paths[{number}]"),
        message,
    ))
}

fn outline_in_the_world((index, item): (usize, &proto::Object)) -> Option<proto::Warning> {
    let outline = item.outline.as_ref().filter(|line| !line.x.is_empty())?;
    let bounds = Aabb::around(outline.x.iter().zip(&outline.y).map(|(&x, &y)| Vec2::new(x, y)));
    let (centre, radius) = (bounds.centre(), bounds.half().length());
    (centre.length() > 2.0 * radius && centre.distance(Vec2::new(item.x, item.y)) < radius).then(|| {
        let message =
            "lies around its object's x and y, so it is probably in the world's frame; send it in the object's own";
        proto::Warning::new(proto::WarningKind::WrongFrame, format!("objects.items[{index}].outline"), message.into())
    })
}
