//! The lanelets of a map, their links and their stop lines.

use std::{collections::HashMap, ops::Range};

use super::{
    Lanelet, Lanes, StopLineSource, Strip, Surface,
    links::{Links, TooManyLinks, link},
    surface::{Patch, SurfaceBuilder},
};
use crate::geometry::{Aabb, Segment, Vec2};

pub struct StopLine {
    pub points: Vec<Vec2>,
    pub bounds: Aabb,
    pub lanelets: Vec<usize>,
    /// The lanelets to which it bars the way. Empty: all.
    pub toward: Vec<usize>,
    /// The driving direction, at the line, of each lanelet that it governs.
    directions: Vec<Vec2>,
}

impl StopLine {
    /// How far along `step` it crosses this line the way that a governed lanelet leads.
    pub fn crossed_by(&self, step: Segment) -> Option<f64> {
        if !step.aabb().grown(1e-6).overlaps(self.bounds) {
            return None;
        }
        let governed = |part: &Segment| {
            let same_side = |direction: Vec2| part.span().cross(direction) * part.span().cross(step.span()) > 0.0;
            self.directions.iter().any(|&direction| direction.dot(step.span()) > 0.0 && same_side(direction))
        };
        Segment::chain(&self.points).filter(governed).filter_map(|part| step.crossing(part)).reduce(f64::min)
    }

    pub fn size(&self) -> usize {
        self.points.len() * self.directions.len().max(1)
    }
}

/// Lanelets go by their number, which is their place in the map.
pub struct Road {
    /// The lanelets, the continuations of their open ends, and the areas.
    pub surface: Surface,
    pub links: Vec<Links>,
    pub lanes: Lanes,
    ids: Vec<String>,
    patches: Vec<Range<usize>>,
    stop_lines: HashMap<String, Vec<StopLine>>,
}

impl Road {
    /// Ids that name no lanelet are passed over: a cropped map is full of them.
    pub fn new(lanelets: Vec<Lanelet>, stop_lines: Vec<StopLineSource>, areas: &[Strip]) -> Result<Self, TooManyLinks> {
        let numbers: HashMap<&str, usize> = lanelets.iter().enumerate().map(|(number, it)| (&*it.id, number)).collect();
        let links = link(&lanelets, &numbers)?;
        let mut surface = SurfaceBuilder::default();
        let mut patches = Vec::with_capacity(lanelets.len());
        for (number, (lanelet, links)) in lanelets.iter().zip(&links).enumerate() {
            patches.push(surface.add(&lanelet.strip, Some(number)));
            if links.predecessors.is_empty() {
                surface.add(&lanelet.strip.before_start(), None);
            }
            if links.successors.is_empty() {
                surface.add(&lanelet.strip.after_end(), None);
            }
        }
        for area in areas {
            surface.add(area, None);
        }
        let lanes = Lanes::new(&lanelets, &links, &stop_lines, &numbers);
        let mut by_signal: HashMap<String, Vec<StopLine>> = HashMap::new();
        let numbered =
            |ids: &[String]| -> Vec<usize> { ids.iter().filter_map(|id| numbers.get(id.as_str()).copied()).collect() };
        for StopLineSource { signal_id, points, lanelets: governed, toward, .. } in stop_lines {
            let (bounds, governed) = (Aabb::around(points.iter().copied()), numbered(&governed));
            let directions = governed.iter().map(|&it| lanelets[it].strip.direction_near(bounds.centre())).collect();
            let lines = by_signal.entry(signal_id).or_default();
            let line = StopLine { points, bounds, lanelets: governed, toward: numbered(&toward), directions };
            if toward.is_empty() || !line.toward.is_empty() {
                lines.push(line);
            }
        }
        by_signal.values_mut().for_each(|lines| lines.sort_by_key(|line| !line.toward.is_empty()));
        let ids = lanelets.into_iter().map(|lanelet| lanelet.id).collect();
        Ok(Self { surface: surface.finish(), links, lanes, ids, patches, stop_lines: by_signal })
    }

    pub fn id(&self, lanelet: usize) -> &str {
        &self.ids[lanelet]
    }

    pub fn patches(&self, lanelet: usize) -> &[Patch] {
        &self.surface.patches[self.patches[lanelet].clone()]
    }

    pub fn outline(&self, lanelet: usize) -> &[Vec2] {
        self.patches(lanelet).first().map_or(&[], |patch| self.surface.outline(patch))
    }

    /// A light for one direction leaves the others free, so no path can be said to end at its line. Those are left out.
    pub fn stop_lines(&self, signal_id: &str) -> &[StopLine] {
        let all = self.all_stop_lines(signal_id).unwrap_or_default();
        &all[..all.partition_point(|line| line.toward.is_empty())]
    }

    /// `None` if the map does not know the signal.
    pub fn all_stop_lines(&self, signal_id: &str) -> Option<&[StopLine]> {
        self.stop_lines.get(signal_id).map(Vec::as_slice)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        const PER_LANELET: usize = 256;
        let links = self.links.iter().map(|links| 2 * links.successors.len() + links.neighbours.len());
        let stop_lines = self.stop_lines.values().flatten().map(|line| line.points.len() + line.directions.len() + 8);
        self.surface.memory_bytes()
            + self.lanes.memory_bytes()
            + self.ids.iter().map(|id| id.len() + PER_LANELET).sum::<usize>()
            + links.sum::<usize>() * size_of::<usize>()
            + stop_lines.sum::<usize>() * size_of::<Vec2>()
    }
}
