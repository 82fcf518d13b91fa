"""The median round trip of one frame from Python, beside the same frame from `haltline load`, on one server."""

from __future__ import annotations

import asyncio
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from google.protobuf.json_format import MessageToJson

import haltline
from haltline._frames import check_request
from haltline.v1.scenario_pb2 import Scenario

SECONDS = 3
# Trajectory points, objects, and paths of 33 poses for each object.
SCENES = {"light": (50, 10, 0), "typical": (50, 10, 1), "busy": (200, 50, 3)}


def scene(points: int, objects: int, paths: int) -> dict[str, Any]:
    """Traffic on five straight lanes."""
    times = np.arange(33) * 0.25
    cars = []
    for number in range(objects):
        x, y, speed = 30.0 + 12 * (number // 5), 3.5 * (number % 5 - 2), 8.0 + number % 3
        futures = [np.column_stack([x + speed * times, y + 0.2 * drift * times]) for drift in (0, 1, -1)[:paths]]
        predicted = [haltline.PredictedPath(future, 0.25) for future in futures]
        cars.append(haltline.Object(number, x, y, 0.0, speed, 4.5, 1.8, paths=predicted))
    return {"trajectory": np.linspace((0, 0), (100, 0), points), "speed": 12.0, "objects": cars}


def timed(milliseconds: list[float]) -> Iterator[float]:
    """Yields frame times for `SECONDS`, and notes how long the caller takes over each."""
    end = time.perf_counter() + SECONDS
    while (start := time.perf_counter()) < end:
        yield len(milliseconds) * 0.1
        milliseconds.append((time.perf_counter() - start) * 1000)


def from_rust(address: str, frame: dict[str, Any]) -> float:
    rest: Any = {"time": 0, "speed": frame["speed"], "objects": frame["objects"]}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scene.json")
        path.write_text(MessageToJson(Scenario(frames=[check_request(frame["trajectory"], rest).frame])))
        flags = [f"--server={address}", f"--scenario={path}", "--streams=1", f"--seconds={SECONDS}", "--json"]
        printed = subprocess.check_output([os.environ.get("HALTLINE_BIN", "haltline"), "load", *flags])
    return float(json.loads(printed)["p50_ms"])


def blocking(address: str, frame: dict[str, Any]) -> float:
    milliseconds: list[float] = []
    with haltline.connect(address) as client, client.monitor() as monitor:
        for now in timed(milliseconds):
            monitor.check(time=now, **frame)
    return median(milliseconds)


async def with_asyncio(address: str, frame: dict[str, Any]) -> float:
    milliseconds: list[float] = []
    async with haltline.aio.connect(address) as client, client.monitor() as monitor:
        for now in timed(milliseconds):
            await monitor.check(time=now, **frame)
    return median(milliseconds)


def main() -> None:
    print("| frame | Rust, ms | blocking, ms | asyncio, ms | blocking / Rust |\n|---|---|---|---|---|")
    with haltline.serve() as server:
        for name, size in SCENES.items():
            frame, address = scene(*size), server.address
            rust, plain = from_rust(address, frame), blocking(address, frame)
            awaited = asyncio.run(with_asyncio(address, frame))
            print(f"| {name} | {rust:.2f} | {plain:.2f} | {awaited:.2f} | {plain / rust:.1f} |")


if __name__ == "__main__":
    main()
