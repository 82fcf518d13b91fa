import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import haltline
from haltline import Action, Check, Ego, InvalidInputError, Object, PredictedPath, Reason, Trajectory
from haltline.v1.frame_pb2 import Frame
from scenes import ONCOMING, PARKED, ROAD, STOP_FOR_PARKED, TIMELINE, TIMERS_ONLY, VEHICLE


def stop_of(decision):
    return next(finding for finding in decision.findings if finding.action is Action.STOP)


def test_an_empty_road_has_no_limit(monitor):
    decision = monitor.check(time=1.5, trajectory=ROAD, speed=10, objects=[])
    assert (decision.action, decision.safe, decision.velocity_limit) == (Action.PROCEED, True, math.inf)
    assert (decision.findings, decision.revised_trajectory, decision.evidence) == ((), None, None)
    assert str(decision) == "1.50 s: proceed"


def test_a_stop_says_where_and_why(monitor):
    decision = monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
    stop = stop_of(decision)
    assert (stop.check, stop.reason, stop.object_id, stop.lanelet_id) == (Check.RSS, Reason.COLLISION, "parked", None)
    assert stop.pose == pytest.approx((STOP_FOR_PARKED, 0, 0), abs=0.1)
    assert stop.conflict_time == pytest.approx(4.4, abs=0.05)
    assert decision.velocity_limit <= math.sqrt(2 * 2.0 * (STOP_FOR_PARKED + 0.1))
    assert stop.message in str(decision)
    assert json.dumps([decision.action, stop.reason]) == '["stop", "collision"]'


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64])
def test_numpy_values_give_what_lists_give(monitor, dtype):
    expected = monitor.check(time=0, trajectory=ROAD, speed=10, objects=[Object("7", 50, 0, 0, 0, 4, 2)])
    strided = np.array([[0, 100], [0, 0]], dtype).T
    row = np.array([50, 0, 0, 0, 4, 2], dtype)
    objects = (Object(np.int64(7), *values) for values in [row])
    assert monitor.check(time=dtype(0), trajectory=strided, speed=dtype(10), objects=objects, reset=True) == expected


@pytest.mark.parametrize(
    "scene",
    [
        {"trajectory": Trajectory(ROAD, velocity=10)},
        {"trajectory": Trajectory(ROAD, time_from_start=[0, 10], yaw=0)},
        {"trajectory": [(0, 0), *ROAD], "speed": 10},
        {"trajectory": [(0, 0), (0, 0.002), (10, 0), (100, 0)], "speed": 10},
        {"trajectory": [(-20, 0), (100, 0)], "ego": Ego(0, 0, 0, 10)},
    ],
)
def test_every_way_to_give_the_speed(monitor, scene):
    stop = stop_of(monitor.check(time=0, objects=[PARKED], **scene))
    assert (stop.distance, stop.conflict_time) == pytest.approx((STOP_FOR_PARKED, 4.4), abs=0.1)


@pytest.mark.parametrize("plan", [ROAD, Trajectory(ROAD, yaw=math.pi), Trajectory(ROAD, velocity=-10)])
def test_a_negative_speed_leads_with_the_rear(monitor, plan):
    stop = stop_of(monitor.check(time=0, trajectory=plan, speed=-10, objects=[PARKED]))
    assert (stop.reason, stop.distance) == (Reason.COLLISION, pytest.approx(48 - 1 - 2, abs=0.1))


def test_paths_and_outlines_arrive(monitor):
    square = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    crossing = [(30, -6 + 2 * second) for second in range(8)]
    for confidence, action in ((0.9, "stop"), (0.01, "proceed")):
        paths = [PredictedPath(crossing, 1.0, confidence=confidence)]
        walker = Object("walker", 30, -6, math.pi / 2, kind="pedestrian", outline=square, paths=paths)
        assert monitor.check(time=0, trajectory=ROAD, speed=10, objects=[walker], reset=True).action == action


def test_objects_left_out_are_kept_and_an_empty_list_clears_them(monitor):
    monitor.update(config={"rss": {"min_duration": 0}, "prediction": {"missing_object_duration": 0}})
    monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED])
    assert monitor.check(time=0.1, ego=Ego(1, 0, 0, 10)).action == "stop"
    assert monitor.check(time=0.2, ego=Ego(2, 0, 0, 10), objects=[]).action == "proceed"


