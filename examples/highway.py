"""A driver who looks at nobody, in highway-env: alone, and then behind Haltline's shield.

The shield sends the lane map, the ego's plan and the others' boxes, with the default config.
"""

from __future__ import annotations

import argparse
import json
import sys
from statistics import fmean
from typing import Any, NamedTuple

import gymnasium
import highway_env

import haltline
from haltline.gym import Shield

TOP_SPEEDS = {"highway-v0": 30.0, "intersection-v0": 9.0, "roundabout-v0": 12.0}  # m/s
RATE = 5  # decisions a second
DURATION = 16  # s


class Episode(NamedTuple):
    crashed: bool
    arrived: bool
    mean_speed: float


def make_env(name: str) -> gymnasium.Env[Any, Any]:
    gymnasium.register_envs(highway_env)
    config = {
        "policy_frequency": RATE,
        "duration": DURATION,
        "spawn_probability": 0.6 / RATE,  # It is for each decision, and the default is 0.6 at one a second.
        "action": {"type": "DiscreteMetaAction", "target_speeds": [0.0, TOP_SPEEDS[name]]},
        "observation": {"type": "AttributesObservation", "attributes": ["time"]},  # The cheapest.
    }
    return gymnasium.make(gymnasium.spec(name), config=config).unwrapped


def drive(env: gymnasium.Env[Any, Any], seed: int) -> Episode:
    env.reset(seed=seed)
    world: Any = env.unwrapped
    ego, speeds, over = world.vehicle, [], False
    while not over:
        _, _, terminated, truncated, _ = env.step(world.action_type.actions_indexes["FASTER"])
        speeds.append(ego.speed)
        over = terminated or truncated
    on_last_road = len(ego.route or []) <= 1
    return Episode(bool(ego.crashed), on_last_road and not ego.crashed, fmean(speeds))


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
    parser.add_argument("--report", metavar="FILE.html", help="write a page that replays the supervised episodes")
    parser.add_argument("--json", action="store_true")
    args = parser.parse_args()
    if args.episodes < 1 or args.seed < 0:
        parser.error("--episodes must be 1 or more, and --seed 0 or more")

    runs: dict[str, list[Episode]] = {"unsupervised": [], "supervised": []}
    with make_env(args.env) as alone, Shield(make_env(args.env), server=args.server, report=args.report) as shielded:
        for seed in range(args.seed, args.seed + args.episodes):
            runs["unsupervised"].append(drive(alone, seed))
            runs["supervised"].append(drive(shielded, seed))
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
