"""Compares the clearance and its time with commonroad-crime's DCE on a CommonRoad recording: `crime.py FILE.xml`.

Each vehicle in turn is the ego, and its recorded future the plan. It needs commonroad-crime and the Haltline client.
"""

import json
import statistics
import sys
import time
from typing import Any

from commonroad.common.file_reader import CommonRoadFileReader
from commonroad_crime.data_structure.configuration import CriMeConfiguration
from commonroad_crime.measure.distance.dce import DCE

import haltline

AS_RECORDED = {"input": {"derive_path_yaw": False, "extrapolate": False}, "rss": {"time_horizon": 30}}


def states(vehicle: Any) -> list[Any]:
    return [vehicle.initial_state, *vehicle.prediction.trajectory.state_list]


def by_crime(scenario: Any, ego: Any, others: list[Any]) -> tuple[float, float, str, float]:
    """The least distance, its time and its vehicle, and the seconds that it took, without setting the measure up."""
    config = CriMeConfiguration()
    config.update(ego_id=ego.obstacle_id, sce=scenario)
    measure, started = DCE(config), time.perf_counter()
    each = [(measure.compute(it.obstacle_id, verbose=False), measure.time_dce, str(it.obstacle_id)) for it in others]
    distance, step, name = min(each)
    return distance, step * scenario.dt, name, time.perf_counter() - started


def by_haltline(client: haltline.Client, step: float, ego: Any, others: list[Any]) -> tuple[haltline.Score, float]:
    """The score, and the seconds that the whole call took."""

    def as_object(vehicle: Any) -> haltline.Object:
        now, shape = vehicle.initial_state, vehicle.obstacle_shape
        points, yaws = zip(*((it.position, it.orientation) for it in states(vehicle)), strict=True)
        x, y = now.position
        paths = [haltline.PredictedPath(points, step, yaw=yaws)]
        return haltline.Object(
            vehicle.obstacle_id, x, y, now.orientation, now.velocity, shape.length, shape.width, paths=paths
        )

    future = states(ego)[:-1]  # DCE leaves out the last state.
    times = [step * number for number in range(len(future))]
    plan = haltline.Trajectory(
        [it.position for it in future], yaw=[it.orientation for it in future], time_from_start=times
    )
    vehicle = haltline.Vehicle.centered(ego.obstacle_shape.length, ego.obstacle_shape.width)
    objects = [as_object(it) for it in others]
    with client.monitor(vehicle=vehicle, config=AS_RECORDED) as monitor:
        started = time.perf_counter()
        score = monitor.check(time=0, trajectory=plan, objects=objects, score="clearance").score
        assert score is not None
        return score, time.perf_counter() - started


def main(path: str) -> None:
    scenario, _ = CommonRoadFileReader(path).open(lanelet_assignment=True)
    vehicles = [it for it in scenario.dynamic_obstacles if it.initial_state.time_step == 0]
    rows = []
    with haltline.serve() as server, server.connect() as client:
        for ego in vehicles:
            others = [it for it in vehicles if it is not ego]
            distance, when, name, their_seconds = by_crime(scenario, ego, others)
            score, seconds = by_haltline(client, scenario.dt, ego, others)
            assert score.clearance is not None
            assert score.clearance_time is not None
            apart = abs(score.clearance - distance), abs(score.clearance_time - when)
            rows.append((*apart, score.clearance_object_id == name, seconds * 1e3, their_seconds * 1e3))
    metres, times, same, ours, theirs = zip(*rows, strict=True)
    result = {
        "egos": len(rows),
        "most_metres_apart": max(metres),
        "most_seconds_apart": max(times),
        "same_vehicle": sum(same),
    }
    print(json.dumps(result | {"haltline_ms": statistics.median(ours), "crime_ms": statistics.median(theirs)}))


if __name__ == "__main__":
    main(sys.argv[1])
