"""A decision's picture in a notebook."""

from __future__ import annotations

import html
import math
import weakref
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ._inputs import Inputs
from .v1 import config_pb2, frame_pb2

_WIDTH, _HEIGHT = 720, 320  # px
_MARGIN = 12.0  # m
_COLOURS = {"proceed": "#2b8a3e", "slowdown": "#e67700", "stop": "#c92a2a"}
_EGO, _OBJECT = "#1864ab", "#868e96"
_Point = tuple[float, float]


class Sketch(NamedTuple):
    """The inputs that were in force for a decision."""

    inputs: Inputs
    trajectory: frame_pb2.Trajectory | None
    objects: Inputs | None
    config: config_pb2.Config


class Mark(NamedTuple):
    """Where a finding acts."""

    x: float
    y: float
    action: str
    object_id: str | None


@dataclass
class _Sketches:
    of_one_call: list[Sketch]


# Decisions refer to their scenes weakly, so that a long list of them does not hold a whole run's frames.
_recent: deque[_Sketches] = deque(maxlen=256)


class Drawable:
    """Holds the link outside the dataclass's fields, so that comparing, pickling and `asdict` do not see it."""

    __slots__ = ("_link",)
    _link: tuple[weakref.ref[_Sketches], int]

    def _sketch(self) -> Sketch | None:
        sketches = self._link[0]() if hasattr(self, "_link") else None
        return sketches.of_one_call[self._link[1]] if sketches else None


def attach_sketches(pairs: Sequence[tuple[Drawable, Sketch]]) -> None:
    sketches = _Sketches([sketch for _, sketch in pairs])
    _recent.append(sketches)
    link = weakref.ref(sketches)
    for index, (decision, _) in enumerate(pairs):
        object.__setattr__(decision, "_link", (link, index))


def draw(text: str, action: str, marks: Sequence[Mark], sketch: Sketch | None) -> str:
    headline, _, causes = html.escape(text).partition("\n")
    words = f'<pre style="white-space:pre-wrap"><b style="color:{_COLOURS[action]}">{headline}</b>\n{causes}</pre>'
    return f"<div>{words}{_picture(sketch, marks) if sketch else ''}</div>"


def _picture(sketch: Sketch, marks: Sequence[Mark]) -> str:
    plan = list(zip(sketch.trajectory.x, sketch.trajectory.y, strict=False)) if sketch.trajectory else []
    objects = sketch.objects.objects().items if sketch.objects else []
    blamed = {mark.object_id: _COLOURS[mark.action] for mark in sorted(marks, key=lambda mark: mark.action)}
    ego = _ego_outline(sketch, plan)
    in_view = [*plan, *ego, *((mark.x, mark.y) for mark in marks), *((it.x, it.y) for it in objects if it.id in blamed)]
    in_view = [point for point in in_view if all(map(math.isfinite, point))]
    if not in_view:
        return ""
    canvas = _Canvas(in_view)
    canvas.line(plan, _EGO)
    for item in objects:
        colour = blamed.get(item.id, _OBJECT)
        for path in item.paths:
            canvas.line(zip(path.x, path.y, strict=False), colour, width=0.5)
        corners = list(zip(item.outline.x, item.outline.y, strict=False))
        canvas.shape(_placed(corners or _box(item.length / 2, item.length / 2, item.width), item), colour)
        canvas.line(_placed([(0, 0), (item.velocity, 0)], item), colour)
        canvas.label((item.x, item.y), item.id)
    canvas.shape(ego, _EGO)
    for mark in marks:
        canvas.ring((mark.x, mark.y), _COLOURS[mark.action])
    return canvas.svg()


def _ego_outline(sketch: Sketch, plan: list[_Point]) -> list[_Point]:
    ego, vehicle = sketch.inputs.own.ego, sketch.config.vehicle
    if not sketch.inputs.own.HasField("ego"):
        if not plan:
            return []
        (x, y), (next_x, next_y) = plan[0], plan[min(1, len(plan) - 1)]
        ego = frame_pb2.Ego(x=x, y=y, yaw=math.atan2(next_y - y, next_x - x))
    # Without a monitor the client may not know the size, and draws an arrow.
    return _placed(
        _box(vehicle.front, vehicle.rear, vehicle.width) if vehicle.width else [(2, 0), (0, 1), (0, -1)], ego
    )


def _box(front: float, rear: float, width: float) -> list[_Point]:
    return [(front, width / 2), (-rear, width / 2), (-rear, -width / 2), (front, -width / 2)]


def _placed(points: Iterable[_Point], pose: frame_pb2.Object | frame_pb2.Ego) -> list[_Point]:
    cos, sin = math.cos(pose.yaw), math.sin(pose.yaw)
    return [(pose.x + x * cos - y * sin, pose.y + x * sin + y * cos) for x, y in points]


class _Canvas:
    """Draws in pixels, since browsers work in single precision and a map may be in UTM."""

    def __init__(self, in_view: Sequence[_Point]) -> None:
        xs, ys = zip(*in_view, strict=True)
        self._left, self._top = min(xs) - _MARGIN, max(ys) + _MARGIN
        self._size = (max(xs) + _MARGIN - self._left, self._top - min(ys) + _MARGIN)
        self._scale = min(_WIDTH / self._size[0], _HEIGHT / self._size[1])
        self._parts: list[str] = []

    def line(self, points: Iterable[_Point], colour: str, width: float = 1.5) -> None:
        self._parts.append(
            f'<polyline points="{self._text(points)}" fill="none" stroke="{colour}" stroke-width="{width}"/>'
        )

    def shape(self, points: Iterable[_Point], colour: str) -> None:
        self._parts.append(f'<polygon points="{self._text(points)}" fill="{colour}" fill-opacity="0.6"/>')

    def ring(self, centre: _Point, colour: str) -> None:
        x, y = self._pixel(centre)
        self._parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="none" stroke="{colour}" stroke-width="2"/>')

    def label(self, near: _Point, text: str) -> None:
        x, y = self._pixel(near)
        shown = html.escape("".join(filter(str.isprintable, text[:24])))
        self._parts.append(f'<text x="{x:.1f}" y="{y - 10:.1f}" font-size="11" text-anchor="middle">{shown}</text>')

    def svg(self) -> str:
        width, height = (round(side * self._scale) for side in self._size)
        start = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif">'
        return f'{start}<rect width="100%" height="100%" fill="#f8f9fa"/>{"".join(self._parts)}</svg>'

    def _pixel(self, point: _Point) -> _Point:
        return (point[0] - self._left) * self._scale, (self._top - point[1]) * self._scale

    def _text(self, points: Iterable[_Point]) -> str:
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in map(self._pixel, points))
