//! Regulatory elements: traffic lights, right of way, speed limits and the lines of signs.

use std::collections::{BTreeMap, HashMap, HashSet};

use geo::{Coord, Intersects, LineString};

use super::{
    osm::{Osm, Regulation, Rule},
    tags,
};
use crate::{
    formats::{
        error::{Result, Warnings},
        limits::Budget,
        lines::{self, length},
    },
    proto,
};

/// For each regulatory element, the places in the map of the lanelets that refer to it.
pub type Governed = BTreeMap<i64, Vec<usize>>;

pub fn apply(
    osm: &Osm,
    mut governed: Governed,
    map: &mut proto::Map,
    size: &mut Budget,
    warnings: &mut Warnings,
) -> Result<()> {
    for (element, lanelets) in governed.iter().filter(|(element, _)| !osm.relations.contains_key(element)) {
        let lanelet = &map.lanelets[lanelets[0]].id;
        warnings.add(format_args!("regulatory element {element} is missing; lanelet {lanelet} refers to it"));
    }
    let places = map.lanelets.iter().enumerate().filter_map(|(place, it)| Some((it.id.parse().ok()?, place))).collect();
    let mut branches: HashMap<_, usize> = HashMap::new();
    map.lanelets.iter().for_each(|lanelet| *branches.entry(entrance(lanelet)).or_default() += 1);
    let mut rules = Rules {
        osm,
        map,
        places,
        branches,
        waiting_ways: HashSet::new(),
        size,
        links: Budget::of_links(),
        comparisons: Budget::of_comparisons(),
        warnings,
    };
    for regulation in &osm.regulations {
        let mut lanelets = governed.remove(&regulation.id.number).unwrap_or_default();
        lanelets.dedup();
        let applied = rules.apply(regulation, lanelets);
        let kind = if matches!(regulation.rule, Rule::TrafficLight) { "traffic light" } else { "regulatory element" };
        rules.warnings.or_skip(kind, &regulation.id.number.to_string(), regulation.id.line, applied)?;
    }
    Ok(())
}

type Entrance = [[u64; 2]; 2];

fn entrance(lanelet: &proto::Lanelet) -> Entrance {
    lines::ends(lanelet)[0].map(|point| [point.x.to_bits(), point.y.to_bits()])
}

struct Rules<'a> {
    osm: &'a Osm,
    map: &'a mut proto::Map,
    /// Each lanelet's place in the map, by its id.
    places: HashMap<i64, usize>,
    /// How many lanelets start at each entrance.
    branches: HashMap<Entrance, usize>,
    waiting_ways: HashSet<i64>,
    size: &'a mut Budget,
    links: Budget,
    comparisons: Budget,
    warnings: &'a mut Warnings,
}

impl Rules<'_> {
    fn apply(&mut self, regulation: &Regulation, lanelets: Vec<usize>) -> Result<()> {
        let id = regulation.id.number;
        match &regulation.rule {
            Rule::TrafficLight => return self.add_light(regulation, &lanelets),
            Rule::SpeedLimit { sign_type, signs } => {
                let shown = signs.iter().filter_map(|sign| self.osm.signs.get(sign));
                match sign_type.iter().chain(shown).find_map(|sign| tags::speed_on_sign(sign)) {
                    Some(limit) => lanelets.iter().for_each(|it| self.map.lanelets[*it].speed_limit = Some(limit)),
                    None => {
                        self.warnings.add(format_args!("speed limit {id} is not read: its sign shows no known speed"))
                    }
                }
                return Ok(());
            }
            Rule::RightOfWay { first, yielding } => {
                self.links.spend(first.len().saturating_mul(yielding.len()))?;
                for place in yielding.iter().filter_map(|id| self.places.get(id)) {
                    let yields_to = &mut self.map.lanelets[*place].yields_to;
                    self.comparisons.spend(yields_to.len())?;
                    yields_to.extend(first.iter().filter(|id| self.places.contains_key(id)).map(i64::to_string));
                    yields_to.sort();
                    yields_to.dedup();
                }
            }
            Rule::Wait => {}
        }
        for way in regulation.ref_lines.iter().filter(|way| self.waiting_ways.insert(**way)) {
            self.map.waiting_lines.push(lines::line(&self.osm.points(*way, self.size)?));
        }
        Ok(())
    }

    fn add_light(&mut self, light: &Regulation, lanelets: &[usize]) -> Result<()> {
        let id = light.id.number;
        if lanelets.is_empty() && (light.ref_lines.is_empty() || self.osm.for_others.contains(&id)) {
            self.warnings.leave_out("traffic light: it governs no lanelet for vehicles".to_owned());
            return Ok(());
        }
        if light.ref_lines.is_empty() {
            // Lanelet2 then has traffic wait at the end of each lanelet.
            for &lanelet in lanelets {
                self.add_stop_line(id, &lines::ends(&self.map.lanelets[lanelet])[1], &[lanelet])?;
            }
        }
        for way in &light.ref_lines {
            let points = self.osm.points(*way, self.size)?;
            if lanelets.is_empty() {
                let crossed = self.crossed_by(&points)?;
                let count = crossed.len();
                self.warnings.add(format_args!(
                    "no lanelet refers to traffic light {id}: it is taken to govern those that its line crosses ({count})"
                ));
                if count > 0 {
                    self.add_stop_line(id, &points, &crossed)?;
                }
            } else {
                self.add_stop_line(id, &points, lanelets)?;
            }
        }
        Ok(())
    }

    fn add_stop_line(&mut self, signal: i64, points: &[Coord], places: &[usize]) -> Result<()> {
        self.links.spend(places.len())?;
        let lanelets: Vec<_> = places.iter().map(|place| self.map.lanelets[*place].id.clone()).collect();
        let toward = if self.are_some_branches(points, places) { lanelets.clone() } else { Vec::new() };
        let line = Some(lines::line(points));
        self.map.stop_lines.push(proto::StopLine { signal_id: signal.to_string(), line, lanelets, toward });
        Ok(())
    }

    /// Autoware gives a light to the lanelets after its line. It is for some directions only if others start there too.
    fn are_some_branches(&self, line: &[Coord], places: &[usize]) -> bool {
        let middle = (line[0] + line[line.len() - 1]) / 2.0;
        let mut governed: HashMap<_, usize> = HashMap::new();
        for lanelet in places.iter().map(|place| &self.map.lanelets[*place]) {
            let [to_start, to_end] = lines::ends(lanelet).map(|[left, right]| length((left + right) / 2.0 - middle));
            if to_end < to_start {
                return false;
            }
            *governed.entry(entrance(lanelet)).or_default() += 1;
        }
        governed.iter().any(|(entrance, count)| *count < self.branches[entrance])
    }

    /// The lanelets that `line` reaches well into. One that it only touches from the side is not among them.
    fn crossed_by(&mut self, line: &[Coord]) -> Result<Vec<usize>> {
        let (from, to) = (line[0], line[line.len() - 1]);
        let inner = geo::Line::new(from + (to - from) * 0.2, to - (to - from) * 0.2);
        let mut crossed = Vec::new();
        for (place, lanelet) in self.map.lanelets.iter().enumerate() {
            let mut outline: Vec<_> = lines::points(&lanelet.left).collect();
            outline.reverse();
            outline.extend(lines::points(&lanelet.right));
            self.comparisons.spend(outline.len())?;
            if geo::Polygon::new(LineString(outline), Vec::new()).intersects(&inner) {
                crossed.push(place);
            }
        }
        Ok(crossed)
    }
}
