"""Smooth random curves, which the ego, the objects and the maps are laid along."""

import math
from dataclasses import dataclass
from random import Random

import numpy as np
from numpy.typing import ArrayLike

from ..reference.config import Json
from ..reference.geometry import Array, Motion, ahead, lengths, running_sum

SPACING = 0.25
REACH = 400.0


@dataclass(frozen=True)
class Course:
    motion: Motion

    @staticmethod
    def through(pose: Array, bends: list[tuple[float, float, float]]) -> "Course":
        """Passes `pose` at arc length 0, and is straight but for the bends: (start, length, angle)."""
        arcs = np.arange(-REACH, REACH, SPACING)
        yaws = sum((angle * np.clip((arcs - start) / length, 0, 1) for start, length, angle in bends), arcs * 0)
        yaws += pose[2] - np.interp(0, arcs, yaws)
        middles = (yaws[:-1] + yaws[1:]) / 2
        poses = np.column_stack([running_sum(np.cos(middles) * SPACING), running_sum(np.sin(middles) * SPACING), yaws])
        poses[:, :2] += pose[:2] - poses[int(REACH / SPACING), :2]
        return Course(Motion(arcs, poses))

    @staticmethod
    def joining(points: Array, zero: float = 0.0) -> "Course":
        """Through the points and straight on past both ends, with arc length 0 at `zero` along them."""
        dx, dy = np.gradient(points, axis=0).T
        poses = np.column_stack([points, np.unwrap(np.arctan2(dy, dx))])
        poses = np.vstack([ahead(poses[0], -REACH), poses, ahead(poses[-1], REACH)])
        return Course(Motion(running_sum(lengths(poses)) - REACH - zero, poses))

    def at(self, arc: ArrayLike, left: float | list[float] | Array = 0.0) -> Array:
        poses = self.motion.at(np.asarray(arc, dtype=float))
        poses[..., 0] -= np.sin(poses[..., 2]) * np.asarray(left, dtype=float)
        poses[..., 1] += np.cos(poses[..., 2]) * np.asarray(left, dtype=float)
        return poses

    def shifted(self, before: float, after: float, start: float = 0.0, length: float = 1.0) -> "Course":
        """Alongside, moving over from one lateral offset to another."""
        arcs = np.arange(-REACH, REACH, 2 * SPACING)
        blend = (1 - np.cos(math.pi * np.clip((arcs - start) / length, 0, 1))) / 2
        points = self.at(arcs, before + (after - before) * blend)[:, :2]
        return Course.joining(points, lengths(points[arcs <= 0]).sum())


def random_course(rng: Random, least_radius: float) -> Course:
    origin = rng.choice([(0, 0), (-130, 75), (691_000, 5_334_000), (9_900_000, -9_900_000)])
    bends, start = [], rng.uniform(-10, 25)
    for _ in range(rng.choice([0, 1, 1, 2])):
        angle = rng.choice([-1, 1]) * rng.choice([rng.uniform(0.1, 1), rng.uniform(1.3, 1.8), rng.uniform(2.9, 3.2)])
        length = abs(angle) * least_radius * rng.choice([1, 1.5, 4])
        bends.append((start, length, angle))
        start += length + rng.uniform(5, 30)
    return Course.through(np.array([*origin, rng.uniform(-math.pi, math.pi)]), bends)


def column(values: ArrayLike) -> list[float]:
    return [round(float(value), 5) for value in np.atleast_1d(np.asarray(values))]


def line(points: Array) -> Json:
    return {"x": column(points[:, 0]), "y": column(points[:, 1])}


def wrapped(yaws: ArrayLike) -> list[float]:
    return column((np.asarray(yaws) + math.pi) % math.tau - math.pi)


def placed(pose: Array) -> Json:
    return {"x": column(pose[0])[0], "y": column(pose[1])[0], "yaw": wrapped(pose[2])[0]}
