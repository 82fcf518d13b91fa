import os
import shutil
from pathlib import Path

import pytest

import haltline


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


@pytest.fixture(scope="session")
def binary():
    found = shutil.which(os.environ.get("HALTLINE_BIN") or "haltline")
    return os.path.abspath(found) if found else missing("no haltline binary: set HALTLINE_BIN, or put it on the path")


@pytest.fixture(scope="session")
def shared():
    folder = os.environ.get("HALTLINE_SHARED")
    return Path(folder) if folder and Path(folder, "data").is_dir() else missing("no real data: set HALTLINE_SHARED")


@pytest.fixture(scope="session")
def server(binary):
    with haltline.serve() as running:
        yield running


@pytest.fixture
def client(server):
    with server.connect() as connected:
        yield connected


@pytest.fixture
def monitor(client):
    with client.monitor(vehicle=haltline.Vehicle(front=4, rear=1, width=2)) as started:
        yield started
