//! Rectangles, circles and polygons, as a box about a centre with an outline where the box is not exact.

use std::f64::consts::{PI, TAU};

use geo::{ConvexHull, Coord, MultiPoint};

use super::element::{point, points};
use crate::formats::{
    error::{ReadError, Result},
    lines::{direction, rotated, within_reach},
    traffic::Shape,
    xml::Element,
};

/// With so many sides, the polygon around a circle of 1 m is at most 2 cm too large.
const CIRCLE_SIDES: u32 = 16;

/// How CommonRoad writes a shape.
impl Shape {
    /// The shapes directly under `parent`: one or more.
    pub fn all_in(parent: &Element) -> Result<Vec<Self>> {
        let mut shapes = Vec::new();
        for element in &parent.children {
            match element.name {
                "rectangle" => shapes.push(rectangle(element)?),
                "circle" => shapes.push(circle(element)?),
                "polygon" => shapes.push(Self::around(points(element)?).map_err(|error| error.on_line(element.line))?),
                "truckShape" => shapes.push(truck(element)?),
                "semiTrailerTruckShape" => shapes.extend(semi_trailer_truck(element)?),
                "shapeGroup" | "shape" => shapes.extend(Self::all_in(element)?),
                _ => {}
            }
        }
        if shapes.is_empty() {
            return Err(ReadError::at(
                parent.line,
                format_args!("<{}> holds no rectangle, circle or polygon", parent.name),
            ));
        }
        Ok(shapes)
    }

    /// The one shape under `parent`, or the convex hull of several.
    pub fn whole(parent: &Element) -> Result<Self> {
        match &Self::all_in(parent)?[..] {
            [only] => Ok(only.clone()),
            parts => {
                let corners: MultiPoint =
                    parts.iter().flat_map(Self::corners).map(within_reach).collect::<Result<_>>()?;
                Self::around(corners.convex_hull().exterior().0.clone())
            }
        }
    }

    fn corners(&self) -> Vec<Coord> {
        let corners = [(0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)];
        let of_box = || corners.map(|(x, y)| Coord { x: x * self.length, y: y * self.width }).to_vec();
        self.outline.clone().unwrap_or_else(of_box).into_iter().map(|corner| corner + self.centre).collect()
    }

    fn around(mut corners: Vec<Coord>) -> Result<Self> {
        corners.dedup();
        if corners.first() == corners.last() {
            corners.pop();
        }
        let extreme = |pick: fn(f64, f64) -> f64| {
            corners.iter().copied().reduce(|a, b| Coord { x: pick(a.x, b.x), y: pick(a.y, b.y) }).unwrap_or_default()
        };
        let (low, high) = (extreme(f64::min), extreme(f64::max));
        let (centre, size) = ((low + high) / 2.0, high - low);
        if corners.len() < 3 || size.x <= 0.0 || size.y <= 0.0 {
            return Err(ReadError::new("the polygon has no area"));
        }
        let outline = Some(corners.into_iter().map(|corner| corner - centre).collect());
        Ok(Self { centre, length: size.x, width: size.y, outline })
    }
}

fn upright_box(dimensions: &Element, centre: Coord) -> Result<Shape> {
    Ok(Shape { centre, length: size(dimensions, "length")?, width: size(dimensions, "width")?, outline: None })
}

/// From the middle of a vehicle's box to the point that its states describe.
fn origin_shift(shape: &Element) -> Result<Coord> {
    Ok(Coord { x: shape.value_or_zero("originXShift")?, y: 0.0 })
}

fn truck(element: &Element) -> Result<Shape> {
    upright_box(element.required_child("truckDims")?, -origin_shift(element)?)
}

/// With the trailer straight behind the truck.
fn semi_trailer_truck(element: &Element) -> Result<[Shape; 2]> {
    let (tractor, trailer) = (element.required_child("truckShape")?, element.required_child("trailerDims")?);
    let (dimensions, tractor) = (tractor.required_child("truckDims")?, truck(tractor)?);
    let rear_axle = tractor.centre.x - tractor.length / 2.0 + dimensions.value_or_zero("distFromRearToRearAxle")?;
    let hitch = rear_axle + dimensions.value_or_zero("distFromRearAxleToHitch")?;
    let x = hitch + trailer.value_or_zero("distFromFrontToHitch")? - size(trailer, "length")? / 2.0;
    Ok([tractor, upright_box(trailer, Coord { x, y: 0.0 })?])
}

fn rectangle(element: &Element) -> Result<Shape> {
    let centre = centre(element)? - origin_shift(element)?;
    let upright = upright_box(element, centre)?;
    match element.value_or_zero("orientation")? {
        0.0 => Ok(upright),
        angle => Shape::around(
            upright.corners().into_iter().map(|corner| centre + rotated(corner - centre, angle)).collect(),
        ),
    }
}

fn circle(element: &Element) -> Result<Shape> {
    let (centre, sides) = (centre(element)?, f64::from(CIRCLE_SIDES));
    let radius = size(element, "radius")?;
    let corner = |index| direction((f64::from(index) + 0.5) * TAU / sides) * radius / (PI / sides).cos();
    Ok(Shape {
        centre,
        length: 2.0 * radius,
        width: 2.0 * radius,
        outline: Some((0..CIRCLE_SIDES).map(corner).collect()),
    })
}

fn centre(shape: &Element) -> Result<Coord> {
    shape.child("center").map_or(Ok(Coord::zero()), point)
}

fn size(shape: &Element, name: &'static str) -> Result<f64> {
    let element = shape.required_child(name)?;
    match element.value()? {
        size if size > 0.0 && size < 1e6 => Ok(size),
        size => Err(ReadError::at(element.line, format_args!("{name} must be positive and below 1e6, got {size:?}"))),
    }
}
