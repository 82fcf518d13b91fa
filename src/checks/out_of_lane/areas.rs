//! The ego's footprints at the stations, and where they overlap other lanelets.

use std::{cell::OnceCell, ops::Range};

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
            lanes: Lanes::new(scene, road, stations[stations.len() - 1].arc_length),
            stations,
            body: scene.plan.body.grown(params.extra_offsets),
            areas: stations.iter().map(|_| OnceCell::new()).collect(),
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
            let triangles = self.triangles_of_other_lanelets(&footprint);
            let areas = triangles.chunk_by(|a, b| a.0 == b.0).filter_map(|of_lanelet| {
                let pieces = of_lanelet.iter().map(|(_, triangle)| clipper.clip(triangle, &footprint).to_vec());
                let pieces: Vec<_> = pieces.filter(|piece| signed_area(piece) > LEAST_AREA * 1e-4).collect();
                (pieces.iter().map(|piece| signed_area(piece)).sum::<f64>() > LEAST_AREA).then(|| {
                    let bounds = Rect::in_frame(footprint.pose, Aabb::around(pieces.iter().flatten().copied()));
                    Area { lanelet: of_lanelet[0].0, pieces, bounds }
                })
            });
            areas.collect()
        })
    }

    /// Those that may overlap `region`, ordered by lanelet.
    pub fn triangles_of_other_lanelets(&self, region: &Rect) -> Vec<(usize, [Vec2; 3])> {
        let (surface, window) = (&self.road.surface, Aabb::centred(Vec2::ZERO, region.half));
        let mut triangles = Vec::new();
        surface.visit(region.aabb(), self.scene.effort, |_, patch| {
            let Some(lanelet) = patch.lanelet else { return };
            let is_near =
                |corners: &[Vec2; 3]| Aabb::around(corners.map(|it| region.pose.to_local(it))).overlaps(window);
            let mut near = surface.triangles(patch).filter(is_near).peekable();
            if near.peek().is_some() && !self.lanes.is_own(lanelet) {
                triangles.extend(near.map(|corners| (lanelet, corners)));
            }
        });
        self.scene.effort.spend(4 * triangles.len());
        triangles.sort_by_key(|(lanelet, _)| *lanelet);
        triangles
    }
}
