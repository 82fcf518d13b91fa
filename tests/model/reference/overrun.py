"""A short plan, prolonged as far as the ego can still get."""

import math

import numpy as np

from .braking import stopping_distance
from .config import Vehicle
from .geometry import Array, ahead, interpolate, lengths, running_sum, turned
from .place import Remainder
from .schedule import Schedule
from .trajectory import SAME_PLACE, STANDING, jitter

SLACK = 0.01
LEAST_BULGE = 0.06
TURN_STEP = 0.04


def is_overrun(plan: Schedule, braking_distance: float) -> bool:
    return bool(plan.arcs[-1] < braking_distance - SLACK)


def prolonged(
    plan: Schedule, rest: Remainder, speed: float, braking_distance: float, last_stop: float, vehicle: Vehicle
) -> Schedule:
    """`plan` itself, if it is long enough."""
    reach = max(braking_distance, stopping_distance(speed, 0, vehicle), last_stop) + max(5, speed / 4)
    overruns, length = is_overrun(plan, braking_distance), plan.arcs[-1]
    if not overruns and (rest.turns_back or plan.speeds[-1] < STANDING or length >= reach):
        return plan
    onward = max(speed if overruns else plan.speeds[-1], 1)
    # An ego that cannot stop there cannot wait there either.
    plan = plan.first(1 + int(np.argmax(plan.arcs >= length - SLACK)))
    plan = plan.on_to(plan.poses[-1], onward)
    for pose in rest.beyond:
        last, room = plan.poses[-1], reach - plan.arcs[-1]
        step = math.dist(last[:2], pose[:2])
        if room > SLACK and step > SAME_PLACE and np.dot((pose - last)[:2], (ahead(last, 1) - last)[:2]) > 0:
            plan = plan.on_to(last + (pose - last) * min(room / step, 1), onward)

    pose = plan.poses[-1]
    direction, curvature = (not len(rest.beyond) and _last_bend(rest.leg, vehicle.length)) or (pose[2], 0.0)
    pose = turned(pose, math.remainder(direction - pose[2], math.tau))
    turn = min(abs(curvature) * (reach - plan.arcs[-1]), math.pi / 2)
    for _ in range(steps := math.ceil(turn / TURN_STEP)):
        half = math.copysign(turn / steps / 2, curvature)
        pose = turned(ahead(turned(pose, half), turn / steps / abs(curvature)), half)
        plan = plan.on_to(pose, onward)
    room = reach - plan.arcs[-1]
    return plan.on_to(ahead(pose, room), onward) if room > SLACK else plan


def _last_bend(points: Array, vehicle_length: float) -> tuple[float, float] | None:
    """The direction and curvature at the end, from the shortest last stretch that bends by more than noise does."""
    arcs = running_sum(lengths(points))
    if arcs[-1] < vehicle_length / 4:
        return None
    least = max(LEAST_BULGE, 4 * jitter(points, vehicle_length))
    length = min(np.clip(2 * (arcs[-1] - arcs[-2]), vehicle_length / 2, 2 * vehicle_length), arcs[-1])
    shorter: tuple[float, float] | None = None
    while True:
        a, b, c = (complex(*interpolate(arcs, points, arcs[-1] - back)) for back in (length, length / 2, 0))
        direction = float(np.angle(c - a))
        bulge = -((b - a) / np.exp(1j * direction)).imag
        if abs(bulge) > least:
            if shorter and shorter[1] / bulge < 1 / 8:
                return shorter[0], 0.0
            curvature = 2 * bulge / (abs(b - a) * abs(c - b))
            return direction + math.asin(np.clip(curvature * abs(c - a) / 2, -1, 1)), curvature
        if length >= min(arcs[-1], 8 * vehicle_length):
            return direction, 0.0
        shorter, length = (direction, bulge), min(arcs[-1], 2 * length)
