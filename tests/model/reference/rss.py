"""RSS: contact with objects, and the room to brake."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from .config import Profile
from .geometry import (
    Array,
    Body,
    Motion,
    Shape,
    ahead,
    angle_between,
    first_contact,
    first_hit,
    interpolate,
    swept,
    touching,
)
from .objects import Object, Path
from .plan import FAR
from .situation import Finding, Situation, has_passed
from .trajectory import CRAWLING

OVERRUN = 5.0
OVERRUN_SLACK = 0.01


class EgoMotion:
    """The plan over time, continued where the ego cannot stop on it."""

    def __init__(self, now: Situation) -> None:
        plan = now.plan
        times, poses, arcs, speeds = plan.trajectory.times, plan.trajectory.poses, plan.arcs, plan.trajectory.speeds
        later: list[tuple[float, float, float]] = []
        if now.config.input.extrapolate and plan.length < plan.stopping_distance - OVERRUN_SLACK:
            speed, end = max(plan.speed, 1.0), plan.stopping_distance + OVERRUN
            # An ego that cannot stop there cannot wait there either.
            kept = slice(1 + int(np.argmax(arcs >= plan.length - OVERRUN_SLACK)))
            times, poses, arcs, speeds = times[kept], poses[kept], arcs[kept], speeds[kept]
            later = [(times[-1], arcs[-1], speed), (times[-1] + (end - arcs[-1]) / speed, end, speed)]
        elif plan.stays:
            later = [(times[-1], plan.length, 0.0), (FAR, plan.length, 0.0)]
        for time, arc, speed in later:
            times, arcs, speeds = np.append(times, time), np.append(arcs, arc), np.append(speeds, speed)
            poses = np.vstack([poses, ahead(poses[-1], arc - arcs[-2])])
        self.motion, self._arcs, self._speeds = Motion(times, poses), arcs, speeds

    def distance(self, time: float) -> float:
        return float(interpolate(self.motion.knots, self._arcs, time))

    def speed(self, time: float) -> float:
        return float(interpolate(self.motion.knots, self._speeds, time))


def needed_distance(profile: Profile, rear: float, front: float) -> float:
    least = profile.longitudinal_distance_min_threshold + profile.longitudinal_velocity_delta_time * max(rear, front)
    return max(braking_gap(profile, rear, front), least)


def braking_gap(profile: Profile, rear: float, front: float) -> float:
    return (
        rear * (profile.rear_vehicle_reaction_time + profile.rear_vehicle_safety_time_margin)
        + rear**2 / (2 * profile.expected_rear_deceleration)
        - front**2 / (2 * profile.expected_front_deceleration)
    )


def safe_speed(profile: Profile, gap: float, front: float) -> float:
    low, high = 0.0, 1000.0
    while high - low > 1e-6:
        middle = (low + high) / 2
        low, high = (middle, high) if braking_gap(profile, middle, front) <= gap else (low, middle)
    if profile.longitudinal_velocity_delta_time > 0:
        low = min(low, gap / profile.longitudinal_velocity_delta_time)
    return max(min(low, front / 2) if gap < 0 else low, 0.0)


@dataclass
class Encounter:
    """The ego and one object on one of its paths."""

    now: Situation
    profile: Profile
    ego: EgoMotion
    other: Object
    path: Path
    factor: float

    @property
    def end(self) -> float:
        return min(self.now.config.rss.time_horizon, float(self.ego.motion.knots[-1]), self.path.end)

    @cached_property
    def contact(self) -> float | None:
        return first_contact(self.now.plan.body, self.ego.motion, self.other.body, self.path.motion, self.end)

    def findings(self, touched: bool) -> list[Finding]:
        """`touched` says whether the plan touches the object on any of its paths."""
        params, contact = self.now.config.rss, self.contact
        first: dict[str, float] = {}
        for step in range(math.floor((self.end + 1e-6) / params.time_resolution) + 1):
            time = step * params.time_resolution
            if contact is not None and time >= contact:
                break
            if reason := self._too_close(time, known=set(first)):
                first[reason] = time

        found = []
        ahead_at, behind_at = first.get("TOO_CLOSE_AHEAD"), first.get("TOO_CLOSE_BEHIND")
        if ahead_at is not None:
            speed = safe_speed(self.profile, self._gap(ahead_at), self.path.speed(ahead_at))
            if not touched and self.path.speed(ahead_at) < CRAWLING:
                speed = max(speed, 1.0)
            found.append(replace(self._finding("TOO_CLOSE_AHEAD", "SLOWDOWN", ahead_at), velocity=speed))
        if behind_at is not None:
            found.append(self._finding("TOO_CLOSE_BEHIND", "PROCEED", behind_at))
        if contact is not None:
            in_traffic = self._aligned(contact) and self.path.speed(contact) >= CRAWLING and not self._crabs(contact)
            leader = in_traffic and ahead_at is not None and self._gap(ahead_at) >= 0
            follower = in_traffic and behind_at is not None and self._touches_braking_ego()
            found.append(self._finding("COLLISION", "PROCEED", contact) if leader or follower else self._stop(contact))
        return found

    def _finding(self, reason: str, action: str, time: float, distance: float | None = None) -> Finding:
        distance = self.ego.distance(time) if distance is None else distance
        return replace(self.now.finding("RSS", reason, action, distance, self.other.id), conflict_time=time)

    def _aligned(self, time: float) -> bool:
        difference = angle_between(self.ego.motion.at(time)[2], self.path.motion.at(time)[2])
        return bool(difference <= self.now.config.rss.yaw_difference_threshold)

    def _crabs(self, time: float) -> bool:
        before, pose = self.path.motion.at(max(time - 1e-3, 0)), self.path.motion.at(time)
        return bool(angle_between(math.atan2(pose[1] - before[1], pose[0] - before[0]), pose[2]) > math.pi / 4)

    def _too_close(self, time: float, known: set[str]) -> str | None:
        if not self._aligned(time):
            return None
        plan, body = self.now.plan, self.other.body
        ego_pose, pose = self.ego.motion.at(time), self.path.motion.at(time)
        is_ahead = plan.arc_length(body.nose(pose)) > plan.arc_length(plan.body.nose(ego_pose))
        reason = "TOO_CLOSE_AHEAD" if is_ahead else "TOO_CLOSE_BEHIND"
        if reason in known:
            return None
        speeds = self.ego.speed(time), self.path.speed(time)
        reach = self.factor * needed_distance(self.profile, *(speeds if is_ahead else speeds[::-1]))
        side = self.factor * self.profile.lateral_distance_max_threshold
        if not is_ahead:
            close = body.grown(reach, 0, side, side).at(pose).intersects(plan.body.at(ego_pose))
        elif self.profile.extended_polygon_policy == "rectangle":
            close = plan.body.grown(reach, 0, side, side).at(ego_pose).intersects(body.at(pose))
        else:
            start = self.ego.distance(time)
            close = _sweeps_over(
                plan.body.grown(0, 0, side, side), plan.line.between(start, start + reach), body.at(pose)
            )
        return reason if close else None

    def _gap(self, time: float) -> float:
        plan = self.now.plan
        corners: Array = self.other.body.corners_at(self.path.motion.at(time))
        nearest = min(plan.arc_length(corner) for corner in corners)
        return nearest - self.ego.distance(time) - plan.body.front - self.profile.longitudinal_distance_min_threshold

    def _touches_braking_ego(self) -> bool:
        end = min(self.now.config.rss.time_horizon, self.path.end)
        times, distances = self.now.plan.braking
        braking = Motion(times, self.now.plan.line.at(distances))
        return first_contact(self.now.plan.body, braking, self.other.body, self.path.motion, end) is not None

    def _stop(self, contact: float) -> Finding:
        plan, side = self.now.plan, self.profile.lateral_distance_max_threshold
        way = swept(self.other.body, self.path.motion.between(0, min(self.now.config.rss.time_horizon, self.path.end)))
        cautious = plan.body.grown(self.profile.longitudinal_distance_min_threshold, 0, side, side)
        distance = first_hit(cautious, plan.line.between(0, self.ego.distance(contact)), touching(way))
        return self._finding("COLLISION", "STOP", contact, distance)


def _sweeps_over(body: Body, motion: Motion, target: Shape) -> bool:
    centres = shapely.LineString(motion.poses[:, :2])
    return bool(centres.distance(target) <= body.radius and shapely.intersects(swept(body, motion), target).any())


def _rank(finding: Finding) -> tuple[bool, float | None, float, float]:
    """Among one object's findings for one reason, the least counts."""
    return finding.action != "STOP", finding.conflict_time, finding.distance, finding.velocity


