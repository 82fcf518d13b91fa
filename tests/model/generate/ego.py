"""An ego that drives along a course, and the trajectories that it plans."""

import math
from random import Random

import numpy as np

from ..reference.config import Json
from ..reference.geometry import Array, running_sum
from .course import Course, column, line, placed, wrapped

PLANS = ["cruise"] * 5 + ["accelerate", "brake", "brake", "wait", "pull away", "stand", "turn back", "shunt"]
COLUMNS = [("yaw", "velocity", "time_from_start"), ("yaw", "velocity"), ("yaw", "time_from_start"), ("yaw",)]


class Driver:
    def __init__(self, rng: Random, course: Course) -> None:
        self._rng, self.course = rng, course
        self._plan = rng.choice(PLANS)
        self._sign = rng.choice([1] * 7 + [-1])
        self._step = rng.choice([0.1, 0.2, 0.5, 1.0, 2.0])
        self._jitter = rng.choice([0] * 8 + [0.00002, 0.0002])
        self._columns = rng.choice(COLUMNS[:2] if self._sign < 0 or self._plan in ("turn back", "shunt") else COLUMNS)
        self._columns = self._columns[rng.random() < 0.25 :]
        self.sends_ego = rng.random() < 0.75 or not {"velocity", "time_from_start"} & set(self._columns)

        self._times = np.arange(-2, 30, 0.05)
        self._speeds = self._speed_profile(rng.choice([rng.uniform(1, 6), rng.uniform(3, 12), rng.uniform(8, 24)]))
        arcs = running_sum((self._speeds[:-1] + self._speeds[1:]) / 2 * 0.05)
        self._arcs = arcs - np.interp(0, self._times, arcs)

    def _speed_profile(self, top: float) -> Array:
        rng = self._rng
        start, braking, pause = rng.uniform(0, 3), rng.uniform(1, 4), rng.uniform(0.5, 3)
        stop = start + braking
        profiles: dict[str, tuple[list[float], list[float]]] = {
            "cruise": ([0], [top]),
            "accelerate": ([0, 6], [top / 3, top]),
            "brake": ([start, stop], [top, 0]),
            "wait": ([start, stop, stop + pause, stop + pause + 3], [top, 0, 0, top]),
            "pull away": ([start - 1, stop], [0, top / 2]),
            "stand": ([0], [0]),
            "turn back": ([start + 3, stop + 3, stop + 5], [top, 0, -2]),
            "shunt": ([start / 2 - 2, start / 2 - 1, start / 2, stop + 2, stop + 4], [2, 0, -2, -2, 2]),
        }
        return np.asarray(np.interp(self._times, *profiles[self._plan]))

    def arc(self, time: float) -> float:
        return float(np.interp(time, self._times, self._arcs))

    def speed(self, time: float) -> float:
        return float(np.interp(time, self._times, self._speeds))

    def ego(self, time: float) -> Json:
        rng = self._rng
        arc = self.arc(time) + rng.choice([0, 0, rng.gauss(0, 0.05), rng.gauss(0, 0.5)])
        pose = self.course.at(arc, rng.choice([0, rng.gauss(0, 0.3)] * 12 + [rng.uniform(-5, 5)]))
        pose[2] += math.pi * (self._sign < 0) + rng.choice([0, rng.gauss(0, 0.1)] * 12 + [rng.uniform(-2, 2)])
        acceleration = rng.choice([0, (self.speed(time + 0.1) - self.speed(time)) / 0.1, rng.uniform(-6, 3)])
        velocity, acceleration = column(self._sign * np.array([self.speed(time), acceleration]))
        return placed(pose) | {"velocity": velocity, "acceleration": acceleration}

    def trajectory(self, time: float) -> Json:
        rng = self._rng
        behind = rng.choice([0, 0, rng.uniform(0, 1.5)]) if self.sends_ego else 0
        duration = rng.choice([rng.uniform(0.1, 3), rng.uniform(3, 6), rng.uniform(6, 10), rng.uniform(6, 10)])
        times = np.arange(0, behind + duration, self._step)
        poses = self.course.at([self.arc(time - behind + later) for later in times])
        columns = {
            "yaw": wrapped(poses[:, 2] + math.pi * (self._sign < 0)),
            "velocity": column([self._sign * self.speed(time - behind + later) for later in times]),
            "time_from_start": column(times),
        }
        if self.speed(time - behind) == 0 and rng.random() < 0.3:
            columns["velocity"][0] = rng.choice([-0.02, 0.02])
        poses[:, :2] += self._jitter * np.array([[rng.gauss(0, 1), rng.gauss(0, 1)] for _ in times])
        trajectory = line(poses) | {name: columns[name] for name in self._columns}
        return trajectory | {"velocity": columns["velocity"]} if len(times) == 1 else trajectory
