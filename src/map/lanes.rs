//! Lanelets as ways to drive: a lane for each direction that one allows, with its centre line and its rules.

use std::{
    collections::HashMap,
    ops::{ControlFlow, Range},
};

use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{CentreLine, Lanelet, StopLineSource, links::Links, surface::envelope};
use crate::geometry::{Aabb, Effort, Vec2};

const SEGMENTS_IN_STRETCH: usize = 6;
/// Curvature is measured over this far to each side of a point, in m, and a wider radius than this is no bend.
const BEND_BASE: f64 = 3.0;
pub const WIDEST_BEND: f64 = 300.0;
/// A bend this near a lane's end can turn a vehicle that is partly on the adjoining lane, in m.
const NEAR_AN_END: f64 = 12.0;

pub struct Lane {
    pub lanelet: usize,
    pub centre: CentreLine,
    pub half_width: f64,
    /// The lanes that follow.
    pub next: Vec<usize>,
    pub bends: Vec<Bend>,
    /// The sharpest on the adjoining lanes, just before its start and just after its end.
    pub curvature_before: f64,
    pub curvature_after: f64,
    pub lights: Vec<Light>,
    pub speed_limit: Option<f64>,
    /// The lanelets that have the right of way over it.
    pub yields_to: Vec<usize>,
}

