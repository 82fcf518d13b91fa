"""Out of lane: brakes before the body overhangs a lane that traffic is about to use."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from .config import OutOfLane as Params
from .geometry import Array, Body, Motion, Shape, ahead, project
from .objects import Object
from .plan import Station
from .situation import Finding, Situation, has_passed
from .world import Lanelet, points_of

LEAST_AREA = 1e-4
PATHLESS_HORIZON = 10.0

Interval = tuple[float, float]


class OutOfLane:
    def __init__(self) -> None:
        self._held: Finding | None = None
        self._last_found = -math.inf

    def check(self, now: Situation) -> list[Finding]:
        new = find(now)
        if has_passed(now.config.out_of_lane.action.min_duration, self._last_found, now.time):
            self._held = None
        if new:
            self._last_found = now.time
        old = self._held and now.carried_over(self._held, held=new is None)
        candidates = [finding for finding in (old, new) if finding]
        self._held = min(candidates, key=lambda it: (it.action != "STOP", it.distance), default=None)
        return [self._held] if self._held else []


def find(now: Situation) -> Finding | None:
    params, plan = now.config.out_of_lane, now.plan
    extra = params.ego
    body = plan.body.grown(
        extra.extra_front_offset, extra.extra_rear_offset, extra.extra_left_offset, extra.extra_right_offset
    )
    stations = [station for station in plan.stations() if station.distance <= params.max_arc_length + 1e-9]
    own, others = lanelets_near(now, body, stations[-1].distance)
    areas = [areas_of(body.at(station.pose), others) for station in stations]
    if params.skip_if_already_overlapping and areas[0]:
        return None
    index = first_to_avoid(params, stations, areas, list(traffic(now)), lambda pose: is_inside(body, pose, own))
    if index is None:
        return None

    distance = stations[index].distance
    action = "STOP" if distance < params.action.stop.distance_threshold else "SLOWDOWN"
    place = clear_place(now, body, distance, others)
    place = stations[max(index - 1, 0)].distance if place is None else place
    finding = now.finding("OUT_OF_LANE", "LANE_OVERLAP", action, place)
    return finding if action == "STOP" else replace(finding, velocity=params.action.slowdown.velocity)


def lanelets_near(now: Situation, body: Body, last_station: float) -> tuple[list[Lanelet], list[Lanelet]]:
    """The ego's own, and the others."""
    front, rear, _, _ = body.extents
    line = shapely.LineString(now.plan.line.between(-rear, last_station + front).poses[:, :2])
    crossed = [lanelet for lanelet in now.world.lanelets if lanelet.shape.intersects(line)]

    def is_own(lanelet: Lanelet) -> bool:
        precedes = any(it.id in lanelet.successors for it in crossed)
        follows = any(lanelet.id in it.successors for it in crossed)
        return lanelet in crossed or precedes or (follows and any(lanelet.is_beside(it) for it in crossed))

    near = [lanelet for lanelet in now.world.lanelets if lanelet.shape.distance(line) < 30]
    return [it for it in near if is_own(it)], [it for it in near if not is_own(it)]


def is_inside(body: Body, pose: Array, own: list[Lanelet]) -> bool:
    """Whether the footprint lies wholly in one of the ego's lanelets that leads its way, and one that follows it."""
    footprint, heading = body.at(pose), (ahead(pose, 1) - pose)[:2]
    directions = [(it, it.direction_near(pose[:2])) for it in own if it.shape.intersects(footprint)]
    its_way = [it for it, direction in directions if direction @ heading > 0.9 * np.linalg.norm(direction)]
    covered = {it.id: it.shape.intersection(footprint).area for it in its_way}
    with_next = (covered[it.id] + max((covered.get(name, 0) for name in it.successors), default=0) for it in its_way)
    return any(area > footprint.area - LEAST_AREA for area in with_next)


def areas_of(footprint: Shape, others: list[Lanelet]) -> dict[str, Shape]:
    overlaps = shapely.intersection(footprint, [lanelet.shape for lanelet in others])
    return {it.id: overlap for it, overlap in zip(others, overlaps, strict=True) if overlap.area > LEAST_AREA}