def test_extras_come_on_request(monitor):
    decision = monitor.check(
        time=0, trajectory=ROAD, speed=10, objects=[PARKED], revised_trajectory=True, evidence=True
    )
    revised = decision.revised_trajectory
    assert revised.points[revised.velocity == 0][0, 0] <= STOP_FOR_PARKED + 0.1
    braked = monitor.check(time=0, trajectory=revised, objects=[PARKED], reset=True)
    assert "collision" not in [finding.reason for finding in braked.findings]
    assert decision.evidence["ego_speed"] == 10
    assert any(verdict["object_id"] == "parked" for verdict in decision.evidence["verdicts"])


def test_a_refused_frame_names_its_field_and_loses_nothing(monitor):
    monitor.update(config=TIMERS_ONLY)
    for time, objects, action in TIMELINE:
        with pytest.raises(InvalidInputError, match=r"objects\.items\[0\]\.length"):
            monitor.check(time=99, trajectory=ROAD, speed=10, objects=[Object("bad", 0, 0, length=-1, width=1)])
        assert monitor.check(time=time, trajectory=ROAD, speed=10, objects=objects).action == action


@pytest.mark.parametrize(
    ("scene", "message"),
    [
        ({"trajectory": np.zeros((2, 5))}, r"trajectory: must be rows of \(x, y\), got shape \(2, 5\)"),
        ({"trajectory": [(0, 0), (1,)]}, "trajectory: must be an array of numbers"),
        ({"trajectory": [(0, 0), (math.nan, 0)], "speed": None, "ego": Ego(0, 0, 0, 1)}, r"trajectory\.x"),
        ({"trajectory": [], "speed": None, "ego": Ego(0, 0, 0, 1)}, "trajectory"),
        ({"trajectory": Trajectory(ROAD, velocity=[1, 2, 3])}, r"trajectory\.velocity: must be one number or 2"),
        ({"trajectory": [(1, 1), (1, 1)]}, "speed: .* no heading"),
        ({"trajectory": None}, "speed: needs a trajectory"),
        ({"ego": Ego(0, 0, 0, 1)}, "either speed or ego"),
        ({"speed": None, "ego": Ego(0, 0, 0, None)}, "^ego:"),
        ({"time": None}, "time: is required"),
        ({"time": "noon"}, "^time:"),
        ({"object": [PARKED]}, "did you mean 'objects'"),
        ({"objects": [PARKED, Object("a", None, 0)]}, r"objects\.items\[1\]"),
        ({"objects": [{"id": "a"}]}, r"items\[0\]\.x: is required"),
        ({"objects": [Object("a", 0, 0, kind="buss")]}, r"objects\.items\[0\]\.kind: .* did you mean 'bus'"),
        ({"objects": [Object("a", 0, 0, paths=[PredictedPath([1, 2], 1)])]}, r"items\[0\]\.paths\[0\]: must be rows"),
        ({"rss_profile": "daring"}, "rss_profile"),
    ],
)
def test_bad_frames(monitor, scene, message):
    with pytest.raises(InvalidInputError, match=message):
        monitor.check(**{"time": 0, "trajectory": ROAD, "speed": 10, **scene})


@pytest.mark.parametrize(
    ("setup", "message"),
    [
        ({"config": {"rss": {"time_horizn": 3}}}, r"config\.rss: .* did you mean 'time_horizon'"),
        ({"config": {"rss": {"time_horizon": "far"}}}, r"config\.rss\.time_horizon: cannot be 'far'"),
        ({"config": {"rss": False}}, r"config\.rss: must be a dict"),
        ({"vehicle": {"width": -1}}, r"vehicle\.width"),
        ({"vehical": VEHICLE}, "did you mean 'vehicle'"),
        ({"map_id": "nowhere"}, "map_id"),
    ],
)
def test_bad_setups(client, setup, message):
    with pytest.raises(InvalidInputError, match=message):
        client.monitor(**setup)


