"""A caller's scene to the API's messages."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

from ._columns import column_array, packed, packed_xy, xy_array
from ._errors import InvalidInputError, expect, listed, naming, unknown_name
from ._objects import fill_objects
from ._scene import Ego, FleetScene, Plan, Scene, Trajectory
from ._score import Figures, fill_figures
from .v1 import decision_pb2, fleet_pb2, frame_pb2, service_pb2

# As on the server, a shorter step is noise and gives no heading.
LEAST_STEP = 0.02
_REAL = (float, int)
_HUGE = 1e100
# A plan's first x, y and yaw.
Start = tuple[float, float, float]
_COLUMN_NUMBERS = {
    name: frame_pb2.Trajectory.DESCRIPTOR.fields_by_name[name].number for name in ("yaw", "velocity", "time_from_start")
}
_X, _Y = frame_pb2.Trajectory.X_FIELD_NUMBER, frame_pb2.Trajectory.Y_FIELD_NUMBER


def check_request(trajectory: Plan | None, scene: Scene) -> service_pb2.CheckRequest:
    request = service_pb2.CheckRequest()
    if trajectory is not None:
        fill_trajectory(request.frame.trajectory, "trajectory", trajectory)
    _fill_scene(request, [request.frame.trajectory], scene)
    return request


def frame_request(
    frame: frame_pb2.Frame, revised_trajectory: bool, evidence: bool, score: Figures = False
) -> service_pb2.CheckRequest:
    extras = decision_pb2.Extras(revised_trajectory=bool(revised_trajectory), evidence=bool(evidence))
    fill_figures(extras.figures, score)
    return service_pb2.CheckRequest(frame=expect("frame", frame, frame_pb2.Frame), extras=extras)


def candidates_request(candidates: Iterable[Plan], scene: Scene) -> service_pb2.CheckCandidatesRequest:
    request = service_pb2.CheckCandidatesRequest()
    for index, candidate in enumerate(listed("candidates", candidates)):
        fill_trajectory(request.candidates.add(), f"candidates[{index}]", candidate)
    _fill_scene(request, request.candidates, scene)
    return request


def fill_trajectory(message: frame_pb2.Trajectory, field: str, plan: Plan) -> None:
    points = xy_array(field, plan.points if isinstance(plan, Trajectory) else plan)
    encoded = packed_xy(_X, _Y, points)
    if isinstance(plan, Trajectory):
        for name, number in _COLUMN_NUMBERS.items():
            if (values := getattr(plan, name)) is not None:
                encoded += packed(number, column_array(f"{field}.{name}", values, len(points)))
    message.SetInParent()  # An empty plan must be refused, not taken for "the last one still holds".
    message.MergeFromString(encoded)


def fill_usual_member(message: fleet_pb2.FleetMember, plan: Plan | None, speed: float | None) -> bool:
    """A short cut through `fill_trajectory` and `fill_ego`, for bare points whose first step gives the heading.

    With anything else, reversing included, it fills nothing and returns False.
    """
    if plan is None or isinstance(plan, Trajectory) or not (isinstance(speed, _REAL) and 0 <= speed < _HUGE):
        return False
    points = xy_array("trajectory", plan)
    if len(points) < 2:
        return False
    (x, y), (next_x, next_y) = points[:2].tolist()
    dx, dy = next_x - x, next_y - y
    if not LEAST_STEP < math.hypot(dx, dy) < _HUGE or abs(x + y) > _HUGE:
        return False
    message.trajectory.MergeFromString(packed_xy(_X, _Y, points))
    ego = message.ego
    ego.x, ego.y, ego.yaw, ego.velocity = x, y, math.atan2(dy, dx), float(speed)
    return True


def _fill_scene(
    request: service_pb2.CheckRequest | service_pb2.CheckCandidatesRequest,
    plans: Sequence[frame_pb2.Trajectory],
    scene: Scene,
) -> None:
    fill_frame(request.frame, scene)
    fill_extras(request.extras, scene)
    speed = scene.get("speed") if plans else None
    fill_ego(request.frame, scene.get("ego"), speed, lambda speed: starts_of(plans, speed))


def fill_frame(frame: frame_pb2.Frame, scene: FleetScene, keywords: type = Scene) -> None:
    """All but the ego and the trajectory."""
    # A misspelt `objects` would otherwise read as an empty road.
    for name in scene.keys() - keywords.__annotations__.keys():
        raise unknown_name("keywords", name, [*({"trajectory"} - {name}), *keywords.__annotations__])
    if scene.get("time") is None:
        raise InvalidInputError("time: is required")
    with naming("time"):
        frame.time = scene["time"]
    with naming("rss_profile"):
        frame.rss_profile = scene.get("rss_profile", "")
    with naming("reset"):
        frame.reset = bool(scene.get("reset"))
    if (red := scene.get("red_signals")) is not None:
        with naming("red_signals"):
            frame.signals.SetInParent()
            frame.signals.red.extend(ids(red))
    if (objects := scene.get("objects")) is not None:
        with naming("objects"):
            fill_objects(frame.objects, objects)


def fill_extras(extras: decision_pb2.Extras, scene: FleetScene) -> None:
    extras.revised_trajectory = bool(scene.get("revised_trajectory"))
    extras.evidence = bool(scene.get("evidence"))
    fill_figures(extras.figures, scene.get("score"))


def ids(values: Iterable[str | int]) -> list[str]:
    """A lone string is one id, not a list of letters."""
    return [values] if isinstance(values, str) else [str(value) for value in values]


def fill_ego(
    holder: frame_pb2.Frame | fleet_pb2.FleetMember,
    ego: Ego | None,
    speed: float | None,
    starts: Callable[[float], list[Start]],
) -> None:
    """The ego as given, or else moving at `speed` where its plans start, in their mean heading."""
    if ego is None and speed is None:
        return
    with naming("ego" if speed is None else "speed"):
        if speed is not None:
            if ego is not None:
                raise InvalidInputError("speed: give either speed or ego, not both")
            ego = _ego_at(starts(float(speed)), speed)
        elif isinstance(ego, dict):
            ego = Ego(**ego)
        if ego is None or not hasattr(ego, "velocity"):
            raise InvalidInputError(f"ego: must be a haltline.Ego, got {type(ego).__name__}")
        message = holder.ego
        message.SetInParent()
        message.x, message.y, message.yaw = float(ego.x), float(ego.y), float(ego.yaw)
        message.velocity, message.acceleration = float(ego.velocity), float(ego.acceleration)


def _ego_at(starts: list[Start], speed: float) -> Ego:
    if not starts:
        raise InvalidInputError("speed: needs a trajectory with a point to place the vehicle at; or give ego")
    starts = [start for start in starts if math.isfinite(sum(start))]
    if not starts:
        raise InvalidInputError(
            "speed: a trajectory that stays in one place, or is not finite, has no heading; give its yaw, or ego"
        )
    if len(starts) == 1:
        return Ego(*starts[0], speed)
    yaws = [yaw for _, _, yaw in starts]
    return Ego(starts[0][0], starts[0][1], math.atan2(sum(map(math.sin, yaws)), sum(map(math.cos, yaws))), speed)


def starts_of(plans: Iterable[frame_pb2.Trajectory], speed: float) -> list[Start]:
    return [(plan.x[0], plan.y[0], _start_yaw(plan, speed)) for plan in plans if plan.x]


def _start_yaw(plan: frame_pb2.Trajectory, speed: float) -> float:
    """Where the nose points at the plan's start, or NaN if the plan does not tell."""
    if plan.yaw:
        return plan.yaw[0]
    xs, ys = plan.x, plan.y
    x, y = xs[0], ys[0]
    farthest, heading = 0.0, math.nan
    for index in range(1, len(xs)):
        dx, dy = xs[index] - x, ys[index] - y
        if (distance := math.hypot(dx, dy)) > farthest:
            farthest, heading = distance, math.atan2(dy, dx)
            if distance > LEAST_STEP:
                break
    reversing = (speed or next((velocity for velocity in plan.velocity if velocity), 0.0)) < 0
    return heading + math.pi if reversing else heading
