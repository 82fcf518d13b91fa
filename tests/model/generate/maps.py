"""Lanelets, tracks and grids around a course."""

import base64
import math
from dataclasses import dataclass, field
from random import Random

import numpy as np

from ..reference.config import Json
from ..reference.geometry import Array, ahead, turned
from .course import Course, line, placed, random_course


@dataclass
class Setting:
    """A map, the course of the ego on it, and the courses of other traffic with an arc length near the ego's."""

    course: Course
    map: Json = field(default_factory=dict)
    lanes: list[tuple[Course, float]] = field(default_factory=list)


def open_field(rng: Random) -> Setting:
    return Setting(random_course(rng, least_radius=6))


def _lane(rng: Random, name: str, course: Course, cuts: Array, left: float, right: float) -> list[Json]:
    """A chain of lanelets from cut to cut. Some name their successor, and some of those stop short of it."""
    lanelets = []
    for index in range(len(cuts) - 1):
        arcs = np.linspace(cuts[index], cuts[index + 1], math.ceil(abs(cuts[index + 1] - cuts[index]) / 2) + 1)
        lanelet: Json = {"id": f"{name}{index}"}
        if index + 2 < len(cuts) and rng.random() < 0.4:
            lanelet["successors"] = [f"{name}{index + 1}"]
            arcs[-1] -= rng.choice([0] * 6 + [0.2]) * np.sign(arcs[-1] - arcs[0])
        lanelets.append(lanelet | {"left": line(course.at(arcs, left)), "right": line(course.at(arcs, right))})
    return lanelets


def streets(rng: Random) -> Setting:
    """The ego's lane, an oncoming one, one alongside, and side streets with stop lines."""
    road, half = random_course(rng, least_radius=8), rng.uniform(1.35, 1.9)
    cuts = rng.uniform(-30, -2) + np.cumsum([0] + [rng.uniform(4, 30) for _ in range(rng.randint(4, 8))])
    gap = rng.choice([0, 0, 0.13, rng.uniform(0.3, 2.5)])
    lanelets = _lane(rng, "own", road, cuts, half, -half)
    lanelets += _lane(rng, "oncoming", road, cuts[::-1], half + gap, 3 * half + gap)
    beside = _lane(rng, "beside", road, cuts, -half, -3 * half)
    lanelets += [lanelet for lanelet in beside if rng.random() < 0.85]

    near = rng.uniform(10, 30)
    oncoming = Course.joining(road.at(np.arange(near + 200, near - 200, -1), 2 * half + gap)[:, :2], 200)
    lanes, stop_lines = [(oncoming, 0.0), (road.shifted(-2 * half, -2 * half), near)], []
    for name in ("north", "south")[: rng.randint(0, 2)]:
        pose = turned(road.at(rng.uniform(8, 35)), rng.choice([-1, 1]) * rng.uniform(0.8, 2.3))
        street, entry = Course.through(pose, []), -rng.uniform(6, 12)
        # Split where the line would cross it, so that its two halves remain other lanelets.
        lanelets += _lane(rng, f"{name}_in", street, np.array([-50, entry, -rng.uniform(0.5, 3)]), half, -half)
        lanelets += _lane(rng, f"{name}_out", street, np.array([rng.uniform(0.5, 3), 40]), half, -half)
        ends = street.at([entry, entry + rng.uniform(-1, 1)], [half, -half])[:: rng.choice([-1, 1])]
        stop_lines.append({"signal_id": name, "line": line(ends), "lanelets": [f"{name}_in0"]})
        lanes += [(street, 0.0), (Course.through(turned(pose, math.pi), []), 0.0)][: rng.randint(1, 2)]
    ends = road.at([near + 8] * 2, [half + gap, 3 * half + gap])
    governed = [it["id"] for it in lanelets if it["id"] == f"oncoming{int((cuts > near + 8).sum()) - 1}"]
    stop_lines += [{"signal_id": "main", "line": line(ends), "lanelets": governed}] if governed else []

    after = half * rng.choice([rng.uniform(0.6, 1), rng.uniform(0.6, 1), -rng.uniform(0.6, 1), -2, rng.uniform(-4, 4)])
    course = road.shifted(rng.choice([0, rng.gauss(0, 0.4)]), after, rng.uniform(-3, 15), rng.uniform(8, 20))
    return Setting(course, {"lanelets": lanelets, "stop_lines": stop_lines}, lanes)


