"""Static collision: the swept footprint against tracks, lanelets and the grid."""

from collections.abc import Callable, Iterator
from typing import Any

import shapely

from .geometry import Shape, first_hit, touching
from .situation import Finding, Situation


def check(now: Situation) -> list[Finding]:
    params, plan = now.config.static_collision, now.plan
    body = plan.body.grown(*[params.margin] * 4)
    motion = plan.line.between(0, plan.length)
    reach = shapely.LineString(motion.poses[:, :2]).buffer(body.radius + params.road_overhang + 1)
    hits = [(first_hit(body, motion, test), reason) for reason, test in _layers(now, reach)]
    found = [(distance, reason) for distance, reason in hits if distance is not None]
    if not found:
        return []
    distance, reason = min(found, key=lambda hit: hit[0])
    return [now.finding("STATIC_COLLISION", reason, "STOP", distance - params.stop_distance_buffer)]


def _layers(now: Situation, reach: Shape) -> Iterator[tuple[str, Callable[[Shape], Any]]]:
    params, world = now.config.static_collision, now.world
    if world.tracks is not None:
        yield "TRACK_BOUND", _leaving(world.tracks)
    if world.grid is not None:
        yield "OCCUPIED_CELL", touching(world.grid.blocked_cells(params.unknown_is_occupied, reach))
        if params.unknown_is_occupied:
            yield "OCCUPIED_CELL", _leaving(world.grid.outline)
    if world.lanelets:
        yield "OFF_ROAD", _leaving(world.road.intersection(reach).buffer(params.road_overhang + 1e-6, quad_segs=32))


def _leaving(space: Shape) -> Callable[[Shape], Any]:
    shapely.prepare(space)
    return lambda footprints: ~shapely.covers(space, footprints)
