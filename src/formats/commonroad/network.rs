//! The lanelets and stop lines of a CommonRoad file.

use std::collections::{HashMap, HashSet};

use super::{new_id, points};
use crate::{
    formats::{
        AS_IN_THE_FILE, LoadedMap,
        error::{Result, Warnings},
        limits::Budget,
        lines,
        xml::Element,
    },
    proto,
};

pub struct Network {
    map: proto::Map,
    ids: HashSet<String>,
    /// The lanelets that name each lanelet as their predecessor.
    followers: HashMap<String, Vec<String>>,
    size: Budget,
}

impl Network {
    pub fn new() -> Self {
        Self { map: proto::Map::default(), ids: HashSet::new(), followers: HashMap::new(), size: Budget::of_points() }
    }

    /// Takes what belongs to the network, and passes over any other element.
    pub fn add(&mut self, element: &Element, warnings: &mut Warnings) -> Result<()> {
        match element.name {
            "lanelet" => {
                let read = self.lanelet(element);
                if let Some(lanelet) = warnings.or_skip("lanelet", element.label(), element.line, read)? {
                    let read = self.add_stop_lines(element, &lanelet, warnings);
                    warnings.or_skip("stop line of lanelet", &lanelet.id, element.line, read)?;
                    self.map.lanelets.push(lanelet);
                }
            }
            "trafficSign" => warnings.leave_out("traffic sign: no check uses it".to_owned()),
            "environmentObstacle" => warnings.leave_out("environment obstacle: it stands beside the road".to_owned()),
            "phantomObstacle" => warnings.leave_out("phantom obstacle: it has no recorded motion".to_owned()),
            _ => {}
        }
        Ok(())
    }

    /// Whether the file has lanelets, sound or broken.
    pub fn was_given(&self) -> bool {
        !self.ids.is_empty()
    }

    pub fn into_map(mut self, line: usize, warnings: Warnings) -> Result<LoadedMap> {
        if self.map.lanelets.is_empty() {
            return Err(warnings.nothing_read(line, "the file has no lanelet"));
        }
        for lanelet in &mut self.map.lanelets {
            lanelet.successors.extend(self.followers.remove(&lanelet.id).unwrap_or_default());
            let mut seen = HashSet::new();
            lanelet.successors.retain(|id| seen.insert(id.clone()));
        }
        Ok(LoadedMap::new(self.map, "CommonRoad XML", AS_IN_THE_FILE, warnings))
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
        Ok(proto::Lanelet { successors: references(element, "successor"), ..lines::lanelet(id, &left, &right) })
    }

    fn add_stop_lines(&mut self, element: &Element, lanelet: &proto::Lanelet, warnings: &mut Warnings) -> Result<()> {
        let Some(stop_line) = element.child("stopLine") else { return Ok(()) };
        let mut lights = references(stop_line, "trafficLightRef");
        if lights.is_empty() {
            lights = references(element, "trafficLightRef");
        }
        if lights.is_empty() {
            warnings.leave_out("stop line: it has no traffic light".to_owned());
        }
        let points = match points(stop_line)? {
            points if points.is_empty() => lines::ends(lanelet)[1].to_vec(),
            points => lines::without_repeats(points)?,
        };
        for signal_id in lights {
            self.size.spend(points.len())?;
            let (line, lanelets) = (Some(lines::line(&points)), vec![lanelet.id.clone()]);
            self.map.stop_lines.push(proto::StopLine { signal_id, line, lanelets, toward: Vec::new() });
        }
        Ok(())
    }
}

fn references(parent: &Element, name: &'static str) -> Vec<String> {
    parent.all(name).filter_map(|child| child.attribute("ref")).map(str::to_owned).collect()
}
