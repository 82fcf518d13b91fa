"""A small SUMO town, and a route through it as poses."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import sumo
import sumolib
from numpy.typing import NDArray

Array = NDArray[np.float64]

SPEED_LIMIT = 11.0  # m/s
TOWN = {
    "--grid.number": 3,
    "--grid.length": 90,
    "--grid.attach-length": 70,
    "--default.lanewidth": 3.5,
    "--default.speed": SPEED_LIMIT,
    "--default.junctions.radius": 10,
    "--junctions.internal-link-detail": 12,
    "--no-turnarounds": "true",
    # The middle junction and those at the corners have lights; the other four have none.
    "--tls.set": "A0,A2,B1,C0,C2",
    "--tls.cycle.time": 40,
}


def program(name: str) -> str:
    return str(Path(sumo.SUMO_HOME, "bin", name))


def build(path: Path) -> Any:
    """Writes the town with SUMO's `netgenerate`, and reads it."""
    flags = [f"{flag}={value}" for flag, value in TOWN.items()]
    subprocess.run([program("netgenerate"), "--grid", *flags, "-o", path], check=True, stdout=subprocess.DEVNULL)
    return sumolib.net.readNet(str(path), withInternal=True)


def _next_lane(link: Any) -> str:
    return str(link.getViaLaneID() or link.getToLane().getID())


@dataclass
class Route:
    """The lanes of one trip as a single line. A place on it is its distance from the start."""

    starts: dict[str, float]  # where each lane begins
    lights: list[tuple[str, float]]  # the signal id of each, and the place of its stop line
    places: Array
    points: Array
    speed_limits: Array

    @classmethod
    def along(cls, net: Any, edges: list[str]) -> Route:
        lanes = [net.getEdge(edges[0]).getLane(0)]
        signals = {}
        for edge in edges[1:]:
            while lanes[-1].getEdge().getID() != edge:
                link = next(link for link in lanes[-1].getOutgoing() if link.getTo().getID() == edge)
                if link.getTLSID():
                    signals[lanes[-1]] = f"{link.getTLSID()}:{link.getTLLinkIndex()}"
                lanes.append(net.getLane(_next_lane(link)))
        starts, places, points, limits, end = {}, [], [], [], 0.0
        for lane in lanes:
            shape = np.array(lane.getShape())
            drawn = np.append(0, np.hypot(*np.diff(shape, axis=0).T).cumsum())
            starts[lane.getID()] = end
            places += list(end + drawn * lane.getLength() / drawn[-1])
            points += list(shape)
            limits += [lane.getSpeed()] * len(shape)
            end += lane.getLength()
        lights = [(signal, starts[lane.getID()] + lane.getLength()) for lane, signal in signals.items()]
        return cls(starts, lights, np.array(places), np.array(points), np.array(limits))

    def poses(self, places: Array, length: float) -> tuple[Array, Array]:
        """The centres and yaws of a vehicle whose front bumper is at `places`. SUMO keeps both bumpers on the line."""
        front, back = self._at(places), self._at(places - length)
        yaws = np.arctan2(*(front - back).T[::-1])
        return front - length / 2 * np.column_stack([np.cos(yaws), np.sin(yaws)]), yaws

    def _at(self, places: Array) -> Array:
        return np.column_stack([np.interp(places, self.places, column) for column in self.points.T])
