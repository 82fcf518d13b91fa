"""Objects that are aimed at the ego's plan, closely enough to hit it or just miss it."""

import math
from random import Random

import numpy as np

from ..reference.config import Json
from ..reference.geometry import Array, turned
from .course import Course, line, placed, wrapped
from .ego import Driver

ROLES = ["along", "along", "merge", "parked", "oncoming", "cross", "lane"]
KINDS = ["CAR"] * 6 + ["UNSPECIFIED", "TRUCK", "BUS", "TRAILER", "MOTORCYCLE", "BICYCLE", "PEDESTRIAN", "OTHER"]
SIZES = [(4.43, 1.81), (4.43, 1.81), (11.7, 2.49), (1.93, 0.67), (0.47, 0.53)]
OUTLINES = [
    [(1, 0), (-1, 1), (-1, -1)],
    [(1, 1), (1, -1), (-1, -1), (-1, -0.5), (0.5, -0.5), (0.5, 1)],
    [(1, 2), (-1, 2), (-1, 1.5), (0.7, 1.5), (0.7, -1.5), (-1, -1.5), (-1, -2), (1, -2)],
    [(2, 0.5), (2, 2), (0.5, 2.2), (0.3, 0.4)],
]


class Actor:
    """Moves along a course, and reaches `arc` on it at the time `when`. A negative speed goes against the course."""

    def __init__(self, rng: Random, name: str, course: Course, arc: float, when: float, speed: float) -> None:
        self._rng, self._course, self._speed = rng, course, speed
        self._start = arc - speed * when
        self._reverses = rng.random() < 0.1
        self._yaw_error = rng.choice([0] * 9 + [rng.uniform(-2, 2)])
        self._acceleration = rng.choice([0, 0, rng.uniform(-0.5, 0.15)]) * speed
        self._forecasts = [
            (rng.choice([0.1, 0.25, 0.5, 1.0]), self._fork(n)) for n in range(rng.choice([0, 1, 1, 2, 3]))
        ]
        length, width = rng.choice(SIZES)
        self._fixed: Json = {"id": name, "kind": f"OBJECT_KIND_{rng.choice(KINDS)}"}
        if rng.random() < 0.2:
            self._fixed["outline"] = line(np.array(rng.choice(OUTLINES)) * [length / 2, width / 2])
        else:
            self._fixed |= {"length": length, "width": width}

    def _fork(self, number: int) -> tuple[float, float]:
        """How fast a path drifts to the left, and how much faster it is than the object."""
        return (self._rng.uniform(-1, 1), self._rng.choice([1, self._rng.uniform(0.5, 1.4)])) if number else (0, 1)

    def _poses(self, arcs: Array, left: Array) -> Array:
        return turned(self._course.at(arcs, left), math.pi * ((self._speed < 0) != self._reverses))

    def at(self, time: float) -> Json:
        rng, arc = self._rng, self._start + self._speed * time
        paths = []
        for step, (drift, pace) in self._forecasts:
            times = np.arange(0, rng.choice([0.1, rng.uniform(1, 4), 8.1, 8.1, 10.1]), step)
            moving = np.minimum(
                times, -self._speed / self._acceleration if self._acceleration * self._speed < 0 else 99
            )
            poses = self._poses(arc + pace * (self._speed + self._acceleration * moving / 2) * moving, drift * moving)
            path = line(poses) | {"time_step": step}
            path |= {"yaw": wrapped(poses[:, 2] + rng.choice([0, 0, 0.5]))} if rng.random() < 0.6 else {}
            path |= {"confidence": rng.choice([0.05, 0.1, 0.3, 0.9, 0.9])} if rng.random() < 0.6 else {}
            paths.append(path)
        velocity = round(abs(self._speed) * (-1 if self._reverses else 1), 5)
        pose = turned(self._poses(np.array(arc), np.array(0.0)), self._yaw_error)
        return self._fixed | placed(pose) | {"velocity": velocity, "paths": paths}


def random_actor(rng: Random, name: str, role: str, driver: Driver, lanes: list[tuple[Course, float]]) -> Actor:
    """`lanes` are courses of the map, each with an arc length near the ego's way."""
    when = rng.uniform(0.5, 7)
    arc, side = driver.arc(when) + rng.gauss(0, 4), rng.choice([-1, 1])
    speed, course = rng.choice([rng.uniform(0.3, 2)] + [rng.uniform(2, 14)] * 4), driver.course
    if role == "lane" and lanes:
        course, arc = rng.choice(lanes)
    elif role in ("cross", "lane"):
        pose = turned(course.at(arc), side * rng.uniform(0.3, 3))
        course, arc = Course.through(pose, [(rng.uniform(-20, 5), 15, rng.choice([0, rng.uniform(-2, 2)]))]), 0
    elif role == "merge":
        course = course.shifted(side * 3.5, rng.gauss(0, 0.5), arc - rng.uniform(5, 30), rng.uniform(10, 30))
        speed = driver.speed(when) * rng.uniform(0.5, 1.5)
    else:
        left = side * rng.uniform(*((1.5, 3.0) if role == "oncoming" else (0, 3)))
        course = course.shifted(left, left)
        along = driver.speed(when) * rng.uniform(0.3, 1.6) + rng.uniform(0, 2)
        speed = {"along": along, "parked": rng.choice([0, 0, 0.17]), "oncoming": -speed}[role]
    return Actor(rng, name, course, arc, when, speed)
