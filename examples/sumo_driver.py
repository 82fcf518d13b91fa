"""One vehicle of the SUMO fleet: its plan, its monitor, and the path that it announces to the others."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

import haltline
from sumo_town import Array, Route

STEP = 0.2  # s
ACCELERATION, COMFORTABLE_BRAKING, BRAKING = 2.0, 2.0, 6.0  # m/s²
LINE_GAP = 1.0  # m left before a stop line
AHEAD = np.arange(0.0, 70.0)  # m: the points of a plan
PATH_STEP = 0.4  # s
PATH_TIMES = np.arange(0.0, 8.0 + PATH_STEP / 2, PATH_STEP)
CONFIG = {
    "input": {"derive_path_yaw": False},
    "static_collision": {"road_overhang": 1.5},  # SUMO's buses cut right turns by 1.4 m.
    # Or a car that turns off would brake for its own follower, whose lane its tail is still in.
    "out_of_lane": {"objects": {"ignore_behind_ego": True}},
}


@dataclass
class Driver:
    name: str
    kind: str
    length: float
    width: float
    route: Route
    departure: float
    monitor: haltline.Monitor | None = None
    place: float = 0.0
    speed: float = 0.0
    xy: Array = field(init=False)
    seen_as: haltline.Object = field(init=False)
    # When it expects to be where, by its last decision.
    schedule: tuple[Array, Array] | None = None

    def supervise(self, client: haltline.Client, town: haltline.MapInfo) -> None:
        vehicle = haltline.Vehicle.centered(self.length, self.width, max_deceleration=BRAKING, max_jerk=30.0)
        self.monitor = client.monitor(map=town, vehicle=vehicle, config=CONFIG)

    def locate(self, now: float, lane: str, position: float, speed: float) -> None:
        self.place, self.speed = self.route.starts[lane] + position, speed
        self._announce(now)

    def decide(
        self, now: float, others: list[Driver], red: set[str], not_green: set[str]
    ) -> tuple[float, tuple[haltline.Finding, ...]]:
        """The speed for the next step, and what Haltline found."""
        places = self.place + AHEAD[self.route.places[-1] - self.place >= AHEAD]
        allowed = self._allowed_speeds(places, not_green)
        findings: tuple[haltline.Finding, ...] = ()
        limit = math.inf
        if self.monitor:
            points, yaws = self.route.poses(places, self.length)
            decision = self.monitor.check(
                time=now,
                trajectory=haltline.Trajectory(points, yaw=yaws, velocity=self._reachable(allowed)),
                speed=self.speed,
                objects=[other.seen_as for other in others],
                red_signals=red,
            )
            findings, limit = decision.findings, decision.velocity_limit
            for finding in findings:
                target = self.place + finding.distance
                if finding.action == "stop":
                    target = self._clear_of_junctions(target)
                if finding.action != "proceed":
                    allowed = np.minimum(allowed, _approach(places, target, finding.velocity))
            self._reschedule(now, places, self._reachable(allowed))
        wanted = min(limit, np.interp(self.place + self.speed * STEP, places, allowed))
        return float(np.clip(wanted, max(self.speed - BRAKING * STEP, 0), self.speed + ACCELERATION * STEP)), findings

    def _allowed_speeds(self, places: Array, not_green: set[str]) -> Array:
        """Full speed, but for bends, and for a light that it can still stop at."""
        limits = np.interp(places, self.route.places, self.route.speed_limits)
        reserve = 2 * COMFORTABLE_BRAKING * places
        speeds: Array = np.sqrt(np.minimum.accumulate((limits**2 + reserve)[::-1])[::-1] - reserve)
        for lane, entry, _ in self.route.junctions:
            if lane in not_green and self._can_stop_before(entry):
                speeds = np.minimum(speeds, _approach(places, entry - LINE_GAP, 0.0))
        return speeds

    def _clear_of_junctions(self, stop: float) -> float:
        """Vehicles that wait inside a junction can block each other for good, so it waits before it if it can."""
        for _, entry, end in self.route.junctions:
            if entry - LINE_GAP < stop < end + self.length and self._can_stop_before(entry):
                return entry - LINE_GAP
        return stop

    def _can_stop_before(self, place: float) -> bool:
        return self.speed**2 / BRAKING < place - self.place

    def _reachable(self, speeds: Array) -> Array:
        ahead = AHEAD[: len(speeds)]
        slowest = np.sqrt(np.maximum(self.speed**2 - 2 * BRAKING * ahead, 0))
        return np.clip(speeds, slowest, np.sqrt(self.speed**2 + 2 * ACCELERATION * ahead))

    def _reschedule(self, now: float, places: Array, speeds: Array) -> None:
        durations = np.diff(places) / np.maximum((speeds[:-1] + speeds[1:]) / 2, 1e-6)
        self.schedule = now + np.append(0, durations.cumsum()), places
        self._announce(now)

    def _announce(self, now: float) -> None:
        expected = np.interp(now + PATH_TIMES, *self.schedule) if self.schedule else np.zeros(len(PATH_TIMES))
        points, yaws = self.route.poses(self.place + expected - expected[0], self.length)
        self.xy = points[0]
        path = haltline.PredictedPath(points, PATH_STEP, yaw=yaws)
        (x, y), size = self.xy, (self.length, self.width)
        self.seen_as = haltline.Object(self.name, x, y, yaws[0], self.speed, *size, kind=self.kind, paths=[path])


def _approach(places: Array, target: float, speed: float) -> Array:
    """The speeds from which comfortable braking reaches `speed` at `target`."""
    return np.sqrt(speed**2 + 2 * COMFORTABLE_BRAKING * np.maximum(target - places, 0))
