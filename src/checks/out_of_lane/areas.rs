//! The ego's footprints at the stations, and where they overlap other lanelets.

use std::{cell::OnceCell, collections::BTreeMap, ops::Range};

use super::{Params, lanes::Lanes};
use crate::{
    checks::Scene,
    geometry::{
        Aabb, Body, Rect, Vec2,
        polygon::{Clipper, signed_area},
    },
    map::Road,
    scene::Station,
};

/// A smaller overlap is no area, in m².
pub(super) const LEAST_AREA: f64 = 1e-4;

/// Stations are culled in groups of this many before they are tested one by one.
pub(super) const GROUP: usize = 8;
/// Keeping a polygon counts as this much, which bounds their memory.
const STEPS_PER_PIECE: usize = 32;

/// With the number of its lanelet.
pub(super) type Triangle = (usize, [Vec2; 3]);

pub(super) struct Footprints<'a> {
    pub scene: &'a Scene<'a>,
    pub params: &'a Params,
    pub road: &'a Road,
    pub lanes: Lanes<'a>,
    /// Those up to `max_arc_length`.
    pub stations: &'a [Station],
    /// With the extra offsets.
    pub body: Body<'static>,
    areas: Vec<OnceCell<Vec<Area>>>,
    triangles: Vec<OnceCell<Vec<Triangle>>>,
}

/// The overlap of one footprint with one other lanelet.
pub(super) struct Area {
    pub lanelet: usize,
    /// Convex polygons in the frame of the footprint's rectangle.
    pub pieces: Vec<Vec<Vec2>>,
    /// A rectangle around them, in the world.
    pub bounds: Rect,
}

impl<'a> Footprints<'a> {
    pub fn new(scene: &'a Scene<'a>, params: &'a Params, road: &'a Road) -> Self {
        let all = scene.plan.stations();
        let stations = &all[..all.partition_point(|station| station.arc_length <= params.max_arc_length + 1e-6)];
        scene.effort.spend(all.len() / 4);
        Self {
            scene,
            params,
            road,
            lanes: Lanes::new(scene, road, stations[stations.len() - 1].arc_length, params.extra_offsets),
            stations,
            body: scene.plan.body.grown(params.extra_offsets),
            areas: stations.iter().map(|_| OnceCell::new()).collect(),
            triangles: stations.chunks(GROUP).map(|_| OnceCell::new()).collect(),
        }
    }

    /// How many stations are near enough for a conflict there to be acted on.
    pub fn within_range(&self) -> usize {
        let range = self.params.slowdown_distance.max(self.params.stop_distance);
        self.stations.partition_point(|station| station.arc_length < range - 1e-6)
    }

    pub fn rect(&self, station: usize) -> Rect {
        self.body.rect_at(self.stations[station].pose)
    }

    /// A rectangle around the footprints of some stations.
    pub fn bounds(&self, stations: Range<usize>) -> Rect {
        let frame = self.stations[stations.start.midpoint(stations.end)].pose;
        Rect::in_frame(frame, stations.map(|station| self.rect(station).aabb_in(frame)).fold(Aabb::EMPTY, Aabb::joined))
    }

    /// Ordered by lanelet.
    pub fn areas(&self, station: usize) -> &[Area] {
        self.areas[station].get_or_init(|| {
            let (footprint, mut clipper) = (self.rect(station), Clipper::default());
            let triangles = self.triangles_near_group(station);
            self.scene.effort.spend(triangles.len());
            let areas = triangles.chunk_by(|a, b| a.0 == b.0).filter_map(|of_lanelet| {
                let (mut pieces, mut size) = (Vec::new(), 0.0);
                for (_, triangle) in of_lanelet.iter().filter(|(_, triangle)| footprint.may_overlap(triangle)) {
                    let piece = clipper.clip(triangle, &footprint);
                    let piece_size = signed_area(piece);
                    if piece_size > LEAST_AREA * 1e-4 && self.scene.effort.spend(STEPS_PER_PIECE) {
                        size += piece_size;
                        pieces.push(piece.to_vec());
                    }
                }
                (size > LEAST_AREA).then(|| {
                    let bounds = Rect::in_frame(footprint.pose, Aabb::around(pieces.iter().flatten().copied()));
                    Area { lanelet: of_lanelet[0].0, pieces, bounds }
                })
            });
            areas.collect()
        })
    }

    /// Whether the footprint lies wholly in lanelets of the ego's that lead its way. Another lanelet may overlap those.
    pub fn is_inside_own_lane(&self, station: usize) -> bool {
        /// A lanelet leads the ego's way within the angle of this cosine.
        const ITS_WAY: f64 = 0.9;
        let (footprint, surface) = (self.rect(station), &self.road.surface);
        let (mut clipper, mut covered) = (Clipper::default(), BTreeMap::<usize, f64>::new());
        surface.visit(footprint.aabb(), self.scene.effort, |_, patch| {
            if let Some(lanelet) = patch.lanelet.filter(|&lanelet| self.lanes.is_own(lanelet)) {
                let pieces = surface.triangles(patch).map(|corners| signed_area(clipper.clip(&corners, &footprint)));
                *covered.entry(lanelet).or_default() += pieces.sum::<f64>();
            }
        });
        covered.retain(|&lanelet, _| {
            let direction =
                self.road.lanes.all[lanelet].centre.direction_near(footprint.pose.position, self.scene.effort);
            direction.dot(footprint.pose.heading) > ITS_WAY
        });
        // Lanelets that fork overlap, so only one and those that follow it add up.
        let with_next = |lanelet: usize| {
            let next = self.road.links[lanelet].successors.iter().filter_map(|next| covered.get(next));
            covered[&lanelet] + next.copied().fold(0.0, f64::max)
        };
        covered.keys().any(|&lanelet| with_next(lanelet) > 4.0 * footprint.half.x * footprint.half.y - LEAST_AREA)
    }

    /// The group of stations that holds one.
    fn group(&self, station: usize) -> Range<usize> {
        let first = station - station % GROUP;
        first..self.stations.len().min(first + GROUP)
    }

    /// Those of other lanelets that may overlap a footprint of a station's group, ordered by lanelet.
    pub fn triangles_near_group(&self, station: usize) -> &[Triangle] {
        self.triangles[station / GROUP]
            .get_or_init(|| self.triangles_of_other_lanelets(&self.bounds(self.group(station))))
    }

    /// Those that may overlap `region`, ordered by lanelet.
    pub fn triangles_of_other_lanelets(&self, region: &Rect) -> Vec<Triangle> {
        let (surface, mut triangles) = (&self.road.surface, Vec::new());
        surface.visit(region.aabb(), self.scene.effort, |_, patch| {
            let Some(lanelet) = patch.lanelet.filter(|_| region.overlaps(&Rect::of_aabb(patch.bounds))) else { return };
            if !self.lanes.is_own(lanelet) {
                let near = surface.triangles(patch).filter(|corners| region.may_overlap(corners));
                triangles.extend(near.map(|corners| (lanelet, corners)));
            }
        });
        self.scene.effort.spend(STEPS_PER_PIECE * triangles.len());
        triangles.sort_by_key(|(lanelet, _)| *lanelet);
        triangles
    }
}
