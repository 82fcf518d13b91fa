"""What the ego is about to do, from its present place on: the line, the stations and the stopping distance."""

import math
from dataclasses import dataclass

import numpy as np

from .braking import brake, stopping_distance
from .config import Config, Json, Vehicle
from .geometry import Array, Body, Motion, ahead, lengths, project, running_sum, turned
from .overrun import is_overrun, prolonged
from .place import Remainder
from .schedule import Schedule, adrift, from_speed, steering_back
from .trajectory import SAME_PLACE, STANDING

FAR = 10_000.0  # Stands in for "without end", in m or s.
SAME_YAW = 0.0045
SHORTEST_LOOP = 10.0


@dataclass
class Station:
    distance: float
    pose: Array
    arrival: float
    departure: float


class Plan:
    def __init__(
        self, trajectory: Schedule, reversing: bool, speed: float, acceleration: float, vehicle: Vehicle
    ) -> None:
        self.trajectory, self.reversing = trajectory, reversing
        self.may_end_sooner = False  # It ends as it was sent, at a time that follows from its speeds.
        front, rear = (vehicle.rear, vehicle.front) if reversing else (vehicle.front, vehicle.rear)
        self.body = Body.box(front, rear, vehicle.width / 2, vehicle.width / 2)

        poses = trajectory.poses
        self.arcs = running_sum(lengths(poses))
        self.length = float(self.arcs[-1])
        self.line = Motion(
            np.concatenate([[-FAR], self.arcs, [self.length + FAR]]),
            np.vstack([ahead(poses[0], -FAR), poses, ahead(poses[-1], FAR)]),
        )
        self.stays = bool(trajectory.speeds[-1] < STANDING)

        self.braking = brake(speed, acceleration, vehicle)
        self.stopping_distance = float(self.braking[1][-1])

    def locate(self, point: Array, start: float = -FAR, end: float = math.inf) -> tuple[float, float]:
        """Arc length and lateral distance, on the segments that reach between `start` and `end`."""
        fraction, distance = project(point, self.line.poses[:-1], self.line.poses[1:])
        distance[(self.line.knots[1:] <= start) | (self.line.knots[:-1] >= end)] = math.inf
        nearest = int(np.argmax(distance <= distance.min() + 1e-8))
        before, after = self.line.knots[nearest : nearest + 2]
        return float(before + (after - before) * fraction[nearest]), float(distance[nearest])

    def arc_length(self, point: Array) -> float:
        """On the first pass that comes within 1 m of the nearest."""
        arc, least = self.locate(point)
        while (end := arc - SHORTEST_LOOP - 2 * (least + 1)) > 0:
            earlier, distance = self.locate(point, -SHORTEST_LOOP, end)
            if not -SHORTEST_LOOP <= earlier < end or distance > least + 1:
                break
            arc = earlier
        return arc

    def arc_length_near(self, point: Array, arc: float) -> float:
        """Of a point of the footprint at `arc`."""
        return self.locate(point, arc - 2 * self.body.radius, arc + 2 * self.body.radius)[0]

    def true_pose(self, distance: float) -> Array:
        return turned(self.line.at(distance), math.pi * self.reversing)

    def stations(self) -> list[Station]:
        poses, times = self.trajectory.poses, self.trajectory.times
        stations = [Station(0.0, poses[0], 0.0, 0.0)]
        for index, length in enumerate(np.diff(self.arcs)):
            parts = max(math.ceil(length - 1e-9), 1)
            for fraction in np.arange(1, parts + 1) / parts:
                time = times[index] + (times[index + 1] - times[index]) * fraction
                pose = poses[index] + (poses[index + 1] - poses[index]) * fraction
                last = stations[-1]
                if length < SAME_PLACE and _is_same_pose(last.pose, pose):
                    last.departure = time
                else:
                    stations.append(Station(self.arcs[index] + length * fraction, pose, time, time))
        if self.stays:
            stations[-1].departure = math.inf
        return stations


@dataclass(frozen=True)
class Plans:
    """The ego's real state, joined to what remains of its trajectory."""

    main: Plan
    adrift: Plan | None
    passed: float  # Distances on `main` are this much less than on the whole trajectory.
    is_prolonged: bool
    guessed_from: float  # From this time on it is prolonged only to see ahead.

    @staticmethod
    def of(rest: Remainder, ego: Json | None, config: Config, tells_speed: bool, last_stop: float) -> "Plans":
        vehicle, sent = config.vehicle, rest.schedule
        speed = abs(ego["velocity"]) if ego else float(sent.speeds[0])
        acceleration = speeding_up(ego, rest.reversing)
        braking_distance = stopping_distance(speed, acceleration, vehicle)
        if ego and tells_speed:
            sent = from_speed(sent, speed, braking_distance, vehicle)
        whole = prolonged(sent, rest, speed, braking_distance, last_stop, vehicle) if config.input.extrapolate else sent
        joined, beside = whole, None
        if ego:
            pose = np.array([ego["x"], ego["y"], ego["yaw"] + math.pi * rest.reversing])
            joined, beside = (
                steering_back(whole, pose, speed, vehicle),
                adrift(whole, pose, speed, acceleration, vehicle),
            )
        is_guess = whole is not sent and not is_overrun(sent, braking_distance)
        return Plans(
            Plan(joined, rest.reversing, speed, acceleration, vehicle),
            Plan(beside, rest.reversing, speed, acceleration, vehicle) if beside else None,
            rest.along - (joined.arcs[-1] - whole.arcs[-1]),
            whole is not sent,
            sent.times[-1] if is_guess else math.inf,
        )


def _is_same_pose(a: Array, b: Array) -> bool:
    return bool(math.dist(a[:2], b[:2]) < SAME_PLACE and abs(a[2] - b[2]) < SAME_YAW)


def speeding_up(ego: Json | None, reversing: bool) -> float:
    """The ego's acceleration along its direction of travel."""
    if ego is None:
        return 0.0
    backward = ego["velocity"] < 0 or (ego["velocity"] == 0 and reversing)
    return float(-ego["acceleration"] if backward else ego["acceleration"])
