"""Where highway-env's vehicles will drive, from their pose, motion and route alone."""

from __future__ import annotations

import math

import numpy as np
from highway_env.road.road import LaneIndex
from highway_env.vehicle.controller import ControlledVehicle
from numpy.typing import NDArray

import haltline

STEP = 0.2  # s between two poses
TIMES = np.arange(0.0, 6.0 + STEP / 2, STEP)
SUBSTEPS = 3
LOOK_AHEAD = 0.6  # s
NOTICEABLE_ACCELERATION = 1.0  # m/s²
ACCELERATION_TIME = 1.5  # s for which it is taken to last
MAX_SLIP = math.atan(math.tan(ControlledVehicle.MAX_STEERING_ANGLE) / 2)


def course(vehicle: ControlledVehicle, index: LaneIndex, speeds: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rows of (x, y, yaw) at `TIMES`, if the vehicle steers for the lane `index` and then follows its route.

    The lanes of a roundabout miss each other by metres at their joints, so their centre lines make poor predictions.
    This drives a bicycle model along them instead.
    """
    network, route = vehicle.road.network, list(vehicle.route or [])
    lane = network.get_lane(index)
    (x, y), yaw = vehicle.position.tolist(), float(vehicle.heading)
    poses = []
    for speed in np.interp(np.arange(len(speeds) * SUBSTEPS) / SUBSTEPS, range(len(speeds)), speeds).tolist():
        poses.append((x, y, yaw))
        here = np.array([x, y])
        along, offset = lane.local_coordinates(here)
        if lane.after_end(here, along):
            index = network.next_lane(index, route, here)
            lane = network.get_lane(index)
            along, offset = lane.local_coordinates(here)
        slip = _slip(vehicle, lane.heading_at(along + speed * vehicle.TAU_PURSUIT) - yaw, offset, max(speed, 0.01))
        reach = speed * STEP / SUBSTEPS
        x, y = x + reach * math.cos(yaw + slip), y + reach * math.sin(yaw + slip)
        yaw += reach * math.sin(slip) / (vehicle.LENGTH / 2)
    return np.array(poses[::SUBSTEPS])


def _slip(vehicle: ControlledVehicle, yaw_error: float, offset: float, speed: float) -> float:
    """The angle between nose and motion with which a driver steers back to the lane's centre."""
    turn = math.remainder(yaw_error - _limited_asin(vehicle.KP_LATERAL * offset / speed, math.pi / 4), math.tau)
    return _limited_asin(vehicle.LENGTH / 2 * vehicle.KP_HEADING * turn / speed, MAX_SLIP)


def _limited_asin(sine: float, limit: float) -> float:
    return math.asin(sine) if abs(sine) < math.sin(limit) else math.copysign(limit, sine)


def lane_aimed_at(vehicle: ControlledVehicle) -> LaneIndex:
    """The lane of the vehicle's present road that its nose points at."""
    network = vehicle.road.network
    road = (vehicle.route or [vehicle.lane_index])[0][:2]
    indexes = network.all_side_lanes((*road, 0))

    def miss(index: LaneIndex) -> float:
        lane = network.get_lane(index)
        along, offset = lane.local_coordinates(vehicle.position)
        return float(abs(offset + LOOK_AHEAD * vehicle.speed * math.sin(lane.local_angle(vehicle.heading, along))))

    return min(indexes, key=miss)


def predict(vehicle: ControlledVehicle) -> list[haltline.PredictedPath]:
    """One path at the present speed, and another if the vehicle is seen to brake or speed up."""
    if vehicle.speed < 0:
        return []
    futures = [np.full(len(TIMES), vehicle.speed)]
    acceleration = vehicle.action["acceleration"]
    if abs(acceleration) > NOTICEABLE_ACCELERATION:
        fastest = max(vehicle.speed, vehicle.lane.speed_limit)
        futures.append(np.clip(vehicle.speed + acceleration * np.minimum(TIMES, ACCELERATION_TIME), 0, fastest))
    courses = [course(vehicle, lane_aimed_at(vehicle), speeds) for speeds in futures]
    return [haltline.PredictedPath(poses[:, :2], STEP, yaw=poses[:, 2]) for poses in courses]
