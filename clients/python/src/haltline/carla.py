"""CARLA's actors, lights and map as Haltline's. It works on the `carla` package's objects, and does not import it.

CARLA's frame is left-handed, with angles in degrees. Here y and every yaw change sign, which gives the frame of the
town's OpenDRIVE file.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from ._config import Vehicle
from ._decision import Pose
from ._errors import listed, naming
from ._maps import Lanelet, Map, StopLine
from ._scene import Ego, Object, ObjectKind, Trajectory

__all__ = ["ego", "lane_map", "objects", "pose", "red_signals", "scene", "trajectory", "vehicle"]

_KINDS = {kind.value: kind for kind in ObjectKind} | {"van": ObjectKind.CAR}
_ROAD_USERS = ("vehicle.", "walker.", "static.prop.")
_HEADROOM = 3.5  # m
# Some blueprints' boxes have no width.
_LEAST_SIZE = 0.3  # m
_WALKING = 0.1  # m/s
_SPACING = 1.0  # m between two points of a lanelet
_PRECISION = 0.002  # m to which a lane's ends are found


def pose(transform: Any) -> Pose:
    """Of a `carla.Transform`."""
    with naming("transform"):
        return Pose(transform.location.x, -transform.location.y, -math.radians(transform.rotation.yaw))


def vehicle(actor: Any, **brakes: float) -> Vehicle:
    """The actor's size around its origin, to which `ego` and `trajectory` refer. `brakes` go to `Vehicle`."""
    with naming("actor"):
        centre, half = actor.bounding_box.location, actor.bounding_box.extent
        width = max(2 * (half.y + abs(centre.y)), _LEAST_SIZE)
    return Vehicle(front=half.x + centre.x, rear=half.x - centre.x, width=width, **brakes)


def ego(actor: Any) -> Ego:
    """The actor's present state."""
    with naming("actor"):
        x, y, yaw = pose(actor.get_transform())
        return Ego(x, y, yaw, _along(actor.get_velocity(), yaw), _along(actor.get_acceleration(), yaw))


def objects(actors: Iterable[Any], ego_actor: Any = None) -> list[Object]:
    """The vehicles, walkers and props among `actors`, but for the ego and for those that are above or below it."""
    with naming("actors"):
        others = [actor for actor in listed("actors", actors) if actor.type_id.startswith(_ROAD_USERS)]
        if ego_actor is not None:
            others = [actor for actor in others if actor.id != ego_actor.id and _may_meet(actor, ego_actor)]
        return [_object(actor) for actor in others]


def red_signals(actors: Iterable[Any]) -> list[str]:
    """The OpenDRIVE ids of the traffic lights among `actors` that show red."""
    with naming("actors"):
        return [light.get_opendrive_id() for light in _lights(actors) if str(light.get_state()) == "Red"]


def trajectory(route: Iterable[Any], *, velocity: ArrayLike | None = None) -> Trajectory:
    """Of waypoints, transforms or locations, or the (waypoint, option) pairs of CARLA's route planners."""
    with naming("route"):
        places = [place[0] if isinstance(place, tuple) else place for place in listed("route", route)]
        locations = [_location(place) for place in places]
        return Trajectory([(location.x, -location.y) for location in locations], velocity=velocity)


def scene(world: Any, ego_actor: Any) -> dict[str, Any]:
    """The keywords of `Monitor.check`, but for the trajectory."""
    with naming("world"):
        actors, time = list(world.get_actors()), world.get_snapshot().timestamp.elapsed_seconds
    return {
        "time": time,
        "ego": ego(ego_actor),
        "objects": objects(actors, ego_actor),
        "red_signals": red_signals(actors),
    }


def lane_map(town: Any, actors: Iterable[Any] = ()) -> Map:
    """The driving lanes of a `carla.Map`, with a stop line for each lane of each traffic light among `actors`."""
    with naming("town"):
        ends = (waypoint for pair in town.get_topology() for waypoint in pair)
        lanes = {_lane_id(waypoint): waypoint for waypoint in (*ends, *town.generate_waypoints(_SPACING))}
    lanelets = [lanelet for waypoint in lanes.values() if (lanelet := _lanelet(waypoint))]
    known = {lanelet.id for lanelet in lanelets}
    for lanelet in lanelets:
        lanelet.successors = [name for name in lanelet.successors if name in known]
    with naming("actors"):
        stop_lines = [
            StopLine(light.get_opendrive_id(), [_edge(stop, 1), _edge(stop, -1)], [_lane_id(stop)])
            for light in _lights(actors)
            for stop in light.get_stop_waypoints()
            if _lane_id(stop) in known
        ]
    return Map(lanelets=lanelets, stop_lines=stop_lines)


