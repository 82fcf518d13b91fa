"""RSS: contact with objects, and the room to brake."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from .config import Profile, Vehicle
from .geometry import (
    Array,
    Body,
    Motion,
    Shape,
    angle_between,
    first_contact,
    first_hit,
    interpolate,
    swept,
    touching,
)
from .objects import Object, Path
from .plan import FAR, Plan
from .situation import Finding, Situation, has_passed
from .trajectory import CRAWLING

SAME_OVERLAP = 1e-4
MOST_EARLY = 0.025


class EgoMotion:
    """The plan over time."""

    def __init__(self, plan: Plan) -> None:
        times, poses, arcs, speeds = plan.trajectory.times, plan.trajectory.poses, plan.arcs, plan.trajectory.speeds
        if plan.stays:
            times, poses = np.append(times, [times[-1], FAR]), np.vstack([poses, poses[-1], poses[-1]])
            arcs, speeds = np.append(arcs, [plan.length] * 2), np.append(speeds, [0, 0])
        self.motion, self._arcs, self._speeds = Motion(times, poses), arcs, speeds

    def distance(self, time: float) -> float:
        return float(interpolate(self.motion.knots, self._arcs, time))

    def speed(self, time: float) -> float:
        return float(interpolate(self.motion.knots, self._speeds, time))


def with_brakes_of(vehicle: Vehicle, profile: Profile) -> Profile:
    """For the ego behind an object: it brakes no harder and no sooner than it has declared."""
    deceleration = min(profile.expected_rear_deceleration, vehicle.max_deceleration)
    build_up = deceleration / (2 * vehicle.max_jerk) - profile.rear_vehicle_safety_time_margin
    reaction_time = max(profile.rear_vehicle_reaction_time, build_up)
    return replace(profile, expected_rear_deceleration=deceleration, rear_vehicle_reaction_time=reaction_time)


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
    def own_profile(self) -> Profile:
        return with_brakes_of(self.now.config.vehicle, self.profile)

    @cached_property
    def moments(self) -> list[float]:
        resolution = self.now.config.rss.time_resolution
        return [step * resolution for step in range(math.floor((self.end + 1e-6) / resolution) + 1)]

    @cached_property
    def clear_by(self) -> float | None:
        """When two that touch now are apart, if the ego moves and their overlap only shrinks until then."""
        body, least = self.now.plan.body, math.inf
        for time in self.moments:
            ego_pose, pose = self.ego.motion.at(time), self.path.motion.at(time)
            overlap = body.at(ego_pose).intersection(self.other.body.at(pose))
            if overlap.is_empty:
                return time if self.ego.distance(time) > 0 else None
            dx, dy, _ = pose - ego_pose
            lies_ahead = dx * math.cos(ego_pose[2]) + dy * math.sin(ego_pose[2]) > body.front - body.length / 2
            if overlap.area > least + SAME_OVERLAP or (lies_ahead and self.path.speed(time) < self.ego.speed(time)):
                return None
            least = min(least, overlap.area)
        return None

    @cached_property
    def contact(self) -> float | None:
        motions = (motion.between(self.clear_by or 0, self.end) for motion in (self.ego.motion, self.path.motion))
        ego, other = (Motion(motion.knots - (self.clear_by or 0), motion.poses) for motion in motions)
        found = first_contact(self.now.plan.body, ego, self.other.body, other, float(ego.knots[-1]))
        return self._contact_on_arrival() if found is None else found + (self.clear_by or 0)

    def _contact_on_arrival(self) -> float | None:
        """Speeds along the road leave out the sidestep, so the ego may be at its plan's end a little sooner."""
        plan = self.now.plan
        poses, arrival = plan.trajectory.poses, float(plan.trajectory.times[-1])
        if not plan.may_end_sooner or plan.stays or plan.length == 0 or arrival > self.now.config.rss.time_horizon:
            return None
        dx, dy, _ = poses[-1] - poses[0]
        advance = min(dx * math.cos(yaw) + dy * math.sin(yaw) for yaw in poses[[0, -1], 2])
        soonest = max(arrival - min(2 * (1 - advance / plan.length) * arrival, MOST_EARLY), 0)
        if soonest > min(arrival - 1e-4, self.end):
            return None
        way = self.path.motion.between(soonest, self.end)
        return arrival if _sweeps_over(self.other.body, way, plan.body.at(poses[-1])) else None

    def findings(self, touched: bool) -> list[Finding]:
        """`touched` says whether the plan touches the object on any of its paths."""
        contact = self.contact
        first: dict[str, float] = {}
        for time in self.moments:
            if contact is not None and time >= contact:
                break
            if reason := self._too_close(time, known=set(first)):
                if reason == "TOO_CLOSE_BEHIND" and time > self.now.plans.guessed_from:
                    continue
                first[reason] = time

        found = []
        ahead_at, behind_at = first.get("TOO_CLOSE_AHEAD"), first.get("TOO_CLOSE_BEHIND")
        if ahead_at is not None:
            speed = safe_speed(self.own_profile, self._gap(ahead_at), self.path.speed(ahead_at))
            if not touched and self.path.speed(ahead_at) < CRAWLING:
                speed = max(speed, 1.0)
            found.append(replace(self._finding("TOO_CLOSE_AHEAD", "SLOWDOWN", ahead_at), velocity=speed))
        if behind_at is not None:
            found.append(self._finding("TOO_CLOSE_BEHIND", "PROCEED", behind_at))
        if contact is not None:
            in_traffic = self._aligned(contact) and self.path.speed(contact) >= CRAWLING and not self._crabs(contact)
            leader = in_traffic and ahead_at is not None and self._gap(ahead_at) >= 0
            follower = in_traffic and not leader and behind_at is not None and self._touches_braking_ego()
            leader = leader and not self._touches_braking_ego()
            found.append(self._finding("COLLISION", "PROCEED", contact) if leader or follower else self._stop(contact))
        elif self.clear_by:
            found.append(self._finding("COLLISION", "PROCEED", 0.0))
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
        nose = plan.arc_length_near(plan.body.nose(ego_pose), self.ego.distance(time))
        is_ahead = self._arc_length(body.nose(pose), time) > nose
        reason = "TOO_CLOSE_AHEAD" if is_ahead else "TOO_CLOSE_BEHIND"
        if reason in known:
            return None
        behind_needs = self.factor * needed_distance(self.profile, self.path.speed(time), self.ego.speed(time))
        reach = self._ego_needs(time) if is_ahead else behind_needs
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

    def _ego_needs(self, time: float) -> float:
        return self.factor * needed_distance(self.own_profile, self.ego.speed(time), self.path.speed(time))

    def _arc_length(self, point: Array, time: float) -> float:
        """On the pass that the ego is on at that time."""
        plan, here = self.now.plan, self.ego.distance(time)
        sizes, apart = (
            2 * (plan.body.radius + self.other.body.radius),
            math.dist(point[:2], self.ego.motion.at(time)[:2]),
        )
        return plan.locate(point, here - sizes - apart, here + sizes + 2 * min(apart, self._ego_needs(time)))[0]

    def _gap(self, time: float) -> float:
        plan = self.now.plan
        corners: Array = self.other.body.corners_at(self.path.motion.at(time))
        nearest = min(self._arc_length(corner, time) for corner in corners)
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


