"""Objects and their predicted paths, advanced by their age."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .config import Json
from .geometry import Array, Body, Motion, ahead, angle_between, interpolate, lengths
from .plan import FAR
from .trajectory import CRAWLING

SHORT_STEP = 0.1
SPEED_NOISE = 0.1
BACKWARD = -0.7


@dataclass(frozen=True)
class Path:
    """Its knots are times from now: negative where they have passed."""

    motion: Motion
    speeds: Array
    confidence: float = 1.0
    onward: float | None = None  # Its direction past its end, where that is not its last heading.
    last_sent: float = 0.0  # The time of the last pose that was sent.

    @property
    def end(self) -> float:
        return float(self.motion.knots[-1])

    def speed(self, time: float) -> float:
        """A pose has the speed of the step that leaves it, and the speed changes linearly up to the next."""
        return float(interpolate(self.motion.knots, self.speeds, time))

    def continued(self, speed: float) -> "Path":
        last = self.motion.poses[-1]
        direction = last[2] if self.onward is None else self.onward
        far = last + speed * FAR * np.array([math.cos(direction), math.sin(direction), 0])
        poses = np.vstack([self.motion.poses, last, far])
        motion = Motion(np.append(self.motion.knots, [self.end, self.end + FAR]), poses)
        return replace(self, motion=motion, speeds=np.append(self.speeds, [speed, speed]), onward=None)

    def extrapolated(self) -> "Path":
        return self.continued(self.speeds[-1])


class Object:
    """Always moving forward: the pose and body of one that reverses are turned by π."""

    def __init__(self, given: Json, age: float, derive_yaw: bool) -> None:
        self.id: str = given.get("id", "")
        self.kind: str = given.get("kind", "CAR").removeprefix("OBJECT_KIND_")
        velocity = given.get("velocity", 0.0) if abs(given.get("velocity", 0.0)) >= SPEED_NOISE else 0.0
        self.speed: float = abs(velocity)
        turn = math.pi * (velocity < 0)
        sent = np.array([given.get("x", 0.0), given.get("y", 0.0), given.get("yaw", 0.0) + turn])
        self.pose = ahead(sent, self.speed * age)
        self._is_box = "outline" not in given
        if "outline" in given:
            self.body = Body(np.column_stack([given["outline"]["x"], given["outline"]["y"]]) * math.cos(turn))
        else:
            self.body = Body.box(*np.repeat([given["length"] / 2, given["width"] / 2], 2))
        paths = [path for path in given.get("paths", []) if len(path["x"]) > 1]
        self.paths = [self._path(path, turn, age, derive_yaw) for path in paths]

    def straight_on(self, duration: float) -> Path:
        poses = np.array([self.pose, ahead(self.pose, self.speed * duration)])
        return Path(Motion(np.array([0.0, duration]), poses), np.full(2, self.speed))

    def _path(self, given: Json, turn: float, age: float, derive_yaw: bool) -> Path:
        points = np.column_stack([given["x"], given["y"]]).astype(float)
        facing, last_step = [self.pose[2]], math.atan2(*(points[-1] - points[-2])[::-1])
        for dx, dy in [*np.diff(points, axis=0), (0, 0)]:
            facing.append(facing[-1] if math.hypot(dx, dy) < SHORT_STEP else math.atan2(dy, dx))
        onward = facing[-1]
        if lengths(points)[-1] < SHORT_STEP:
            earlier = next((it for it in points[::-1] if math.dist(it, points[-1]) >= SHORT_STEP), points[0])
            onward = math.atan2(*(points[-1] - earlier)[::-1])
        if derive_yaw or not given.get("yaw"):
            yaws = self._rolling(points, facing[1:])
        else:
            yaws = [self._first_yaw(given["yaw"][1] + turn), *(yaw + turn for yaw in given["yaw"][1:])]
            onward = yaws[-1] if angle_between(yaws[-1], last_step) < math.pi / 4 else onward
        times = np.arange(len(points)) * float(given["time_step"]) - age
        motion, speeds = Motion(times, np.column_stack([points, np.unwrap(yaws)])), lengths(points) / given["time_step"]
        path = Path(motion, np.append(speeds, speeds[-1]), given.get("confidence", 1.0), onward, times[-1])
        return path.continued(0.0) if path.speeds[-1] < CRAWLING else path

    def _first_yaw(self, onward: float) -> float:
        """Its own. A box is the same when turned about, so it may face the way that its path leads."""
        return float(self.pose[2] + math.pi * (self._is_box and math.cos(onward - self.pose[2]) < BACKWARD))

    def _rolling(self, points: Array, wanted: list[float]) -> list[float]:
        """It turns only as it rolls, on a radius of half its length or more, and backs up without turning about."""
        yaws = [self._first_yaw(wanted[0])]
        for (dx, dy), yaw in zip(np.diff(points, axis=0), wanted[1:], strict=True):
            most = abs(dx * math.cos(yaws[-1]) + dy * math.sin(yaws[-1])) / (self.body.length / 2)
            turn = math.remainder(yaw - yaws[-1] + math.pi * (math.cos(yaw - yaws[-1]) < BACKWARD), math.tau)
            yaws.append(yaws[-1] + (turn if 2 * abs(math.sin(turn / 2)) <= most else math.copysign(most, turn)))
        return yaws
