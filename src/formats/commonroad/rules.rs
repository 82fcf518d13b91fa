//! What signs, lights and intersections mean for the lanelets: speed limits, right of way, and arrows.

use std::collections::{HashMap, HashSet};

use super::element::references;
use crate::{
    formats::{
        error::{Result, Warnings, quoted},
        limits::Budget,
        lines::Turn,
        text, units,
        xml::Element,
    },
    proto,
};

/// The signs of each meaning, in all countries that CommonRoad knows. The Greek one starts with a rho.
const SPEED_LIMITS: [&str; 10] = ["274", "274.1", "R2-1", "r301", "3.24", "R15", "C43", "B14", "Ρ-32", "B31"];
const GIVE_WAY: [&str; 6] = ["205", "206", "R1-1", "R1-2", "r1", "r2"];
const PRIORITY: [&str; 2] = ["301", "306"];

#[derive(Default)]
pub struct Rules {
    signs: HashMap<String, Sign>,
    /// The signs that each lanelet refers to.
    signs_on: HashMap<String, Vec<String>>,
    /// The turns of each light that is not for all.
    arrows: HashMap<String, Vec<Turn>>,
    intersections: Vec<Vec<Incoming>>,
}

#[derive(Default, Clone, Copy)]
struct Sign {
    speed_limit: Option<f64>,
    gives_way: bool,
    has_priority: bool,
}

/// One arm of an intersection.
struct Incoming {
    id: String,
    lanelets: Vec<String>,
    /// The lanelets that lead from it through the intersection.
    ways: Vec<(String, Turn)>,
    /// The arm to its right.
    is_left_of: Option<String>,
}

impl Rules {
    pub fn add_lanelet(&mut self, id: &str, lanelet: &Element) {
        let signs =
            [lanelet].into_iter().chain(lanelet.child("stopLine")).flat_map(|it| references(it, "trafficSignRef"));
        self.signs_on.insert(id.to_owned(), signs.collect());
    }

    pub fn add_sign(&mut self, element: &Element, warnings: &mut Warnings) {
        let mut sign = Sign::default();
        for part in element.all("trafficSignElement") {
            match part.child_text("trafficSignID").unwrap_or_default() {
                code if SPEED_LIMITS.contains(&code) => {
                    let written = part.child_text("additionalValue").unwrap_or_default();
                    sign.speed_limit = text::number(written).filter(|speed| units::is_speed_limit(*speed));
                    if sign.speed_limit.is_none() {
                        warnings
                            .add_once(format_args!("the speed limit {} is no speed, and is not read", quoted(written)));
                    }
                }
                code if GIVE_WAY.contains(&code) => sign.gives_way = true,
                code if PRIORITY.contains(&code) => sign.has_priority = true,
                code => warnings.leave_out(format!("traffic sign {}: no check uses it", quoted(code))),
            }
        }
        self.signs.insert(element.label().to_owned(), sign);
    }

    pub fn add_light(&mut self, light: &Element) {
        let direction = light.child_text("direction").unwrap_or_default().to_ascii_lowercase();
        let turns = [("left", Turn::Left), ("straight", Turn::Straight), ("right", Turn::Right)];
        let shown: Vec<_> = turns.into_iter().filter(|(name, _)| direction.contains(name)).map(|it| it.1).collect();
        if !shown.is_empty() {
            self.arrows.insert(light.label().to_owned(), shown);
        }
    }

    pub fn add_intersection(&mut self, intersection: &Element) {
        let lists = [
            ("successorsLeft", Turn::Left),
            ("outgoingLeft", Turn::Left),
            ("successorsStraight", Turn::Straight),
            ("outgoingStraight", Turn::Straight),
            ("successorsRight", Turn::Right),
            ("outgoingRight", Turn::Right),
        ];
        let incoming = |element: &Element| Incoming {
            id: element.label().to_owned(),
            lanelets: references(element, "incomingLanelet"),
            ways: lists
                .iter()
                .flat_map(|&(name, turn)| references(element, name).into_iter().map(move |id| (id, turn)))
                .collect(),
            is_left_of: references(element, "isLeftOf").pop(),
        };
        self.intersections.push(intersection.all("incoming").map(incoming).collect());
    }

