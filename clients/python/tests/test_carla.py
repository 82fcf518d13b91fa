"""The adapter on the `carla` package's own geometry and maps. Actors need a simulator, so they are stood in for."""

import math
import re
from types import SimpleNamespace

import numpy as np
import pytest

import haltline
import haltline.carla as adapter
from conftest import missing
from scenes import ROOT


@pytest.fixture(scope="module")
def carla():
    try:
        import carla
    except ImportError:
        missing("the carla package is not installed")
    return carla


def actor(carla, number, type_id, place, yaw, velocity=(0, 0, 0), centre=(0, 0, 0), **attributes):
    members = {
        "id": number,
        "type_id": type_id,
        "attributes": attributes,
        "bounding_box": carla.BoundingBox(carla.Location(*centre), carla.Vector3D(2, 1, 0.8)),
        "get_transform": lambda: carla.Transform(carla.Location(*place), carla.Rotation(yaw=yaw)),
        "get_velocity": lambda: carla.Vector3D(*velocity),
        "get_acceleration": carla.Vector3D,
    }
    assert all(hasattr(carla.Actor, name) for name in members)
    return SimpleNamespace(**members)


def light(carla, name, state, stops=()):
    members = {"get_opendrive_id": lambda: name, "get_state": lambda: state, "get_stop_waypoints": lambda: stops}
    assert all(hasattr(carla.TrafficLight, name) for name in members)
    return SimpleNamespace(type_id="traffic.traffic_light", **members)


def test_a_box_has_the_corners_that_carla_gives_it(carla):
    truck = actor(carla, 1, "vehicle.a", (10, 20, 0), 30, (3 * math.sqrt(3), 3, 0), (0.5, 0.2, 1), base_type="Truck")
    (box,) = adapter.objects([truck])
    assert (box.kind, box.velocity) == ("truck", pytest.approx(6))
    turn = np.exp(1j * box.yaw)
    ours = [
        complex(box.x, box.y) + turn * complex(a * box.length, b * box.width) for a in (-0.5, 0.5) for b in (-0.5, 0.5)
    ]
    for corner in truck.bounding_box.get_world_vertices(truck.get_transform()):
        assert min(abs(complex(corner.x, -corner.y) - each) for each in ours) < 1e-4


def test_a_scene_stops_the_ego_for_what_is_on_its_level(carla, client):
    ego = actor(carla, 1, "vehicle.a", (0, 0, 0), 90, (0, 10, 0), (0.5, 0, 0))
    actors = [
        ego,
        actor(carla, 2, "walker.pedestrian.0001", (-6, 34, 1), 180, (2, 0, 0)),
        actor(carla, 3, "vehicle.on_a_bridge", (0, 15, 9), 0),
        actor(carla, 4, "sensor.camera.rgb", (0, 0, 2), 90),
        light(carla, "7", carla.TrafficLightState.Red),
        light(carla, "8", carla.TrafficLightState.Green),
    ]
    snapshot = SimpleNamespace(timestamp=carla.Timestamp(1, 2.5, 0.05, 0))
    scene = adapter.scene(SimpleNamespace(get_actors=lambda: actors, get_snapshot=lambda: snapshot), ego)
    assert (scene["time"], scene["red_signals"], [each.id for each in scene["objects"]]) == (2.5, ["7"], [2])
    assert adapter.vehicle(ego) == haltline.Vehicle(front=2.5, rear=1.5, width=2)
    plan = adapter.trajectory([carla.Location(0, 0), carla.Transform(carla.Location(0, 80))])
    stop = client.check(trajectory=plan, vehicle=adapter.vehicle(ego), **scene).findings[0]
    assert (stop.action, stop.object_id, stop.pose.yaw) == ("stop", "2", pytest.approx(-math.pi / 2))


def test_a_town_is_the_ground_that_its_opendrive_file_describes(carla, shared, client):
    file = shared / "data/opendrive/Town01.xodr"
    town = carla.Map("Town01", file.read_text())
    starts = town.generate_waypoints(40)
    lanes = adapter.lane_map(town, [light(carla, "7", carla.TrafficLightState.Red, starts[:1])])
    ours = client.put_map(lanes)
    assert (ours.stop_lines, ours.warnings) == (1, ())
    by_id = {lanelet.id: lanelet for lanelet in lanes.lanelets}
    for lanelet in lanes.lanelets:
        assert lanelet.successors
        assert all(math.dist(lanelet.left[-1], by_id[name].left[0]) < 0.3 for name in lanelet.successors)
    for road in (ours, client.put_map(file)):
        for start in starts:
            route = [start]
            for _ in range(50):
                route.append(route[-1].next(1)[0])
            small = haltline.Vehicle.centered(2, 1.5)
            assert client.check(time=0, trajectory=adapter.trajectory(route, velocity=5), map=road, vehicle=small).safe


def test_the_manuals_loop_runs(carla, shared, client):
    town = carla.Map("Town01", (shared / "data/opendrive/Town01.xodr").read_text())
    waypoints = [town.generate_waypoints(40)[0]]
    waypoints += waypoints[0].next(5)
    start = waypoints[0].transform
    hero = actor(carla, 1, "vehicle.a", (start.location.x, start.location.y, 0), start.rotation.yaw)
    snapshot = SimpleNamespace(timestamp=carla.Timestamp(1, 2.5, 0.05, 0))
    world = SimpleNamespace(get_map=lambda: town, get_actors=lambda: [hero], get_snapshot=lambda: snapshot)
    world.tick = iter([1]).__next__
    names = {"client": client, "world": world, "hero": hero, "waypoints": waypoints}
    with pytest.raises(StopIteration):
        exec(re.search(r"```py\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)[1], names)
    assert (names["decision"].time, names["decision"].safe) == (2.5, True)
