"""The server's answer, as plain objects."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._config import as_dict
from ._enums import Action, Check, Reason
from ._errors import HaltlineError
from ._name import Name
from ._scene import Trajectory
from ._score import Score, read_score
from ._sketch import Drawable, Mark, draw
from ._steps import log
from .v1 import check_pb2, decision_pb2, frame_pb2


class Pose(NamedTuple):
    """A place and a direction."""

    x: float
    y: float
    yaw: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One thing that one check found: be at `velocity` or slower by `pose`, which is `distance` ahead."""

    check: Check
    reason: Reason
    action: Action
    distance: float
    pose: Pose
    velocity: float
    object_id: str | None
    lanelet_id: str | None
    conflict_time: float | None
    held: bool
    cannot_stop_in_time: bool
    message: str
    released: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class InputWarning:
    """An input that is valid but probably wrong. `kind` is a word such as "zero_size"."""

    kind: str
    field: str
    message: str

    def __str__(self) -> str:
        return _printable(f"{self.field}: {self.message}")


class RevisedTrajectory(Trajectory):
    """The caller's plan with its speeds capped. Every column is an array, and it can be checked in its turn."""

    points: NDArray[np.float64]
    yaw: NDArray[np.float64]
    velocity: NDArray[np.float64]
    time_from_start: NDArray[np.float64]


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision(Drawable):
    """The answer to one frame. `velocity_limit` is the speed not to exceed now: infinity with nothing to obey."""

    time: float
    action: Action
    safe: bool
    velocity_limit: float
    findings: tuple[Finding, ...]
    error: str | None
    revised_trajectory: RevisedTrajectory | None = field(repr=False)
    evidence: dict[str, Any] | None = field(repr=False)
    warnings: tuple[InputWarning, ...] = ()
    score: Score | None = field(default=None, repr=False)

    def __str__(self) -> str:
        limit = f", at most {self.velocity_limit:.1f} m/s" if math.isfinite(self.velocity_limit) else ""
        causes = [self.error] if self.error else [finding.message for finding in self.findings]
        return "\n  ".join([f"{self.time:.2f} s: {self.action}{limit}", *map(_printable, causes)])

    def _repr_html_(self) -> str:
        marks = [Mark(it.pose.x, it.pose.y, it.action.value, it.object_id) for it in self.findings]
        return draw(str(self), self.action.value, marks, self._sketch())


def refusal(time: float, error: str) -> Decision:
    """The answer for a fleet's member that could not be sent."""
    return read_decision(decision_pb2.Decision(time=time, action=check_pb2.ACTION_STOP, error=error))


def _printable(text: str) -> str:
    """Messages quote the caller's ids, whose control characters must not reach a terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


_Name = TypeVar("_Name", bound=Name)


def _by_number(names: type[_Name]) -> dict[int, _Name]:
    prefix = names.__name__.upper()
    return {getattr(check_pb2, f"{prefix}_{name.name}"): name for name in names if name != "unknown"}


ACTIONS, _CHECKS, REASONS = _by_number(Action), _by_number(Check), _by_number(Reason)
_logged_kinds: set[str] = set()
_WARNING_KINDS = {
    number: name.removeprefix("WARNING_KIND_").lower() for name, number in decision_pb2.WarningKind.items()
}


def read_decision(message: decision_pb2.Decision) -> Decision:
    action = read_action(message.action)
    if message.HasField("velocity_limit"):
        limit = message.velocity_limit
    else:
        limit = math.inf if action is Action.PROCEED else 0.0
    return Decision(
        time=message.time,
        action=action,
        safe=message.safe,
        velocity_limit=limit,
        findings=tuple(map(_finding, message.findings[:])),
        error=message.error or None,
        revised_trajectory=_trajectory(message.revised_trajectory) if message.HasField("revised_trajectory") else None,
        evidence=as_dict(message.evidence) if message.HasField("evidence") else None,
        # The generated stub names `Warning` before it defines it, so mypy takes it for the built-in one.
        warnings=read_warnings(message.warnings) if message.warnings else (),  # type: ignore[arg-type]
        score=read_score(message.score) if message.HasField("score") else None,
    )


def read_action(number: int) -> Action:
    if number not in ACTIONS:
        raise HaltlineError(f"the server's answer has no action that this client knows (number {number})")
    return ACTIONS[number]


def _finding(message: decision_pb2.Finding) -> Finding:
    pose = message.pose
    return Finding(
        check=_CHECKS.get(message.check, Check.UNKNOWN),
        reason=REASONS.get(message.reason, Reason.UNKNOWN),
        action=read_action(message.action),
        distance=message.distance,
        pose=Pose(pose.x, pose.y, pose.yaw),
        velocity=message.velocity,
        object_id=message.object_id or None,
        lanelet_id=message.lanelet_id or None,
        conflict_time=message.conflict_time if message.HasField("conflict_time") else None,
        held=message.held,
        cannot_stop_in_time=message.cannot_stop_in_time,
        message=message.message,
        released=message.released,
    )


def read_warnings(messages: Iterable[decision_pb2.Warning]) -> tuple[InputWarning, ...]:
    """Logs each kind the first time that this process meets it."""
    warnings = tuple(
        InputWarning(kind=_WARNING_KINDS.get(it.kind, "unknown"), field=it.field, message=it.message) for it in messages
    )
    for warning in warnings:
        if warning.kind not in _logged_kinds:
            _logged_kinds.add(warning.kind)
            log.warning("%s", warning)
    return warnings


def _trajectory(message: frame_pb2.Trajectory) -> RevisedTrajectory:
    columns = {name: np.array(getattr(message, name)) for name in ("yaw", "velocity", "time_from_start")}
    return RevisedTrajectory(np.column_stack([message.x, message.y]), **columns)
