"""Every parameter with its default, read from a scenario's `config`."""

import math
from dataclasses import dataclass, field, is_dataclass, replace
from typing import Any, TypeVar

Json = dict[str, Any]
Section = TypeVar("Section")


@dataclass(frozen=True)
class Vehicle:
    front: float = 3.79
    rear: float = 1.1
    width: float = 1.896
    comfortable_deceleration: float = 2.0
    max_deceleration: float = 4.0
    max_jerk: float = 4.0
    catch_up_acceleration: float = 1.5

    def __post_init__(self) -> None:
        object.__setattr__(self, "comfortable_deceleration", min(self.comfortable_deceleration, self.max_deceleration))

    @property
    def length(self) -> float:
        return self.front + self.rear


@dataclass(frozen=True)
class Input:
    max_ego_deviation: float = 3.0
    max_trajectory_age: float = 2.0
    max_objects_age: float = 0.5
    derive_path_yaw: bool = True
    extrapolate: bool = True


@dataclass(frozen=True)
class Profile:
    expected_front_deceleration: float = 6.0
    expected_rear_deceleration: float = 4.0
    rear_vehicle_reaction_time: float = 0.5
    rear_vehicle_safety_time_margin: float = 0.3
    lateral_distance_max_threshold: float = 0.3
    longitudinal_distance_min_threshold: float = 2.0
    longitudinal_velocity_delta_time: float = 0.0
    extended_polygon_policy: str = "along-path"


BUILT_IN_PROFILES = {
    "default": Profile(),
    "lane_change": Profile(1, 1, 2.0, 1.0, 2.0, 3.0, 0, "rectangle"),
    "lane_change_cancel": Profile(1, 2, 1.5, 0.8, 1.0, 2.5, 0, "rectangle"),
    "parked": Profile(1, 2, 1.0, 0.8, 1.0, 3.0, 0, "rectangle"),
}


@dataclass(frozen=True)
class Rss:
    enabled: bool = True
    time_horizon: float = 8.0
    time_resolution: float = 0.1
    predicted_path_min_confidence: float = 0.1
    yaw_difference_threshold: float = math.pi / 4
    hysteresis_factor: float = 1.2
    min_duration: float = 0.5
    profiles: dict[str, Json] = field(default_factory=dict)

    def profile(self, name: str) -> Profile:
        base = BUILT_IN_PROFILES.get(name) or self.profile("default")
        return override(base, self.profiles.get(name, {}))


@dataclass(frozen=True)
class StaticCollision:
    enabled: bool = True
    margin: float = 0.0
    stop_distance_buffer: float = 0.5
    unknown_is_occupied: bool = True
    road_overhang: float = 0.5


@dataclass(frozen=True)
class DynamicObstacleStop:
    enabled: bool = True
    extra_object_width: float = 1.0
    minimum_object_velocity: float = 0.5
    stop_distance_buffer: float = 0.5
    time_horizon: float = 5.0
    hysteresis: float = 1.0
    add_stop_duration_buffer: float = 0.5
    remove_stop_duration_buffer: float = 1.0
    minimum_object_distance_from_ego_trajectory: float = 1.0
    ignore_unavoidable_collisions: bool = True
    minimum_heading_difference: float = 3 * math.pi / 4


@dataclass(frozen=True)
class Threshold:
    time_threshold: float = 5.0


@dataclass(frozen=True)
class Ttc:
    threshold: float = 1.0


@dataclass(frozen=True)
class Intervals:
    ego_time_buffer: float = 0.5
    objects_time_buffer: float = 0.5


@dataclass(frozen=True)
class ObjectFilter:
    minimum_velocity: float = 0.5
    predicted_path_min_confidence: float = 0.1
    ignore_behind_ego: bool = False
    cut_predicted_paths_beyond_red_lights: bool = True


@dataclass(frozen=True)
class Slowdown:
    distance_threshold: float = 30.0
    velocity: float = 2.0


@dataclass(frozen=True)
class Stop:
    distance_threshold: float = 15.0


@dataclass(frozen=True)
class LaneAction:
    precision: float = 0.1
    longitudinal_distance_buffer: float = 1.5
    lateral_distance_buffer: float = 1.0
    min_duration: float = 1.0
    slowdown: Slowdown = field(default_factory=Slowdown)
    stop: Stop = field(default_factory=Stop)


@dataclass(frozen=True)
class Offsets:
    extra_front_offset: float = 0.0
    extra_rear_offset: float = 0.0
    extra_left_offset: float = 0.0
    extra_right_offset: float = 0.0


@dataclass(frozen=True)
class OutOfLane:
    enabled: bool = True
    mode: str = "ttc"
    skip_if_already_overlapping: bool = False
    max_arc_length: float = 100.0
    threshold: Threshold = field(default_factory=Threshold)
    ttc: Ttc = field(default_factory=Ttc)
    intervals: Intervals = field(default_factory=Intervals)
    objects: ObjectFilter = field(default_factory=ObjectFilter)
    action: LaneAction = field(default_factory=LaneAction)
    ego: Offsets = field(default_factory=Offsets)


@dataclass(frozen=True)
class Stage:
    """The model is of the four checks alone."""

    enabled: bool = False


@dataclass(frozen=True)
class Config:
    vehicle: Vehicle = field(default_factory=Vehicle)
    input: Input = field(default_factory=Input)
    rss: Rss = field(default_factory=Rss)
    static_collision: StaticCollision = field(default_factory=StaticCollision)
    dynamic_obstacle_stop: DynamicObstacleStop = field(default_factory=DynamicObstacleStop)
    out_of_lane: OutOfLane = field(default_factory=OutOfLane)
    response: Stage = field(default_factory=Stage)
    prediction: Stage = field(default_factory=Stage)


def override(section: Section, values: Json) -> Section:
    assert is_dataclass(section)
    assert not isinstance(section, type)
    changes: Json = {}
    for key, value in values.items():
        old = getattr(section, key)
        if is_dataclass(old):
            changes[key] = override(old, value)
        else:
            changes[key] = abs(value) if key.endswith(("deceleration", "jerk")) else value
    return replace(section, **changes)
