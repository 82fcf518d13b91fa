//! The lanelets and stop lines of a CommonRoad file.

use std::collections::{HashMap, HashSet};

use geo::Coord;

use super::{
    element::{new_id, points, references},
    rules::Rules,
};
use crate::{
    formats::{
        AS_IN_THE_FILE, LoadedMap,
        error::{Result, Warnings},
        limits::Budget,
        lines::{self, length},
        units,
        xml::Element,
    },
    proto,
};

const MOTOR_VEHICLES: [&str; 7] = ["vehicle", "car", "truck", "bus", "priorityVehicle", "motorcycle", "taxi"];

pub struct Network {
    map: proto::Map,
    ids: HashSet<String>,
    /// The lanelets that name each lanelet as their predecessor.
    followers: HashMap<String, Vec<String>>,
    rules: Rules,
    size: Budget,
    warnings: Warnings,
}

impl Network {
    pub fn new(warnings: Warnings) -> Self {
        Self {
            map: proto::Map::default(),
            ids: HashSet::new(),
            followers: HashMap::new(),
            rules: Rules::default(),
            size: Budget::of_points(),
            warnings,
        }
    }

    /// Takes what belongs to the network, and passes over any other element.
    pub fn add(&mut self, element: &Element) -> Result<()> {
        self.size.spend(1)?;
        match element.name {
            "lanelet" if !is_for_vehicles(element) => self.warnings.leave_out("lanelet: not for vehicles".to_owned()),
            "lanelet" => {
                let read = self.lanelet(element);
                if let Some(lanelet) = self.warnings.or_skip("lanelet", element.label(), element.line, read)? {
                    let read = self.add_stop_lines(element, &lanelet);
                    self.warnings.or_skip("stop line of lanelet", &lanelet.id, element.line, read)?;
                    self.rules.add_lanelet(&lanelet.id, element);
                    self.map.lanelets.push(lanelet);
                }
            }
            "area" if names_any(element, "areaType", &["parking", "busStop"]) => {
                let read = self.area(element);
                self.map.areas.extend(self.warnings.or_skip("area", element.label(), element.line, read)?);
            }
            "area" => self.warnings.leave_out("area: not for vehicles".to_owned()),
            "trafficSign" => self.rules.add_sign(element, &mut self.warnings),
            "trafficLight" => self.rules.add_light(element),
            "intersection" => self.rules.add_intersection(element),
            "environmentObstacle" => {
                self.warnings.leave_out("environment obstacle: it stands beside the road".to_owned())
            }
            "phantomObstacle" => self.warnings.leave_out("phantom obstacle: it has no recorded motion".to_owned()),
            _ => {}
        }
        Ok(())
    }

    /// Whether the file has lanelets, sound or broken.
    pub fn was_given(&self) -> bool {
        !self.ids.is_empty()
    }

    pub fn into_map(mut self, format: &'static str, line: usize) -> Result<LoadedMap> {
        if self.map.lanelets.is_empty() {
            return Err(self.warnings.nothing_read(line, "the file has no lanelet"));
        }
        for lanelet in &mut self.map.lanelets {
            lanelet.successors.extend(self.followers.remove(&lanelet.id).unwrap_or_default());
            let mut seen = HashSet::new();
            lanelet.successors.retain(|id| seen.insert(id.clone()));
        }
        self.rules.apply(&mut self.map, &mut self.warnings)?;
        Ok(LoadedMap::new(self.map, format, AS_IN_THE_FILE, self.warnings))
    }

    fn lanelet(&mut self, element: &Element) -> Result<proto::Lanelet> {
        let id = new_id(element, &mut self.ids)?;
        let bound =
            |side| lines::without_repeats(points(element.required_child(side)?)?).map_err(|error| error.about(side));
        let (left, right) = (bound("leftBound")?, bound("rightBound")?);
        self.size.spend(left.len() + right.len())?;
        for predecessor in references(element, "predecessor") {
            self.followers.entry(predecessor).or_default().push(id.clone());
        }
        let speed_limit = element.child("speedLimit").and_then(|limit| limit.value().ok());
        Ok(proto::Lanelet {
            successors: references(element, "successor"),
            two_way: names_any(element, "userBidirectional", &MOTOR_VEHICLES),
            speed_limit: speed_limit.filter(|limit| units::is_speed_limit(*limit)),
            ..lines::lanelet(id, &left, &right)
        })
    }

    /// Its borders go round it, each either way.
    fn area(&mut self, element: &Element) -> Result<proto::DrivableArea> {
        let mut corners: Vec<Coord> = Vec::new();
        for (index, border) in element.all("border").enumerate() {
            let mut next = lines::without_repeats(points(border)?)?;
            self.size.spend(next.len())?;
            let gaps = |end: Coord| [next[0], next[next.len() - 1]].map(|point| length(point - end));
            let nearest = |end: Coord| gaps(end)[0].min(gaps(end)[1]);
            if index == 1 && nearest(corners[0]) < nearest(corners[corners.len() - 1]) {
                corners.reverse();
            }
            if corners.last().map(|end| gaps(*end)).is_some_and(|[to_first, to_last]| to_last < to_first) {
                next.reverse();
            }
            corners.extend(next);
        }
        Ok(proto::DrivableArea {
            id: element.label().to_owned(),
            outline: Some(lines::ring(corners)?),
            holes: Vec::new(),
        })
    }

    fn add_stop_lines(&mut self, element: &Element, lanelet: &proto::Lanelet) -> Result<()> {
        let stop_line = element.child("stopLine");
        let mut lights = stop_line.map(|line| references(line, "trafficLightRef")).unwrap_or_default();
        if lights.is_empty() {
            lights = references(element, "trafficLightRef");
        }
        let points = match stop_line.map(points).transpose()?.unwrap_or_default() {
            points if points.is_empty() => lines::ends(lanelet)[1].to_vec(),
            points => lines::without_repeats(points)?,
        };
        if lights.is_empty() && stop_line.is_some() {
            self.map.waiting_lines.push(lines::line(&points));
        }
        for signal_id in lights {
            self.size.spend(points.len())?;
            let (line, lanelets) = (Some(lines::line(&points)), vec![lanelet.id.clone()]);
            self.map.stop_lines.push(proto::StopLine { signal_id, line, lanelets, toward: Vec::new() });
        }
        Ok(())
    }
}

fn names_any(element: &Element, child: &'static str, words: &[&str]) -> bool {
    element.all(child).any(|child| words.iter().any(|word| word.eq_ignore_ascii_case(child.text.trim())))
}

/// The users that a lanelet names overrule its type. Cycle lanes count, unless walkers share them.
fn is_for_vehicles(lanelet: &Element) -> bool {
    let admits =
        |users: &[&str]| ["userOneWay", "userBidirectional"].into_iter().any(|list| names_any(lanelet, list, users));
    let is_off_road = names_any(lanelet, "laneletType", &["sidewalk", "crosswalk", "border"]);
    admits(&MOTOR_VEHICLES) || !(is_off_road || admits(&["pedestrian", "train"]))
}