    /// The lanelets have their successors by now.
    pub fn apply(&self, map: &mut proto::Map, warnings: &mut Warnings) -> Result<()> {
        let mut links = Budget::of_links();
        let mut yields_to = self.right_of_way(map, &mut links)?;
        for lanelet in &mut map.lanelets {
            let limits = self.signs_of(&lanelet.id).filter_map(|sign| sign.speed_limit);
            lanelet.speed_limit = limits.chain(lanelet.speed_limit).reduce(f64::min);
            lanelet.yields_to = yields_to.remove(&lanelet.id).unwrap_or_default();
        }
        self.aim_lights(map, &mut links, warnings)
    }

    fn signs_of(&self, lanelet: &str) -> impl Iterator<Item = Sign> {
        self.signs_on.get(lanelet).into_iter().flatten().filter_map(|id| self.signs.get(id)).copied()
    }

    /// Signs decide. Between arms that have neither signs nor lights, the one on the right comes first.
    fn right_of_way(&self, map: &proto::Map, links: &mut Budget) -> Result<HashMap<String, Vec<String>>> {
        let lit: HashSet<_> = map.stop_lines.iter().flat_map(|line| &line.lanelets).collect();
        let mut comparisons = Budget::of_comparisons();
        let mut yields_to: HashMap<_, Vec<_>> = HashMap::new();
        for arms in &self.intersections {
            comparisons.spend(arms.len().saturating_mul(arms.len()))?;
            let mut ranks = Vec::new();
            for arm in arms {
                let lanelets = arm.lanelets.iter().chain(arm.ways.iter().map(|way| &way.0));
                let signs: Vec<_> = lanelets.flat_map(|id| self.signs_of(id)).collect();
                comparisons.spend(signs.len())?;
                ranks.push(
                    i8::from(signs.iter().any(|it| it.has_priority)) - i8::from(signs.iter().any(|it| it.gives_way)),
                );
            }
            for (arm, rank) in arms.iter().zip(&ranks) {
                let is_unruled = *rank == 0 && !arm.lanelets.iter().any(|id| lit.contains(id));
                let comes_first = |(other, its_rank): &(&Incoming, &i8)| {
                    *its_rank > rank || (is_unruled && *its_rank == rank && arm.is_left_of.as_ref() == Some(&other.id))
                };
                for (other, _) in arms.iter().zip(&ranks).filter(comes_first) {
                    links.spend(arm.ways.len().saturating_mul(other.ways.len().max(1)))?;
                    for (way, _) in &arm.ways {
                        yields_to.entry(way.clone()).or_default().extend(other.ways.iter().map(|way| way.0.clone()));
                    }
                }
            }
        }
        yields_to.values_mut().for_each(|ids| ids.sort());
        Ok(yields_to)
    }

    fn aim_lights(&self, map: &mut proto::Map, links: &mut Budget, warnings: &mut Warnings) -> Result<()> {
        if self.arrows.is_empty() {
            return Ok(());
        }
        let lanelets: HashMap<_, _> = map.lanelets.iter().map(|lanelet| (&lanelet.id, lanelet)).collect();
        // What an intersection says of a lanelet overrules its shape.
        let mut turns: HashMap<_, _> = map.lanelets.iter().map(|lanelet| (&lanelet.id, Turn::of(lanelet))).collect();
        turns.extend(self.intersections.iter().flatten().flat_map(|arm| &arm.ways).map(|(id, turn)| (id, *turn)));
        let mut aimless = Vec::new();
        for (index, line) in map.stop_lines.iter_mut().enumerate() {
            let Some(arrows) = self.arrows.get(&line.signal_id) else { continue };
            let onward: Vec<_> =
                line.lanelets.iter().filter_map(|id| lanelets.get(id)).flat_map(|it| &it.successors).collect();
            links.spend(onward.len())?;
            line.toward = onward
                .iter()
                .filter(|id| turns.get(**id).is_some_and(|it| arrows.contains(it)))
                .map(|id| (*id).clone())
                .collect();
            if line.toward.len() == onward.len() {
                line.toward.clear();
            } else if line.toward.is_empty() {
                aimless.push(index);
                warnings.leave_out("stop line: its light's arrow points where its lanelet does not lead".to_owned());
            }
        }
        let lines = std::mem::take(&mut map.stop_lines).into_iter().enumerate();
        map.stop_lines = lines.filter(|(index, _)| aimless.binary_search(index).is_err()).map(|it| it.1).collect();
        Ok(())
    }
}
