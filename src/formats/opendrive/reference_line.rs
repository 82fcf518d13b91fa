//! A road's reference line, and the borders that run beside it as polylines.

use geo::{Coord, Distance, Euclidean, Line};

use super::{cubic::Profile, curve::Curve};
use crate::formats::{
    error::{ReadError, Result},
    limits::Budget,
    lines::{length, rotated, within_reach},
    xml::Element,
};

/// How far a border may be from its chord at the probes, in m. It leaves room for what lies between them.
const TOLERANCE: f64 = 0.008;
/// Where a chord is tested. They are uneven, so that no whole number of turns hides between them.
const PROBES: [f64; 3] = [0.5, 0.23, 0.79];
/// Points nearer to each other than this are one, in m.
const SAME_POINT: f64 = 0.001;
const MAX_POINTS_IN_A_BORDER: usize = 100_000;

pub struct ReferenceLine {
    /// One or more, by rising s.
    geometries: Vec<Geometry>,
    /// The road's roll about this line, in rad.
    superelevation: Profile,
}

/// Where a lane's border lies to the left of the reference line, measured along the road's surface.
#[derive(Clone)]
pub struct Border {
    pub offset: Profile,
    /// The offset from which the lanes are level, whatever the superelevation.
    pub level_from: Option<Profile>,
}

struct Geometry {
    s: f64,
    length: f64,
    start: Coord,
    heading: f64,
    curve: Curve,
}

impl Geometry {
    fn read(element: &Element, size: &mut Budget) -> Result<Self> {
        let length = element.number("length")?;
        if length < 0.0 {
            return Err(ReadError::at(element.line, format_args!("length must not be negative, got {length:?}")));
        }
        let curve = if length < 1e-9 { Curve::Arc { curvature: 0.0 } } else { Curve::read(element, length, size)? };
        let start = Coord { x: element.number("x")?, y: element.number("y")? };
        Ok(Self { s: element.number("s")?, length, start, heading: element.number("hdg")?, curve })
    }

    /// The point `offset` to the left of the line at `s`.
    fn beside(&self, s: f64, offset: f64) -> Result<Coord> {
        let (point, heading) = self.curve.pose((s - self.s).clamp(0.0, self.length));
        within_reach(self.start + rotated(point + rotated(Coord { x: 0.0, y: offset }, heading), self.heading))
    }
}

impl ReferenceLine {
    pub fn read(road: &Element, size: &mut Budget) -> Result<Self> {
        let plan_view = road.required_child("planView")?;
        let rolls = Profile::read(road.all("lateralProfile").flat_map(|it| it.all("superelevation")), "s", 0.0)?;
        let superelevation = if rolls.is_zero() { Profile::default() } else { rolls };
        let mut geometries =
            plan_view.all("geometry").map(|element| Geometry::read(element, size)).collect::<Result<Vec<_>>>()?;
        if geometries.iter().any(|geometry| geometry.length > 0.0) {
            geometries.retain(|geometry| geometry.length > 0.0);
        }
        plan_view.required_child("geometry")?;
        geometries.sort_by(|a, b| a.s.total_cmp(&b.s));
        Ok(Self { geometries, superelevation })
    }

    pub fn end(&self) -> f64 {
        self.geometries.last().map_or(0.0, |last| last.s + last.length)
    }

    pub fn point_on(&self, border: &Border, s: f64) -> Result<Coord> {
        self.geometries[self.index_at(s)].beside(s, self.seen_from_above(border, border.offset.at(s), s))
    }

    fn seen_from_above(&self, border: &Border, offset: f64, s: f64) -> f64 {
        let tilted = border.level_from.as_ref().map_or(offset, |level_from| level_from.at(s));
        offset - tilted * (1.0 - self.superelevation.at(s).cos())
    }

    /// The border between two values of s: two points or more.
    pub fn border(&self, border: &Border, [from, to]: [f64; 2], size: &mut Budget) -> Result<Vec<Coord>> {
        let later = self.geometries[self.index_at(from)..].iter().map(|geometry| geometry.s).take_while(|s| *s < to);
        let mut breaks: Vec<_> = later.filter(|s| *s > from).chain(border.offset.starts(from, to)).collect();
        breaks.extend(self.superelevation.starts(from, to));
        size.spend(breaks.len() + 1)?;
        breaks.sort_by(f64::total_cmp);
        // Rounding in a file leaves slivers, where one record has changed and another not yet.
        breaks.retain(|s| *s > from + SAME_POINT && *s < to - SAME_POINT);
        breaks.dedup_by(|later, earlier| *later - *earlier < SAME_POINT);
        breaks.insert(0, from);
        breaks.push(to);

        let mut points: Vec<Coord> = Vec::new();
        for &[from, to] in breaks.array_windows() {
            let middle = from.midpoint(to);
            let (geometry, offset) = (&self.geometries[self.index_at(middle)], border.offset.piece(middle, from));
            let point_at = |s| geometry.beside(s, self.seen_from_above(border, offset.at(s - from), s));
            let first = point_at(from)?;
            if points.last().is_none_or(|last| length(*last - first) > SAME_POINT) {
                points.push(first);
            }
            flatten(&point_at, (from, first), (to, point_at(to)?), &mut points, size)?;
        }
        Ok(points)
    }

    fn index_at(&self, s: f64) -> usize {
        self.geometries.partition_point(|geometry| geometry.s <= s).saturating_sub(1)
    }
}

/// Adds the points after `from`, up to `to`, halving each chord until it follows the curve.
fn flatten(
    point_at: &impl Fn(f64) -> Result<Coord>,
    mut from: (f64, Coord),
    to: (f64, Coord),
    points: &mut Vec<Coord>,
    size: &mut Budget,
) -> Result<()> {
    let mut ahead = vec![to];
    while let Some(&to) = ahead.last() {
        let (span, chord) = (to.0 - from.0, Line::new(from.1, to.1));
        let mut strays = false;
        for share in PROBES {
            strays = strays || Euclidean.distance(point_at(from.0 + span * share)?, &chord) > TOLERANCE;
        }
        let middle = from.0.midpoint(to.0);
        if strays && span > SAME_POINT && middle > from.0 && middle < to.0 {
            ahead.push((middle, point_at(middle)?));
            continue;
        }
        size.spend(1)?;
        if points.len() >= MAX_POINTS_IN_A_BORDER {
            return Err(ReadError::new(format_args!("a lane border needs more than {MAX_POINTS_IN_A_BORDER} points")));
        }
        points.push(to.1);
        from = to;
        ahead.pop();
    }
    Ok(())
}
