"""A sampling planner on three lanes, in closed loop: first it only seeks progress, then it ranks by the score.

Every 0.2 s it draws a fan of plans, to each lane at several accelerations, and drives the start of the cheapest.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

import haltline

Array = NDArray[np.float64]

PERIOD = 0.2  # s
TIMES = np.arange(21) * PERIOD
LANES = np.array([-3.5, 0.0, 3.5])  # m
ACCELERATIONS = np.array([-5.0, -3.0, -1.5, -0.5, 0.0, 0.5, 1.5])  # m/s²
TOP_SPEED = 25.0  # m/s
FIGURES = ["contact_time", "clearance", "rss_margin", "edge_clearance", "progress", "peak_lateral_acceleration"]
ROAD = haltline.Map(
    lanelets=[
        haltline.Lanelet(f"lane {y}", [(-50, y + 1.75), (5000, y + 1.75)], [(-50, y - 1.75), (5000, y - 1.75)])
        for y in LANES.tolist()
    ]
)


def fan(ego: haltline.Ego) -> tuple[Array, Array, Array]:
    """Points, yaws and speeds. Each plan swings over to its lane as a damped spring does, by the distance driven."""
    lane, acceleration = (grid.reshape(-1, 1) for grid in np.meshgrid(LANES, ACCELERATIONS))
    speeds = np.clip(ego.velocity + acceleration * TIMES, 0, TOP_SPEED)
    ahead = (speeds.cumsum(axis=1) - (speeds + speeds[:, :1]) / 2) * PERIOD
    stiffness = 1.3 / max(ego.velocity, 8.0)
    offset, fading = ego.y - lane, np.exp(-stiffness * ahead)
    drift = np.tan(ego.yaw) + stiffness * offset
    aside = lane + (offset + drift * ahead) * fading
    slopes = (drift - stiffness * (offset + drift * ahead)) * fading
    return np.stack([ego.x + ahead, aside], axis=-1), np.arctan(slopes), speeds


def by_progress(score: haltline.Scores) -> Array:
    return np.asarray(score.peak_lateral_acceleration - score.progress)


def by_score(score: haltline.Scores) -> Array:
    """A figure that does not apply is infinite, so that it costs nothing here."""
    return np.asarray(
        by_progress(score)
        + 1e4 / (1 + score.contact_time)
        + 200 * np.maximum(1.0 - score.clearance, 0)
        + 200 * np.maximum(0.3 - score.edge_clearance, 0)
        + 2 * np.maximum(-score.rss_margin, 0)
    )


def drive(client: haltline.Client, cost: Callable[[haltline.Scores], Array], seed: int, seconds: float) -> Any:
    random = np.random.default_rng(seed)
    lanes = [1, *random.integers(len(LANES), size=11)]
    cars = [(45 + 30 * k + random.uniform(-5, 5), LANES[lane], 12.0 + 2 * lane) for k, lane in enumerate(lanes)]
    ego = haltline.Ego(0, 0, 0, 20)
    with client.monitor(vehicle=haltline.Vehicle.centered(4.5, 1.8), map=ROAD, summary=True) as monitor:
        for time in np.arange(0, seconds, PERIOD).tolist():
            objects = [haltline.Object(k, x + v * time, y, 0, v, 4.5, 1.8) for k, (x, y, v) in enumerate(cars)]
            points, yaws, speeds = fan(ego)
            candidates = haltline.Candidates(points, yaw=yaws, velocity=speeds, time_from_start=TIMES)
            score = monitor.score(candidates, time=time, ego=ego, objects=objects, score=FIGURES)
            best = np.nanargmin(cost(score))
            # Scoring changes no state. This call feeds the prediction, and the summary of the episode.
            plan = haltline.Trajectory(points[best], yaw=yaws[best], velocity=speeds[best], time_from_start=TIMES)
            monitor.check(time=time, ego=ego, trajectory=plan, objects=objects)
            ego = haltline.Ego(points[best, 1, 0], points[best, 1, 1], yaws[best, 1], speeds[best, 1])
        return asdict(monitor.summary())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--json", action="store_true")
    args = parser.parse_args()
    if not 0 < args.seconds <= 180 or args.seed < 0:
        parser.error("--seconds must be above 0 and at most 180, and --seed 0 or more")

    with haltline.serve() as server, server.connect() as client:
        runs = {cost.__name__: drive(client, cost, args.seed, args.seconds) for cost in (by_progress, by_score)}
    line = "{:>11}: {contacts} contacts, least clearance {clearance:.2f} m, {distance:.0f} m driven"
    print(json.dumps(runs) if args.json else "\n".join(line.format(name, **run) for name, run in runs.items()))


if __name__ == "__main__":
    try:
        main()
    except haltline.HaltlineError as error:
        sys.exit(f"error: {error}")
