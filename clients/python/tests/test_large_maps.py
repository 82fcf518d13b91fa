"""The largest maps that users really have pass with the default limits, within a budget of 3 GiB."""

import json
import subprocess
import tracemalloc

import numpy as np
import pytest

import haltline
from haltline import Grid, Map
from scenes import ROAD

# A build without optimisation takes far longer than the default timeout.
PATIENCE = 600


@pytest.fixture
def own_server(binary):
    with haltline.serve("--max-memory", "3GiB") as running:
        yield running


def reasons_by_command(binary, server, map_path):
    scene = map_path.with_name("scene.json")
    plan = {"x": [0, 100], "y": [0, 0], "velocity": [10, 10]}
    scene.write_text(json.dumps({"frames": [{"trajectory": plan, "objects": {}}]}))
    command = [binary, "check", scene, "--map", map_path, "--server", server.address, f"--timeout={PATIENCE}", "--json"]
    printed = subprocess.run(command, capture_output=True, check=True, timeout=PATIENCE).stdout
    return {finding["reason"] for finding in json.loads(printed)["findings"]}


def test_a_grid_of_a_hundred_million_cells(binary, own_server, tmp_path):
    cells = np.zeros((10_000, 10_000), np.uint8)
    cells[:, 5500] = 100
    with own_server.connect(timeout=PATIENCE) as client:
        tracemalloc.start()
        info = client.put_map(Map(grid=Grid(cells, 0.1, (-500, -500, 0))))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 3 * cells.size
        decision = client.check(map=info, time=0, trajectory=ROAD, speed=10, objects=[])
        assert "occupied_cell" in {finding.reason for finding in decision.findings}

    (tmp_path / "a.pgm").write_bytes(b"P5 10000 10000 255\n" + (254 - 2 * cells).tobytes())
    described = (
        "image: a.pgm\nresolution: 0.1\norigin: [-500, -500, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.2\nnegate: 0"
    )
    (tmp_path / "a.yaml").write_text(described)
    assert "REASON_OCCUPIED_CELL" in reasons_by_command(binary, own_server, tmp_path / "a.yaml")


def write_city(path, lanelets):
    """Lanes along +x from -10 m to 50 m, side by side. Each takes over 14 KB."""
    with path.open("w") as file:
        file.write("<osm>\n")
        for lane in range(lanelets):
            first = 1 + 200 * lane
            for way, y in [(first, 5 * lane + 2), (first + 1, 5 * lane - 2)]:
                nodes = range(start := first + 10 + 70 * (way - first), start + 61)
                for x, node in enumerate(nodes, -10):
                    tags = f'<tag k="local_x" v="{x:.4f}"/><tag k="local_y" v="{y:.4f}"/>'
                    file.write(f'  <node id="{node}" lat="" lon="">{tags}</node>\n')
                file.write(f'<way id="{way}">' + "".join(f'<nd ref="{node}"/>' for node in nodes) + "</way>\n")
            members = (
                f'<member type="way" role="left" ref="{first}"/><member type="way" role="right" ref="{first + 1}"/>'
            )
            tags = '<tag k="type" v="lanelet"/><tag k="subtype" v="road"/>'
            file.write(f'<relation id="{first + 2}">{members}{tags}</relation>\n')
        file.write("</osm>\n")


def test_a_lanelet2_file_of_110_megabytes(binary, own_server, tmp_path):
    write_city(city := tmp_path / "city.osm", 7400)
    assert city.stat().st_size > 110e6
    with own_server.connect(timeout=PATIENCE) as client:
        assert client.put_map(city).lanelets == 7400
    assert "REASON_OFF_ROAD" in reasons_by_command(binary, own_server, city)
