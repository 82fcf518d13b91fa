"""The ego's place on its trajectory, and the rest of that leg."""

import math
from dataclasses import dataclass

import numpy as np

from .config import Json
from .geometry import Array, angle_between, interpolate, lengths, project, running_sum, turned
from .trajectory import SAME_PLACE, Leg, Trajectory

MAX_YAW_DEVIATION = math.radians(60)
MOVING = 0.1
BACKING = 0.5
STANDING_STILL = 0.05
AT_THE_WAIT = 0.1


@dataclass(frozen=True)
class Remainder:
    """Always driven forward: when `reversing`, each yaw is the true one plus π."""

    place: float  # The fractional index of its first pose on the whole trajectory.
    poses: Array
    speeds: Array
    times: Array
    reversing: bool


def remainder(trajectory: Trajectory, ego: Json | None, max_deviation: float) -> Remainder | None:
    """None if the ego is off the trajectory."""
    first, *later = trajectory.legs
    if ego is None:
        return _rest(trajectory, first, 0)
    legs, backs = [first], ego["velocity"] < 0
    if abs(ego["velocity"]) > MOVING and backs != first.reversing:
        cannot_be_on_first = ego["velocity"] < -BACKING and trajectory.velocities[first.indices].max() > MOVING
        legs = [leg for leg in later if leg.reversing == backs] + ([] if cannot_be_on_first else [first])
    for leg in legs:
        place = _nearest(trajectory.poses[leg.indices], ego, max_deviation)
        if place is not None:
            place += leg.indices.start
            standing = abs(ego["velocity"]) < STANDING_STILL
            return _rest(trajectory, leg, _wait_just_before(trajectory, leg, place) if standing else place)
    return None


def _at(rows: Array, index: Array | list[float]) -> Array:
    return interpolate(np.arange(len(rows), dtype=float), rows, index)


def _nearest(poses: Array, ego: Json, max_deviation: float) -> float | None:
    """On the first stretch that fits: a run of segments, each judged at its point nearest to the ego."""
    point = np.array([ego["x"], ego["y"]])
    index = project(point, poses[:-1], poses[1:])[0] + np.arange(len(poses) - 1) if len(poses) > 1 else np.zeros(1)
    candidates = _at(poses, index)
    distance = np.linalg.norm(candidates[:, :2] - point, axis=1)
    fits = (distance <= max_deviation) & (angle_between(candidates[:, 2], ego["yaw"]) <= MAX_YAW_DEVIATION)
    if not fits.any():
        return None
    start = int(fits.argmax())
    stretch = distance[start : start + int(np.append(fits[start:], False).argmin())]
    return float(index[start + np.argmax(stretch <= stretch.min() + 1e-7)])


def _wait_just_before(trajectory: Trajectory, leg: Leg, place: float) -> float:
    """A standing ego that noise has put just past a wait still has it ahead."""
    arcs = running_sum(lengths(trajectory.poses))
    here = _at(arcs, [place])[0]
    for index in leg.indices[:-1]:
        step, duration = arcs[index + 1] - arcs[index], trajectory.times[index + 1] - trajectory.times[index]
        waits = step < min(SAME_PLACE, STANDING_STILL * duration)
        if waits and index <= place and here - arcs[index] <= AT_THE_WAIT:
            return index
    return place


def _rest(trajectory: Trajectory, leg: Leg, place: float) -> Remainder:
    def rest(rows: Array) -> Array:
        return np.concatenate([_at(rows, [place]), rows[math.floor(place) + 1 : leg.indices.stop]])

    poses, times = turned(rest(trajectory.poses), math.pi * leg.reversing), rest(trajectory.times)
    return Remainder(place, poses, np.abs(rest(trajectory.velocities)), times - times[0], leg.reversing)
