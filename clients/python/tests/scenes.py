"""Scenes whose answers follow from arithmetic, for a vehicle with its front 4 m ahead and a width of 2 m."""

import math
from pathlib import Path

from haltline import Lanelet, Map, Object, Vehicle

ROOT = Path(__file__).parents[3]
VEHICLE = Vehicle(front=4, rear=1, width=2)
ROAD = [(0, 0), (100, 0)]
LANE = Map(lanelets=[Lanelet("only", left=[(-10, 2), (200, 2)], right=[(-10, -2), (200, -2)])])

PARKED = Object("parked", x=50, y=0, length=4, width=2)
# Its rear is at 48; less the ego's front and the least gap of 2 m.
STOP_FOR_PARKED = 42.0

# It passes 0.3 m beside the ego, which only dynamic obstacle stop minds.
ONCOMING = Object("oncoming", x=70, y=2.3, yaw=math.pi, velocity=5, length=4, width=2)
TIMERS_ONLY = {"rss": {"enabled": False}}
# The stop starts once it has been found for 0.5 s, and ends 1 s after it was last found.
TIMELINE = [
    (0.0, [ONCOMING], "proceed"),
    (0.25, None, "proceed"),
    (0.5, [ONCOMING], "stop"),
    (0.75, [], "stop"),
    (1.25, [], "stop"),
    (1.5, [], "proceed"),
]


def leaves(config, prefix=""):
    """Each value of nested dicts, with its dotted key."""
    for key, value in config.items():
        yield from leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]
