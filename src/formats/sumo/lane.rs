//! A lane of SUMO, which is a middle line and a width, as two bounds.

use geo::{Coord, Vector2DOps};

use crate::{
    formats::{
        error::{ReadError, Result, quoted},
        limits::Budget,
        lines::{self, left_of, length, within_reach},
        text, units,
        xml::Element,
    },
    proto,
};

const DEFAULT_WIDTH: f64 = 3.2;
/// Ids are long where `netconvert` has joined many junctions.
const MAX_LANE_ID_BYTES: usize = 256;
/// Points this near are meant to be one, in m. Files round to centimetres, and old ones leave 10 cm between lanes.
const SAME_PLACE: f64 = 0.15;
/// The classes that drive on roads. Cyclists are among them, as out of lane must see who comes along a cycle lane.
const ROAD_VEHICLES: [&str; 17] = [
    "passenger",
    "private",
    "emergency",
    "authority",
    "army",
    "vip",
    "hov",
    "taxi",
    "bus",
    "coach",
    "delivery",
    "truck",
    "trailer",
    "motorcycle",
    "moped",
    "evehicle",
    "bicycle",
];

pub struct Lane {
    pub id: String,
    pub is_internal: bool,
    speed_limit: Option<f64>,
    /// Each bound has two points or more.
    left: Vec<Coord>,
    right: Vec<Coord>,
    /// Its shape is one spot, so only its neighbours tell its direction.
    is_spot: bool,
}

impl Lane {
    pub fn is_for_vehicles(lane: &Element) -> bool {
        let names = |list: &str, class: &str| {
            list.split_whitespace().any(|name| name.eq_ignore_ascii_case(class) || name.eq_ignore_ascii_case("all"))
        };
        let admits = |class: &str| match (lane.attribute("allow"), lane.attribute("disallow")) {
            (Some(allowed), _) => names(allowed, class),
            (None, disallowed) => !disallowed.is_some_and(|disallowed| names(disallowed, class)),
        };
        // A path that cyclists share with walkers is a sidewalk.
        let is_sidewalk = admits("pedestrian");
        let classes = ROAD_VEHICLES.into_iter().filter(|class| *class != "bicycle" || !is_sidewalk);
        classes.chain(["custom1", "custom2"]).any(admits)
    }

    pub fn read(lane: &Element, is_internal: bool, size: &mut Budget) -> Result<Self> {
        let id = lane.required_attribute("id")?.to_owned();
        if id.len() > MAX_LANE_ID_BYTES {
            return Err(ReadError::new(format_args!("its id is over {MAX_LANE_ID_BYTES} bytes long")));
        }
        let width = lane.optional_number("width")?.filter(|width| *width > 0.0).unwrap_or(DEFAULT_WIDTH);
        let middle = lines::without_repeats(shape(lane.required_attribute("shape")?, size)?)?;
        let is_spot = middle[0] == middle[1];
        let bound = |offset: f64| if is_spot { Ok(middle.clone()) } else { beside(&middle, offset) };
        let speed_limit = lane.optional_number("speed")?.filter(|speed| units::is_speed_limit(*speed));
        Ok(Self { id, is_internal, speed_limit, left: bound(width / 2.0)?, right: bound(-width / 2.0)?, is_spot })
    }

    /// Closes the crack that rounding leaves to the lane before it on its edge, on whichever side that lies.
    pub fn share_bound_with(&mut self, other: &Self) {
        let is_same =
            |a: &[Coord], b: &[Coord]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| length(*a - *b) < SAME_PLACE);
        if is_same(&self.right, &other.left) {
            self.right.clone_from(&other.left);
        } else if is_same(&self.left, &other.right) {
            self.left.clone_from(&other.right);
        }
    }

    /// Closes the wedge between this lane's end and the start of `next`, by moving the end of the internal one.
    pub fn join(&mut self, next: &mut Self) {
        let end = [&self.left, &self.right].map(|bound| bound[bound.len() - 1]);
        let start = [next.left[0], next.right[0]];
        if next.is_spot {
            next.left.fill(end[0]);
            next.right.fill(end[1]);
            return;
        }
        let is_abreast = length(end[0] + end[1] - start[0] - start[1]) / 2.0 < SAME_PLACE;
        let is_as_wide = (length(end[0] - end[1]) - length(start[0] - start[1])).abs() < SAME_PLACE;
        if !is_abreast || !is_as_wide || self.is_spot {
            return;
        }
        if next.is_internal {
            [next.left[0], next.right[0]] = end;
        } else if self.is_internal {
            for (bound, point) in [&mut self.left, &mut self.right].into_iter().zip(start) {
                bound.pop();
                bound.push(point);
            }
        }
    }

    pub fn lanelet(&self) -> proto::Lanelet {
        proto::Lanelet { speed_limit: self.speed_limit, ..lines::lanelet(self.id.clone(), &self.left, &self.right) }
    }
}

/// The points of `x,y x,y,z …`.
pub fn shape(written: &str, size: &mut Budget) -> Result<Vec<Coord>> {
    let point = |written: &str| {
        size.spend(2)?;
        let mut numbers = written.split(',').map(|number| text::finite("shape", number));
        match (numbers.next(), numbers.next()) {
            (Some(x), Some(y)) => within_reach(Coord { x: x?, y: y? }),
            _ => Err(ReadError::new(format_args!("shape must be points such as 1.5,2, got {}", quoted(written)))),
        }
    };
    written.split_whitespace().map(point).collect()
}

/// The line `offset` to the left of `middle`, with mitred corners.
fn beside(middle: &[Coord], offset: f64) -> Result<Vec<Coord>> {
    let normals: Vec<_> = middle.array_windows().map(|&[from, to]| left_of(from, to)).collect();
    let point = |(index, point): (usize, &Coord)| {
        let (before, after) = (normals[index.saturating_sub(1)], normals[index.min(normals.len() - 1)]);
        // The floor keeps the mitre of a hairpin short.
        within_reach(*point + (before + after) * offset / (1.0 + before.dot_product(after)).max(0.5))
    };
    middle.iter().enumerate().map(point).collect()
}