def test_an_update_changes_only_its_keys(monitor):
    wide = {"rss": {"profiles": {"default": {"longitudinal_distance_min_threshold": np.float32(5)}}}}
    monitor.update(config=wide, vehicle=haltline.Vehicle(rear=2))
    assert [monitor.get_config()["vehicle"][key] for key in ("front", "rear")] == [4, 2]
    stop = stop_of(monitor.check(time=0, trajectory=ROAD, speed=10, objects=[PARKED]))
    assert stop.distance == pytest.approx(48 - 4 - 5, abs=0.1)


def test_candidates_change_no_state(monitor):
    plans = [ROAD, [(0, 0), (100, 30)], [(0, 0), (math.inf, 0)]]
    decisions = monitor.check_candidates(plans, time=5, speed=10, objects=[PARKED])
    assert [decision.action for decision in decisions] == ["stop", "proceed", "stop"]
    assert [decision.error is None for decision in decisions] == [True, True, False]
    assert monitor.check(time=0, trajectory=ROAD, speed=10).safe


def test_with_a_speed_no_candidate_spoils_the_others(monitor):
    fan = [[(0, 0), end] for end in ((50, -40), (80, 0), (50, 40))]
    odd = [[], [(math.nan, 0), (1, 0)], [(0, 0), (0, 0)]]
    decisions = monitor.check_candidates(odd + fan, time=0, speed=10)
    assert all(decision.error for decision in decisions[:2])
    assert all(decision.safe for decision in decisions[3:])
    assert monitor.check_candidates([], time=0, speed=10) == []


def test_calls_without_history_stop_at_once(client):
    keywords = {"time": 0, "speed": 10, "objects": [ONCOMING], "vehicle": VEHICLE, "config": TIMERS_ONLY}
    decision = client.check(trajectory=ROAD, **keywords)
    assert stop_of(decision).reason == "immediate_path"
    assert client.check_candidates(np.array([ROAD, ROAD]), **keywords) == [decision, decision]


def test_a_frame_may_be_a_message(monitor):
    assert stop_of(monitor.check_frame(Frame(time=1))).reason == "no_trajectory"


def test_threads_share_a_client(client):
    def actions(_):
        with client.monitor(vehicle=VEHICLE, config=TIMERS_ONLY) as monitor:
            return [monitor.check(time=t, trajectory=ROAD, speed=10, objects=seen).action for t, seen, _ in TIMELINE]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(actions, range(8))) == [[action for *_, action in TIMELINE]] * 8


def test_what_is_closed_raises(client):
    first, second = client.monitor(), client.monitor()
    first.close()
    client.close()
    for monitor, message in ((first, "monitor is closed"), (second, "client is closed")):
        with pytest.raises(haltline.HaltlineError, match=message), monitor:
            monitor.check(time=0, trajectory=ROAD, speed=10)


@pytest.mark.parametrize("as_columns", [False, True])
def test_a_sent_lateral_velocity_is_predicted(monitor, as_columns):
    # It faces along the road, and steps sideways into the lane as the ego's front gets there: 36 m in 3.6 s.
    walker = {"id": "w", "kind": "pedestrian", "x": 40, "y": -5, "length": 0.5, "width": 0.5}
    for rates, safe in [({}, True), ({"lateral_velocity": 1.4, "acceleration": 0, "yaw_rate": 0}, False)]:
        record = walker | rates
        objects = {name: [value] for name, value in record.items()} if as_columns else [record]
        assert monitor.check(time=0, trajectory=ROAD, speed=10, objects=objects, reset=True).safe == safe


def test_warnings_come_with_the_decision(monitor):
    decision = monitor.check(time=0, trajectory=ROAD, speed=10, objects=[{"id": "a", "x": 50, "y": 9, "length": 4}])
    assert [(it.kind, it.field) for it in decision.warnings] == [("zero_size", "objects.items[0].width")]


def test_a_body_offset_to_the_left_meets_what_a_centred_one_passes(client):
    scene = {"time": 0, "trajectory": ROAD, "speed": 10, "objects": [haltline.Object("post", 50, 2.5, 0, 0, 1, 1)]}
    for offset, action in [(0, "proceed"), (1.5, "stop")]:
        vehicle = haltline.Vehicle(front=4, rear=1, width=2, lateral_offset=offset, catch_up_acceleration=1)
        assert client.check(vehicle=vehicle, **scene).action == action
