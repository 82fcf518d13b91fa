"""The score of a plan, and of many plans as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import listed, unknown_name
from .v1 import score_pb2

# True for every figure, or the names of some.
Figures = bool | str | Iterable[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class Score:
    """How safe a plan is as it was sent. A figure that does not apply, or was not asked for, is None."""

    contact_time: float | None = None
    contact_object_id: str | None = None
    impact_speed: float | None = None
    at_fault: bool | None = None
    clearance: float | None = None
    clearance_time: float | None = None
    clearance_object_id: str | None = None
    time_margin: float | None = None
    required_deceleration: float | None = None
    rss_margin: float | None = None
    edge_clearance: float | None = None
    progress: float | None = None
    peak_acceleration: float | None = None
    peak_deceleration: float | None = None
    peak_lateral_acceleration: float | None = None
    peak_jerk: float | None = None
    peak_curvature: float | None = None
    wrong_way_distance: float | None = None
    runs_red_light: bool | None = None


class Scores:
    """The figures of `Score` that were asked for, each as an array with one value for each candidate.

    One that does not apply is `inf`, but NaN for `impact_speed`, `clearance_time` and `wrong_way_distance`.
    `errors` says why a candidate was refused, by its index.
    """

    def __init__(self, columns: Mapping[str, NDArray[Any]], errors: dict[int, str]) -> None:
        vars(self).update(columns)
        self.errors = errors

    def __getattr__(self, name: str) -> NDArray[Any]:
        raise AttributeError(f"{name}: is not among the figures that `score=` asked for: {', '.join(vars(self))}")

    def __repr__(self) -> str:
        return f"Scores({', '.join(vars(self))})"


def _group_of(name: str) -> str:
    """The field of the API's `Figures` that brings a figure."""
    if name.startswith("contact") or name in ("impact_speed", "at_fault"):
        return "contact"
    return {"clearance": "clearance", "peak": "peaks"}.get(name.split("_")[0], name)


_GROUPS = {field.name: _group_of(field.name) for field in fields(Score)}
_GROUPS |= {group: group for group in _GROUPS.values()}


def fill_figures(message: score_pb2.Figures, wanted: Figures | None) -> None:
    if wanted is None or isinstance(wanted, bool | int | np.bool_):
        names: Iterable[str] = _GROUPS if wanted else ()
    else:
        names = [wanted] if isinstance(wanted, str) else listed("score", wanted)
    for name in names:
        if not isinstance(name, str) or name not in _GROUPS:
            raise unknown_name("score", name, _GROUPS)
        setattr(message, _GROUPS[name], True)


def read_score(message: score_pb2.Score) -> Score:
    return Score(**{field.name: value for field, value in message.ListFields()})


def read_scores(columns: Mapping[str, bytes], object_ids: NDArray[np.object_], errors: dict[int, str]) -> Scores:
    def array(name: str, packed: bytes) -> NDArray[Any]:
        if name.endswith("_object_id"):
            return object_ids.take(np.frombuffer(packed, "<u4"))
        if name in ("at_fault", "runs_red_light"):
            return np.frombuffer(packed, np.uint8).astype(np.bool_)
        return np.frombuffer(packed, "<f8").astype(np.float64)

    return Scores(
        {field.name: array(field.name, columns[field.name]) for field in fields(Score) if field.name in columns}, errors
    )
