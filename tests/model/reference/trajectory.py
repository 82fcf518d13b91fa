"""A trajectory with its missing columns filled in, and its legs: the parts that lead one way."""

import math
from dataclasses import dataclass, replace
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
    turns_back: bool = False


@dataclass(frozen=True)
class Trajectory:
    """With true yaws and signed velocities. The legs end where the times do."""

    poses: Array
    velocities: Array
    times: Array
    legs: list[Leg]
    tells_speed: bool
    is_timed_by_speeds: bool

    @property
    def arcs(self) -> Array:
        return running_sum(lengths(self.poses))


def complete(given: Json, ego: Json | None, vehicle_length: float) -> Trajectory:
    points = np.column_stack([given["x"], given["y"]]).astype(float)
    times = np.array(given["time_from_start"], dtype=float) if any(given.get("time_from_start", [])) else None
    tells_speed = times is not None or bool(given.get("velocity"))
    is_timed_by_speeds = tells_speed and times is None
    velocities = _velocities(given, points, times, ego)
    speeds, timed = np.abs(velocities), len(points)
    if times is None:
        timed = _until_it_stands(points, velocities)
        times = running_sum(lengths(points) / np.maximum((speeds[:-1] + speeds[1:]) / 2, STANDING / 2))
    yaws = given.get("yaw") or [
        yaw for leg in _legs(points, velocities) for yaw in _facing_next(points, leg, ego, vehicle_length)
    ]
    poses = np.column_stack([points, np.unwrap(yaws)])
    legs = [_from_its_cusp(poses, leg) for leg in _legs(points, velocities[:timed])]
    return Trajectory(poses, velocities, times, legs, tells_speed, is_timed_by_speeds)


def jitter(points: Array, vehicle_length: float) -> float:
    """How far dense points scatter to the side: neighbours then lie on opposite sides of their chords."""
    spans = lengths(points)[:-1] + lengths(points)[1:]
    dense = (spans > SAME_PLACE) & (spans < vehicle_length / 2)
    chords, steps = points[2:] - points[:-2], points[1:-1] - points[:-2]
    offsets = dense * (chords[:, 0] * steps[:, 1] - chords[:, 1] * steps[:, 0]) / np.maximum(spans, SAME_PLACE)
    return math.sqrt(max(-(offsets[:-1] * offsets[1:]).sum(), 0) / max(dense.sum(), 1))


def _until_it_stands(points: Array, velocities: Array) -> int:
    """How many points come before a stand that nothing times. One at a cusp does not count."""
    arcs, moves = running_sum(lengths(points)), np.abs(velocities) >= STANDING
    for index in np.flatnonzero(~moves[:-1] & ~moves[1:]):
        before, after = np.flatnonzero(moves[:index]), index + np.flatnonzero(moves[index:])
        turns = len(before) and len(after) and velocities[before[-1]] * velocities[after[0]] < 0
        if not (turns and arcs[after[0] - 1] - arcs[index] < SHORTEST_LEG):
            return int(index) + 1
    return len(points)


def _from_its_cusp(poses: Array, leg: Leg) -> Leg:
    """A later leg starts a point sooner if the step from there leads its way."""
    start = leg.indices.start
    dx, dy, _ = poses[start] - poses[start - 1]
    yaw = poses[start, 2] + math.pi * leg.reversing
    leads = start > 0 and dx * math.cos(yaw) + dy * math.sin(yaw) > 0
    return replace(leg, indices=range(start - leads, leg.indices.stop))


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
            legs.append(Leg(range(start, index), bool(velocities[before] < 0), turns_back=True))
            start = int(index)
    return [*legs, Leg(range(start, len(velocities)), bool(len(moving) and velocities[moving[-1]] < 0))]


def _facing_next(points: Array, leg: Leg, ego: Json | None, vehicle_length: float) -> list[float]:
    """Each point faces the next place, or along a longer chord where that is near."""
    places = [leg.indices[-1]]
    for index in reversed(leg.indices):
        if math.dist(points[index], points[places[0]]) > SAME_PLACE:
            places.insert(0, index)
    if len(places) == 1:
        return [ego["yaw"] if ego else 0.0] * len(leg.indices)
    own, arcs = points[leg.indices], running_sum(lengths(points))
    along = arcs[leg.indices]
    shortest = np.clip(40 * jitter(own, vehicle_length), vehicle_length / 20, vehicle_length)

    def chord(place: int, following: int) -> Array:
        if math.dist(points[place], points[following]) >= shortest:
            return np.asarray(points[following] - points[place])
        start = max(min((arcs[place] + arcs[following] - shortest) / 2, along[-1] - shortest), along[0])
        front = max(np.searchsorted(along, start + shortest), following - leg.indices.start)
        return np.asarray(own[min(front, len(own) - 1)] - own[np.searchsorted(along, start, side="right") - 1])

    dx, dy = np.array([chord(*pair) for pair in pairwise(places)]).T
    facing = np.arctan2(dy, dx) + math.pi * leg.reversing
    return [float(facing[min(np.searchsorted(places, index), len(facing) - 1)]) for index in leg.indices]
