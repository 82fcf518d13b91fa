"""What a caller says about one moment. SI units; yaw is counter-clockwise from +x."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol, TypedDict

from numpy.typing import ArrayLike
from typing_extensions import Required

from ._name import Name


class ObjectKind(Name):
    """What an object is. Dynamic obstacle stop ignores the last two."""

    CAR = "car"
    TRUCK = "truck"
    BUS = "bus"
    TRAILER = "trailer"
    MOTORCYCLE = "motorcycle"
    BICYCLE = "bicycle"
    PEDESTRIAN = "pedestrian"
    OTHER = "other"


@dataclass(slots=True)
class Ego:
    """The supervised vehicle, at the reference point of its trajectory. A negative velocity is reversing."""

    x: float
    y: float
    yaw: float
    velocity: float
    acceleration: float = 0.0


@dataclass(slots=True, eq=False)
class Trajectory:
    """A plan: rows of (x, y). Each other column has a value for each point, or is one number for all."""

    points: ArrayLike
    _: KW_ONLY
    yaw: ArrayLike | None = None
    velocity: ArrayLike | None = None
    time_from_start: ArrayLike | None = None


@dataclass(slots=True, eq=False)
class PredictedPath:
    """One future of an object: rows of (x, y), `time_step` apart, the first at the frame's time."""

    points: ArrayLike
    time_step: float
    _: KW_ONLY
    confidence: float = 1.0
    yaw: ArrayLike | None = None


@dataclass(slots=True, eq=False)
class Object:
    """A road user or obstacle: a box around (x, y), or an `outline` in its own frame.

    Keep its id from frame to frame. Without `paths` the monitor predicts where it goes, from the map and its history.
    `lateral_velocity` (to its left), `acceleration` and `yaw_rate` take the place of what that history tells.
    """

    id: str | int
    x: float
    y: float
    yaw: float = 0.0
    velocity: float = 0.0
    length: float = 0.0
    width: float = 0.0
    _: KW_ONLY
    kind: ObjectKind | str = ObjectKind.CAR
    outline: ArrayLike | None = None
    paths: Sequence[PredictedPath] = ()
    lateral_velocity: float | None = None
    acceleration: float | None = None
    yaw_rate: float | None = None


class Table(Protocol):
    """A data frame of pandas, Polars or Arrow."""

    @property
    def columns(self) -> Any: ...


# Records (`Object`s, dicts, or rows of id, x, y, yaw, velocity, length and width), or columns by those names.
Objects = Iterable[Object | Mapping[str, Any] | Sequence[Any]] | Mapping[str, Any] | Table


class FleetScene(TypedDict, total=False):
    """The keywords of a frame that a fleet shares. `Monitor.check` explains them."""

    time: Required[float]
    objects: Objects | None
    red_signals: Iterable[str | int] | None
    rss_profile: str
    reset: bool
    revised_trajectory: bool
    evidence: bool
    score: bool | str | Iterable[str]


class Scene(FleetScene, total=False):
    """The keywords that describe a frame, but for its trajectory."""

    speed: float | None
    ego: Ego | None


Plan = Trajectory | ArrayLike
