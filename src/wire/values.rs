//! Numbers, columns, names and points: the parts that every message is made of.

use super::{InputError, Limits, limits::at_most};
use crate::{
    geometry::{Pose, Vec2},
    proto, scene,
};

/// Ids are copied into findings and snapshots, so they may not be novels.
const LONGEST_NAME: usize = 1024;

/// How large a kind of number may be, and what that limit is called. The limits keep all arithmetic finite.
#[derive(Debug, Clone, Copy)]
pub(super) struct Magnitude(&'static str, f64);

pub(super) const ANY: Magnitude = Magnitude("", f64::MAX);
pub(super) const TIME: Magnitude = Magnitude("on times", 1e15);
pub(super) const SPEED: Magnitude = Magnitude("on speeds", scene::MAX_SPEED);
pub(super) const ACCELERATION: Magnitude = Magnitude("on accelerations", 1e6);
pub(super) const SIZE: Magnitude = Magnitude("on sizes", 1e4);
/// A stop may lie a whole stopping distance past the largest coordinate.
pub(super) const HELD_PLACE: Magnitude = Magnitude("on places", 1e30);

impl Limits {
    pub(super) fn coordinate(&self) -> Magnitude {
        Magnitude("max_coordinate", self.max_coordinate.min(1e12))
    }
}

impl Magnitude {
    #[inline]
    pub fn allows(self, value: f64) -> bool {
        value.abs() <= self.1
    }

    #[inline]
    pub fn number(self, field: &str, value: f64) -> Result<f64, InputError> {
        if self.allows(value) { Ok(value) } else { Err(self.refuse(field, value)) }
    }

    #[inline]
    pub fn positive(self, field: &str, value: f64) -> Result<f64, InputError> {
        if self.number(field, value)? > 0.0 {
            return Ok(value);
        }
        Err(InputError::new(field, format!("must be positive, got {value}")))
    }

    /// A column with `length` values.
    #[inline]
    pub fn column<'a>(self, field: &str, values: &'a [f64], length: usize) -> Result<&'a [f64], InputError> {
        with_length(field, values, length)?;
        // Without an early exit this vectorises.
        if values.iter().fold(true, |all, value| all & self.allows(*value)) {
            return Ok(values);
        }
        let mut each = values.iter().enumerate();
        each.try_fold(values, |_, (index, &value)| {
            self.number("", value).map(|_| values).map_err(|it| it.within(format!("{field}[{index}]")))
        })
    }

    /// A column that may be left empty.
    #[inline]
    pub fn optional_column<'a>(self, field: &str, values: &'a [f64], length: usize) -> Result<&'a [f64], InputError> {
        if values.is_empty() { Ok(values) } else { self.column(field, values, length) }
    }

    pub fn points(self, x: &[f64], y: &[f64]) -> Result<Vec<Vec2>, InputError> {
        let (x, y) = (self.column("x", x, x.len())?, self.column("y", y, x.len())?);
        Ok(x.iter().zip(y).map(|(&x, &y)| Vec2::new(x, y)).collect())
    }

    /// A line of at least `least` points.
    pub fn line(self, field: &str, line: Option<&proto::Line>, least: usize) -> Result<Vec<Vec2>, InputError> {
        let points =
            line.map_or(Ok(Vec::new()), |line| self.points(&line.x, &line.y)).map_err(|it| it.within(field))?;
        if points.len() < least {
            return Err(InputError::new(field, format!("needs at least {least} points, got {}", points.len())));
        }
        Ok(points)
    }

    pub fn pose(self, x: f64, y: f64, yaw: f64) -> Result<Pose, InputError> {
        Ok(Pose::new(self.number("x", x)?, self.number("y", y)?, ANY.number("yaw", yaw)?))
    }

    #[cold]
    fn refuse(self, field: &str, value: f64) -> InputError {
        if value.is_finite() {
            InputError::new(
                field,
                format!("{value:e} is past {}", super::the_limit(self.0, format_args!("{:e}", self.1))),
            )
        } else {
            InputError::new(field, format!("must be finite, got {value}"))
        }
    }
}

#[inline]
pub(super) fn with_length<'a>(field: &str, values: &'a [f64], length: usize) -> Result<&'a [f64], InputError> {
    if values.len() == length {
        return Ok(values);
    }
    Err(InputError::new(field, format!("has {} values, but x has {length}", values.len())))
}

pub(super) fn name(field: &str, name: &str) -> Result<String, InputError> {
    checked_name(field, name).map(str::to_owned)
}

pub(super) fn checked_name<'a>(field: &str, name: &'a str) -> Result<&'a str, InputError> {
    at_most(field, name.len(), "bytes", ("on names", LONGEST_NAME)).map(|()| name)
}

/// A user's text, fit to stand in an error.
pub(super) fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(80).collect::<String>())
}

/// Reads each item of a repeated field, and names the one that fails.
pub(super) fn each<'a, Item, Read>(
    field: &str,
    items: &'a [Item],
    mut read: impl FnMut(&'a Item) -> Result<Read, InputError>,
) -> Result<Vec<Read>, InputError> {
    let mut all = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        all.push(read(item).map_err(|error| error.within(format_args!("{field}[{index}]")))?);
    }
    Ok(all)
}

/// Refuses the first item of `field` whose id an earlier one has.
pub(super) fn unique_ids<'a>(field: &str, ids: impl Iterator<Item = &'a str>) -> Result<(), InputError> {
    let mut sorted: Vec<(&str, usize)> = ids.zip(0..).collect();
    sorted.sort_unstable();
    let repeats = sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    match repeats.min_by_key(|pair| pair[1].1) {
        Some(&[(id, first), (_, again)]) => Err(InputError::new(
            format!("{field}[{again}].id"),
            format!("{} is also the id of {field}[{first}]", quoted(id)),
        )),
        _ => Ok(()),
    }
}

pub(super) fn pose_to_wire(pose: Pose) -> proto::Pose {
    proto::Pose { x: pose.position.x, y: pose.position.y, yaw: pose.heading.angle() }
}
