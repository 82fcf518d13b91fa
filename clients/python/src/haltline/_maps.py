"""Maps that are built in Python, and what the server says about a map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._columns import line, numbers
from ._errors import InvalidInputError, expect, listed, naming
from ._frames import ids
from .v1 import geometry_pb2, map_pb2, service_pb2

_UNKNOWN_CELL = 255
_CELLS_AT_ONCE = 1 << 18


@dataclass(eq=False)
class Lanelet:
    """A stretch of one lane. Both bounds are rows of (x, y), in driving direction.

    `speed_limit` is in m/s. `yields_to` names the lanelets whose traffic has the right of way over its own.
    """

    id: str | int
    left: ArrayLike
    right: ArrayLike
    successors: Sequence[str | int] = ()
    _: KW_ONLY
    two_way: bool = False
    speed_limit: float | None = None
    yields_to: Sequence[str | int] = ()


@dataclass(eq=False)
class StopLine:
    """The line at which the signal `signal_id` holds the traffic of `lanelets`.

    For a light that governs some directions only, `toward` names the lanelets after the line to which it bars the way.
    """

    signal_id: str | int
    line: ArrayLike
    lanelets: Sequence[str | int]
    _: KW_ONLY
    toward: Sequence[str | int] = ()


@dataclass(eq=False)
class Track:
    """The strip between two bounds. With `closed` None, it is closed if its ends are near each other."""

    left: ArrayLike
    right: ArrayLike
    closed: bool | None = None


@dataclass(eq=False)
class Grid:
    """An occupancy grid: `cells[row, column]` is 0 to 100, or -1, 255 or NaN for unknown.

    Cells are occupied from 50, or from 1 if no known cell is greater than that.

    `origin` is the (x, y, yaw) of the outer corner of `cells[0, 0]`. Rows run toward +y, or -y if `top_down`.
    """

    cells: ArrayLike
    resolution: float
    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)
    top_down: bool = False


@dataclass(eq=False, kw_only=True)
class Map:
    """The fixed world: any mix of these layers, and at least one."""

    lanelets: Sequence[Lanelet] = ()
    stop_lines: Sequence[StopLine] = ()
    tracks: Sequence[Track] = ()
    grid: Grid | None = None


@dataclass(frozen=True, kw_only=True)
class MapInfo:
    """A map that the server holds: what was read, what was skipped or assumed, and what was of no use."""

    map_id: str
    name: str
    lanelets: int
    stop_lines: int
    tracks: int
    grid_cells: int
    memory_bytes: int
    coordinate_frame: str
    warnings: tuple[str, ...]
    left_out: tuple[str, ...]


def read_map_info(message: service_pb2.MapInfo) -> MapInfo:
    values = {field.name: getattr(message, field.name) for field in fields(MapInfo)}
    values.update(warnings=tuple(message.warnings), left_out=tuple(message.left_out))
    return MapInfo(**values)


def map_message(world: Map) -> map_pb2.Map:
    with naming("grid"):
        message = map_pb2.Map(grid=None if world.grid is None else _grid(expect("grid", world.grid, Grid)))
    for index, lanelet in enumerate(listed("lanelets", world.lanelets)):
        with naming(field := f"lanelets[{index}]"):
            message.lanelets.append(_lanelet(field, expect(field, lanelet, Lanelet)))
    for index, stop in enumerate(listed("stop_lines", world.stop_lines)):
        with naming(field := f"stop_lines[{index}]"):
            message.stop_lines.append(_stop_line(field, expect(field, stop, StopLine)))
    for index, track in enumerate(listed("tracks", world.tracks)):
        with naming(field := f"tracks[{index}]"):
            message.tracks.add(closed=expect(field, track, Track).closed, **_bounds(field, track))
    return message


def _lanelet(field: str, lanelet: Lanelet) -> map_pb2.Lanelet:
    return map_pb2.Lanelet(
        id=str(lanelet.id),
        successors=ids(lanelet.successors),
        two_way=bool(lanelet.two_way),
        speed_limit=lanelet.speed_limit,
        yields_to=ids(lanelet.yields_to),
        **_bounds(field, lanelet),
    )


def _stop_line(field: str, stop: StopLine) -> map_pb2.StopLine:
    return map_pb2.StopLine(
        signal_id=str(stop.signal_id),
        line=line(f"{field}.line", stop.line),
        lanelets=ids(stop.lanelets),
        toward=ids(stop.toward),
    )


def _bounds(field: str, strip: Lanelet | Track) -> dict[str, geometry_pb2.Line]:
    return {"left": line(f"{field}.left", strip.left), "right": line(f"{field}.right", strip.right)}


def _grid(grid: Grid) -> map_pb2.Grid:
    # An array keeps its type: as doubles, a grid of bytes would take eight times its size.
    is_array = isinstance(grid.cells, np.ndarray) and grid.cells.dtype.kind in "biuf"
    cells = np.asarray(grid.cells) if is_array else numbers("grid.cells", grid.cells)
    if cells.ndim != 2:
        raise InvalidInputError(f"grid.cells: must be rows of cells, got shape {cells.shape}")
    if len(grid.origin) != 3:
        raise InvalidInputError(f"grid.origin: must be (x, y, yaw), got {grid.origin}")
    x, y, yaw = grid.origin
    return map_pb2.Grid(
        resolution=grid.resolution,
        origin=geometry_pb2.Pose(x=x, y=y, yaw=yaw),
        height=cells.shape[0],
        width=cells.shape[1],
        cells=_cell_bytes(cells),
        top_down=grid.top_down,
    )


def _cell_bytes(cells: NDArray[Any]) -> bytes:
    rows = max(_CELLS_AT_ONCE // max(cells.shape[1], 1), 1)
    return b"".join(_block_bytes(cells[first : first + rows]) for first in range(0, len(cells), rows))


def _block_bytes(block: NDArray[Any]) -> bytes:
    values = block.astype(np.int16) if block.dtype.itemsize == 1 else block
    is_unknown = np.isnan(values) | (values == -1) | (values == _UNKNOWN_CELL)
    cells = np.where((values >= 0) & (values <= 100), values, _UNKNOWN_CELL).astype(np.uint8)
    # Cast to bytes, a probability of 0.9 or a value of 256 would turn into a free cell.
    wrong = values[(cells != values) & ~is_unknown]
    if wrong.size:
        raise InvalidInputError(f"grid.cells: must be whole numbers from 0 to 100, or unknown, got {wrong[0]:g}")
    return cells.tobytes()
