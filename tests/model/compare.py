"""Runs a scenario through the binary and the reference, and says where they differ.

Haltline may take shapes within 5 cm of each other for touching or not. So a difference is excused only if the reference
itself gives such an answer once the scene's shapes are grown or shrunk by up to that much.
"""

import copy
import json
import math
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from .reference import revision
from .reference.config import Config, Json, override
from .reference.geometry import angle_between
from .reference.monitor import Decision, Monitor, speed_cap, strongest_action
from .reference.situation import Finding
from .reference.world import World

FLAGS = ("action", "held", "cannot_stop_in_time")
TOLERANCES = {"distance": 0.1, "velocity": 0.05, "conflict_time": 0.05, "x": 0.1, "y": 0.1}
YAW_TOLERANCE = 0.05
# What grows on every side, and by how much, in m.
PERTURBATIONS = [("ego", sign * size) for size in (0.005, 0.01, 0.02, 0.05) for sign in (1, -1)]
PERTURBATIONS += [("objects", 0.05), ("objects", -0.05), ("road", 0.025), ("road", -0.025)]

Key = tuple[str, str]


@dataclass(frozen=True)
class Outcome:
    decisions: list[Json]
    differences: list[str]
    perturbations_tried: int


def compare(binary: str, scenario: Json, file: Path, world: World | None = None) -> Outcome:
    file.write_text(json.dumps(scenario))
    command = [binary, "check", str(file), "--json", "--revised-trajectory"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    decisions = [plain(json.loads(line)) for line in run.stdout.splitlines()]
    if run.returncode or len(decisions) != len(scenario["frames"]):
        return Outcome(decisions, [f"exit status {run.returncode}: {run.stderr}"], 0)

    world = world or World(scenario.get("map", {}))
    runs = [decide(scenario, world)]
    for what, growth in PERTURBATIONS:
        if not any(_disagreements(decisions, runs)):
            break
        runs.append(decide(perturbed(scenario, **{what: growth}), world))
    differences = list(_disagreements(decisions, runs))
    deceleration = override(Config(), scenario.get("config", {})).vehicle.comfortable_deceleration
    for index, (decision, expected) in enumerate(zip(decisions, runs[0], strict=True)):
        differences += [f"frame {index}: {text}" for text in _summary_faults(decision, expected, deceleration)]
    return Outcome(decisions, differences, len(runs) - 1)


def decide(scenario: Json, world: World) -> list[Decision]:
    monitor = Monitor(scenario.get("config", {}), world)
    return [monitor.step(frame) for frame in scenario["frames"]]


def perturbed(scenario: Json, ego: float = 0, objects: float = 0, road: float = 0) -> Json:
    config, frames = copy.deepcopy((scenario.get("config", {}), scenario["frames"]))
    full = override(Config(), config)
    size = {"front": full.vehicle.front + ego, "rear": full.vehicle.rear + ego, "width": full.vehicle.width + 2 * ego}
    config.setdefault("vehicle", {}).update(size)
    config.setdefault("static_collision", {})["road_overhang"] = max(full.static_collision.road_overhang + road, 0)
    for item in (item for frame in frames for item in frame.get("objects", {}).get("items", []) if objects):
        if "outline" in item:
            outline = shapely.Polygon(np.column_stack([item["outline"]["x"], item["outline"]["y"]]))
            grown = shapely.get_parts(outline.buffer(objects, join_style="mitre"))
            if len(grown) == 1 and not grown[0].is_empty:
                item["outline"] = dict(zip("xy", shapely.get_coordinates(grown)[:-1].T.tolist(), strict=True))
        else:
            item["length"], item["width"] = item["length"] + 2 * objects, item["width"] + 2 * objects
    return {"config": config, "frames": frames}


def plain(value: Any) -> Any:
    """Protobuf's JSON with snake-case keys and no prefixes on actions, checks and reasons."""
    if isinstance(value, dict):
        return {re.sub("([A-Z])", r"_\1", key).lower(): plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    return re.sub("^(ACTION|CHECK|REASON)_", "", value) if isinstance(value, str) else value


def findings_of(decision: Json) -> list[Finding]:
    findings = []
    for given in decision.get("findings", []):
        fields: Json = {"distance": 0.0} | {key: given[key] for key in given.keys() - {"message", "lanelet_id", "pose"}}
        pose = np.array([given.get("pose", {}).get(key, 0.0) for key in ("x", "y", "yaw")])
        findings.append(Finding(**fields, pose=pose))
    return findings


def _by_key(findings: list[Finding]) -> dict[Key, Finding]:
    # Outside RSS there is one finding for each reason, and several objects can share the blame for it.
    return {(it.reason, it.object_id if it.check == "RSS" else ""): it for it in findings}


def _number(finding: Finding, name: str) -> float | None:
    if name in ("x", "y"):
        return None if finding.pose is None else float(finding.pose["xy".index(name)])
    value: float | None = getattr(finding, name)
    return value


def _disagreements(decisions: list[Json], runs: list[list[Decision]]) -> Iterator[str]:
    for index, decision in enumerate(decisions):
        found, versions = _by_key(findings_of(decision)), [_by_key(run[index].findings) for run in runs]
        for key in sorted(found.keys() | versions[0].keys()):
            for text in _finding_faults(found.get(key), [version.get(key) for version in versions]):
                yield f"frame {index}: {' '.join(key).strip()}: {text}"


def _finding_faults(found: Finding | None, versions: list[Finding | None]) -> Iterator[str]:
    present = [version for version in versions if version]
    if found is None or not present:
        if found or len(present) == len(versions):
            yield f"unexpected: {found}" if found else f"missing: {present[0]}"
        return
    for name in FLAGS:
        if all(getattr(found, name) != getattr(version, name) for version in present):
            yield f"{name} is {getattr(found, name)}"
    for name, tolerance in TOLERANCES.items():
        value = _number(found, name) or 0.0
        expected = [number for version in present if (number := _number(version, name)) is not None]
        if expected and not min(expected) - tolerance <= value <= max(expected) + tolerance:
            yield f"{name} is {value:.3f}, not {expected[0]:.3f}"
    yaws = [version.pose[2] for version in present if version.pose is not None]
    if yaws and found.pose is not None and angle_between(yaws, found.pose[2]).min() > YAW_TOLERANCE + np.ptp(yaws):
        yield f"yaw is {found.pose[2]:.3f}, not {yaws[0]:.3f}"


def _summary_faults(decision: Json, expected: Decision, deceleration: float) -> Iterator[str]:
    """What follows from the findings is worked out from the binary's own, and so must agree closely."""
    findings = findings_of(decision)
    if len(_by_key(findings)) < len(findings):
        yield "a finding is repeated"
    if (np.diff([finding.distance for finding in findings]) < 0).any():
        yield "the findings are not nearest first"
    if decision["action"] != strongest_action(findings) or decision.get("safe", False) == bool(findings):
        yield "action or safe does not follow from the findings"
    if not math.isclose(decision.get("velocity_limit", math.inf), speed_cap(findings, deceleration), abs_tol=1e-6):
        yield "velocity_limit does not follow from the findings"
    if expected.trajectory and "revised_trajectory" in decision:
        faults = revision.faults(
            decision["revised_trajectory"], expected.trajectory, expected.passed, findings, deceleration
        )
        yield from (f"revised trajectory: {text}" for text in faults)
    elif expected.trajectory:
        yield "no revised trajectory"
