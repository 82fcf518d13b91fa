"""Shapes, and motions that are sampled so finely that nothing slips between samples."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Shape = Any  # One Shapely geometry, or an array of them.

STEP = 0.01  # No corner of a body moves farther between two samples, in m.
BATCH = 200  # Samples tested at once, so that a search can end early.


def angle_between(a: ArrayLike, b: ArrayLike) -> Any:
    return np.abs((np.subtract(a, b) + math.pi) % math.tau - math.pi)


def turned(poses: Array, angle: float) -> Array:
    return np.asarray(poses + np.array([0, 0, angle]))


def ahead(pose: Array, distance: float, left: float = 0.0) -> Array:
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    return np.array([pose[0] + distance * cos - left * sin, pose[1] + distance * sin + left * cos, pose[2]])


def lengths(points: Array) -> Array:
    return np.asarray(np.linalg.norm(np.diff(points[:, :2], axis=0), axis=1))


def running_sum(steps: ArrayLike) -> Array:
    return np.concatenate([[0.0], np.cumsum(steps)])


def project(point: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """For each segment: the fraction of it at which it is nearest to the point, and that distance."""
    along, offset = (ends - starts)[:, :2], point[:2] - starts[:, :2]
    fraction = np.clip((along * offset).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-30), 0, 1)
    return fraction, np.linalg.norm(offset - along * fraction[:, None], axis=1)


@dataclass(frozen=True)
class Body:
    """An outline around a reference point, with +x ahead."""

    corners: Array

    @staticmethod
    def box(front: float, rear: float, left: float, right: float) -> "Body":
        return Body(np.array([[front, left], [-rear, left], [-rear, -right], [front, -right]], dtype=float))

    @property
    def extents(self) -> tuple[float, float, float, float]:
        """How far the bounding box reaches to the front, rear, left and right."""
        low, high = self.corners.min(axis=0), self.corners.max(axis=0)
        return high[0], -low[0], high[1], -low[1]

    @property
    def front(self) -> float:
        return self.extents[0]

    @property
    def length(self) -> float:
        return float(np.ptp(self.corners[:, 0]))

    @property
    def width(self) -> float:
        return float(np.ptp(self.corners[:, 1]))

    @property
    def radius(self) -> float:
        return float(np.linalg.norm(self.corners, axis=1).max())

    def grown(self, front: float = 0, rear: float = 0, left: float = 0, right: float = 0) -> "Body":
        return Body.box(*np.add(self.extents, (front, rear, left, right)))

    def strip_ahead(self, length: float, extra_side: float) -> "Body":
        front, _, left, right = self.extents
        return Body.box(front + length, -front, left + extra_side, right + extra_side)

    def nose(self, pose: Array) -> Array:
        """The midpoint of the front edge."""
        front, _, left, right = self.extents
        return ahead(pose, front, (left - right) / 2)

    def corners_at(self, poses: Array) -> Array:
        x, y, yaw = (poses[..., column, None] for column in range(3))
        forward, left = self.corners.T
        cos, sin = np.cos(yaw), np.sin(yaw)
        return np.stack([x + forward * cos - left * sin, y + forward * sin + left * cos], axis=-1)

    def at(self, poses: Array) -> Shape:
        return shapely.polygons(self.corners_at(poses))


@dataclass(frozen=True)
class Motion:
    """Poses (x, y, unwrapped yaw) at knots of time or arc length, linear in between. Knots may repeat."""

    knots: Array
    poses: Array

    def at(self, where: ArrayLike) -> Array:
        return interpolate(self.knots, self.poses, where)

    def between(self, start: float, end: float) -> "Motion":
        inside = (self.knots >= start) & (self.knots <= end)
        knots = np.concatenate([[start], self.knots[inside], [end]])
        last = self.poses[inside][-1] if end in self.knots else self.at(end)
        return Motion(knots, np.vstack([self.at(start), self.poses[inside], last]))

    def sampled(self, body: Body, translation: bool = True) -> "Motion":
        travel = body.radius * np.abs(np.diff(self.poses[:, 2])) + translation * lengths(self.poses)
        parts = np.maximum(np.ceil(travel / STEP), 1)
        index = np.interp(np.arange(parts.sum() + 1), running_sum(parts), np.arange(len(self.knots)))
        columns = [np.interp(index, np.arange(len(self.knots)), column) for column in (self.knots, *self.poses.T)]
        return Motion(columns[0], np.column_stack(columns[1:]))


def interpolate(knots: Array, rows: Array, where: ArrayLike) -> Array:
    """Linear between rows, and constant past both ends. At a repeated knot it is the first of its rows."""
    after = np.minimum(np.searchsorted(knots, np.asarray(where)), len(knots) - 1)
    before = np.maximum(after - 1, 0)
    fraction = np.clip((where - knots[before]) / np.maximum(knots[after] - knots[before], 1e-30), 0, 1)
    if rows.ndim > 1:
        fraction = fraction[..., None]
    return np.asarray(rows[before] + (rows[after] - rows[before]) * fraction)


def batches(candidates: NDArray[np.bool_]) -> Iterator[NDArray[np.intp]]:
    indices = np.flatnonzero(candidates)
    return (indices[start : start + BATCH] for start in range(0, len(indices), BATCH))


def first_hit(body: Body, motion: Motion, hits: Callable[[Shape], Any]) -> float | None:
    """The first knot at which `hits` holds for the moving body."""
    fine = motion.sampled(body)
    for batch in batches(np.full(len(fine.knots), True)):
        if (found := hits(body.at(fine.poses[batch]))).any():
            return float(fine.knots[batch[found.argmax()]])
    return None


def touching(shapes: Shape) -> Callable[[Shape], Any]:
    """A test of which footprints touch any of the shapes."""
    tree = shapely.STRtree(shapes)
    return lambda footprints: np.isin(np.arange(len(footprints)), tree.query(footprints, predicate="intersects")[0])


def first_contact(a: Body, a_motion: Motion, b: Body, b_motion: Motion, end: float) -> float | None:
    times = np.union1d(a_motion.between(0, end).sampled(a).knots, b_motion.between(0, end).sampled(b).knots)
    a_poses, b_poses = a_motion.at(times), b_motion.at(times)
    for batch in batches(np.linalg.norm((a_poses - b_poses)[:, :2], axis=1) <= a.radius + b.radius):
        if (found := shapely.intersects(a.at(a_poses[batch]), b.at(b_poses[batch]))).any():
            return float(times[batch[found.argmax()]])
    return None


def swept(body: Body, motion: Motion) -> Shape:
    """Convex pieces that together are all the ground that the moving body covers."""
    outline = shapely.Polygon(body.corners)
    convex = outline.convex_hull.area - outline.area < 1e-9
    parts = [outline] if convex else shapely.get_parts(shapely.constrained_delaunay_triangles(outline))
    poses = motion.sampled(body, translation=False).poses
    pieces = []
    for part in parts:
        corners = Body(shapely.get_coordinates(part)[:-1]).corners_at(poses)
        pieces.append(shapely.convex_hull(shapely.linestrings(np.concatenate([corners[:-1], corners[1:]], axis=1))))
    return np.concatenate(pieces)
