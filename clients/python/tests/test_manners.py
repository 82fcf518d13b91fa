import asyncio
import dataclasses
import pickle
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

import haltline
from haltline import Action, InvalidInputError, Lanelet, Map, Object, StopLine
from scenes import LANE, PARKED, ROAD, ROOT

ROWS = [(7, 50, 0, 0, 1, 4, 2), (8, 30, 0.5, 0, 5, 4, 2)]
NAMES = ["id", "x", "y", "yaw", "velocity", "length", "width"]
RECORDS = [dict(zip(NAMES, row, strict=True)) for row in ROWS]


def data_frame():
    return pytest.importorskip("pandas").DataFrame(RECORDS).assign(colour="red", kind=["car", None])


@pytest.mark.parametrize(
    "objects",
    [
        lambda: RECORDS,
        lambda: iter(ROWS),
        lambda: np.array(ROWS),
        lambda: np.rec.fromrecords(ROWS, names=NAMES),
        lambda: {
            "id": range(7, 9),
            "x": np.array([50, 30]),
            "y": (0, 0.5),
            "velocity": [1, 5],
            "length": 4,
            "width": 2,
        },
        data_frame,
    ],
)
def test_objects_in_any_shape_are_the_same_objects(client, objects):
    expected = client.check(time=0, trajectory=ROAD, speed=15, objects=[Object(*row) for row in ROWS])
    assert {finding.object_id for finding in expected.findings} == {"7", "8"}
    assert client.check(time=0, trajectory=ROAD, speed=15, objects=objects()) == expected


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"objects": PARKED}, "objects: must be a list, got Object"),
        ({"objects": [None]}, r"objects.items\[0\]: must be a haltline.Object"),
        ({"objects": np.zeros((2, 6))}, r"objects.items\[0\]: .* row of \(id, x"),
        ({"objects": [{"id": 1, "x": 0}]}, r"items\[0\].y: is required"),
        ({"objects": [{**RECORDS[0], "velocty": 1}]}, "did you mean 'velocity'"),
        ({"objects": {"id": [1], "x": [0], "y": [0], "speed": [9]}}, "unknown column 'speed', and lacks yaw, velocity"),
        ({"objects": {"id": [1], "x": [0, 1], "y": [0]}}, "equally long"),
        ({"objects": [Object(1, 0, 0, length="long")]}, r"items\[0\].length"),
        ({"objects": [Object(1, 0, 0, kind=3)]}, r"items\[0\].kind"),
        ({"objects": [Object(1, 0, 0, paths=[ROAD])]}, r"paths\[0\]: must be a haltline.PredictedPath"),
        ({"speed": None, "ego": (0, 0, 0, 1)}, "ego: must be a haltline.Ego, got tuple"),
        ({"speed": [1]}, "speed: "),
        ({"red_signals": 3}, "red_signals: "),
        ({"trajectory": {"x": [0]}}, "trajectory: "),
        ({"map": Map(lanelets=[ROAD])}, r"lanelets\[0\]: must be a haltline.Lanelet"),
        ({"map": Map(grid=[[0]])}, "grid: must be a haltline.Grid"),
        ({"map_id": 3}, "map_id: must be a str"),
        ({"vehicle": (4, 2)}, "vehicle: "),
    ],
)
def test_a_wrong_type_is_named(client, keywords, message):
    with pytest.raises(InvalidInputError, match=message):
        client.check(**{"time": 0, "trajectory": ROAD, "speed": 10, **keywords})


@pytest.mark.parametrize("name", ["timeout", "token", "tls_ca", "tls_server_name"])
def test_a_wrong_type_of_connection_option_is_named(server, name):
    with pytest.raises(InvalidInputError, match=name):
        server.connect(**{name: [1]})


def test_names_are_equal_in_any_case():
    assert Action.STOP == "STOP"
    assert not Action.STOP != "Stop"  # noqa: SIM202
    assert Action.STOP != "PROCEED"
    assert Action("STOP") is Action.STOP
    assert {"stop": 1}[Action.STOP]


def test_an_asyncio_client_is_made_before_its_loops(server):
    client = haltline.aio.connect(server.address)
    monitor = client.monitor()
    for time, objects in [(0, [PARKED]), (0.1, [])]:
        assert asyncio.run(monitor.check(time=time, trajectory=ROAD, speed=10, objects=objects)).action == "stop"
    asyncio.run(client.close())


def test_a_lanes_rules_reach_the_server(client):
    first = Lanelet(1, [(0, 2), (9, 2)], [(0, -2), (9, -2)], [2], two_way=True, speed_limit=8, yields_to=[2])
    second = Lanelet(2, [(9, 2), (20, 2)], [(9, -2), (20, -2)])
    line = StopLine("light", [(8, -2), (8, 2)], [1], toward=[2])
    held = client.get_map(client.put_map(Map(lanelets=[first, second], stop_lines=[line])))
    assert (held.lanelets[0].two_way, held.lanelets[0].speed_limit, held.lanelets[0].yields_to) == (True, 8, ["2"])
    assert not held.lanelets[1].HasField("speed_limit")
    assert held.stop_lines[0].toward == ["2"]


def test_a_decision_draws_itself_and_ids_stay_text(monitor):
    hostile = dataclasses.replace(PARKED, id="<script>&")
    monitor.check(time=0, trajectory=ROAD, speed=10, objects=[hostile])
    decision = monitor.check(time=0.1, ego=haltline.Ego(1, 0, 0, 10))
    page = ElementTree.fromstring(decision._repr_html_())
    tags = [element.tag.rpartition("}")[2] for element in page.iter()]
    assert (tags.count("polygon"), tags.count("circle"), tags.count("script")) == (2, len(decision.findings), 0)
    copy = pickle.loads(pickle.dumps(decision))
    assert copy == decision
    assert "<svg" not in copy._repr_html_()


def test_a_run_writes_its_report_through_updates_and_fleets(client, tmp_path):
    with client.monitor(report=tmp_path / "run.html") as monitor:
        monitor.check(time=0, trajectory=ROAD, speed=10, objects=[])
        plain = client.monitor(report=tmp_path / "plain.html")
        monitor.update(map=LANE)
        members = [haltline.Member(each, ROAD, speed=10) for each in (monitor, plain)]
        client.check_fleet(members, time=0.1, objects=[PARKED])
    plain.close()
    page = (tmp_path / "run.html").read_text()
    assert page.lower().startswith("<!doctype html>")
    assert len(page) > len((tmp_path / "plain.html").read_text())
    with pytest.raises(InvalidInputError, match="report: "):
        client.monitor(report=tmp_path / "absent/run.html")


def test_a_run_that_ends_in_an_exception_still_writes_its_report(binary, tmp_path):
    script = f"""
import sys; sys.path.insert(0, {str(ROOT / "clients/python/src")!r})
import haltline
monitor = haltline.serve().connect().monitor(report="run.html")
monitor.check(time=0, trajectory={ROAD}, speed=10)
raise SystemExit(3)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, timeout=60, check=False).returncode == 3
    assert (tmp_path / "run.html").stat().st_size > 0
