"""Many plans as arrays, and arrays of answers."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._columns import DOUBLE, field_head, numbers
from ._decision import ACTIONS, REASONS, read_action
from ._enums import Reason
from ._errors import InvalidInputError, expect
from ._frames import LEAST_STEP, Start, fill_ego, fill_frame
from ._scene import Scene
from ._score import Scores, fill_figures, read_scores
from .v1 import rank_pb2

_COLUMNS = ("yaw", "velocity", "time_from_start")
_ACTION_OF_CODE = np.array([ACTIONS.get(code) for code in range(256)], dtype=object)
_REASON_OF_CODE = np.array([None, *(REASONS.get(code, Reason.UNKNOWN) for code in range(1, 256))], dtype=object)


@dataclass(slots=True, eq=False)
class Candidates:
    """Plans of equal length: `points` has the shape (candidates, poses, 2).

    Each other column has the shape (candidates, poses), or one that NumPy broadcasts to it.
    """

    points: ArrayLike
    _: KW_ONLY
    yaw: ArrayLike | None = None
    velocity: ArrayLike | None = None
    time_from_start: ArrayLike | None = None


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Ranking:
    """What `check_candidates` would answer, as arrays with one value for each candidate.

    Attributes:
        contact_time: When it first touches an object, in s: `inf` for never, 0 if it could not be checked.
        safe: Nothing was found.
        velocity_limit: The speed not to exceed now: `inf` with nothing to obey.
        action: The `Action`.
        reason: The nearest finding's `Reason`, or None.
        object_id: The nearest finding's object, or None.
        errors: Why a candidate was refused, by its index.
        score: The figures that `score=` asked for, as arrays.
    """

    contact_time: NDArray[np.float64]
    safe: NDArray[np.bool_]
    velocity_limit: NDArray[np.float64]
    action: NDArray[np.object_]
    reason: NDArray[np.object_]
    object_id: NDArray[np.object_]
    errors: dict[int, str]
    score: Scores = field(default_factory=lambda: Scores({}, {}))

    def __len__(self) -> int:
        return len(self.safe)


class RankRequest:
    """The API's message, with the arrays beside it. Protobuf would copy them several times, which is slower than all
    else that the client does."""

    def __init__(self, message: rank_pb2.RankRequest, arrays: dict[str, NDArray[np.float64]]) -> None:
        self.message = message
        fields = rank_pb2.Candidates.DESCRIPTOR.fields_by_name
        parts: list[Any] = []
        for name, values in arrays.items():
            content = np.ascontiguousarray(values, DOUBLE).reshape(-1).view(np.uint8).data
            parts += [field_head(fields[name].number, len(content)), content]
        # A message field that comes twice is merged.
        self._arrays = [field_head(message.CANDIDATES_FIELD_NUMBER, sum(map(len, parts))), *parts]

    def encode(self) -> bytes:
        return b"".join([self.message.SerializeToString(), *self._arrays])


def rank_request(candidates: Candidates, scene: Scene) -> RankRequest:
    points = numbers("candidates.points", expect("candidates", candidates, Candidates).points)
    if points.shape == (0,):
        points = points.reshape(0, 1, 2)
    if points.ndim != 3 or points.shape[2] != 2:
        raise InvalidInputError(f"candidates.points: must have the shape (candidates, poses, 2), got {points.shape}")
    for name in ("revised_trajectory", "evidence"):
        if scene.get(name):
            raise InvalidInputError(f"{name}: a ranking has none; use check_candidates")
    request = rank_pb2.RankRequest()
    request.candidates.count, request.candidates.poses = shape = points.shape[:2]
    columns = {
        name: _column(name, given, shape) for name in _COLUMNS if (given := getattr(candidates, name)) is not None
    }
    fill_frame(request.frame, scene)
    fill_figures(request.figures, scene.get("score"))
    if points.size:
        fill_ego(request.frame, scene.get("ego"), scene.get("speed"), lambda speed: _starts(points, columns, speed))
    # A column that all candidates share is sent once.
    sent = {name: values[:1] if values.strides[0] == 0 else values for name, values in columns.items()}
    return RankRequest(request, {"points": points, **sent})


def score_request(candidates: Candidates, scene: Scene) -> RankRequest:
    request = rank_request(candidates, scene | {"score": scene.get("score", True)})
    if not request.message.HasField("figures"):
        raise InvalidInputError("score: must name a figure")
    request.message.score_only = True
    return request


def _column(name: str, given: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    values = numbers(f"candidates.{name}", given)
    try:
        return np.broadcast_to(values, shape)
    except ValueError:
        raise InvalidInputError(f"candidates.{name}: must have the shape {shape}, got {values.shape}") from None


def _starts(points: NDArray[np.float64], columns: dict[str, NDArray[np.float64]], speed: float) -> list[Start]:
    """Each plan's first pose, by the rule of a single plan."""
    yaws = columns["yaw"][:, 0] if "yaw" in columns else _first_headings(points, columns.get("velocity"), speed)
    return list(zip(*points[:, 0].T.tolist(), yaws.tolist(), strict=True))


def _first_headings(points: NDArray[np.float64], velocity: NDArray[np.float64] | None, speed: float) -> Any:
    rows = np.arange(len(points))
    with np.errstate(invalid="ignore", over="ignore"):
        steps = points - points[:, :1]
        lengths = np.nan_to_num(np.hypot(steps[..., 0], steps[..., 1]))
    # The first step that is long enough, or else the longest.
    chosen = np.minimum(lengths, math.nextafter(LEAST_STEP, 1)).argmax(axis=1)
    headings = np.arctan2(steps[rows, chosen, 1], steps[rows, chosen, 0])
    onward = speed if speed or velocity is None else velocity[rows, (velocity != 0).argmax(axis=1)]
    return np.where(lengths[rows, chosen] > 0, headings + math.pi * (onward < 0), math.nan)


def read_ranking(reply: rank_pb2.RankResponse) -> Ranking:
    actions = reply.action
    for unknown in actions.translate(None, bytes(ACTIONS)):
        read_action(unknown)  # It raises.
    object_ids = np.array([each or None for each in reply.object_ids], dtype=object)
    errors = dict(sorted(reply.errors.items()))
    return Ranking(
        contact_time=np.frombuffer(reply.contact_time, DOUBLE).astype(np.float64),
        safe=np.frombuffer(reply.safe, np.uint8) == 1,
        velocity_limit=np.frombuffer(reply.velocity_limit, DOUBLE).astype(np.float64),
        action=_ACTION_OF_CODE.take(np.frombuffer(actions, np.uint8)),
        reason=_REASON_OF_CODE.take(np.frombuffer(reply.reason, np.uint8)),
        object_id=object_ids.take(np.frombuffer(reply.object, "<u4")),
        errors=errors,
        score=read_scores(reply.score, object_ids, errors),
    )
