"""A map's layers as Shapely shapes."""

import base64
import math
from functools import cached_property

import numpy as np
import shapely

from .config import Json
from .geometry import Array, Body, Shape, lengths

OPEN_END = 5.0
SAME_POINT = 0.01


def points_of(line: Json) -> Array:
    points = np.column_stack([line["x"], line["y"]]).astype(float)
    return np.asarray(points[np.append(True, lengths(points) > 0)])


def enclosed(*rings: Array) -> Shape:
    """All that the rings together wind around, so also where a strip crosses itself."""
    closed = [np.vstack([ring, ring[:1]]) for ring in rings]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([shapely.LineString(ring) for ring in closed])]))

    def winds_around(face: Shape) -> bool:
        offsets = [ring - shapely.get_coordinates(face.representative_point()) for ring in closed]
        angles = [np.unwrap(np.arctan2(offset[:, 1], offset[:, 0])) for offset in offsets]
        return bool(abs(sum(angle[-1] - angle[0] for angle in angles)) > math.pi)

    return shapely.union_all([face for face in faces if winds_around(face)])


def strip(left: Array, right: Array) -> Shape:
    return enclosed(np.vstack([left, right[::-1]]))


def open_end(left: Array, right: Array) -> Shape:
    """What continues a strip past the last points of its bounds."""
    ends = [(bound[-1], (bound[-1] - bound[-2]) / lengths(bound[-2:])[0]) for bound in (left, right)]
    return strip(*(np.array([end, end + OPEN_END * direction]) for end, direction in ends))


def track_surface(track: Json) -> Shape:
    left, right = points_of(track["left"]), points_of(track["right"])
    looks_closed = all(math.dist(b[0], b[-1]) < min(35, lengths(b).sum() / 4) for b in (left, right))
    if track.get("closed", looks_closed):
        return enclosed(left, right[::-1])
    return shapely.union_all([strip(left, right), open_end(left, right), open_end(left[::-1], right[::-1])])


class Lanelet:
    def __init__(self, given: Json) -> None:
        self.id: str = given["id"]
        self.left, self.right = points_of(given["left"]), points_of(given["right"])
        self.shape = strip(self.left, self.right)
        self.successors: set[str] = set(given.get("successors", []))

    def is_beside(self, other: "Lanelet") -> bool:
        """Whether the two share a side bound, in the same direction."""
        return any(
            max(math.dist(a[0], b[0]), math.dist(a[-1], b[-1])) <= SAME_POINT
            and shapely.hausdorff_distance(shapely.LineString(a), shapely.LineString(b)) <= 0.05
            for a, b in ((self.left, other.right), (self.right, other.left))
        )

    def direction_near(self, point: Array) -> Array:
        total = np.zeros(2)
        for bound in (self.left, self.right):
            segments = shapely.linestrings(np.stack([bound[:-1], bound[1:]], axis=1))
            nearest = shapely.distance(segments, shapely.Point(point)).argmin()
            total += np.diff(bound, axis=0)[nearest] / lengths(bound)[nearest]
        return total


class Grid:
    def __init__(self, given: Json) -> None:
        cells = np.frombuffer(base64.b64decode(given["cells"]), np.uint8).reshape(given["height"], given["width"])
        self.unknown = cells == 255
        binary = cells[~self.unknown].max(initial=0) <= 1
        self.occupied = (cells >= (1 if binary else 50)) & ~self.unknown
        self.origin = np.array([given.get("origin", {}).get(key, 0.0) for key in ("x", "y", "yaw")])
        self.cell_size = given["resolution"] * np.array([1, -1 if given.get("top_down") else 1])
        self.outline = shapely.Polygon(self._world(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * cells.shape[::-1]))

    def _world(self, columns_and_rows: Array) -> Array:
        return Body(columns_and_rows.reshape(-1, 2) * self.cell_size).corners_at(self.origin)

    def blocked_cells(self, unknown_too: bool, near: Shape) -> Shape:
        cells = np.argwhere(self.occupied | (self.unknown & unknown_too))[:, ::-1].astype(float)
        reach = near.buffer(self.cell_size[0])
        cells = cells[shapely.contains_xy(reach, self._world(cells + 0.5))]
        corners = cells[:, None] + np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
        return shapely.polygons(self._world(corners).reshape(-1, 4, 2))


class World:
    def __init__(self, given: Json) -> None:
        self.lanelets = [Lanelet(lanelet) for lanelet in given.get("lanelets", [])]
        self.stop_lines: list[Json] = given.get("stop_lines", [])
        self.grid = Grid(given["grid"]) if "grid" in given else None
        surfaces = [track_surface(track) for track in given.get("tracks", [])]
        # The micrometre closes the seams that rounding leaves between pieces.
        self.tracks = shapely.union_all(surfaces).buffer(1e-6) if surfaces else None
        starts = np.array([[lanelet.left[0], lanelet.right[0]] for lanelet in self.lanelets])
        names = {lanelet.id for lanelet in self.lanelets}
        for lanelet in self.lanelets:
            lanelet.successors &= names
            gaps = np.linalg.norm(starts - [lanelet.left[-1], lanelet.right[-1]], axis=2).max(axis=1)
            lanelet.successors |= {self.lanelets[index].id for index in np.flatnonzero(gaps <= SAME_POINT)}

    @cached_property
    def road(self) -> Shape:
        followers = {name for lanelet in self.lanelets for name in lanelet.successors}
        pieces = [lanelet.shape for lanelet in self.lanelets]
        pieces += [open_end(it.left, it.right) for it in self.lanelets if not it.successors]
        pieces += [open_end(it.left[::-1], it.right[::-1]) for it in self.lanelets if it.id not in followers]
        return shapely.union_all(pieces)
