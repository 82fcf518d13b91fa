//! One road: each lane of each lane section as a lanelet, and what its links say.

use geo::Coord;

use super::{
    cubic::Profile,
    links::{End, Lane, Road, RoadLink, Section, lane_id},
    reference_line::{Border, ReferenceLine},
    signals::{CrossedLane, Placement},
    speeds::Speeds,
};
use crate::{
    formats::{
        error::{ReadError, Result, Warnings, shortened},
        limits::Budget,
        lines,
        xml::Element,
    },
    proto,
};

/// The types of lane that vehicles may use, from OpenDRIVE 1.4 to 1.8.
const FOR_VEHICLES: [&str; 19] = [
    "driving",
    "bidirectional",
    "entry",
    "exit",
    "mwyEntry",
    "mwyExit",
    "onRamp",
    "offRamp",
    "connectingRamp",
    "slipLane",
    "biking",
    "shared",
    "parking",
    "shoulder",
    "stop",
    "bus",
    "taxi",
    "HOV",
    "roadWorks",
];
/// Each side's element, and the sign of its offsets and lane ids.
const SIDES: [(&str, f64); 2] = [("left", 1.0), ("right", -1.0)];

/// A road's length and that of its geometry may differ by so much in silence, in m.
const LENGTH_SLACK: f64 = 0.1;

/// Adds the road's lanelets to `lanelets`, and gives its links and what its signals govern. After an error, some
/// lanelets may have been added.
pub fn read(
    road: &Element,
    lanelets: &mut Vec<proto::Lanelet>,
    size: &mut Budget,
    warnings: &mut Warnings,
) -> Result<(Road, Vec<Placement>)> {
    let line = ReferenceLine::read(road, size)?;
    let length = road.optional_number("length")?.filter(|length| *length > 0.0).unwrap_or(line.end());
    let end = length.min(line.end());
    if (length - line.end()).abs() > LENGTH_SLACK {
        warnings.add(format_args!(
            "line {}: road {} has a length of {length:.1} m and {:.1} m of geometry: it ends with the shorter",
            road.line,
            road.label(),
            line.end()
        ));
    }
    let lanes = road.required_child("lanes")?;
    lanes.required_child("laneSection")?;
    let sections = lanes.all("laneSection").map(|section| Ok((section.number("s")?.min(end), section)));
    let mut sections = sections.collect::<Result<Vec<_>>>()?;
    sections.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut builder = Builder {
        id: road.required_attribute("id")?,
        is_left_hand: road.has("rule", "LHT"),
        centre: Profile::read(lanes.all("laneOffset"), "s", 0.0)?,
        speeds: Speeds::of_road(road, warnings),
        placements: Placement::all_on(road, end, warnings)?,
        line,
        lanelets,
        size,
        warnings,
    };
    let mut sides = [Vec::new(), Vec::new()];
    for ((side, sign), read) in SIDES.into_iter().zip(&mut sides) {
        // A section for a single side leaves the other side's lanes running.
        let changes_side = |section: &Element| !section.has("singleSide", "true") || section.child(side).is_some();
        let changes: Vec<_> = sections.iter().enumerate().filter(|(_, (_, section))| changes_side(section)).collect();
        for (position, &(index, &(from, section))) in changes.iter().enumerate() {
            let to = changes.get(position + 1).map_or(end, |(_, (s, _))| *s);
            read.push(Section { index, lanes: builder.lanes(section, sign, index, [from, to])? });
        }
    }
    let link = |name| road.child("link")?.child(name).and_then(RoadLink::read);
    Ok((Road { sides, links: [link("predecessor"), link("successor")] }, builder.placements))
}

struct Builder<'a> {
    id: &'a str,
    is_left_hand: bool,
    line: ReferenceLine,
    /// The offset of the border between the two sides.
    centre: Profile,
    speeds: Speeds,
    placements: Vec<Placement>,
    lanelets: &'a mut Vec<proto::Lanelet>,
    size: &'a mut Budget,
    warnings: &'a mut Warnings,
}