class Rss:
    def __init__(self) -> None:
        self._had_finding: set[str] = set()
        self._stops: dict[str, tuple[float, Finding]] = {}

    def check(self, now: Situation) -> list[Finding]:
        params, ego = now.config.rss, EgoMotion(now)
        profile = params.profile(now.rss_profile)
        best: dict[tuple[str, str], Finding] = {}
        for other in now.objects:
            factor = params.hysteresis_factor if other.id in self._had_finding else 1.0
            paths = [path for path in other.paths if path.confidence >= params.predicted_path_min_confidence]
            paths = [path.extrapolated() if now.config.input.extrapolate else path for path in paths]
            paths = [path for path in paths if path.end > 0] or [other.straight_on(FAR)]
            encounters = [Encounter(now, profile, ego, other, path, factor) for path in paths]
            for encounter in encounters:
                for finding in encounter.findings(touched=any(it.contact is not None for it in encounters)):
                    key = other.id, finding.reason
                    best[key] = min(best.get(key, finding), finding, key=_rank)

        stops = {name: (now.time, finding) for (name, _), finding in best.items() if finding.action == "STOP"}
        for name, (last_found, finding) in self._stops.items():
            if name not in stops and not has_passed(params.min_duration, last_found, now.time):
                stops[name] = last_found, finding
                best[name, "COLLISION"] = now.carried_over(finding, held=True)
        self._stops, self._had_finding = stops, {name for name, _ in best}
        return list(best.values())
