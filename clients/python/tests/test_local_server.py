import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import haltline
from scenes import ROAD, ROOT


def test_servers_get_their_own_ports_and_end_with_their_block(binary, monkeypatch):
    monkeypatch.delenv("HALTLINE_BIN", raising=False)
    monkeypatch.setenv("PATH", str(Path(binary).parent))
    with haltline.serve() as first, haltline.serve() as second:
        assert first.address != second.address
    with pytest.raises(ProcessLookupError):
        os.kill(first.pid, 0)
    first.stop()


def test_a_server_lasts_without_a_reference_and_ends_with_its_owner(binary):
    script = f"""
import gc, os, time, haltline
address = haltline.serve().address
gc.collect()
time.sleep(0.2)
assert haltline.connect(address).check(time=0, trajectory={ROAD}, speed=1).safe
print(address, flush=True)
os._exit(0)
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT / "clients/python/src")}
    address = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True, timeout=30).strip()
    # The port can be taken only once the first server has let go of it.
    for _ in range(200):
        try:
            haltline.serve("--listen", address).stop()
            return
        except haltline.HaltlineError:
            time.sleep(0.05)
    pytest.fail("the server outlived the process that started it")


def test_a_failed_start_gives_the_servers_words(binary, tmp_path):
    with pytest.raises(haltline.HaltlineError, match=r"did not start: .*gone\.yaml"):
        haltline.serve("--config", tmp_path / "gone.yaml")


def test_a_missing_or_silent_program_is_explained(tmp_path):
    program = tmp_path / "haltline"
    with pytest.raises(haltline.HaltlineError, match="HALTLINE_BIN"):
        haltline.serve(binary=program)
    program.write_text("#!/bin/sh\nexec sleep 20\n")
    program.chmod(0o755)
    with pytest.raises(haltline.HaltlineError, match=r"no address within 0\.2 s"):
        haltline.serve(binary=program, timeout=0.2)
