"""A driver who looks at nobody, in highway-env: alone, and then capped by Haltline's velocity limit."""

from __future__ import annotations

import argparse
import json
import math
import sys
from contextlib import ExitStack
from statistics import fmean
from typing import Any, NamedTuple

import gymnasium
import highway_env
import numpy as np

import haltline
from highway_paths import TIMES, course, predict

TOP_SPEEDS = {"highway-v0": 30.0, "intersection-v0": 9.0, "roundabout-v0": 12.0}  # m/s
RATE = 5  # decisions a second
DURATION = 16  # s
ACCELERATION, BRAKING = 3.0, 6.0  # m/s²
SIGHT = 150.0  # m
VEHICLE = haltline.Vehicle.centered(5.0, 2.0, max_deceleration=BRAKING, max_jerk=30.0)
CONFIG = {
    "input": {"derive_path_yaw": False},  # These cars slip sideways in bends, and the predictions know it.
    # It is for traffic without predictions. Here it would halt the ego inside a junction for cars that turn away.
    "dynamic_obstacle_stop": {"enabled": False},
}


class Episode(NamedTuple):
    crashed: bool
    arrived: bool
    mean_speed: float


def ask(monitor: haltline.Monitor, world: Any, top_speed: float) -> haltline.Decision:
    ego = world.vehicle
    speeds = np.minimum(ego.speed + ACCELERATION * TIMES, top_speed)
    plan = course(ego, ego.target_lane_index, speeds)
    near = [each for each in world.road.vehicles if each is not ego and math.dist(each.position, ego.position) < SIGHT]
    return monitor.check(
        time=world.time,
        reset=world.time == 0,
        trajectory=haltline.Trajectory(plan[:, :2], yaw=plan[:, 2], velocity=speeds),
        objects=[as_object(vehicle) for vehicle in near],
    )


def as_object(vehicle: Any) -> haltline.Object:
    (x, y), size = vehicle.position, (vehicle.LENGTH, vehicle.WIDTH)
    return haltline.Object(id(vehicle), x, y, vehicle.heading, vehicle.speed, *size, paths=predict(vehicle))


def drive(world: Any, seed: int, top_speed: float, monitor: haltline.Monitor | None) -> Episode:
    world.reset(seed=seed)
    ego, speeds, over = world.vehicle, [], False
    # The simulator's own cruise control has no limit on braking, and lags.
    physics_rate = world.config["simulation_frequency"]
    ego.speed_control = lambda target: np.clip((target - ego.speed) * physics_rate, -BRAKING, ACCELERATION)
    while not over:
        limit = ask(monitor, world, top_speed).velocity_limit if monitor else math.inf
        ego.target_speed = min(top_speed, limit)
        _, _, terminated, truncated, _ = world.step(world.action_type.actions_indexes["IDLE"])
        speeds.append(ego.speed)
        over = terminated or truncated
    on_last_road = len(ego.route or []) <= 1
    return Episode(bool(ego.crashed), on_last_road and not ego.crashed, fmean(speeds))


def make_world(name: str) -> Any:
    gymnasium.register_envs(highway_env)
    cheapest = {"type": "AttributesObservation", "attributes": ["time"]}
    config = {"policy_frequency": RATE, "duration": DURATION, "observation": cheapest}
    return gymnasium.make(gymnasium.spec(name), config=config).unwrapped


def summary(episodes: list[Episode]) -> dict[str, float]:
    return {
        "crashes": sum(episode.crashed for episode in episodes),
        "mean_speed": round(fmean(episode.mean_speed for episode in episodes), 2),
        "arrived": sum(episode.arrived for episode in episodes),
        "episodes": len(episodes),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--env", choices=TOP_SPEEDS, default="intersection-v0")
    parser.add_argument("--episodes", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0, help="of the first episode; the others count on from it")
    parser.add_argument("--server", metavar="ADDR", help="default: start one")
    parser.add_argument("--json", action="store_true")
    args = parser.parse_args()
    if args.episodes < 1 or args.seed < 0:
        parser.error("--episodes must be 1 or more, and --seed 0 or more")

    world, top_speed = make_world(args.env), TOP_SPEEDS[args.env]
    runs: dict[str, list[Episode]] = {"unsupervised": [], "supervised": []}
    with ExitStack() as stack:
        client = haltline.connect(args.server or stack.enter_context(haltline.serve()).address)
        monitor = stack.enter_context(client.monitor(vehicle=VEHICLE, config=CONFIG, map_id="none"))
        for seed in range(args.seed, args.seed + args.episodes):
            runs["unsupervised"].append(drive(world, seed, top_speed, None))
            runs["supervised"].append(drive(world, seed, top_speed, monitor))
            outcomes = (f"{name} {'CRASH' if run[-1].crashed else 'ok'}" for name, run in runs.items())
            print(f"seed {seed}:", ", ".join(outcomes), file=sys.stderr)

    results = {name: summary(episodes) for name, episodes in runs.items()}
    line = "{:>12}: {crashes} of {episodes} crashed, {arrived} arrived, mean speed {mean_speed} m/s"
    print(json.dumps(results) if args.json else "\n".join(line.format(name, **each) for name, each in results.items()))


if __name__ == "__main__":
    try:
        main()
    except haltline.HaltlineError as error:
        sys.exit(f"error: {error}")
