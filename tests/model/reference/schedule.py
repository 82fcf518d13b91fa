"""Where the ego is when, and how its real speed and pose are joined to that."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .braking import stopping_distance
from .config import Vehicle
from .geometry import Array, ahead, interpolate, lengths, running_sum, turned
from .trajectory import STANDING

SAME_SPEED = 0.1
SAME_POSITION = 0.02
SAME_HEADING = 0.01
A_STEP_AHEAD = 0.5
TIME_TO_JOIN = 1.5
ADRIFT = 0.15
PARTS = 12


@dataclass(frozen=True)
class Schedule:
    """Always driven forward: when the ego reverses, each yaw is the true one plus π."""

    poses: Array
    speeds: Array
    times: Array

    @property
    def arcs(self) -> Array:
        return running_sum(lengths(self.poses))

    def at(self, indices: Array | list[float]) -> "Schedule":
        knots = np.arange(len(self.times), dtype=float)
        return Schedule(*(interpolate(knots, rows, indices) for rows in (self.poses, self.speeds, self.times)))

    def first(self, count: int) -> "Schedule":
        return Schedule(self.poses[:count], self.speeds[:count], self.times[:count])

    def on_to(self, pose: Array, speed: float) -> "Schedule":
        time = self.times[-1] + math.dist(self.poses[-1, :2], pose[:2]) / speed
        return Schedule(np.vstack([self.poses, pose]), np.append(self.speeds, speed), np.append(self.times, time))

    def refined(self, length: float) -> "Schedule":
        """The same motion, with its long steps divided as far as `length`."""
        spacing, arcs, indices = length / PARTS, self.arcs, [0.0]
        for index, step in enumerate(np.diff(arcs)):
            offsets = spacing * np.arange(1, PARTS + 1)
            offsets = offsets[(offsets < step - spacing / 4) & (arcs[index] + offsets < length + spacing)]
            indices += [*(index + offsets / max(step, 1e-30)), index + 1]
        return self.at(indices)


def from_speed(plan: Schedule, own: float, braking_distance: float, vehicle: Vehicle) -> Schedule:
    """No slower than the brakes allow, and from a lower speed no faster than the ego catches up."""
    planned, brakes = plan.speeds[0], vehicle.max_deceleration
    build_up = max(braking_distance - own**2 / (2 * brakes), 0) if own > planned + SAME_SPEED else 0

    def least(arcs: Array) -> Array:
        return np.sqrt(np.maximum(own**2 - 2 * brakes * np.maximum(arcs - build_up, 0), 0))

    lags = own < planned - SAME_SPEED
    if not lags and (plan.speeds + SAME_SPEED >= least(plan.arcs))[plan.arcs <= braking_distance].all():
        return plan
    plan = plan.refined((planned**2 - own**2) / (2 * vehicle.catch_up_acceleration) if lags else braking_distance)
    speeds, times, most_squared, slowest = [own], [0.0], own**2 if lags else math.inf, least(plan.arcs)
    for index, step in enumerate(lengths(plan.poses)):
        before, after = plan.speeds[index : index + 2]
        most_squared += max(2 * vehicle.catch_up_acceleration * step, after**2 - before**2)
        speed = max(min(after, math.sqrt(most_squared)), slowest[index + 1])
        most_squared = math.inf if speed >= after else most_squared
        mean = (speeds[-1] + speed) / 2
        as_planned = (speeds[-1], speed) == (before, after) or mean < STANDING
        times.append(times[-1] + (plan.times[index + 1] - plan.times[index] if as_planned else step / mean))
        speeds.append(speed)
    return Schedule(plan.poses, np.array(speeds), np.array(times))


def steering_back(plan: Schedule, ego: Array, speed: float, vehicle: Vehicle) -> Schedule:
    """From the ego's pose onto the plan, along a cubic Hermite curve."""
    if (deviation := _deviation(plan, ego)) is None:
        return plan
    forward, left, turn = deviation
    length = max(TIME_TO_JOIN * speed, 4 * math.hypot(forward, left), vehicle.length)

    def remaining(arc: float) -> Array:
        u = min(arc / length, 1)
        fading, swing = 2 * u**3 - 3 * u**2 + 1, u**3 - 2 * u**2 + u
        yaw = turn * (3 * u**2 - 4 * u + 1) + math.atan(left * (6 * u**2 - 6 * u) / length)
        return np.array([forward * fading, left * fading + math.sin(turn) * length * swing, yaw])

    return _shifted(plan.refined(length), remaining)


def adrift(plan: Schedule, ego: Array, speed: float, acceleration: float, vehicle: Vehicle) -> Schedule | None:
    """The way of an ego that stays beside its plan, or nears it only as fast as it does now."""
    deviation = _deviation(plan, ego)
    if deviation is None or abs(deviation[1]) < ADRIFT:
        return None
    forward, left, turn = deviation
    hardest = stopping_distance(speed, acceleration, vehicle) + TIME_TO_JOIN * speed
    length = max(speed**2 / (2 * vehicle.comfortable_deceleration), hardest) + 3

    def remaining(arc: float) -> Array:
        aside = np.clip(left + math.sin(turn) * arc, min(left, 0), max(left, 0))
        return np.array([forward, aside, turn if arc == 0 or aside not in (0, left) else 0])

    near = plan.refined(length)
    return _shifted(near.first(int((near.arcs < length).sum()) + 1), remaining)


def _deviation(plan: Schedule, ego: Array) -> Array | None:
    """How far the ego is ahead of its place, to the left of it, and turned."""
    dx, dy, turn = ego - plan.poses[0]
    cos, sin = math.cos(plan.poses[0, 2]), math.sin(plan.poses[0, 2])
    forward, left = dx * cos + dy * sin, dy * cos - dx * sin
    forward = 0 if -A_STEP_AHEAD <= forward < 0 else forward
    is_off = math.hypot(forward, left) > SAME_POSITION or abs(math.sin(turn)) > SAME_HEADING
    return np.array([forward, left, math.remainder(turn, math.tau)]) if is_off else None


def _shifted(plan: Schedule, deviation_at: Callable[[float], Array]) -> Schedule:
    """Speeds stay, so times change with the lengths."""
    moves = zip(plan.poses, map(deviation_at, plan.arcs), strict=True)
    poses = np.array([turned(ahead(pose, forward, left), turn) for pose, (forward, left, turn) in moves])
    steps = lengths(plan.poses)
    stretch = np.where(steps > SAME_POSITION, lengths(poses) / np.maximum(steps, SAME_POSITION), 1)
    return replace(plan, poses=poses, times=running_sum(np.diff(plan.times) * stretch))
