"""The manual's ways to replay a recording, and to read one with the `mcap` package."""

import os
import re
import socket
import subprocess
from importlib.util import find_spec

import haltline
from conftest import missing
from scenes import ROAD, ROOT


def block(page, opening):
    return re.findall(f"```{opening}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[-1]


def test_a_replay_with_another_config_prints_what_is_shown(binary, tmp_path):
    with socket.create_server(("127.0.0.2", 0)) as probe:
        address = f"127.0.0.2:{probe.getsockname()[1]}"
    (tmp_path / "van.json").write_text(block("api.md", "json van.json"))
    (tmp_path / "haltline").symlink_to(binary)
    script = "trap 'kill $! 2>/dev/null || true' EXIT\n" + block("replay.md", "sh").replace("127.0.0.1:50051", address)
    settings = {
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
        "HALTLINE_LISTEN": address,
        "HALTLINE_METRICS_LISTEN": "off",
    }
    printed = subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, env=settings, text=True, timeout=60)
    assert block("replay.md", "text") in printed


def test_a_recording_is_read_past_its_gaps_and_up_to_wherever_it_was_cut(binary, tmp_path):
    if not find_spec("mcap_protobuf"):
        missing("mcap-protobuf-support is not installed")
    manual = {}
    exec(block("replay.md", "python"), manual)
    too_large = [(x / 10, 0) for x in range(15_000)]
    server = haltline.serve("--record", tmp_path, "--max-record-size", "200KiB")
    with server, server.connect() as client, client.monitor() as monitor:
        for now, plan in enumerate([ROAD, ROAD, too_large]):
            monitor.check(time=now, trajectory=plan, speed=10, objects=[])
    [path] = tmp_path.glob("*.mcap")

    messages = list(manual["read_recording"](path))
    assert [topic for topic, _ in messages] == ["/config", "/frame", "/decision", "/frame", "/decision", "/gap"]
    assert (messages[3][1].time, messages[4][1].safe, messages[5][1]["frames"]) == (1, True, 1)

    whole, counts = path.read_bytes(), set()
    for lost in range(1, 420, 3):
        path.write_bytes(whole[:-lost])
        read = [topic for topic, _ in manual["read_recording"](path)]
        assert read == [topic for topic, _ in messages[: len(read)]]
        counts.add(len(read))
    assert counts - {0} == {3, 5, 6}
