"""What a check is given, and what it answers."""

from dataclasses import dataclass, replace

import numpy as np

from .config import Config
from .geometry import Array
from .objects import Object, Path
from .plan import Plan, Plans
from .world import World

TIME_SLACK = 1e-6


def has_passed(duration: float, since: float, now: float) -> bool:
    return now - since >= duration - TIME_SLACK


@dataclass
class Finding:
    check: str
    reason: str
    action: str
    distance: float
    pose: Array | None = None
    velocity: float = 0.0
    object_id: str = ""
    conflict_time: float | None = None
    held: bool = False
    cannot_stop_in_time: bool = False


@dataclass(frozen=True)
class Situation:
    config: Config
    world: World
    time: float
    plans: Plans
    plan: Plan
    objects: list[Object]
    red: set[str]
    rss_profile: str

    def variants(self) -> list["Situation"]:
        """Also with the way of an ego that stays beside its plan."""
        return [self, replace(self, plan=self.plans.adrift)] if self.plans.adrift else [self]

    def likely_paths(self, other: Object, least: float) -> list[Path]:
        """Less likely paths that come near the line count if they have that confidence together."""
        near = [path for path in other.paths if path.confidence < least and self._comes_near(other, path)]
        add_up = sum(path.confidence for path in near) >= least
        return [path for path in other.paths if path.confidence >= least or (add_up and any(path is it for it in near))]

    def _comes_near(self, other: Object, path: Path) -> bool:
        times = np.linspace(0, max(path.last_sent, 0), 25)
        reach = self.plan.body.width / 2 + other.body.radius + 0.5 + path.speeds.max() * times[1] / 2
        return any(self.plan.locate(pose)[1] <= reach for pose in path.motion.at(times))

    def finding(self, check: str, reason: str, action: str, distance: float, object_id: str = "") -> Finding:
        distance = max(distance, 0.0)
        too_near = action == "STOP" and distance < self.plan.stopping_distance - 1e-6
        pose = self.plan.true_pose(distance)
        return Finding(check, reason, action, distance, pose, object_id=object_id, cannot_stop_in_time=too_near)

    def carried_over(self, old: Finding, held: bool) -> Finding:
        """An earlier finding, at the same place in the world, measured on the present line."""
        assert old.pose is not None
        new = self.finding(old.check, old.reason, old.action, self.plan.arc_length(old.pose), old.object_id)
        new.pose, new.velocity, new.held = old.pose, old.velocity, held
        return new
