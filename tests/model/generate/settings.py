"""Random configs. Each parameter is sometimes zero, where it may be."""

from random import Random

from ..reference.config import Json

# A tuple is a range of numbers and a list is a choice.
FLAG = [True, False]
MOSTLY = [True, True, True, False]
PROFILE: Json = {
    "expected_front_deceleration": [-8.0, 3.1, 1.3],
    "expected_rear_deceleration": [-5.2, 2.3, 7.0],
    "rear_vehicle_reaction_time": (0, 1.5),
    "rear_vehicle_safety_time_margin": (0, 1),
    "lateral_distance_max_threshold": (0, 1.5),
    "longitudinal_distance_min_threshold": (0, 5),
    "longitudinal_velocity_delta_time": (0, 2),
    "extended_polygon_policy": ["rectangle", "along-path", "along_path"],
}
RANGES: Json = {
    "vehicle": {
        "comfortable_deceleration": (1, 3),
        "max_deceleration": [-7.5, 2.6, 5.3],
        "max_jerk": [-9.0, 2.2, 30.0],
    },
    "input": {
        "max_ego_deviation": (1, 5),
        "max_trajectory_age": [0.1, 0.3, 1.0],
        "max_objects_age": [0.1, 0.2, 1.5],
        "derive_path_yaw": [False],
        "extrapolate": [False],
    },
    "rss": {
        "enabled": MOSTLY,
        "time_horizon": (2, 10),
        "time_resolution": [0.07, 0.25, 0.5, 1.0],
        "predicted_path_min_confidence": [0.0, 0.3, 0.6],
        "yaw_difference_threshold": (0.2, 3),
        "hysteresis_factor": (1, 2),
        "min_duration": [0.0, 0.2, 1.0],
        "profiles": {"default": PROFILE, "parked": PROFILE, "own": PROFILE},
    },
    "static_collision": {
        "enabled": MOSTLY,
        "margin": (0, 0.6),
        "stop_distance_buffer": (0, 3),
        "unknown_is_occupied": [False],
        "road_overhang": (0, 1.5),
    },
    "dynamic_obstacle_stop": {
        "enabled": MOSTLY,
        "extra_object_width": (0, 3),
        "minimum_object_velocity": (0, 4),
        "stop_distance_buffer": (0, 3),
        "time_horizon": (1, 8),
        "hysteresis": (0, 2),
        "add_stop_duration_buffer": [0.0, 0.0, 0.2],
        "remove_stop_duration_buffer": [0.0, 0.3, 0.5],
        "minimum_object_distance_from_ego_trajectory": (0, 6),
        "ignore_unavoidable_collisions": [False],
        "minimum_heading_difference": (0.5, 2.9),
    },
    "out_of_lane": {
        "enabled": MOSTLY,
        "skip_if_already_overlapping": FLAG,
        "max_arc_length": (5, 50),
        "threshold": {"time_threshold": (1, 9)},
        "ttc": {"threshold": (0.1, 3)},
        "intervals": {"ego_time_buffer": (0, 2), "objects_time_buffer": (0, 2)},
        "objects": {
            "minimum_velocity": (0, 4),
            "predicted_path_min_confidence": [0.0, 0.3, 0.6],
            "ignore_behind_ego": [True],
            "cut_predicted_paths_beyond_red_lights": [False],
        },
        "action": {
            "precision": (0.05, 0.8),
            "longitudinal_distance_buffer": (0, 3),
            "lateral_distance_buffer": (0, 1),
            "min_duration": [0.0, 0.3, 0.5],
            "slowdown": {"distance_threshold": (10, 50), "velocity": (0.5, 5)},
            "stop": {"distance_threshold": (0, 25)},
        },
        "ego": {f"extra_{side}_offset": (0, 1.2) for side in ("front", "rear", "left", "right")},
    },
}
VEHICLES: list[Json] = [
    {},
    {"front": 2.31, "rear": 2.31, "width": 1.83},
    {"front": 8.47, "rear": 3.06, "width": 2.53},
    {"front": 0.62, "rear": 0.33, "width": 0.51},
]


def random_config(rng: Random) -> Json:
    config = _some_of(RANGES, rng, rng.choice([0, 0.2, 0.5]))
    config["vehicle"] |= rng.choice(VEHICLES)
    config["out_of_lane"]["mode"] = rng.choice(["ttc", "threshold", "intervals"])
    return config | {"response": {"enabled": False}, "prediction": {"enabled": False}}


def _some_of(ranges: Json, rng: Random, share: float) -> Json:
    chosen: Json = {}
    for key, values in ranges.items():
        if isinstance(values, dict):
            chosen[key] = _some_of(values, rng, share)
        elif rng.random() >= share:
            continue
        elif isinstance(values, list):
            chosen[key] = rng.choice(values)
        else:
            chosen[key] = values[0] if rng.random() < 0.15 else round(rng.uniform(*values), 4)
    return chosen
