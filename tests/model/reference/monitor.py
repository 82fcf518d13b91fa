"""Kept inputs, the four checks, and one decision for each valid frame."""

import math
from dataclasses import dataclass

from . import static_collision
from .braking import brake
from .config import Config, Json, override
from .dynamic_obstacle_stop import DynamicObstacleStop
from .objects import Object
from .out_of_lane import OutOfLane
from .place import Remainder, remainder
from .plan import Plans, speeding_up
from .rss import Rss
from .situation import TIME_SLACK, Finding, Situation
from .trajectory import Trajectory, complete
from .world import World

ACTIONS = ("PROCEED", "SLOWDOWN", "STOP")
EGO_AT_REST = dict.fromkeys(("x", "y", "yaw", "velocity", "acceleration"), 0.0)


@dataclass(frozen=True)
class Decision:
    findings: list[Finding]
    trajectory: Trajectory | None = None
    passed: float = 0.0


def strongest_action(findings: list[Finding]) -> str:
    return max((finding.action for finding in findings), key=ACTIONS.index, default="PROCEED")


def speed_cap(findings: list[Finding], deceleration: float, distance: float = 0.0) -> float:
    """The speed not to exceed at this distance from the ego. At 0 it is the decision's velocity limit."""
    caps = [
        0.0 if it.check == "INPUT" else math.sqrt(it.velocity**2 + 2 * deceleration * max(it.distance - distance, 0))
        for it in findings
        if it.action != "PROCEED"
    ]
    return min(caps, default=math.inf)


class Monitor:
    def __init__(self, config: Json, world: World) -> None:
        self.config, self._world = override(Config(), config), world
        self._reset()

    def _reset(self) -> None:
        self._kept: dict[str, tuple[float, Json]] = {}
        self._last_place: Remainder | None = None
        self._last_stop = 0.0
        self._rss, self._dynamic, self._lane = Rss(), DynamicObstacleStop(), OutOfLane()

    def step(self, frame: Json) -> Decision:
        if frame.get("reset"):
            self._reset()
        config, time = self.config, frame.get("time", 0.0)
        self._kept |= {name: (time, frame[name]) for name in ("trajectory", "objects", "signals") if name in frame}
        ego = EGO_AT_REST | frame["ego"] if "ego" in frame else None

        limits = {"trajectory": config.input.max_trajectory_age, "objects": config.input.max_objects_age}
        ages = {name: time - sent for name, (sent, _) in self._kept.items()}
        stale = [f"STALE_{name.upper()}" for name, limit in limits.items() if ages.get(name, 0) > limit + TIME_SLACK]
        if "trajectory" not in self._kept:
            return self._without_plan(["NO_TRAJECTORY", *stale], ego)
        trajectory = complete(self._kept["trajectory"][1], ego, config.vehicle.length)
        rest = remainder(trajectory, ego, self._last_place, config.input.max_ego_deviation)
        if rest is None:
            return self._without_plan(["OFF_TRAJECTORY", *stale], ego)
        plans = Plans.of(rest, ego, config, trajectory.tells_speed, self._last_stop)
        plans.main.may_end_sooner = trajectory.is_timed_by_speeds and not plans.is_prolonged

        sent, objects = self._kept.get("objects", (time, {}))
        now = Situation(
            config,
            self._world,
            time,
            plans,
            plans.main,
            [Object(item, time - sent, config.input.derive_path_yaw) for item in objects.get("items", [])],
            set(self._kept.get("signals", (time, {}))[1].get("red", [])),
            frame.get("rss_profile") or "default",
        )
        findings = [now.finding("INPUT", reason, "STOP", plans.main.stopping_distance) for reason in stale]
        findings += self._rss.check(now) if config.rss.enabled else []
        findings += static_collision.check(now) if config.static_collision.enabled else []
        findings += self._dynamic.check(now) if config.dynamic_obstacle_stop.enabled else []
        findings += self._lane.check(now) if config.out_of_lane.enabled and self._world.lanelets else []
        solid = [
            it for it in findings if it.check in ("RSS", "STATIC_COLLISION") and it.action == "STOP" and not it.held
        ]
        self._last_place = rest
        self._last_stop = min((it.distance for it in solid), default=0.0) if plans.is_prolonged else 0.0
        return Decision(sorted(findings, key=lambda finding: finding.distance), trajectory, plans.passed)

    def _without_plan(self, reasons: list[str], ego: Json | None) -> Decision:
        speed = abs(ego["velocity"]) if ego else 0.0
        _, distances = brake(speed, speeding_up(ego, reversing=False), self.config.vehicle)
        return Decision([Finding("INPUT", reason, "STOP", float(distances[-1])) for reason in reasons])
