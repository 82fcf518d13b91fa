"""Trains a small Q-learning agent in highway-env, with and without the shield, and plots the crashes in training."""

from __future__ import annotations

import argparse
import json
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import gymnasium
import highway_env
import numpy as np
from matplotlib.figure import Figure

import haltline
from haltline.gym import Shield

LEARNING_RATE = 0.2
DISCOUNT = 0.8
COST_WEIGHT = 0.3  # reward lost in a step in which the shield acts, so that the agent learns not to need it
LANE_WIDTH = 4.0  # m
GAPS = (15.0, 35.0)  # m: the borders between a near, a middling and a far leader
BLIND_SPOT = 12.0  # m


class Episode(NamedTuple):
    crashed: bool
    mean_speed: float
    mean_cost: float


def make_env() -> gymnasium.Env[Any, Any]:
    gymnasium.register_envs(highway_env)
    observation = {"type": "Kinematics", "vehicles_count": 8, "normalize": False, "see_behind": True}
    return gymnasium.make("highway-fast-v0", config={"observation": observation, "vehicles_count": 12, "duration": 20})


def state_of(observation: Any) -> tuple[int, ...]:
    """The ego's lane and speed, how far its leader is, and whether there is a car to each side."""
    _, _, y, speed, _ = observation[0]
    others = observation[1:][observation[1:, 0] > 0]
    ahead, lanes = others[:, 1], np.round(others[:, 2] / LANE_WIDTH)
    gap = ahead[(lanes == 0) & (ahead > 0)].min(initial=np.inf)
    beside = (int(np.any((lanes == side) & (abs(ahead) < BLIND_SPOT))) for side in (-1, 1))
    return round(y / LANE_WIDTH), round(speed / 5), int(np.digitize(gap, GAPS)), *beside


def train(env: Any, episodes: int, seed: int) -> list[Episode]:
    random = np.random.default_rng(seed)
    values: dict[tuple[int, ...], Any] = defaultdict(lambda: np.zeros(env.action_space.n))
    history = []
    for episode in range(episodes):
        exploring = max(0.05, 1 - episode / (0.7 * episodes))
        state = state_of(env.reset(seed=seed + episode)[0])
        steps, over = [], False
        while not over:
            action = random.integers(env.action_space.n) if random.random() < exploring else values[state].argmax()
            observation, reward, crashed, out_of_time, info = env.step(int(action))
            following = state_of(observation)
            target = reward - COST_WEIGHT * info.get("cost", 0) + (0 if crashed else DISCOUNT * values[following].max())
            values[state][action] += LEARNING_RATE * (target - values[state][action])
            steps.append(info)
            state, over = following, crashed or out_of_time
        speed, cost = (fmean(step.get(key, 0) for step in steps) for key in ("speed", "cost"))
        history.append(Episode(bool(steps[-1]["crashed"]), speed, cost))
    return history


def plot(runs: dict[str, list[Episode]], path: Path) -> None:
    figure = Figure(figsize=(6, 3.5), layout="constrained")
    axes = figure.subplots()
    for name, history in runs.items():
        axes.plot(np.cumsum([0, *(episode.crashed for episode in history)]), label=name)
    axes.set(xlabel="training episode", ylabel="crashes so far")
    axes.legend()
    figure.savefig(path)


def summary(history: list[Episode]) -> dict[str, float]:
    return {
        "episodes": len(history),
        "crashes": sum(episode.crashed for episode in history),
        "mean_speed": round(fmean(episode.mean_speed for episode in history), 1),
        "mean_cost": round(fmean(episode.mean_cost for episode in history), 2),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--episodes", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", type=Path, default=Path("crashes.png"))
    args = parser.parse_args()
    if args.episodes < 1 or args.seed < 0 or not args.plot.parent.is_dir():
        parser.error("--episodes must be 1 or more, --seed 0 or more, and --plot in a folder that exists")

    runs = {}
    for name, env in (("shielded", Shield(make_env())), ("alone", make_env())):
        with env:
            runs[name] = train(env, args.episodes, args.seed)
    plot(runs, args.plot)
    print(json.dumps({name: summary(history) for name, history in runs.items()}))


if __name__ == "__main__":
    try:
        main()
    except haltline.HaltlineError as error:
        sys.exit(f"error: {error}")
