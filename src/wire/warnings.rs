//! Inputs that are valid, but probably not what was meant.

use super::objects::usual_size;
use crate::{geometry::Vec2, proto, scene::is_detached};

/// The first of each kind, for objects that have been validated.
pub(super) fn of_objects(objects: &proto::Objects) -> Vec<proto::Warning> {
    let items = objects.items.iter().enumerate();
    items.clone().find_map(zero_size).into_iter().chain(items.clone().find_map(detached_path)).collect()
}

fn zero_size((index, item): (usize, &proto::Object)) -> Option<proto::Warning> {
    let has_outline = || item.outline.as_ref().is_some_and(|line| !line.x.is_empty());
    let [length, width] = usual_size(item.kind());
    let sizes = [("length", item.length, length), ("width", item.width, width)];
    let (field, _, usual) = sizes.into_iter().find(|(_, size, _)| *size == 0.0 && !has_outline())?;
    let message = format!("is 0, so {usual} m was taken, which is usual for its kind; send its real size");
    Some(warning(proto::WarningKind::ZeroSize, format!("objects.items[{index}].{field}"), message))
}

fn detached_path((index, item): (usize, &proto::Object)) -> Option<proto::Warning> {
    let position = Vec2::new(item.x, item.y);
    let start = |path: &proto::PredictedPath| Some(Vec2::new(*path.x.first()?, *path.y.first()?));
    let (number, apart) = item.paths.iter().enumerate().find_map(|(number, path)| {
        let offset = start(path)? - position;
        is_detached(offset, item.velocity.abs(), path.time_step).then(|| (number, offset.length()))
    })?;
    let message = format!("starts {apart:.1} m from its object and was not used; paths are in the world's frame");
    Some(warning(proto::WarningKind::DetachedPath, format!("objects.items[{index}].paths[{number}]"), message))
}

fn warning(kind: proto::WarningKind, field: String, message: String) -> proto::Warning {
    proto::Warning { kind: kind.into(), field, message }
}
