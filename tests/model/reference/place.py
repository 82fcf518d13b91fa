"""The ego's place on its trajectory, and the rest of that leg."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .config import Json
from .geometry import Array, angle_between, interpolate, lengths, project, running_sum, turned
from .schedule import Schedule
from .trajectory import SAME_PLACE, Leg, Trajectory

MAX_YAW_DEVIATION = math.radians(60)
MOVING = 0.1
BACKING = 0.5
STANDING_STILL = 0.05
AT_THE_WAIT = 0.1
AT_THE_CUSP = 0.1
SAME_ROUTE = 0.5
FALLS_BACK = 2.0


@dataclass(frozen=True)
class Remainder:
    along: float  # The arc length of its first pose on the whole trajectory.
    schedule: Schedule
    reversing: bool
    turns_back: bool
    leg: Array  # The points of its leg, also those that are passed.
    beyond: Array  # The poses past a stop that ends the trajectory.

    @property
    def point(self) -> Array:
        return np.asarray(self.schedule.poses[0, :2])


def remainder(trajectory: Trajectory, ego: Json | None, last: Remainder | None, deviation: float) -> Remainder | None:
    """None if the ego is off the trajectory. On the same route as in the `last` frame, it goes on from there."""
    if ego is None:
        return _rest(trajectory, trajectory.legs[0], 0)
    afresh, arcs = _on_legs(trajectory, trajectory.legs, ego, deviation), trajectory.arcs
    if not last or last.along <= 0:
        return afresh
    if math.dist(interpolate(arcs, trajectory.poses, last.along)[:2], last.point) >= SAME_ROUTE:
        return afresh
    start = int((arcs <= last.along - FALLS_BACK).sum()) - 1
    legs = [
        replace(leg, indices=range(min(max(start, leg.indices[0]), leg.indices[-1]), leg.indices.stop))
        for leg in trajectory.legs
        if not (leg.turns_back and arcs[leg.indices[-1]] <= last.along)
    ]
    onward, here = _on_legs(trajectory, legs, ego, deviation), (ego["x"], ego["y"])
    if onward and len(onward.schedule.times) == 1:
        is_nearer = afresh and math.dist(afresh.point, here) < math.dist(onward.point, here) - SAME_PLACE
        return afresh if is_nearer else onward
    return onward if onward and _against(ego, onward.reversing) <= MOVING else afresh


def _against(ego: Json, reversing: bool) -> float:
    return float(ego["velocity"] if reversing else -ego["velocity"])


def _on_legs(trajectory: Trajectory, legs: list[Leg], ego: Json, deviation: float) -> Remainder | None:
    def on_any(legs: list[Leg]) -> Remainder | None:
        for leg in legs:
            if (place := _nearest(trajectory.poses[leg.indices], ego, deviation)) is not None:
                place += leg.indices.start
                standing = abs(ego["velocity"]) < STANDING_STILL
                return _rest(trajectory, leg, _wait_just_before(trajectory, leg, place) if standing else place)
        return None

    first, *later = legs
    later = [leg for leg in later if _against(ego, leg.reversing) <= MOVING]
    if _against(ego, first.reversing) > MOVING:
        cannot_be_on_first = ego["velocity"] < -BACKING and trajectory.velocities[first.indices].max() > MOVING
        return on_any(later if cannot_be_on_first else [*later, first])
    rest = on_any([first])
    if rest and rest.turns_back and rest.schedule.arcs[-1] < AT_THE_CUSP and abs(ego["velocity"]) <= MOVING:
        return on_any(later[:1]) or rest
    return rest or on_any(later)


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
    # In a turn on the spot the heading tells the place.
    distance += 1e-3 * (1 - np.cos(candidates[:, 2] - ego["yaw"]))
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
    place = round(place) if abs(place - round(place)) < 1e-7 else place

    def rest(rows: Array) -> Array:
        return np.concatenate([_at(rows, [place]), rows[math.floor(place) + 1 : leg.indices.stop]])

    poses, times = turned(rest(trajectory.poses), math.pi * leg.reversing), rest(trajectory.times)
    schedule = Schedule(poses, np.abs(rest(trajectory.velocities)), times - times[0])
    beyond = turned(
        trajectory.poses[len(trajectory.poses) if leg.turns_back else leg.indices.stop :], math.pi * leg.reversing
    )
    along = float(_at(trajectory.arcs, [place])[0])
    return Remainder(along, schedule, leg.reversing, leg.turns_back, trajectory.poses[leg.indices, :2], beyond)