def traffic(now: Situation) -> Iterator[tuple[Body, Motion]]:
    """The finely sampled paths of the objects that count."""
    params, ego = now.config.out_of_lane.objects, now.plan.trajectory.poses[0]
    for other in now.objects:
        behind = np.dot((other.pose - ego)[:2], (ahead(ego, 1) - ego)[:2]) < 0
        if other.speed < params.minimum_velocity or (params.ignore_behind_ego and behind):
            continue
        likely = [path for path in now.likely_paths(other, params.predicted_path_min_confidence) if path.end > 0]
        for path in likely if any(path.end > 0 for path in other.paths) else [other.straight_on(PATHLESS_HORIZON)]:
            motion = path.motion.between(0, path.end).sampled(other.body)
            yield other.body, until_red(now, other, motion) if params.cut_predicted_paths_beyond_red_lights else motion


def until_red(now: Situation, other: Object, motion: Motion) -> Motion:
    noses = Body(other.body.nose(np.zeros(3))[None, :2]).corners_at(motion.poses)[:, 0]
    count = len(noses)
    for stop_line in now.world.stop_lines:
        if stop_line.get("signal_id", "") not in now.red:
            continue
        governed = [lanelet for lanelet in now.world.lanelets if lanelet.id in stop_line.get("lanelets", [])]
        points = points_of(stop_line["line"])
        for start, end in pairwise(points):
            normal = np.array([start[1] - end[1], end[0] - start[0]])
            side = (noses - start) @ normal > 0
            for step in np.flatnonzero(side[:-1] != side[1:]):
                on_line = 0 < project(noses[step], start[None], end[None])[0][0] < 1
                if on_line and any((it.direction_near(noses[step]) @ normal > 0) == side[step + 1] for it in governed):
                    count = min(count, int(step) + 1)
    return Motion(motion.knots[:count], motion.poses[:count])


def occupied(area: Shape, body: Body, motion: Motion) -> list[Interval]:
    centre, radius = shapely.get_coordinates(area.envelope.centroid), math.dist(area.bounds[:2], area.bounds[2:]) / 2
    inside = np.linalg.norm(motion.poses[:, :2] - centre, axis=1) <= body.radius + radius
    shapely.prepare(area)
    inside[inside] = shapely.intersects(area, body.at(motion.poses[inside]))
    edges = np.flatnonzero(np.diff(np.concatenate([[False], inside, [False]])))
    return [(motion.knots[first], motion.knots[after - 1]) for first, after in edges.reshape(-1, 2)]


def first_to_avoid(
    params: Params,
    stations: list[Station],
    areas: list[dict[str, Shape]],
    paths: list[tuple[Body, Motion]],
    is_in_own_lane: Callable[[Array], bool],
) -> int | None:
    def time_in(lanelet: str, index: int) -> Interval:
        first = last = index
        while first > 0 and lanelet in areas[first - 1]:
            first -= 1
        while last + 1 < len(areas) and lanelet in areas[last + 1]:
            last += 1
        return stations[first].arrival, stations[last].departure

    def conflicts(index: int, lanelet: str, start: float, end: float) -> bool:
        if params.mode == "threshold":
            return start < params.threshold.time_threshold
        if params.mode == "ttc":
            return max(start - stations[index].departure, stations[index].arrival - end, 0) < params.ttc.threshold
        enters, leaves = time_in(lanelet, index)
        return (
            max(start - leaves, enters - end) <= params.intervals.ego_time_buffer + params.intervals.objects_time_buffer
        )

    for index, station in enumerate(stations):
        if station.distance >= max(params.action.stop.distance_threshold, params.action.slowdown.distance_threshold):
            break
        if areas[index] and is_in_own_lane(station.pose):
            continue
        for lanelet, area in areas[index].items():
            if any(conflicts(index, lanelet, *interval) for path in paths for interval in occupied(area, *path)):
                return index
    return None


def clear_place(now: Situation, body: Body, conflict: float, others: list[Lanelet]) -> float | None:
    action, plan = now.config.out_of_lane.action, now.plan
    side = action.lateral_distance_buffer
    steps = math.floor((conflict - plan.stopping_distance) / action.precision + 1e-9)
    distances: Array = conflict - action.precision * np.arange(1, steps + 1)
    for footprint in (body.grown(action.longitudinal_distance_buffer, 0, side, side), body, plan.body):
        for distance in distances:
            if not areas_of(footprint.at(plan.line.at(distance)), others):
                return float(distance)
    return None
