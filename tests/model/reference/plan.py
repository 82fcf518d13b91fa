"""What the ego is about to do, from its present place on: the line, the stations and the stopping distance."""

import math
from dataclasses import dataclass

import numpy as np

from .braking import brake
from .config import Json, Vehicle
from .geometry import Array, Body, Motion, ahead, lengths, project, running_sum, turned
from .place import Remainder
from .trajectory import SAME_PLACE, STANDING

FAR = 10_000.0  # Stands in for "without end", in m or s.
SAME_YAW = 0.0045


@dataclass
class Station:
    distance: float
    pose: Array
    arrival: float
    departure: float


class Plan:
    def __init__(self, trajectory: Remainder, ego: Json | None, vehicle: Vehicle) -> None:
        self.trajectory = trajectory
        front, rear = (vehicle.rear, vehicle.front) if trajectory.reversing else (vehicle.front, vehicle.rear)
        self.body = Body.box(front, rear, vehicle.width / 2, vehicle.width / 2)

        poses = trajectory.poses
        self.arcs = running_sum(lengths(poses))
        self.length = float(self.arcs[-1])
        self.line = Motion(
            np.concatenate([[-FAR], self.arcs, [self.length + FAR]]),
            np.vstack([ahead(poses[0], -FAR), poses, ahead(poses[-1], FAR)]),
        )
        self.stays = bool(trajectory.speeds[-1] < STANDING)

        self.speed = abs(ego["velocity"]) if ego else float(trajectory.speeds[0])
        self.braking = brake(self.speed, speeding_up(ego, trajectory.reversing), vehicle)
        self.stopping_distance = float(self.braking[1][-1])

    def locate(self, point: Array) -> tuple[float, float]:
        """Arc length and lateral distance."""
        fraction, distance = project(point, self.line.poses[:-1], self.line.poses[1:])
        nearest = int(np.argmax(distance <= distance.min() + 1e-8))
        start, end = self.line.knots[nearest : nearest + 2]
        return float(start + (end - start) * fraction[nearest]), float(distance[nearest])

    def arc_length(self, point: Array) -> float:
        return self.locate(point)[0]

    def true_pose(self, distance: float) -> Array:
        return turned(self.line.at(distance), math.pi * self.trajectory.reversing)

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


def _is_same_pose(a: Array, b: Array) -> bool:
    return bool(math.dist(a[:2], b[:2]) < SAME_PLACE and abs(a[2] - b[2]) < SAME_YAW)


def speeding_up(ego: Json | None, reversing: bool) -> float:
    """The ego's acceleration along its direction of travel."""
    if ego is None:
        return 0.0
    backward = ego["velocity"] < 0 or (ego["velocity"] == 0 and reversing)
    return float(-ego["acceleration"] if backward else ego["acceleration"])
