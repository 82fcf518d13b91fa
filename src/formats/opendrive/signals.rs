//! Traffic lights as stop lines, under their own ids and those of their controllers; and the lines of signs.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    ops::RangeInclusive,
};

use geo::Coord;

use super::links::lane_id;
use crate::{
    formats::{
        error::{Result, Warnings, shortened},
        limits::{Budget, MAX_ID_BYTES},
        lines::{self, Turn},
        xml::Element,
    },
    proto,
};

/// Lights for walkers, cyclists and trams, in the standard's own catalogue.
const LIGHTS_FOR_OTHERS: [&str; 6] = ["1000002", "1000007", "1000013", "1000014", "1000015", "1000016"];
/// Give way and stop, in Germany and the USA; and a painted stop line.
const SIGNS_TO_WAIT_AT: [&str; 5] = ["205", "206", "R1-1", "R1-2", "294"];
const SPEED_SIGNS: [&str; 3] = ["274", "274.1", "R2-1"];

/// A place on a road at which a signal holds: its own, or that of a reference to it.
pub struct Placement {
    pub s: f64,
    /// The road's lanes for vehicles at `s`, from the centre outward on each side.
    pub lanes: Vec<CrossedLane>,
    signal: String,
    is_at_road_end: bool,
    is_in_junction: bool,
    /// Whether it is for traffic along s. `None`: for both directions.
    faces_s: Option<bool>,
    validity: Vec<RangeInclusive<i32>>,
}

pub struct CrossedLane {
    pub id: i32,
    pub lanelet: usize,
    pub runs_with_s: bool,
    /// On its inner border, and on its outer.
    pub edge: [Coord; 2],
}

impl Placement {
    pub fn all_on(road: &Element, end: f64, warnings: &mut Warnings) -> Result<Vec<Self>> {
        let mut placements = Vec::new();
        for element in road.all("signals").flat_map(|signals| &signals.children) {
            if element.name == "signalReference" || (element.name == "signal" && Kind::of(element).is_some()) {
                let read = Self::read(element, road, end);
                placements.extend(warnings.or_skip("signal", element.label(), element.line, read)?);
            }
        }
        Ok(placements)
    }

    fn read(element: &Element, road: &Element, end: f64) -> Result<Self> {
        let range = |validity: &Element| {
            let (from, to) = (lane_id(validity, "fromLane")?, lane_id(validity, "toLane")?);
            Ok(from.min(to)..=from.max(to))
        };
        let s = element.number("s")?.min(end).max(0.0);
        Ok(Self {
            s,
            lanes: Vec::new(),
            signal: element.new_id(|_| false)?,
            is_at_road_end: s >= end,
            is_in_junction: road.attribute("junction").is_some_and(|junction| junction != "-1"),
            faces_s: element.attribute("orientation").filter(|it| matches!(*it, "+" | "-")).map(|it| it == "+"),
            validity: element.all("validity").take(MAX_VALIDITIES).map(range).collect::<Result<_>>()?,
        })
    }

    pub fn lies_in(&self, [from, to]: [f64; 2]) -> bool {
        // On the border of two sections it belongs to the later.
        from <= self.s && (self.s < to || (self.is_at_road_end && self.s == to && from < to))
    }

    fn governed(&self) -> Vec<&CrossedLane> {
        let is_valid =
            |lane: &&CrossedLane| self.validity.is_empty() || self.validity.iter().any(|it| it.contains(&lane.id));
        let valid = self.lanes.iter().filter(is_valid);
        let facing: Vec<_> =
            valid.clone().filter(|lane| self.faces_s.is_none_or(|faces| faces == lane.runs_with_s)).collect();
        // CARLA goes by the lanes that are named, and its maps' orientations often contradict them.
        if facing.is_empty() && !self.validity.is_empty() { valid.collect() } else { facing }
    }
}

/// More than any road has lanes.
const MAX_VALIDITIES: usize = 256;

