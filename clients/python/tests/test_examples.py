"""Short seeded runs of the examples: supervision cuts the crashes, and the vehicles arrive."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

import highway
import highway_paths
from scenes import ROOT


def run(script, *flags):
    command = [sys.executable, ROOT / "examples" / script, "--json", *flags]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "clients/python/src")}
    results = json.loads(subprocess.check_output(command, env=environment, text=True, timeout=300).splitlines()[-1])
    return results["unsupervised"], results["supervised"]


@pytest.mark.parametrize(("name", "episodes"), [("highway-v0", 1), ("intersection-v0", 3), ("roundabout-v0", 3)])
def test_highway_env(server, name, episodes):
    alone, supervised = run("highway.py", f"--env={name}", f"--episodes={episodes}", f"--server={server.address}")
    assert alone["crashes"] > 0
    assert (supervised["crashes"], supervised["arrived"]) == (0, episodes)
    assert supervised["mean_speed"] > 0.7 * alone["mean_speed"]


def test_sumo(binary):
    alone, supervised = run("sumo_fleet.py", "--vehicles=24")
    assert alone["collisions"] > 0
    assert (supervised["collisions"], supervised["trips_completed"]) == (0, 24)
    assert supervised["most_at_once"] >= 20
    assert {name.split()[0] for name in supervised["frames_braking"]} >= {"rss", "out_of_lane"}


def test_a_predicted_course_is_the_one_driven_through_a_roundabout():
    world = highway.make_world("roundabout-v0")
    world.reset(seed=0)
    ego = world.vehicle
    world.road.vehicles = [ego]
    (path,) = highway_paths.predict(ego)
    driven = []
    for _ in highway_paths.TIMES:
        driven.append([*ego.position, ego.heading])
        world.step(world.action_type.actions_indexes["IDLE"])
    assert ego.lane_index[0] == "ex"  # It has passed three joints.
    assert np.column_stack([path.points, path.yaw]) == pytest.approx(np.array(driven), abs=0.01)


def test_training_with_the_shield_crashes_less(binary, tmp_path):
    command = [sys.executable, ROOT / "examples/train_shielded.py", "--episodes=4", "--plot", tmp_path / "crashes.png"]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "clients/python/src")}
    results = json.loads(subprocess.check_output(command, env=environment, text=True, timeout=300).splitlines()[-1])
    assert results["shielded"]["crashes"] < results["alone"]["crashes"]
    assert (tmp_path / "crashes.png").read_bytes().startswith(b"\x89PNG")