def lay_by(rng: Random) -> Setting:
    """One lanelet whose bounds meet at their ends, which the ego leaves by a side."""
    road, length, depth = Course.through(random_course(rng, 8).at(0), []), rng.uniform(30, 60), rng.uniform(3, 8)
    arcs = np.sort([0, length] + [rng.uniform(0, length) for _ in range(rng.randint(3, 12))])
    kerb = road.at(arcs, np.interp(arcs, [0, length / 3, length * 2 / 3, length], [0, depth, depth, 0]))
    lanelet = {"id": "bay", "left": line(kerb), "right": line(road.at([0, length]))}
    start = turned(road.at(length / 2, depth / 2), rng.uniform(0, math.tau))
    return Setting(Course.through(start, []), {"lanelets": [lanelet]})


def track(rng: Random) -> Setting:
    """An open track, a ring or a figure of eight, whose bounds need not have the same number of points."""
    centre, length = random_course(rng, least_radius=9), rng.uniform(30, 120)
    start, shape = rng.uniform(-12, 0), rng.choice(["open", "open", "ring", "eight"])
    if shape != "open":
        angles = np.linspace(0, 3 * math.tau, 900) + rng.uniform(0, math.tau)
        across = np.sin(2 * angles) * 0.5 if shape == "eight" else np.sin(angles) * rng.choice([-0.8, 0.8])
        points = centre.at(0)[:2] + np.column_stack([np.cos(angles), across]) * rng.uniform(40, 55)
        lap = np.linalg.norm(np.diff(points, axis=0), axis=1).sum() / 3
        centre = Course.joining(points, lap * 1.5)
        start, length = -lap * rng.choice([0.02, 0.5, 0.9]), lap - rng.choice([0, 2, 9, 45])
    half, counts = rng.uniform(1.5, 4), [int(length / rng.uniform(1.5, 4)) for _ in range(2)]
    counts = rng.choice([counts, counts[:1] * 2])
    bounds: Json = {}
    for side, sign, count in zip(("left", "right"), (1, -1), counts, strict=True):
        arcs = np.linspace(start, start + length, count)
        bounds[side] = line(centre.at(arcs, sign * half + rng.choice([0, 0.5]) * np.sin(arcs / rng.uniform(5, 15))))
    bounds |= {"closed": rng.random() < 0.5} if shape != "open" and rng.random() < 0.4 else {}
    course = centre.shifted(0, rng.choice([0, rng.uniform(-1.5, 1.5) * half]), rng.uniform(0, 40), rng.uniform(8, 40))
    tracks = [bounds]
    if rng.random() < 0.3:
        arcs = np.linspace(rng.uniform(0, 30), rng.uniform(40, 70), 20)
        tracks.append({"left": line(course.at(arcs, 2.3)), "right": line(course.at(arcs, -2.3))})
    return Setting(course, {"tracks": tracks})


def _grid_around(rng: Random, course: Course) -> Json:
    resolution, top_down = rng.choice([0.13, 0.3, 0.5, 1.7]), rng.random() < 0.5
    width, height = (int(rng.uniform(50, 100) / resolution) for _ in range(2))
    centre = course.at(rng.uniform(5, 20))
    centre[2] = rng.choice([0, rng.uniform(-math.pi, math.pi)])
    origin = ahead(centre, -width * resolution / 2, (1 if top_down else -1) * height * resolution / 2)
    values = rng.choice([[1], [100], [49, 50, 100, 255, 1]])
    cells = np.zeros((height, width), np.uint8)
    for _ in range(rng.randint(0, 6)):
        dx, dy, _ = course.at(rng.uniform(3, 60), rng.gauss(0, 2)) - origin
        cos, sin = math.cos(origin[2]), math.sin(origin[2])
        first = np.array([(dy * cos - dx * sin) * (-1 if top_down else 1), dx * cos + dy * sin]) // resolution
        direction, value = rng.choice([(0, 1), (1, 0), (1, 1), (1, -1)]), rng.choice(values)
        for row, col in first.astype(int) + np.outer(range(rng.choice([1, 1, 30])), direction):
            if 0 <= row < height and 0 <= col < width:
                cells[row, col] = value
    size = {"resolution": resolution, "width": width, "height": height, "top_down": top_down}
    return size | {"origin": placed(origin), "cells": base64.b64encode(cells.tobytes()).decode()}


def grid(rng: Random) -> Setting:
    """A grid, alone or on top of another layer."""
    setting = rng.choice([open_field, open_field, track, streets])(rng)
    setting.map["grid"] = _grid_around(rng, setting.course)
    return setting