def _along(vector: Any, yaw: float) -> float:
    return float(vector.x * math.cos(yaw) - vector.y * math.sin(yaw))


def _location(place: Any) -> Any:
    if hasattr(place, "lane_id"):
        place = place.transform
    return getattr(place, "location", place)


def _lights(actors: Iterable[Any]) -> list[Any]:
    return [actor for actor in listed("actors", actors) if actor.type_id == "traffic.traffic_light"]


def _may_meet(actor: Any, ego_actor: Any) -> bool:
    """The world is flat to Haltline. A rise that no ramp of 25% makes up for is a bridge, or a vehicle parked away."""
    there, here = actor.get_transform().location, ego_actor.get_transform().location
    return bool(abs(there.z - here.z) < _HEADROOM + 0.25 * math.hypot(there.x - here.x, there.y - here.y))


def _object(actor: Any) -> Object:
    x, y, yaw = pose(actor.get_transform())
    box, velocity, kind = actor.bounding_box, actor.get_velocity(), _kind(actor)
    ahead, left = box.location.x, -box.location.y
    x, y = x + ahead * math.cos(yaw) - left * math.sin(yaw), y + ahead * math.sin(yaw) + left * math.cos(yaw)
    yaw -= math.radians(box.rotation.yaw)
    # A walker may step any way, and its box is nearly square.
    if kind is ObjectKind.PEDESTRIAN and math.hypot(velocity.x, velocity.y) > _WALKING:
        yaw = math.atan2(-velocity.y, velocity.x)
    length, width = max(2 * box.extent.x, _LEAST_SIZE), max(2 * box.extent.y, _LEAST_SIZE)
    return Object(actor.id, x, y, yaw, _along(velocity, yaw), length, width, kind=kind)


def _kind(actor: Any) -> ObjectKind:
    if actor.type_id.startswith("vehicle."):
        return _KINDS.get(actor.attributes.get("base_type", "").lower(), ObjectKind.CAR)
    return ObjectKind.PEDESTRIAN if actor.type_id.startswith("walker.") else ObjectKind.OTHER


def _lane_id(waypoint: Any) -> str:
    return f"{waypoint.road_id}/{waypoint.section_id}/{waypoint.lane_id}"


def _lanelet(within: Any) -> Lanelet | None:
    """Of the lane that a waypoint is on. None if it has no length."""
    waypoints = [*reversed(_to_end(within, "previous")), within, *_to_end(within, "next")]
    if len(waypoints) < 2:
        return None
    successors = sorted({_lane_id(onward) for onward in waypoints[-1].next(4 * _PRECISION)} - {_lane_id(within)})
    return Lanelet(
        _lane_id(within), [_edge(it, 1) for it in waypoints], [_edge(it, -1) for it in waypoints], successors
    )


def _to_end(start: Any, way: str) -> list[Any]:
    """The waypoints from `start` to one end of its lane, which is found by halving the step."""
    lane, here, step = _lane_id(start), start, _SPACING
    waypoints: list[Any] = []
    while step > _PRECISION / 2:
        # A lane that leads back to itself must end too.
        onward = [
            it for it in getattr(here, way)(step) if _lane_id(it) == lane and abs(abs(it.s - here.s) - step) < 1e-3
        ]
        if not onward:
            step /= 2
            continue
        here = onward[0]
        if step == _SPACING:
            waypoints.append(here)
    if here is start or (waypoints and waypoints[-1] is here):
        return waypoints
    # Two points close together would give a bound a kink.
    is_crowded = waypoints and abs(waypoints[-1].s - here.s) < _SPACING / 4
    return [*(waypoints[:-1] if is_crowded else waypoints), here]


def _edge(waypoint: Any, side: int) -> tuple[float, float]:
    """On the left for 1, on the right for -1."""
    x, y, yaw = pose(waypoint.transform)
    reach = side * waypoint.lane_width / 2
    return x - reach * math.sin(yaw), y + reach * math.cos(yaw)
