"""To try other seeds, set HALTLINE_SEEDS to a range such as 1000:3000. A scenario that differs is left in a file."""

import os
import shutil

import pytest

from .compare import compare
from .generate.scenario import scenario

# Beyond a plain range: seeds in which a rarely decisive parameter changes the answer, and seeds with rare inputs.
PARAMETER_SEEDS = [136, 141, 143, 144, 218, 241, 253, 256, 262, 306, 346, 500, 612, 794, 801, 1170, 1223, 1242, 1277]
SEEDS = [*range(120), *PARAMETER_SEEDS, 154, 162, 252, 342, 463, 484, 3892, 3899]

STOPS = [
    "NO_TRAJECTORY",
    "OFF_TRAJECTORY",
    "STALE_TRAJECTORY",
    "STALE_OBJECTS",
    "TRACK_BOUND",
    "OCCUPIED_CELL",
    "OFF_ROAD",
]
HELD_STOPS = ["COLLISION", "IMMEDIATE_PATH", "LANE_OVERLAP"]
# Reason, action, and whether it is held.
EVERY_KIND_OF_FINDING = {
    *((reason, "STOP", False) for reason in STOPS + HELD_STOPS),
    *((reason, "STOP", True) for reason in HELD_STOPS),
    ("TOO_CLOSE_AHEAD", "SLOWDOWN", False),
    ("TOO_CLOSE_BEHIND", "PROCEED", False),
    ("COLLISION", "PROCEED", False),
    ("LANE_OVERLAP", "SLOWDOWN", False),
    ("LANE_OVERLAP", "SLOWDOWN", True),
}


def test_the_binary_agrees_with_the_reference(tmp_path):
    binary = shutil.which(os.environ.get("HALTLINE_BIN") or "haltline")
    if not binary:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no haltline binary: set HALTLINE_BIN")
    chosen = os.environ.get("HALTLINE_SEEDS")

    differences, seen = [], set()
    for seed in range(*map(int, chosen.split(":"))) if chosen else SEEDS:
        file = tmp_path / f"seed-{seed}.json"
        outcome = compare(binary, scenario(seed), file)
        differences += [f"{file}: {text}" for text in outcome.differences]
        findings = [finding for decision in outcome.decisions for finding in decision.get("findings", [])]
        seen |= {(finding["reason"], finding["action"], finding.get("held", False)) for finding in findings}
        if not outcome.differences:
            file.unlink()

    assert not differences, "\n".join(differences)
    assert chosen or seen == EVERY_KIND_OF_FINDING
