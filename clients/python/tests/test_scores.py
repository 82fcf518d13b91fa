import json
import logging
import math
import os
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest

from haltline import Candidates, Ego, HaltlineError, InvalidInputError, Object, Trajectory, _decision
from scenes import PARKED, ROAD, ROOT, VEHICLE


def test_a_planner_that_ranks_by_the_score_touches_nobody_and_gets_on(binary):
    command = [sys.executable, ROOT / "examples/sampling_planner.py", "--seconds=8", "--json"]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "clients/python/src")}
    runs = json.loads(subprocess.check_output(command, env=environment, timeout=120))
    assert runs["by_progress"]["at_fault_contacts"] > 0
    assert (runs["by_score"]["contacts"], runs["by_score"]["off_road_time"]) == (0, 0)
    assert runs["by_score"]["distance"] > 0.6 * runs["by_progress"]["distance"]


@pytest.mark.parametrize("with_decisions", [True, False])
def test_the_arrays_hold_what_single_scores_do(monitor, with_decisions):
    times = np.arange(30) * 0.2
    plans = np.array([np.column_stack([10 * times, side * times]) for side in np.linspace(-1, 1, 9)])
    scene = {"time": 0, "ego": Ego(0, 0, 0, 10), "objects": [PARKED], "score": True}
    candidates = Candidates(plans, velocity=10)
    arrays = monitor.rank(candidates, **scene).score if with_decisions else monitor.score(candidates, **scene)
    assert 0 < np.isfinite(arrays.contact_time).sum() < len(plans)
    for index, decision in enumerate(monitor.check_candidates([Trajectory(it, velocity=10) for it in plans], **scene)):
        for name, single in asdict(decision.score).items():
            packed = getattr(arrays, name)[index]
            if single is None:
                assert not packed or not math.isfinite(packed), name
            else:
                assert packed == single, name


def test_a_plan_that_could_not_be_scored_does_not_look_good(monitor):
    plans = Candidates([ROAD, [(0, 0), (math.nan, 0)], [(0, 50), (100, 50)]])
    score = monitor.rank(plans, time=0, ego=Ego(0, 0, 0, 10), objects=[], score=["clearance", "progress"]).score
    assert (score.clearance.tolist(), score.progress.tolist()) == ([math.inf, 0, 0], [80, 0, 0])
    alone = monitor.score(plans, time=0, ego=Ego(0, 0, 0, 10), objects=[])
    assert (alone.clearance.tolist(), list(alone.errors)) == ([math.inf, 0, 0], [1, 2])
    with pytest.raises(InvalidInputError, match="must name a figure"):
        monitor.score(plans, time=0, speed=10, score=False)
    with pytest.raises(AttributeError, match="time_margin"):
        _ = score.time_margin
    with pytest.raises(InvalidInputError, match="clearence"):
        monitor.rank(plans, time=0, speed=10, score="clearence")


def test_a_summary_starts_anew_at_a_reset(client, monitor):
    with pytest.raises(HaltlineError, match="summary=True"):
        monitor.summary()
    with client.monitor(vehicle=VEHICLE, summary=True) as watched:
        for second in range(6):
            watched.check(time=second, trajectory=[(10 * second, 0), (200, 0)], speed=10, objects=[PARKED])
        assert watched.summary().at_fault_contacts == 1
        watched.check(time=0, trajectory=ROAD, speed=10, objects=[], reset=True)
        assert (watched.summary().frames, watched.summary().contacts) == (1, 0)


def test_each_kind_of_warning_is_logged_once(monitor, caplog, monkeypatch):
    monkeypatch.setattr(_decision, "_logged_kinds", set())
    with caplog.at_level(logging.WARNING, "haltline"):
        for time in range(3):
            decision = monitor.check(time=time, trajectory=ROAD, speed=10, objects=[Object("me", 0, 0, 0, 10, 5, 2)])
            assert [(it.kind, it.field) for it in decision.warnings] == [("ego_among_objects", "objects.items[0]")]
    assert len(caplog.records) == 1
