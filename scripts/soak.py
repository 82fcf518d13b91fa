#!/usr/bin/env python3
"""Shows that a server's memory stays flat while streams come and go and nobody scrapes its metrics. Linux only.

Each round opens streams for a few seconds; every third is killed in the middle. After each round the server's
resident memory is read from /proc. The run fails on any error, or if the last quarter's median is more than 10%
above the second quarter's.
"""

import argparse
import itertools
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROUND_SECONDS = 4
ALLOWED_GROWTH = 1.10
# Streams, frames a second on each, and objects.
ROUNDS = [(200, 10, 10), (20, 50, 50), (500, 4, 3), (2, 10, 400)]


def resident_mebibytes(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS:")) / 1024


def run_round(binary: str, address: str, index: int) -> tuple[int, int]:
    """Returns how many streams were opened, and how many frames are known to have been decided."""
    streams, rate, objects = ROUNDS[index % len(ROUNDS)]
    flags = f"--server {address} --streams {streams} --rate {rate} --objects {objects} --seconds {ROUND_SECONDS}"
    with subprocess.Popen([binary, "load", "--json", *flags.split()], stdout=subprocess.PIPE, text=True) as load:
        if index % 3 == 2:
            time.sleep(ROUND_SECONDS / 2)
            load.kill()
            return streams, 0
        output, _ = load.communicate()
    if load.returncode != 0:
        sys.exit(f"round {index} failed: {output}")
    return streams, json.loads(output)["frames"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="a release build of haltline")
    parser.add_argument("--minutes", type=float, default=10, help="at least 1 (default: 10)")
    args = parser.parse_args()
    end = time.monotonic() + max(args.minutes, 1) * 60

    flags = ["--listen", "127.0.0.1:0", "--metrics-listen", "127.0.0.1:0", "--stop-with-stdin", "--log", "warn"]
    pipe = subprocess.PIPE
    with subprocess.Popen([args.binary, "serve", *flags], stdin=pipe, stdout=pipe, text=True) as server:
        assert server.stdout is not None
        address = server.stdout.readline().split()[-1]
        rounds, samples = [], []
        for index in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count()):
            rounds.append(run_round(args.binary, address, index))
            samples.append(resident_mebibytes(server.pid))
            print(f"round {index}: {samples[-1]:.1f} MiB", file=sys.stderr)

    count = len(samples)
    quarters = [statistics.median(samples[count * part // 4 : count * (part + 1) // 4]) for part in range(4)]
    streams, frames = map(sum, zip(*rounds, strict=True))
    print(f"{streams} streams and over {frames} frames in {count} rounds")
    print("median memory by quarter:", ", ".join(f"{value:.1f}" for value in quarters), "MiB")
    print(f"highest sample: {max(samples):.1f} MiB")
    if quarters[3] > quarters[1] * ALLOWED_GROWTH:
        sys.exit("memory grew")


if __name__ == "__main__":
    main()
