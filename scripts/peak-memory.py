#!/usr/bin/env python3
"""Fills a server's memory budget, goes on sending frames, and prints its peak resident memory. Linux only.

It needs the Python client. The server is HALTLINE_BIN, or `haltline` on the path.
"""

import argparse
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc

import haltline
from haltline.v1 import frame_pb2, service_pb2

CALLERS = 8
ROUNDS = 3


def scene(objects: int, paths: int) -> bytes:
    """An encoded request without its monitor. Each path has 81 poses."""
    frame = frame_pb2.Frame(trajectory={"x": [0, 80], "y": [0, 0], "velocity": [10, 10]})
    for index in range(objects):
        x, y = 18.0 * (index % 25), 5 + 3.6 * (index // 25)
        item = frame.objects.items.add(id=str(index), x=x, y=y, velocity=8, length=4.5, width=1.8)
        for _ in range(paths):
            item.paths.add(time_step=0.1, x=[x + 0.8 * pose for pose in range(81)], y=[y] * 81)
    return bytes(service_pb2.CheckRequest(frame=frame).SerializeToString())


def call(channel: grpc.Channel, method: str, request: bytes) -> bytes | None:
    """None if the server is full. Overload passes, so that is tried again."""
    send: Callable[..., bytes] = channel.unary_unary(f"/haltline.v1.SafetyService/{method}")
    for _ in range(1000):
        try:
            return send(request, timeout=120)
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.RESOURCE_EXHAUSTED:
                raise
            if not str(error.details()).startswith("overloaded"):
                return None
    raise TimeoutError("the overload did not pass")


def fill(address: str, request: bytes) -> int:
    """How many monitors this caller got."""
    with grpc.insecure_channel(address, [("grpc.use_local_subchannel_pool", 1)]) as channel:
        running = []
        while created := call(channel, "CreateMonitor", b""):
            monitor_id = service_pb2.CreateMonitorResponse.FromString(created).monitor.monitor_id
            name = service_pb2.CheckRequest(monitor_id=monitor_id).SerializeToString()
            if call(channel, "Check", request + name) is None:
                break
            running.append(name)
        for name in running * ROUNDS:
            if call(channel, "Check", request + name) is None:
                raise RuntimeError("a running monitor was refused")
        return len(running)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("budget", help="such as 1GiB")
    parser.add_argument("--objects", type=int, default=2000)
    parser.add_argument("--paths", type=int, default=3)
    args = parser.parse_args()
    request = scene(args.objects, args.paths)
    with haltline.serve("--max-memory", args.budget, "--threads", "2") as server, ThreadPoolExecutor(CALLERS) as pool:
        monitors = sum(pool.map(lambda _: fill(server.address, request), range(CALLERS)))
        [peak] = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())
    print(f"budget {args.budget}: {monitors} monitors, peak {int(peak) // 1024} MiB")


if __name__ == "__main__":
    main()