def _rank(finding: Finding) -> tuple[bool, float | None, float]:
    """Among one object's findings for one reason, the least counts."""
    is_stop = finding.action == "STOP"
    return not is_stop, finding.conflict_time, finding.distance if is_stop else finding.velocity


class Rss:
    def __init__(self) -> None:
        self._had_finding: set[str] = set()
        self._stops: dict[str, tuple[float, Finding]] = {}

    def check(self, now: Situation) -> list[Finding]:
        params, egos = now.config.rss, [(variant, EgoMotion(variant.plan)) for variant in now.variants()]
        profile = params.profile(now.rss_profile)
        best: dict[tuple[str, str], Finding] = {}
        for other in now.objects:
            factor = params.hysteresis_factor if other.id in self._had_finding else 1.0
            paths = now.likely_paths(other, params.predicted_path_min_confidence)
            paths = [path.extrapolated() if now.config.input.extrapolate else path for path in paths]
            paths = [path for path in paths if path.end > 0] or [other.straight_on(FAR)]
            encounters = [Encounter(it, profile, ego, other, path, factor) for path in paths for it, ego in egos]
            touched = any(it.contact is not None or it.clear_by for it in encounters)
            for encounter in encounters:
                for finding in encounter.findings(touched):
                    key = other.id, finding.reason
                    best[key] = min(best.get(key, finding), finding, key=_rank)

        stops = {name: (now.time, finding) for (name, _), finding in best.items() if finding.action == "STOP"}
        for name, (last_found, finding) in self._stops.items():
            if name not in stops and not has_passed(params.min_duration, last_found, now.time):
                stops[name] = last_found, finding
                best[name, "COLLISION"] = now.carried_over(finding, held=True)
        self._stops, self._had_finding = stops, {name for name, _ in best}
        return list(best.values())
