"""The adapter for highway-env, which is imported only once one of its environments is met."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._config import Vehicle
from .._decision import Decision
from .._enums import Action
from .._errors import InvalidInputError
from .._scene import Ego, Object, Trajectory
from ._adapter import Adapter
from ._highway_map import lane_map

_BRAKING = 6.0  # m/s², as the simulator's other drivers have
_COMFORTABLE_BRAKING = 2.0  # m/s²
_JERK = 30.0  # m/s³
_SIGHT = 200.0  # m
_PLAN_STEP = 0.1  # s
_PLAN_STEPS = 80
_LANE_CHANGES = ("LANE_LEFT", "LANE_RIGHT")


def is_highway_env(env: Any) -> bool:
    return any(kind.__module__.startswith("highway_env.") for kind in type(env).__mro__)


class HighwayAdapter(Adapter):
    """Sends boxes and the lane map, and predicts nothing but the ego's own motion.

    The meta-actions cannot ask for most speeds, on the highway none below 20 m/s. So the limit is kept by braking the
    ego itself during the step, at up to 6 m/s², and the action is changed only to call off a lane change.
    """

    def __init__(self) -> None:
        self._ids: dict[Any, int] = {}

    def setup(self, env: Any) -> Mapping[str, Any]:
        if len(env.controlled_vehicles) != 1 or not (_has_meta_actions(env) or hasattr(env.action_type, "get_action")):
            raise InvalidInputError("env: the shield guards one controlled vehicle; for several, use check_fleet")
        self._ids = {}
        brakes = {"comfortable_deceleration": _COMFORTABLE_BRAKING, "max_deceleration": _BRAKING, "max_jerk": _JERK}
        vehicle = Vehicle.centered(env.vehicle.LENGTH, env.vehicle.WIDTH, **brakes)
        return {"vehicle": vehicle, "map": lane_map(env.road.network)}

    def read_scene(self, env: Any, action: Any) -> Mapping[str, Any]:
        ego = env.vehicle
        others = (other for other in (*env.road.vehicles, *env.road.objects) if other is not ego and other.solid)
        return {
            "time": env.time,
            "ego": Ego(*ego.position, ego.heading, ego.speed),  # type: ignore[call-arg]
            "trajectory": _plan(env, action),
            "objects": [self._box(other) for other in others if math.dist(other.position, ego.position) < _SIGHT],
        }

    def cap_action(self, env: Any, action: Any, decision: Decision) -> Any:
        env.vehicle.clip_actions = _Governor(env.vehicle, decision, 1 / env.config["simulation_frequency"])
        return action

    def fallback(self, env: Any, action: Any) -> Any:
        steers = _has_meta_actions(env) and env.action_type.actions[int(action)] in _LANE_CHANGES
        return env.action_type.actions_indexes["IDLE"] if steers else None

    def _box(self, other: Any) -> Object:
        name = self._ids.setdefault(other, len(self._ids))
        x, y = other.position
        kind = "car" if hasattr(other, "act") else "other"
        return Object(name, x, y, other.heading, other.speed, other.LENGTH, other.WIDTH, kind=kind)


def _has_meta_actions(env: Any) -> bool:
    return hasattr(env.action_type, "actions_indexes")


def _plan(env: Any, action: Any) -> Trajectory:
    """Where the ego goes if it takes `action` and then keeps its lane: a double of it, driven on an empty road."""
    double, held = _double(env, action)
    network, route = env.road.network, double.route
    held_steps = 0 if held is None else math.ceil(1 / env.config["policy_frequency"] / _PLAN_STEP)
    rows = []
    for step in range(_PLAN_STEPS + 1):
        rows.append((*double.position, double.heading, double.speed))
        if network.get_lane(double.target_lane_index).after_end(double.position):
            double.target_lane_index = network.next_lane(double.target_lane_index, route, double.position)
        if held is not None and step < held_steps:
            steering, acceleration = held["steering"], held["acceleration"]
        else:
            steering = double.steering_control(double.target_lane_index)
            acceleration = double.speed_control(double.target_speed) if held is None else 0.0
        slip, travel = math.atan(math.tan(steering) / 2), double.speed * _PLAN_STEP
        direction = double.heading + slip
        double.position = double.position + travel * np.array([math.cos(direction), math.sin(direction)])
        double.heading += travel * math.sin(slip) / (double.LENGTH / 2)
        double.speed += acceleration * _PLAN_STEP
    poses, times = np.array(rows), np.arange(len(rows)) * _PLAN_STEP
    return Trajectory(poses[:, :2], yaw=poses[:, 2], velocity=poses[:, 3], time_from_start=times)


def _double(env: Any, action: Any) -> tuple[Any, Mapping[str, float] | None]:
    """A vehicle in the ego's state that has taken `action`; and for a continuous action, the controls that it holds."""
    from highway_env.vehicle.controller import ControlledVehicle

    ego = env.vehicle
    if not _has_meta_actions(env):
        double = ControlledVehicle(env.road, ego.position.copy(), ego.heading, ego.speed)
        return double, env.action_type.get_action(_continuous(env.action_type, action))
    double = object.__new__(type(ego))
    vars(double).update(vars(ego), route=list(ego.route or []))
    double.act(env.action_type.actions[int(action)])
    return double, None


def _continuous(action_type: Any, action: Any) -> Any:
    """`DiscreteAction` numbers a grid of continuous actions."""
    if not hasattr(action_type, "actions_per_axis"):
        return action
    shape = (action_type.actions_per_axis,) * action_type.size
    return np.linspace(-1, 1, action_type.actions_per_axis)[list(np.unravel_index(int(action), shape))]


class _Governor:
    """Stands in for a vehicle's `clip_actions`, which the simulator calls before each tick of its physics."""

    def __init__(self, vehicle: Any, decision: Decision, tick: float) -> None:
        self._vehicle = vehicle
        self._decision = decision
        self._tick = tick
        self._travelled = 0.0

    def __call__(self) -> None:
        vehicle = self._vehicle
        type(vehicle).clip_actions(vehicle)
        self._travelled += abs(vehicle.speed) * self._tick
        limit = self._limit()
        highest = max((limit - vehicle.speed) / self._tick, -_BRAKING)
        lowest = min((-limit - vehicle.speed) / self._tick, _BRAKING)
        vehicle.action["acceleration"] = min(max(vehicle.action["acceleration"], lowest), highest)

    def _limit(self) -> float:
        """A step may last a second, in which the places to stop at come nearer."""
        limit = self._decision.velocity_limit
        for finding in self._decision.findings:
            if finding.action != Action.PROCEED:
                room = max(finding.distance - self._travelled, 0.0)
                limit = min(limit, math.sqrt(finding.velocity**2 + 2 * _COMFORTABLE_BRAKING * room))
        return limit
