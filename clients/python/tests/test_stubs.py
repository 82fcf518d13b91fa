import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest
from google.protobuf import descriptor_pb2

from scenes import ROOT

PROTOS = sorted(str(path) for path in ROOT.glob("proto/haltline/v1/*.proto"))


@pytest.fixture(scope="module")
def stubs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stubs")
    outputs = [f"--python_out={folder}", f"--grpc_python_out={folder}", f"--descriptor_set_out={folder / 'all'}"]
    subprocess.run([sys.executable, "-m", "grpc_tools.protoc", f"-I{ROOT / 'proto'}", *outputs, *PROTOS], check=True)
    (folder / "haltline/__init__.py").touch()  # Or an installed client would be imported in their place.
    return folder


def test_a_stock_client_sees_a_stop_appear_and_clear(server, stubs):
    command = [sys.executable, Path(__file__).with_name("stock_client.py"), server.address]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(stubs)}, text=True, timeout=60)
    *actions, imported = printed.splitlines()
    # The car is seen at 0.25 s only, and its stop is held for 0.5 s.
    assert actions == ["ACTION_PROCEED", "ACTION_STOP", "ACTION_STOP", "ACTION_PROCEED"]
    assert Path(imported).is_relative_to(stubs)


def test_the_packaged_stubs_are_up_to_date(stubs):
    def forget_json_names(messages):
        for message in messages:
            forget_json_names(message.nested_type)
            for field in message.field:
                field.ClearField("json_name")

    files = descriptor_pb2.FileDescriptorSet.FromString((stubs / "all").read_bytes()).file
    assert len(files) == len(PROTOS) > 0
    for fresh in files:
        forget_json_names(fresh.message_type)
        packaged = importlib.import_module(f"haltline.v1.{Path(fresh.name).stem}_pb2").DESCRIPTOR.serialized_pb
        assert fresh == descriptor_pb2.FileDescriptorProto.FromString(packaged), "run clients/python/generate.sh"
