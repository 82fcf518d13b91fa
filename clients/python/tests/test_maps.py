import json
import logging
import math
import subprocess

import numpy as np
import pytest
from google.protobuf.json_format import Parse

import haltline
from haltline import Grid, InvalidInputError, Map, StopLine, Track
from haltline._map_files import map_file
from haltline.v1 import map_pb2
from scenes import LANE, ROAD, VEHICLE

GRID_YAML = "image: {}\nresolution: 1\norigin: [-10, -5, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2\n"


def wall(occupied=100, free=0):
    """From (-10, -5) in cells of 1 m, with a wall from x = 30."""
    cells = np.full((10, 130), free)
    cells[:, 40] = occupied
    return cells


def first_finding(client, world, trajectory=ROAD):
    return client.check(map=world, vehicle=VEHICLE, time=0, trajectory=trajectory, speed=5).findings[0]


@pytest.mark.parametrize("cells", [wall(), wall(True, False), wall(-1), wall(math.nan, 0.0), wall().tolist()])
def test_grids(client, cells):
    finding = first_finding(client, Map(grid=Grid(cells, resolution=1, origin=(-10, -5, 0))))
    assert (finding.reason, finding.distance) == ("occupied_cell", pytest.approx(30 - 4 - 0.5, abs=0.1))


@pytest.mark.parametrize("value", [0.9, 256, -2])
def test_a_cell_that_would_be_cast_to_free_is_refused(client, value):
    with pytest.raises(InvalidInputError, match=rf"grid\.cells: .* got {value}"):
        client.put_map(Map(grid=Grid(wall(value, 0.0), resolution=1)))


def test_tracks_and_lanelets(client):
    lane, veering = LANE.lanelets[0], [(0, 0), (100, 10)]
    assert first_finding(client, Map(tracks=[Track(lane.left, lane.right)]), veering).reason == "track_bound"
    assert first_finding(client, LANE, veering).reason == "off_road"


def test_a_map_is_listed_read_back_and_deleted(client):
    info = client.put_map(Map(lanelets=LANE.lanelets, stop_lines=[StopLine(7, [(9, 2), (9, -2)], "only")]))
    assert (info.lanelets, info.stop_lines) == (1, 1)
    assert info in client.list_maps()
    assert client.get_map(info).stop_lines[0].signal_id == "7"
    with client.monitor(map=info), pytest.raises(haltline.HaltlineError):
        client.delete_map(info)
    client.delete_map(info)
    assert info not in client.list_maps()


@pytest.mark.parametrize(
    ("image", "encoding"),
    [("wall.pgm", "utf-8"), ("'/moved/wall.pgm' # é", "utf-16"), (r"C:\maps\wall.pgm", "utf-8-sig")],
)
def test_a_grid_file_brings_its_image(client, tmp_path, image, encoding):
    (tmp_path / "wall.pgm").write_bytes(b"P5 130 10 255\n" + wall(0, 255).astype(np.uint8).tobytes())
    (tmp_path / "room.yaml").write_text(GRID_YAML.format(image), encoding, newline="\r\n")
    assert first_finding(client, tmp_path / "room.yaml").distance == pytest.approx(25.5, abs=0.1)


@pytest.mark.parametrize(
    ("image", "message"), [("gone.png", "there is no file"), ("notes.txt", "not a PGM, PNG or BMP")]
)
def test_only_an_image_is_sent_with_a_grid_file(client, tmp_path, image, message):
    (tmp_path / "notes.txt").write_text("private")
    (tmp_path / "room.yaml").write_text(GRID_YAML.format(image))
    with pytest.raises(InvalidInputError, match=message):
        client.put_map(tmp_path / "room.yaml")


def test_a_missing_or_empty_file_is_named(client, tmp_path):
    (tmp_path / "empty.osm").touch()
    for name in ("gone.osm", "empty.osm"):
        with pytest.raises(InvalidInputError, match=name):
            client.monitor(map=str(tmp_path / name))


@pytest.mark.parametrize(
    "name",
    [
        "lanelet2/autoware_consecutive_turn.osm",
        "commonroad/FRA_Anglet-1_1_T-1.xml",
        "opendrive/Town01.xodr",
        "tracks/monza_track.csv",
        "grids/Spielberg_map.yaml",
    ],
)
def test_real_files_read_as_on_the_command_line(client, binary, shared, name):
    path = shared / "data" / name
    printed = subprocess.run([binary, "map", path, "--json"], check=True, capture_output=True).stdout
    assert client.get_map(client.put_map(path)) == Parse(printed, map_pb2.Map())


def test_a_projector_file_and_an_origin_place_a_map(client, shared, tmp_path, caplog):
    path = tmp_path / "town.osm"
    path.write_bytes((shared / "data/lanelet2/karlsruhe.osm").read_bytes())
    with caplog.at_level(logging.WARNING, "haltline"), client.monitor(map=path):
        assert "origin" in caplog.text
    by_first_node, by_origin = client.put_map(path), client.put_map(path, origin=(49.0, 8.4))
    projector = {"projector_type": "LocalCartesianUTM", "map_origin": {"latitude": 49.0, "longitude": 8.4}}
    (tmp_path / "map_projector_info.yaml").write_text(json.dumps(projector))
    assert client.put_map(path).map_id == by_origin.map_id != by_first_node.map_id


def test_a_folder_brings_its_tiles_and_its_projection_and_nothing_else(tmp_path):
    (tmp_path / "lanelet2_map").mkdir()
    sent = {"lanelet2_map/1.osm", "lanelet2_map/2.OSM.gz", "map_projector_info.yaml"}
    for name in (*sent, "lanelet2_map/._1.osm", "pointcloud_map.pcd"):
        (tmp_path / name).write_text(name)
    assert set(map_file(tmp_path, None).companions) == sent
    assert set(map_file(tmp_path / "lanelet2_map", None).companions) == {"1.osm", "2.OSM.gz", "map_projector_info.yaml"}


def test_opendrive_brings_only_the_opendrive_files_that_it_includes(tmp_path):
    (tmp_path / "town.xodr").write_text('<OpenDRIVE><include file="east.xodr"/><include file="notes.txt"/></OpenDRIVE>')
    (tmp_path / "east.xodr").write_text("<OpenDRIVE><include file='east.xodr'/></OpenDRIVE>")
    (tmp_path / "notes.txt").write_text("private")
    assert set(map_file(tmp_path / "town.xodr", None).companions) == {"east.xodr"}
