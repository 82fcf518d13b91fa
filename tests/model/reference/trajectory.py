"""A trajectory with its missing columns filled in, and its legs: the parts that lead one way."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .config import Json
from .geometry import Array, lengths, running_sum

STANDING = 0.01
CRAWLING = 0.3
SAME_PLACE = 0.02
SHORTEST_LEG = 0.05
TELLS_DIRECTION = 1.0


@dataclass(frozen=True)
class Leg:
    indices: range
    reversing: bool


@dataclass(frozen=True)
class Trajectory:
    """With true yaws and signed velocities. The legs end where the times do."""

    poses: Array
    velocities: Array
    times: Array
    legs: list[Leg]


def complete(given: Json, ego: Json | None) -> Trajectory:
    points = np.column_stack([given["x"], given["y"]]).astype(float)
    times = np.array(given["time_from_start"], dtype=float) if any(given.get("time_from_start", [])) else None
    velocities = _velocities(given, points, times, ego)
    speeds, timed = np.abs(velocities), len(points)
    if times is None:
        timed = 1 + int(np.append(np.maximum(speeds[:-1], speeds[1:]) < STANDING, True).argmax())
        times = running_sum(lengths(points) / np.maximum((speeds[:-1] + speeds[1:]) / 2, STANDING / 2))
    yaws = given.get("yaw") or [yaw for leg in _legs(points, velocities) for yaw in _facing_next(points, leg, ego)]
    return Trajectory(np.column_stack([points, np.unwrap(yaws)]), velocities, times, _legs(points, velocities[:timed]))


def _velocities(given: Json, points: Array, times: Array | None, ego: Json | None) -> Array:
    if given.get("velocity"):
        return np.array(given["velocity"], dtype=float)
    if times is not None and len(points) > 1:
        leaving = lengths(points) / np.maximum(np.diff(times), 1e-9)
        speeds = np.append(leaving, leaving[-1])
    else:
        present = abs(ego["velocity"]) if ego else 0.0
        speeds = np.full(len(points), max(present, 1.0) if lengths(points).sum() > 0.001 else present)
    return -speeds if _leads_backward(given, points, ego) else speeds


def _leads_backward(given: Json, points: Array, ego: Json | None) -> bool:
    """Without velocities, reversing shows in the yaws, or in an ego that backs along the path."""
    velocity = ego["velocity"] if ego else 0.0
    onward = next((it for it in points if math.dist(it, points[0]) > TELLS_DIRECTION), points[-1]) - points[0]
    if velocity > CRAWLING:
        return False
    if math.hypot(*onward) < SHORTEST_LEG:
        return velocity < 0
    if given.get("yaw"):
        headings = np.column_stack([np.cos(given["yaw"]), np.sin(given["yaw"])])
        return bool((np.diff(points, axis=0) * headings[:-1]).sum() < 0)
    return bool(ego and velocity < 0 and np.dot(onward, [math.cos(ego["yaw"]), math.sin(ego["yaw"])]) < 0)


def _legs(points: Array, velocities: Array) -> list[Leg]:
    arcs, moving = running_sum(lengths(points)), np.flatnonzero(np.abs(velocities) >= STANDING)
    legs, start = [], 0
    for before, index in pairwise(moving):
        turns = velocities[before] * velocities[index] < 0
        # A few centimetres at a crawl are a standing ego's noise, not a leg.
        if turns and (arcs[index - 1] - arcs[start] >= SHORTEST_LEG or abs(velocities[index - 1]) >= CRAWLING):
            legs.append(Leg(range(start, index), bool(velocities[before] < 0)))
            start = int(index)
    return [*legs, Leg(range(start, len(velocities)), bool(len(moving) and velocities[moving[-1]] < 0))]


def _facing_next(points: Array, leg: Leg, ego: Json | None) -> list[float]:
    places = [leg.indices[-1]]
    for index in reversed(leg.indices):
        if math.dist(points[index], points[places[0]]) > SAME_PLACE:
            places.insert(0, index)
    if len(places) == 1:
        return [ego["yaw"] if ego else 0.0] * len(leg.indices)
    dx, dy = np.diff(points[places], axis=0).T
    facing = np.arctan2(dy, dx) + math.pi * leg.reversing
    return [float(facing[min(np.searchsorted(places, index), len(facing) - 1)]) for index in leg.indices]
