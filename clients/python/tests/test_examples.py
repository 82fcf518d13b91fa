"""Short seeded runs of the examples: supervision cuts the crashes, and the vehicles arrive."""

import json
import os
import re
import subprocess
import sys

import pytest

from scenes import ROOT

GUIDE = (ROOT / "docs/guide.md").read_text() + (ROOT / "docs/simulators.md").read_text()


def run(script, *flags, folder=None):
    command = [sys.executable, ROOT / "examples" / script, *flags]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "clients/python/src")}
    output = subprocess.check_output(command, env=environment, cwd=folder, text=True, timeout=300)
    return json.loads(output.splitlines()[-1])


def run_as_in_the_guide(script, folder):
    (flags,) = re.findall(rf"^python examples/{script} (.*)$", GUIDE, re.MULTILINE)
    results = run(script, *flags.split(), "--json", folder=folder)
    return results["unsupervised"], results["supervised"]


def test_a_roundabout_and_its_report(binary, tmp_path):
    alone, supervised = run_as_in_the_guide("highway.py", tmp_path)
    assert alone["crashes"] > 0
    assert (supervised["crashes"], supervised["arrived"]) == (0, supervised["episodes"])
    assert supervised["mean_speed"] > 0.7 * alone["mean_speed"]
    assert "<html" in (tmp_path / "roundabout.html").read_text()


@pytest.mark.parametrize(("name", "seed"), [("highway-v0", 0), ("intersection-v0", 3)])
def test_the_other_roads(server, name, seed):
    flags = f"--env={name}", "--episodes=1", f"--seed={seed}", f"--server={server.address}", "--json"
    results = run("highway.py", *flags)
    assert results["unsupervised"]["crashes"] == 1
    assert (results["supervised"]["crashes"], results["supervised"]["arrived"]) == (0, 1)


def test_sumo(binary, tmp_path):
    alone, supervised = run_as_in_the_guide("sumo_fleet.py", tmp_path)
    assert alone["collisions"] > 0
    assert (supervised["collisions"], supervised["trips_completed"]) == (0, supervised["trips"])
    assert {name.split()[0] for name in supervised["frames_braking"]} >= {"rss", "response"}


def test_training_with_the_shield_crashes_less(binary, tmp_path):
    results = run("train_shielded.py", "--episodes=4", "--plot", tmp_path / "crashes.png")
    assert results["shielded"]["crashes"] < results["alone"]["crashes"]
    assert (tmp_path / "crashes.png").read_bytes().startswith(b"\x89PNG")
