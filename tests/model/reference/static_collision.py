"""Static collision: the swept footprint against tracks, lanelets and the grid."""

from collections.abc import Callable, Iterator
from typing import Any

import shapely

from .geometry import Shape, first_hit, touching
from .situation import Finding, Situation


def check(now: Situation) -> list[Finding]:
    buffer = now.config.static_collision.stop_distance_buffer
    hits = [(*hit, variant) for variant in now.variants() if (hit := _first_hit(variant))]
    if not hits:
        return []
    distance, reason, variant = min(hits, key=lambda hit: hit[0])
    return [variant.finding("STATIC_COLLISION", reason, "STOP", distance - buffer)]


def _first_hit(now: Situation) -> tuple[float, str] | None:
    params, plan = now.config.static_collision, now.plan
    radius = plan.body.grown(*[params.margin] * 4).radius
    reach = shapely.LineString(plan.line.between(0, plan.length).poses[:, :2]).buffer(radius + params.road_overhang + 1)
    layers = list(_layers(now, reach))

    def search(margin: float, start: float, end: float) -> tuple[float, str] | None:
        body, motion = plan.body.grown(*[margin] * 4), plan.line.between(start, end)
        hits = [
            (distance, reason) for reason, test in layers if (distance := first_hit(body, motion, test)) is not None
        ]
        return min(hits, key=lambda hit: hit[0], default=None)

    hit = search(params.margin, 0, plan.length)
    # An ego that starts within its margin, or a little over the edge, may drive away.
    fitting, too_wide = -min(plan.body.length, plan.body.width) / 4, params.margin
    if hit is None or hit[0] > 0 or search(fitting, 0, 0):
        return hit
    for _ in range(6):
        middle = (fitting + too_wide) / 2
        fitting, too_wide = (fitting, middle) if search(middle, 0, 0) else (middle, too_wide)
    places = (min(plan.length, 10 * plan.body.length) * step / 40 for step in range(1, 41))
    clear = next((place for place in places if not search(params.margin, place, place)), None)
    if clear is None or search(fitting / 2 if fitting > 0 else 2 * fitting - too_wide, 0, clear):
        return hit
    return search(params.margin, clear, plan.length)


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