#[derive(Clone, Copy)]
enum Kind {
    /// With the turns that its arrows show. None: all.
    Light(&'static [Turn]),
    SignToWaitAt,
}

impl Kind {
    fn of(signal: &Element) -> Option<Self> {
        let is_any = |types: &[&str]| types.iter().any(|kind| signal.has("type", kind));
        if is_any(&SIGNS_TO_WAIT_AT) {
            return Some(Self::SignToWaitAt);
        }
        let is_dynamic = signal.has("dynamic", "yes") || signal.has("dynamic", "true") || signal.has("type", "1000001");
        if !is_dynamic || is_any(&LIGHTS_FOR_OTHERS) || is_any(&SPEED_SIGNS) {
            return None;
        }
        Some(Self::Light(match signal.attribute("subtype").filter(|_| signal.has("type", "1000011")) {
            Some("10") => &[Turn::Left],
            Some("20") => &[Turn::Right],
            Some("30") => &[Turn::Straight],
            Some("40") => &[Turn::Straight, Turn::Left],
            Some("50") => &[Turn::Straight, Turn::Right],
            _ => &[],
        }))
    }
}

#[derive(Default)]
pub struct Signals {
    kinds: BTreeMap<String, Kind>,
    placements: Vec<Placement>,
    /// The controllers of each signal.
    controllers: HashMap<String, Vec<String>>,
}

impl Signals {
    pub fn add_road(&mut self, road: &Element, placements: Vec<Placement>, warnings: &mut Warnings) {
        self.placements.extend(placements);
        for signal in road.all("signals").flat_map(|signals| signals.all("signal")) {
            match Kind::of(signal) {
                Some(kind) => {
                    if matches!(kind, Kind::SignToWaitAt) && !signal.has("type", "294") {
                        warnings.add_once(
                            "right of way is read from the junctions' <priority> records, and not from signs",
                        );
                    }
                    self.kinds.insert(signal.label().to_owned(), kind);
                }
                None if SPEED_SIGNS.iter().any(|kind| signal.has("type", kind)) => {
                    warnings.add_once("speed limits are read from <speed> records, and not from signs");
                }
                None => {
                    let kind = shortened(signal.attribute("type").unwrap_or("none"));
                    warnings.leave_out(format!("signal of type {kind}: it is no light for vehicles"));
                }
            }
        }
    }

    pub fn add_controller(&mut self, controller: &Element) {
        let Some(id) = controller.attribute("id").filter(|id| id.len() < MAX_ID_BYTES / 2) else { return };
        for signal in controller.all("control").filter_map(|control| control.attribute("signalId")) {
            self.controllers.entry(signal.to_owned()).or_default().push(format!("controller:{id}"));
        }
    }

    pub fn reverse_traffic(&mut self) {
        self.placements.iter_mut().flat_map(|placement| &mut placement.lanes).for_each(|lane| lane.runs_with_s ^= true);
    }

    /// The lanelets have their successors by now.
    pub fn add_lines(&self, map: &mut proto::Map, warnings: &mut Warnings) -> Result<()> {
        let turns: HashMap<_, _> = map.lanelets.iter().map(|lanelet| (&lanelet.id, Turn::of(lanelet))).collect();
        let mut links = Budget::of_links();
        let mut placed = HashSet::new();
        for placement in &self.placements {
            let Some(&kind) = self.kinds.get(&placement.signal) else { continue };
            for side in placement.governed().chunk_by(|a, b| a.id.signum() == b.id.signum()) {
                let mut points: Vec<_> = side.iter().flat_map(|lane| lane.edge).collect();
                points = lines::without_repeats(points)?;
                placed.insert(&placement.signal);
                let Kind::Light(arrows) = kind else {
                    map.waiting_lines.push(lines::line(&points));
                    continue;
                };
                let governed = side.iter().map(|lane| &map.lanelets[lane.lanelet]);
                let lanelets: Vec<_> = governed.clone().map(|lanelet| lanelet.id.clone()).collect();
                let onward = governed.flat_map(|lanelet| &lanelet.successors);
                links.spend(onward.clone().count())?;
                let toward = if placement.is_in_junction {
                    lanelets.clone()
                } else {
                    onward.filter(|id| turns.get(id).is_some_and(|turn| arrows.contains(turn))).cloned().collect()
                };
                if toward.is_empty() && !arrows.is_empty() {
                    warnings
                        .add_once(format_args!("no lane leads where signal {} points: it holds all", placement.signal));
                }
                let line = proto::StopLine { line: Some(lines::line(&points)), lanelets, toward, ..Default::default() };
                for id in
                    [&placement.signal].into_iter().chain(self.controllers.get(&placement.signal).into_iter().flatten())
                {
                    links.spend(line.lanelets.len() + line.toward.len())?;
                    map.stop_lines.push(proto::StopLine { signal_id: id.clone(), ..line.clone() });
                }
            }
        }
        for (id, _) in self.kinds.iter().filter(|(id, kind)| matches!(kind, Kind::Light(_)) && !placed.contains(id)) {
            warnings
                .add(format_args!("signal {} gives no stop line: it is valid for no lane for vehicles", shortened(id)));
        }
        Ok(())
    }
}
