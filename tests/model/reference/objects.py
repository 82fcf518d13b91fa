"""Objects and their predicted paths, advanced by their age."""

import math
from dataclasses import dataclass

import numpy as np

from .config import Json
from .geometry import Array, Body, Motion, ahead, interpolate, lengths
from .plan import FAR
from .trajectory import CRAWLING

SHORT_STEP = 0.1


@dataclass(frozen=True)
class Path:
    """Its knots are times from now: negative where they have passed."""

    motion: Motion
    speeds: Array
    confidence: float = 1.0
    onward: float | None = None  # Its direction past its end, where that is not its last heading.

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
        return Path(motion, np.append(self.speeds, [speed, speed]), self.confidence)

    def extrapolated(self) -> "Path":
        return self.continued(self.speeds[-1])


class Object:
    """Always moving forward: the pose and body of one that reverses are turned by π."""

    def __init__(self, given: Json, age: float, derive_yaw: bool) -> None:
        self.id: str = given.get("id", "")
        self.kind: str = given.get("kind", "CAR").removeprefix("OBJECT_KIND_")
        self.speed: float = abs(given.get("velocity", 0.0))
        turn = math.pi * (given.get("velocity", 0.0) < 0)
        sent = np.array([given.get("x", 0.0), given.get("y", 0.0), given.get("yaw", 0.0) + turn])
        self.pose = ahead(sent, self.speed * age)
        if "outline" in given:
            self.body = Body(np.column_stack([given["outline"]["x"], given["outline"]["y"]]) * math.cos(turn))
        else:
            self.body = Body.box(*np.repeat([given["length"] / 2, given["width"] / 2], 2))
        paths = [path for path in given.get("paths", []) if len(path["x"]) > 1]
        self.paths = [_path(path, sent[2], turn, age, derive_yaw) for path in paths]

    def straight_on(self, duration: float) -> Path:
        poses = np.array([self.pose, ahead(self.pose, self.speed * duration)])
        return Path(Motion(np.array([0.0, duration]), poses), np.full(2, self.speed))


def _path(given: Json, heading: float, turn: float, age: float, derive_yaw: bool) -> Path:
    points = np.column_stack([given["x"], given["y"]]).astype(float)
    onward = None
    if derive_yaw or not given.get("yaw"):
        if lengths(points)[-1] < SHORT_STEP:
            earlier = next((it for it in points[::-1] if math.dist(it, points[-1]) >= SHORT_STEP), points[0])
            onward = math.atan2(*(points[-1] - earlier)[::-1])
        yaws = []
        for dx, dy in [*np.diff(points, axis=0), (0, 0)]:
            heading = heading if math.hypot(dx, dy) < SHORT_STEP else math.atan2(dy, dx)
            yaws.append(heading)
    else:
        yaws = [yaw + turn for yaw in given["yaw"]]
    motion = Motion(
        np.arange(len(points)) * float(given["time_step"]) - age, np.column_stack([points, np.unwrap(yaws)])
    )
    speeds = lengths(points) / given["time_step"]
    path = Path(motion, np.append(speeds, speeds[-1]), given.get("confidence", 1.0), onward)
    return path.continued(0.0) if path.speeds[-1] < CRAWLING else path