impl Builder<'_> {
    /// The lanes for vehicles on one side of one section, by rising id.
    fn lanes(&mut self, section: &Element, sign: f64, index: usize, span: [f64; 2]) -> Result<Vec<Lane>> {
        let mut lanes = Vec::new();
        let mut inner = Border { offset: self.centre.plus(0.0, &Profile::default(), span), level_from: None };
        for (id, element) in from_the_centre(section, sign)? {
            let level_from =
                inner.level_from.clone().or_else(|| element.has("level", "true").then(|| inner.offset.clone()));
            let outer = Border { offset: outer_border(element, &inner.offset, sign, span)?, level_from };
            self.size.spend(outer.offset.len() + self.placements.len() + self.speeds.len())?;
            let kind = element.attribute("type").unwrap_or("none");
            if FOR_VEHICLES.iter().any(|known| known.eq_ignore_ascii_case(kind)) && !is_for_walkers_only(element) {
                let runs_with_s = ((sign < 0.0) != self.is_left_hand) != element.has("direction", "reversed");
                let [left, right] = if (sign < 0.0) == runs_with_s { [&inner, &outer] } else { [&outer, &inner] };
                let (left, right) = (self.bound(left, span, runs_with_s)?, self.bound(right, span, runs_with_s)?);
                let exit = if runs_with_s { End::End } else { End::Start };
                let links = [linked_lanes(element, "predecessor")?, linked_lanes(element, "successor")?];
                lanes.push(Lane { id, lanelet: self.lanelets.len(), exit, links });
                for placement in self.placements.iter_mut().filter(|it| it.lies_in(span)) {
                    let edge = [self.line.point_on(&inner, placement.s)?, self.line.point_on(&outer, placement.s)?];
                    placement.lanes.push(CrossedLane { id, lanelet: self.lanelets.len(), runs_with_s, edge });
                }
                self.lanelets.push(proto::Lanelet {
                    two_way: kind.eq_ignore_ascii_case("bidirectional") || element.has("direction", "both"),
                    speed_limit: self.speeds.on_lane(element, span, self.warnings),
                    ..lines::lanelet(format!("{}:{index}:{id}", self.id), &left, &right)
                });
            } else {
                self.warnings.leave_out(format!("lane of type {}: not for vehicles", shortened(kind)));
            }
            inner = outer;
        }
        lanes.sort_by_key(|lane| lane.id);
        Ok(lanes)
    }

    fn bound(&mut self, border: &Border, span: [f64; 2], runs_with_s: bool) -> Result<Vec<Coord>> {
        let mut points = self.line.border(border, span, self.size)?;
        if !runs_with_s {
            points.reverse();
        }
        Ok(points)
    }
}

/// The sign of its id tells a lane's side. SUMO's left-hand networks list right lanes under `<left>`.
fn from_the_centre<'a>(section: &'a Element, sign: f64) -> Result<Vec<(i32, &'a Element<'a>)>> {
    let listed = SIDES.iter().flat_map(|(side, _)| section.all(side)).flat_map(|side| side.all("lane"));
    let mut lanes = listed.map(|lane| Ok((lane_id(lane, "id")?, lane))).collect::<Result<Vec<_>>>()?;
    lanes.retain(|(id, _)| f64::from(*id) * sign > 0.0);
    lanes.sort_by_key(|(id, _)| id.unsigned_abs());
    if let Some([_, (id, lane)]) = lanes.array_windows().find(|[a, b]| a.0 == b.0) {
        return Err(ReadError::at(lane.line, format_args!("lane {id} stands twice in its section")));
    }
    Ok(lanes)
}

/// Whether its `access` records admit people on foot and nobody else.
fn is_for_walkers_only(lane: &Element) -> bool {
    let admits_walkers = |access: &Element| {
        let listed = access.all("restriction").filter_map(|restriction| restriction.attribute("type"));
        let mut users = access.attribute("restriction").into_iter().chain(listed).peekable();
        access.has("rule", "allow")
            && users.peek().is_some()
            && users.all(|user| user.eq_ignore_ascii_case("pedestrian"))
    };
    lane.child("access").is_some() && lane.all("access").all(admits_walkers)
}

fn outer_border(lane: &Element, inner: &Profile, sign: f64, span: [f64; 2]) -> Result<Profile> {
    let records = |name| Ok(Profile::read(lane.all(name), "sOffset", span[0])?.starting_by(span[0]));
    if lane.child("width").is_some() || lane.child("border").is_none() {
        return records("width").map(|width| inner.plus(sign, &width, span));
    }
    // On the right, some producers write a border as an offset, which is negative, and some as a distance.
    let (border, middle) = (records("border")?, span[0].midpoint(span[1]));
    let is_distance = sign < 0.0 && border.at(middle) > inner.at(middle).max(0.0);
    Ok(Profile::default().plus(if is_distance { -1.0 } else { 1.0 }, &border, span))
}

fn linked_lanes(lane: &Element, name: &'static str) -> Result<Vec<i32>> {
    let links = lane.all("link").flat_map(|link| link.all(name)).filter(|link| link.attribute("id").is_some());
    links.map(|link| lane_id(link, "id")).collect()
}
