"""One vehicle of the SUMO fleet. It plans for bends and lights, and for no other vehicle."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from traci import constants

import haltline
from sumo_town import Array, Route

STEP = 0.2  # s
ACCELERATION, COMFORTABLE_BRAKING, BRAKING = 2.0, 2.0, 6.0  # m/s²
JERK = BRAKING / STEP  # SUMO brakes fully within a step.
LINE_GAP = 1.0  # m left before a stop line
AHEAD = np.arange(0.0, 90.0)  # m: the points of a plan
STATE = (
    constants.VAR_POSITION,
    constants.VAR_ANGLE,
    constants.VAR_SPEED,
    constants.VAR_LANE_ID,
    constants.VAR_LANEPOSITION,
)


@dataclass
class Driver:
    name: str
    kind: str
    length: float
    width: float
    route: Route
    departure: float
    monitor: haltline.Monitor | None = None
    box: haltline.Object = field(init=False)
    # Its plan: where its front bumper will be on the route, and the speed that it wants there.
    places: Array = field(init=False)
    speeds: Array = field(init=False)

    def supervise(self, client: haltline.Client, town: haltline.MapInfo) -> None:
        vehicle = haltline.Vehicle.centered(self.length, self.width, max_deceleration=BRAKING, max_jerk=JERK)
        self.monitor = client.monitor(map=town, vehicle=vehicle)

    def observe(self, state: dict[int, Any], not_green: set[str]) -> None:
        """SUMO tells the front bumper, and degrees clockwise from north."""
        (x, y), angle, speed, lane, position = (state[key] for key in STATE)
        yaw = math.radians(90 - angle)
        x, y = x - self.length / 2 * math.cos(yaw), y - self.length / 2 * math.sin(yaw)
        self.box = haltline.Object(self.name, x, y, yaw, speed, self.length, self.width, kind=self.kind)
        place = self.route.starts[lane] + position
        self.places = place + AHEAD[self.route.places[-1] - place >= AHEAD]
        self.speeds = self._wanted_speeds(not_green)

    def as_member(self) -> haltline.Member:
        assert self.monitor is not None
        points, yaws = self.route.poses(self.places, self.length)
        plan = haltline.Trajectory(points, yaw=yaws, velocity=self.speeds)
        ego = haltline.Ego(self.box.x, self.box.y, self.box.yaw, self.box.velocity)
        return haltline.Member(self.monitor, plan, ego=ego, object_id=self.name)

    def next_speed(self, limit: float) -> float:
        speed = self.box.velocity
        wanted = min(limit, np.interp(self.places[0] + speed * STEP, self.places, self.speeds))
        return float(np.clip(wanted, max(speed - BRAKING * STEP, 0), speed + ACCELERATION * STEP))

    def _wanted_speeds(self, not_green: set[str]) -> Array:
        """Full speed, but for bends, and for a light that it can still stop at."""
        limits = np.interp(self.places, self.route.places, self.route.speed_limits)
        reserve = 2 * COMFORTABLE_BRAKING * self.places
        speeds: Array = np.sqrt(np.minimum.accumulate((limits**2 + reserve)[::-1])[::-1] - reserve)
        for signal, line in self.route.lights:
            if signal in not_green and self.box.velocity**2 / BRAKING < line - self.places[0]:
                room = np.maximum(line - LINE_GAP - self.places, 0)
                speeds = np.minimum(speeds, np.sqrt(2 * COMFORTABLE_BRAKING * room))
        return speeds