impl Lane {
    /// The sharpest within some reach of an arc length.
    pub fn curvature_within(&self, reach: f64, arc_length: f64) -> f64 {
        let near = self.bends.iter().filter(|it| (it.arc_length - arc_length).abs() < reach);
        near.map(|it| it.curvature).fold(0.0, f64::max)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Bend {
    pub arc_length: f64,
    pub curvature: f64,
}

pub struct Light {
    pub signal_id: String,
    pub arc_length: f64,
    /// The lanelets to which it bars the way. Empty: all.
    pub toward: Vec<usize>,
}

/// Some segments of one lane's centre line.
pub struct Stretch {
    pub lane: usize,
    pub segments: Range<usize>,
}

/// Each lanelet's own direction has the lanelet's number. The opposite ones of two-way lanelets follow.
pub struct Lanes {
    pub all: Vec<Lane>,
    pub know_right_of_way: bool,
    index: RTree<GeomWithData<Rectangle<[f64; 2]>, Stretch>>,
}

impl Lanes {
    pub(super) fn new(
        lanelets: &[Lanelet],
        links: &[Links],
        stop_lines: &[StopLineSource],
        numbers: &HashMap<&str, usize>,
    ) -> Self {
        let numbered = |ids: &[String]| ids.iter().filter_map(|id| numbers.get(id.as_str()).copied()).collect();
        let lane = |lanelet: usize, centre: CentreLine, half_width: f64| Lane {
            lanelet,
            bends: bends(&centre),
            curvature_before: 0.0,
            curvature_after: 0.0,
            centre,
            half_width,
            next: Vec::new(),
            lights: Vec::new(),
            speed_limit: lanelets[lanelet].speed_limit,
            yields_to: numbered(&lanelets[lanelet].yields_to),
        };
        let mut all = Vec::with_capacity(lanelets.len());
        for (number, lanelet) in lanelets.iter().enumerate() {
            let (centre, width) = CentreLine::of(&lanelet.strip);
            all.push(lane(number, centre, width / 2.0));
        }
        let mut opposite = HashMap::new();
        for number in (0..lanelets.len()).filter(|&number| lanelets[number].two_way) {
            opposite.insert(number, all.len());
            all.push(lane(number, all[number].centre.reversed(), all[number].half_width));
        }
        for number in 0..all.len() {
            all[number].next = next_lanes(&all, number, links, &opposite);
        }
        note_adjoining_bends(&mut all);
        for line in stop_lines {
            let middle = Aabb::around(line.points.iter().copied()).centre();
            for lanelet in numbered(&line.lanelets) {
                let lane: &mut Lane = &mut all[lanelet];
                let arc_length = lane.centre.project(middle);
                lane.lights.push(Light {
                    signal_id: line.signal_id.clone(),
                    arc_length,
                    toward: numbered(&line.toward),
                });
            }
        }
        let index =
            RTree::bulk_load(all.iter().enumerate().flat_map(|(number, lane)| stretches(number, lane)).collect());
        Self { know_right_of_way: all.iter().any(|lane| !lane.yields_to.is_empty()), all, index }
    }

    /// Visits each stretch of lane that may overlap `region`.
    pub fn visit(&self, region: Aabb, effort: &Effort, mut visitor: impl FnMut(&Stretch)) {
        effort.spend(8);
        let _ = self.index.locate_in_envelope_intersecting_int(envelope(region), |entry| {
            visitor(&entry.data);
            if effort.spend(SEGMENTS_IN_STRETCH) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }

    pub(super) fn memory_bytes(&self) -> usize {
        const PER_POINT: usize = 64;
        let lights = self.all.iter().flat_map(|lane| &lane.lights);
        size_of_val(&*self.all)
            + self.all.iter().map(|lane| lane.centre.points.len() * PER_POINT + size_of_val(&*lane.next)).sum::<usize>()
            + lights.map(|it| size_of::<Light>() + it.signal_id.len() + size_of_val(&*it.toward)).sum::<usize>()
    }
}

/// Of the lanelets at a lane's exit, the directions that lead on from it.
fn next_lanes(all: &[Lane], number: usize, links: &[Links], opposite: &HashMap<usize, usize>) -> Vec<usize> {
    let Lane { lanelet, centre, .. } = &all[number];
    let at_exit = if number == *lanelet { &links[*lanelet].successors } else { &links[*lanelet].predecessors };
    let exit = centre.points[centre.points.len() - 1];
    let apart = |lane: &usize| all[*lane].centre.points[0].distance(exit);
    let onward = at_exit.iter().filter_map(|next| {
        let own = Some(*next).filter(|&next| links[next].predecessors.contains(lanelet));
        let against = opposite.get(next).copied().filter(|_| links[*next].successors.contains(lanelet));
        own.into_iter().chain(against).min_by(|a, b| apart(a).total_cmp(&apart(b)))
    });
    onward.collect()
}

fn note_adjoining_bends(all: &mut [Lane]) {
    let near_its_ends = |lane: &Lane| [0.0, lane.centre.length()].map(|end| lane.curvature_within(NEAR_AN_END, end));
    let sharpest: Vec<[f64; 2]> = all.iter().map(near_its_ends).collect();
    for number in 0..all.len() {
        for next in all[number].next.clone() {
            all[number].curvature_after = all[number].curvature_after.max(sharpest[next][0]);
            all[next].curvature_before = all[next].curvature_before.max(sharpest[number][1]);
        }
    }
}

fn bends(centre: &CentreLine) -> Vec<Bend> {
    let mut bends: Vec<Bend> = Vec::new();
    let mut places: Vec<f64> = centre.arc_lengths.iter().map(|at| (at / BEND_BASE).round() * BEND_BASE).collect();
    // At even places, since which points of an arc are kept is a matter of rounding.
    places.dedup();
    for arc_length in places {
        let base = BEND_BASE.min(arc_length).min(centre.length() - arc_length);
        if base < BEND_BASE / 2.0 {
            continue;
        }
        let [a, b, c] = [-base, 0.0, base].map(|step| centre.point_at(arc_length + step));
        let curvature = (b - a).angle_to(c - b).abs() / base;
        if curvature > 1.0 / WIDEST_BEND {
            bends.push(Bend { arc_length, curvature });
        }
    }
    bends
}

fn stretches(number: usize, lane: &Lane) -> impl Iterator<Item = GeomWithData<Rectangle<[f64; 2]>, Stretch>> {
    let points: &[Vec2] = &lane.centre.points;
    (0..points.len() - 1).step_by(SEGMENTS_IN_STRETCH).map(move |first| {
        let segments = first..(first + SEGMENTS_IN_STRETCH).min(points.len() - 1);
        let bounds = Aabb::around(points[first..=segments.end].iter().copied()).grown(lane.half_width);
        GeomWithData::new(envelope(bounds).into(), Stretch { lane: number, segments })
    })
}
