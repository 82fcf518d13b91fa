//! Points to the `Line` of a map.

use geo::{Coord, Vector2DOps};

use super::error::{ReadError, Result};
use crate::{Limits, map::MOST_CORNERS, proto};

pub(super) fn length(vector: Coord) -> f64 {
    vector.x.hypot(vector.y)
}

/// The unit vector at `angle` from +x.
pub(super) fn direction(angle: f64) -> Coord {
    let (y, x) = angle.sin_cos();
    Coord { x, y }
}

/// `point` turned counter-clockwise about the origin.
pub(super) fn rotated(point: Coord, angle: f64) -> Coord {
    let axis = direction(angle);
    Coord { x: point.x * axis.x - point.y * axis.y, y: point.x * axis.y + point.y * axis.x }
}

/// Refuses a point for which the core would refuse the whole map, so that only its own element is lost.
pub(super) fn within_reach(point: Coord) -> Result<Coord> {
    let limit = Limits::default().max_coordinate;
    if point.x.abs() <= limit && point.y.abs() <= limit {
        return Ok(point);
    }
    Err(ReadError::new(format_args!(
        "the point ({:e}, {:e}) is more than {limit:e} m from the origin",
        point.x, point.y
    )))
}

/// Drops repeated points, but keeps two: the inner bound of a sharp corner can be one spot.
pub(super) fn without_repeats(mut points: Vec<Coord>) -> Result<Vec<Coord>> {
    if points.len() < 2 {
        return Err(ReadError::new(format_args!("needs two points or more, and has {}", points.len())));
    }
    points.dedup();
    if let [only] = points[..] {
        points.push(only);
    }
    Ok(points)
}

pub(super) fn line(points: &[Coord]) -> proto::Line {
    proto::Line { x: points.iter().map(|point| point.x).collect(), y: points.iter().map(|point| point.y).collect() }
}

pub(super) fn lanelet(id: String, left: &[Coord], right: &[Coord]) -> proto::Lanelet {
    proto::Lanelet { id, left: Some(line(left)), right: Some(line(right)), ..Default::default() }
}

pub(super) fn track_map(left: &[Coord], right: &[Coord], closed: Option<bool>) -> proto::Map {
    let track = proto::Track { left: Some(line(left)), right: Some(line(right)), closed };
    proto::Map { tracks: vec![track], ..Default::default() }
}

/// The left and the right bound's first points, and their last.
pub(super) fn ends(lanelet: &proto::Lanelet) -> [[Coord; 2]; 2] {
    let end = |pick: fn(&[f64]) -> Option<&f64>| {
        [&lanelet.left, &lanelet.right].map(|bound| {
            let point = bound.as_ref().and_then(|bound| Some(Coord { x: *pick(&bound.x)?, y: *pick(&bound.y)? }));
            point.unwrap_or_default()
        })
    };
    [end(<[f64]>::first), end(<[f64]>::last)]
}

pub(super) fn points(line: &Option<proto::Line>) -> impl Iterator<Item = Coord> {
    line.iter().flat_map(|line| line.x.iter().zip(&line.y)).map(|(&x, &y)| Coord { x, y })
}

/// The corners of a polygon, each once.
pub(super) fn ring(mut corners: Vec<Coord>) -> Result<proto::Line> {
    corners.dedup();
    if corners.first() == corners.last() {
        corners.pop();
    }
    if corners.len() < 3 {
        return Err(ReadError::new(format_args!("needs three corners or more, and has {}", corners.len())));
    }
    if corners.len() > MOST_CORNERS {
        return Err(ReadError::new(format_args!("has more than {MOST_CORNERS} corners")));
    }
    Ok(line(&corners))
}

/// The unit normal to the left of a way from `from` to `to`.
pub(super) fn left_of(from: Coord, to: Coord) -> Coord {
    Coord { x: from.y - to.y, y: to.x - from.x } / length(to - from)
}

/// Which way a lanelet leads through a junction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Turn {
    Left,
    Straight,
    Right,
}

impl Turn {
    /// A lanelet that bends by less goes straight on, in rad.
    const LEAST_ANGLE: f64 = 0.6;

    pub fn of(lanelet: &proto::Lanelet) -> Self {
        let bound: Vec<_> = points(&lanelet.left).collect();
        let bend = |&[a, b, c]: &[Coord; 3]| (b - a).wedge_product(c - b).atan2((b - a).dot_product(c - b));
        match bound.array_windows().map(bend).sum::<f64>() {
            angle if angle > Self::LEAST_ANGLE => Self::Left,
            angle if angle < -Self::LEAST_ANGLE => Self::Right,
            _ => Self::Straight,
        }
    }
}
