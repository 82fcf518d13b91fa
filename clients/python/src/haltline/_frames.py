"""A caller's scene to the API's messages."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ._columns import column, line, xy_columns
from ._errors import InvalidInputError, unknown_name
from ._scene import Ego, Object, ObjectKind, Plan, Scene, Trajectory
from .v1 import decision_pb2, frame_pb2, service_pb2

_KINDS = {kind.value: getattr(frame_pb2, f"OBJECT_KIND_{kind.name}") for kind in ObjectKind}
_WRONG_TYPE = (AttributeError, OverflowError, TypeError, ValueError)
# As on the server, a shorter step is noise and gives no heading.
_LEAST_STEP = 0.02
_Plans = Sequence[frame_pb2.Trajectory]


def check_request(trajectory: Plan | None, scene: Scene) -> service_pb2.CheckRequest:
    request = service_pb2.CheckRequest()
    if trajectory is not None:
        _fill_trajectory(request.frame.trajectory, "trajectory", trajectory)
    _fill_scene(request, [request.frame.trajectory], scene)
    return request


def frame_request(frame: frame_pb2.Frame, revised_trajectory: bool, evidence: bool) -> service_pb2.CheckRequest:
    extras = decision_pb2.Extras(revised_trajectory=revised_trajectory, evidence=evidence)
    return service_pb2.CheckRequest(frame=frame, extras=extras)


def candidates_request(candidates: Iterable[Plan], scene: Scene) -> service_pb2.CheckCandidatesRequest:
    request = service_pb2.CheckCandidatesRequest()
    for index, candidate in enumerate(candidates):
        _fill_trajectory(request.candidates.add(), f"candidates[{index}]", candidate)
    _fill_scene(request, request.candidates, scene)
    return request


def _fill_trajectory(message: frame_pb2.Trajectory, field: str, plan: Plan) -> None:
    given = plan if isinstance(plan, Trajectory) else Trajectory(plan)
    x, y = xy_columns(field, given.points)
    message.SetInParent()  # An empty plan must be refused, not taken for "the last one still holds".
    message.x.extend(x)
    message.y.extend(y)
    for name in ("yaw", "velocity", "time_from_start"):
        getattr(message, name).extend(column(f"{field}.{name}", getattr(given, name), len(x)) or ())


def _fill_scene(
    request: service_pb2.CheckRequest | service_pb2.CheckCandidatesRequest, plans: _Plans, scene: Scene
) -> None:
    # A misspelt `objects` would otherwise read as an empty road.
    for name in scene.keys() - Scene.__annotations__.keys():
        raise unknown_name("keywords", name, ["trajectory", *Scene.__annotations__])
    if scene.get("time") is None:
        raise InvalidInputError("time: is required")
    frame = request.frame
    field = "time"
    try:
        frame.time = scene["time"]
        field = "rss_profile"
        frame.rss_profile = scene.get("rss_profile", "")
        frame.reset = bool(scene.get("reset"))
        request.extras.revised_trajectory = bool(scene.get("revised_trajectory"))
        request.extras.evidence = bool(scene.get("evidence"))
        field = "ego" if scene.get("speed") is None else "speed"
        if (ego := _ego(scene, plans)) is not None:
            frame.ego.CopyFrom(
                frame_pb2.Ego(
                    x=float(ego.x),
                    y=float(ego.y),
                    yaw=float(ego.yaw),
                    velocity=float(ego.velocity),
                    acceleration=float(ego.acceleration),
                )
            )
        if (red := scene.get("red_signals")) is not None:
            field = "red_signals"
            frame.signals.SetInParent()
            frame.signals.red.extend(ids(red))
        if (objects := scene.get("objects")) is not None:
            field = "objects"
            frame.objects.SetInParent()
            for index, item in enumerate(objects):
                field = f"objects.items[{index}]"
                _fill_object(frame.objects.items.add(), field, item)
    except InvalidInputError:
        raise
    except _WRONG_TYPE as error:
        raise InvalidInputError(f"{field}: {error}") from error


def ids(values: Iterable[str | int]) -> list[str]:
    """A lone string is one id, not a list of letters."""
    return [values] if isinstance(values, str) else [str(value) for value in values]


def _ego(scene: Scene, plans: _Plans) -> Ego | None:
    """The ego as given, or else moving at `speed` where its plans start, in their mean heading."""
    ego, speed = scene.get("ego"), scene.get("speed")
    if speed is None or not plans:
        return ego
    if ego is not None:
        raise InvalidInputError("speed: give either speed or ego, not both")
    if not any(plan.x for plan in plans):
        raise InvalidInputError("speed: needs a trajectory with a point to place the vehicle at; or give ego")
    starts = [(plan.x[0], plan.y[0], _start_yaw(plan, speed)) for plan in plans if plan.x]
    starts = [start for start in starts if all(map(math.isfinite, start))]
    if not starts:
        raise InvalidInputError(
            "speed: a trajectory that stays in one place, or is not finite, has no heading; give its yaw, or ego"
        )
    yaw = math.atan2(sum(math.sin(start[2]) for start in starts), sum(math.cos(start[2]) for start in starts))
    return Ego(starts[0][0], starts[0][1], yaw, speed)


def _start_yaw(plan: frame_pb2.Trajectory, speed: float) -> float:
    """Where the nose points at the plan's start, or NaN if the plan does not tell."""
    if plan.yaw:
        return plan.yaw[0]
    x, y = plan.x[0], plan.y[0]
    farthest, heading = 0.0, math.nan
    for next_x, next_y in zip(plan.x, plan.y, strict=True):
        if (distance := math.hypot(next_x - x, next_y - y)) > farthest:
            farthest, heading = distance, math.atan2(next_y - y, next_x - x)
            if distance > _LEAST_STEP:
                break
    reversing = (speed or next((velocity for velocity in plan.velocity if velocity), 0.0)) < 0
    return heading + math.pi if reversing else heading


def _fill_object(message: frame_pb2.Object, field: str, item: Object) -> None:
    if isinstance(item, dict):
        raise InvalidInputError(f"{field}: must be a haltline.Object; write haltline.Object(**fields) for a dict")
    kind = _KINDS.get(item.kind.lower())
    if kind is None:
        raise unknown_name(f"{field}.kind", item.kind, _KINDS)
    message.id = str(item.id)
    message.kind = kind
    message.x, message.y, message.yaw, message.velocity = item.x, item.y, item.yaw, item.velocity
    message.length, message.width = item.length, item.width
    if item.outline is not None:
        message.outline.CopyFrom(line(f"{field}.outline", item.outline))
    for index, path in enumerate(item.paths):
        path_field = f"{field}.paths[{index}]"
        x, y = xy_columns(path_field, path.points)
        yaw = column(f"{path_field}.yaw", path.yaw, len(x))
        message.paths.add(confidence=path.confidence, time_step=path.time_step, x=x, y=y, yaw=yaw)
