import math

import numpy as np
import pytest

from haltline import Candidates, Ego, InvalidInputError, Object, Trajectory
from scenes import PARKED, ROAD, VEHICLE

TIMES = np.arange(30) * 0.1
CARS = [Object(k, 12 * k - 20, 3.5 * (k % 3 - 1), 0, 4 + k, 4.5, 1.8) for k in range(3, 9)]


def fan(count):
    random = np.random.default_rng(4)
    speeds = 12 + random.uniform(-3, 3, (count, 1)) * TIMES
    sides = random.uniform(-8, 8, (count, 1)) * (1 - np.cos(TIMES * np.pi / 2.9)) / 2
    return np.stack([(speeds + 12) / 2 * TIMES, sides], axis=-1), speeds


@pytest.mark.parametrize("place", [{"speed": 12}, {"ego": Ego(0, 0, 0, 12)}])
def test_a_ranking_says_what_check_candidates_does(monitor, place):
    points, speeds = fan(300)
    scene = {"time": 0, "objects": CARS, **place}
    ranking = monitor.rank(Candidates(points, velocity=speeds), **scene)
    plans = [Trajectory(each, velocity=speed) for each, speed in zip(points, speeds, strict=True)]
    decisions = monitor.check_candidates(plans, **scene)
    assert 0 < ranking.safe.sum() < len(ranking) == 300
    assert np.isfinite(ranking.contact_time).any()
    for index, decision in enumerate(decisions):
        contacts = [finding.conflict_time for finding in decision.findings if finding.reason == "collision"]
        first = decision.findings[0] if decision.findings else None
        assert ranking.contact_time[index] == pytest.approx(min(contacts, default=math.inf))
        assert ranking.velocity_limit[index] == pytest.approx(decision.velocity_limit)
        assert (ranking.safe[index], ranking.action[index]) == (decision.safe, decision.action)
        assert (ranking.reason[index], ranking.object_id[index]) == (first and first.reason, first and first.object_id)


def test_columns_broadcast_and_any_layout_of_array_is_read(client):
    points = np.asfortranarray([ROAD, ROAD], dtype=np.float32)
    ranking = client.rank(Candidates(points, yaw=0, velocity=[[11], [22]]), time=0, objects=[PARKED], vehicle=VEHICLE)
    assert ranking.contact_time == pytest.approx([44 / 11, 44 / 22], abs=0.01)
    assert (ranking.action == "STOP").all()


def test_a_plan_that_was_not_checked_does_not_look_free(monitor):
    points = [ROAD, [(0, 0), (math.nan, 0)], [(0, 50), (100, 50)]]
    ranking = monitor.rank(Candidates(points), time=0, ego=Ego(0, 0, 0, 10), objects=[])
    assert ranking.contact_time.tolist() == [math.inf, 0, 0]
    assert ranking.safe.tolist() == [True, False, False]
    assert list(ranking.errors) == [1]
    assert ranking.reason.tolist() == [None, None, "off_trajectory"]


def test_ranking_uses_the_monitors_state_and_leaves_it_alone(monitor):
    monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
    assert monitor.rank(Candidates([ROAD]), time=0.3, speed=10).object_id.tolist() == ["parked"]
    assert len(monitor.rank(Candidates([]), time=9, speed=10)) == 0
    assert monitor.check(time=0.1, trajectory=ROAD, speed=10).error is None


@pytest.mark.parametrize(
    ("candidates", "message"),
    [
        (np.zeros((2, 3, 2)), "candidates: must be a haltline.Candidates"),
        (Candidates(np.zeros((2, 3, 3))), "candidates.points"),
        (Candidates([ROAD, ROAD[:1]]), "candidates.points"),
        (Candidates([ROAD], velocity=[1, 2, 3]), "candidates.velocity"),
    ],
)
def test_wrong_arrays_are_named(monitor, candidates, message):
    with pytest.raises(InvalidInputError, match=message):
        monitor.rank(candidates, time=0, speed=10)
