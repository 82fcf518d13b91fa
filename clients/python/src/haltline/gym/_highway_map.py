"""highway-env's road network as lanelets."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._maps import Lanelet, Map

_SPACING = 1.5  # m between two points of a bent lane
_SAME_PLACE = 0.01  # m
# Lanes that miss each other are joined by a lanelet that overlaps each by this much, in m.
_OVERLAP = 3.0
# A straight lane that nothing follows goes on in the simulator, and plans reach this far, in m.
_RUN_OUT = 400.0


def lane_map(network: Any) -> Map:
    lanelets = []
    for index, lane in network.lanes_dict().items():
        successors = []
        for following in _following(network, index):
            onward = network.get_lane(following)
            if math.dist(lane.position(lane.length, 0), onward.position(0, 0)) < _SAME_PLACE:
                successors.append(_name(following))
                continue
            successors.append(f"{_name(index)} to {_name(following)}")
            joint = [(lane, max(lane.length - _OVERLAP, 0)), (onward, min(_OVERLAP, onward.length))]
            lanelets.append(_lanelet(successors[-1], joint, [_name(following)]))
        lanelets.append(_lanelet(_name(index), _sections(lane, is_last=not successors), successors))
    return Map(lanelets=lanelets)


def _sections(lane: Any, *, is_last: bool) -> list[tuple[Any, float]]:
    # By name, since a sine lane is a subclass of the straight one.
    if type(lane).__name__ == "StraightLane":
        return [(lane, 0.0), (lane, lane.length + (_RUN_OUT if is_last else 0.0))]
    return [(lane, along) for along in np.linspace(0, lane.length, 2 + int(lane.length / _SPACING))]


def _following(network: Any, index: tuple[str, str, int]) -> Iterator[tuple[str, str, int]]:
    """The lane that a driver takes on each road that follows."""
    lane, node = network.get_lane(index), index[1]
    end = lane.position(lane.length, 0)
    for onward in network.graph.get(node, {}):
        number, _ = network.next_lane_given_next_road(*index, onward, None, end)
        # The road back shares its node with the road that leaves the map.
        if math.cos(network.get_lane((node, onward, number)).heading_at(0) - lane.heading_at(lane.length)) > -0.7:
            yield node, onward, number


def _name(index: tuple[str, str, int]) -> str:
    return "/".join(map(str, index))


def _lanelet(name: str, sections: list[tuple[Any, float]], successors: list[str]) -> Lanelet:
    left = [lane.position(along, lane.width_at(along) / 2) for lane, along in sections]
    right = [lane.position(along, -lane.width_at(along) / 2) for lane, along in sections]
    return Lanelet(name, left, right, successors)
