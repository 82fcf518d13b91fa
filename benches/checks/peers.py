"""Times another library on the input that the benchmark wrote: `peers.py candidates|track FILE`.

Prints the peer's name and its least seconds as JSON. Building the peer's shapes is not timed, which favours it.
"""

import json
import sys
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any


def least_seconds(job: Callable[[], object]) -> float:
    return min(timeit.repeat(job, number=1, repeat=61))


def candidates(scene: dict[str, Any]) -> tuple[str, float]:
    from commonroad_dc import pycrcc
    from commonroad_dc.collision.trajectory_queries.trajectory_queries import trajectories_collision_dynamic_obstacles

    def moving_box(item: dict[str, Any]) -> object:
        box = pycrcc.TimeVariantCollisionObject(0)
        for x, y, yaw in zip(item["x"], item["y"], item["yaw"], strict=True):
            box.append_obstacle(pycrcc.RectOBB(item["length"] / 2, item["width"] / 2, yaw, x, y))
        return box

    plans, objects = ([moving_box(item) for item in scene[key]] for key in ("candidates", "objects"))
    settings: dict[str, dict[str, int]] = {"grid": {"num_cells": 32}, "fcl": {}, "box2d": {}}
    jobs = {
        method: partial(trajectories_collision_dynamic_obstacles, plans, objects, method=method, **options)
        for method, options in settings.items()
    }
    seconds, method = min((least_seconds(job), method) for method, job in jobs.items())
    colliding = sum(step >= 0 for step in jobs[method]())
    print(f"commonroad-drivability-checker: {colliding} collide, among {len(objects)} objects.", file=sys.stderr)
    return f"commonroad-drivability-checker (`{method}`, contact only)", seconds


def track(scene: dict[str, Any]) -> tuple[str, float]:
    import shapely

    rings = (shapely.Polygon(zip(bound["x"], bound["y"], strict=True)) for bound in scene["bounds"])
    inner, outer = sorted(rings, key=lambda ring: ring.area)
    ground = shapely.Polygon(outer.exterior, [inner.exterior])
    points = list(zip(scene["x"], scene["y"], strict=True))

    def stays_on_track() -> bool:
        return bool(ground.contains(shapely.LineString(points).buffer(scene["width"] / 2)))

    if not stays_on_track():
        raise SystemExit("Shapely finds that the line leaves the track")
    plain = least_seconds(stays_on_track)
    shapely.prepare(ground)
    print(f"Shapely with a prepared track: {least_seconds(stays_on_track) * 1e6:.0f} µs.", file=sys.stderr)
    return "Shapely (`buffer`, `contains`)", plain


if __name__ == "__main__":
    job = {"candidates": candidates, "track": track}[sys.argv[1]]
    print(json.dumps(job(json.loads(Path(sys.argv[2]).read_text()))))
