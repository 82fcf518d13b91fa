"""The files in released/ were written by release 0.1.0. Users keep such files, so never write these again."""

import json
import subprocess
from pathlib import Path

import grpc
import pytest
import yaml
from google.protobuf.json_format import ParseDict

from haltline.v1 import decision_pb2, service_pb2, service_pb2_grpc
from scenes import leaves

RELEASED = Path(__file__).parent / "released"
SNAPSHOTS = json.loads((RELEASED / "snapshots.json").read_text())


def run(binary, *arguments):
    return subprocess.run([binary, *arguments], capture_output=True, text=True, check=True)


def test_a_config_keeps_every_value(binary):
    """It is the output of `haltline config`, with every number off its default."""
    read = run(binary, "config", "--config", RELEASED / "config.yaml")
    written = dict(leaves(yaml.safe_load((RELEASED / "config.yaml").read_text())))
    in_force = dict(leaves(yaml.safe_load(read.stdout)))
    assert {key: in_force[key] for key in written} == written
    assert read.stderr == ""


def test_a_recording_replays_with_its_map_and_its_change_of_config(binary, tmp_path):
    """Its 12 frames have findings of all four checks. The release had no other stages."""
    (tmp_path / "plain.yaml").write_text("{response: {enabled: false}, prediction: {enabled: false}}")
    plain = run(binary, "check", RELEASED / "recording.mcap", "--json", "--config", tmp_path / "plain.yaml")
    assert "Same decisions as recorded" in plain.stderr
    as_it_is = run(binary, "check", RELEASED / "recording.mcap", "--json")
    assert len(as_it_is.stdout.splitlines()) == 12
    assert "warning" not in as_it_is.stderr


@pytest.mark.parametrize("name", SNAPSHOTS)
def test_a_snapshot_resumes_with_every_hold(server, name):
    """Each has the requests that resume it and empty the road, and what the release answered to them."""
    case = SNAPSHOTS[name]
    with grpc.insecure_channel(server.address) as channel:
        stub = service_pb2_grpc.SafetyServiceStub(channel)
        map_id = stub.PutMap(ParseDict(case["put_map"], service_pb2.PutMapRequest())).info.map_id
        monitor = stub.CreateMonitor(ParseDict(case["create"], service_pb2.CreateMonitorRequest(map_id=map_id))).monitor
        answer = stub.Check(ParseDict(case["check"], service_pb2.CheckRequest(monitor_id=monitor.monitor_id)))
        stub.DeleteMonitor(service_pb2.DeleteMonitorRequest(monitor_id=monitor.monitor_id))
        stub.DeleteMap(service_pb2.DeleteMapRequest(map_id=map_id))

    def holds(decision):
        return {(it.reason, it.object_id): it.distance for it in decision.findings if it.held}

    expected = holds(ParseDict(case["decision"], decision_pb2.Decision()))
    assert expected
    assert holds(answer.decision) == pytest.approx(expected)
