"""Dynamic obstacle stop: keeps the ego out of the strip ahead of oncoming vehicles."""

from dataclasses import dataclass

import shapely

from .geometry import Array, angle_between
from .objects import Object
from .plan import FAR
from .situation import Finding, Situation, has_passed

NOT_VEHICLES = ("PEDESTRIAN", "OTHER")


@dataclass
class Timer:
    first_found: float
    last_found: float
    point: Array
    active: bool = False


class DynamicObstacleStop:
    def __init__(self) -> None:
        self._timers: dict[str, Timer] = {}
        self._last_stop: Array | None = None

    def check(self, now: Situation) -> list[Finding]:
        points = {other.id: self._collision_point(now, other) for other in now.objects if self._counts(now, other)}
        collisions = {name: point for name, point in points.items() if point is not None}
        self._update_timers(now, collisions)

        plan = now.plan
        active = [(plan.arc_length(timer.point), name) for name, timer in self._timers.items() if timer.active]
        if not active:
            self._last_stop = None
            return []
        arc_length, name = min(active)
        wanted = arc_length - now.config.dynamic_obstacle_stop.stop_distance_buffer - plan.body.front
        distance = max(wanted, plan.stopping_distance)
        if self._last_stop is not None:
            distance = min(distance, plan.arc_length(self._last_stop))
        finding = now.finding("DYNAMIC_OBSTACLE_STOP", "IMMEDIATE_PATH", "STOP", distance, name)
        finding.held = name not in collisions
        finding.cannot_stop_in_time |= max(wanted, 0) + 1e-6 < plan.stopping_distance
        self._last_stop = finding.pose
        return [finding]

    def _counts(self, now: Situation, other: Object) -> bool:
        params, plan = now.config.dynamic_obstacle_stop, now.plan
        arc_length, lateral = plan.locate(other.pose)
        reach = params.minimum_object_distance_from_ego_trajectory
        reach += (plan.body.width + other.body.width + params.extra_object_width) / 2
        reach += params.hysteresis if self._last_stop is not None else 0
        earliest_stop = plan.line.at(plan.stopping_distance)
        oncoming = angle_between(other.pose[2], earliest_stop[2]) > params.minimum_heading_difference
        unavoidable = oncoming and other.body.strip_ahead(FAR, 0).at(other.pose).intersects(plan.body.at(earliest_stop))
        return (
            other.kind not in NOT_VEHICLES
            and other.speed >= params.minimum_object_velocity
            and abs(arc_length) > plan.body.front + other.body.length / 2
            and lateral < reach
            and not (params.ignore_unavoidable_collisions and unavoidable)
        )

    def _collision_point(self, now: Situation, other: Object) -> Array | None:
        params, plan = now.config.dynamic_obstacle_stop, now.plan
        active = other.id in self._timers and self._timers[other.id].active
        side = params.extra_object_width / 2 + (params.hysteresis if active else 0)
        immediate_path = other.body.strip_ahead(other.speed * params.time_horizon, side).at(other.pose)
        corners = [
            (plan.arc_length_near(corner, station.distance), corner)
            for station in plan.stations()
            if angle_between(station.pose[2], other.pose[2]) > params.minimum_heading_difference
            for corner in shapely.get_coordinates(plan.body.at(station.pose).intersection(immediate_path))
        ]
        return min(corners, key=lambda it: it[0])[1] if corners else None

    def _update_timers(self, now: Situation, collisions: dict[str, Array]) -> None:
        params = now.config.dynamic_obstacle_stop
        for name, point in collisions.items():
            timer = self._timers.setdefault(name, Timer(now.time, now.time, point))
            timer.last_found = now.time
            timer.point = min(timer.point, point, key=now.plan.arc_length)
            timer.active |= has_passed(params.add_stop_duration_buffer, timer.first_found, now.time)
        self._timers = {
            name: timer
            for name, timer in self._timers.items()
            if name in collisions
            or (timer.active and not has_passed(params.remove_stop_duration_buffer, timer.last_found, now.time))
        }
