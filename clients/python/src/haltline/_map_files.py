"""Gathers a map file and the files that belong to it. The server tells the format, and never opens a path."""

from __future__ import annotations

import codecs
import html
import re
from pathlib import Path

import yaml

from ._errors import InvalidInputError, naming
from .v1 import service_pb2

_PROJECTOR_FILE = "map_projector_info.yaml"
_TILE = re.compile(r"[^.].*\.osm(\.gz)?", re.IGNORECASE)
_TILE_FOLDERS = ("", "lanelet2_map/", "lanelet2_map.osm/")
_OPENDRIVE = re.compile(rb"<OpenDRIVE[\s>]")
_INCLUDE = re.compile(rb"""<include\s+file\s*=\s*(["'])(.*?)\1""")
_LARGEST_GRID_YAML = 64 * 1024
_IMAGE_START = re.compile(rb"\x89PNG|P[1-7]\s|BM.{4}\0{4}", re.DOTALL)


def map_file(path: Path, origin: tuple[float, float] | None) -> service_pb2.MapFile:
    content = b"" if path.is_dir() else _read(path)
    message = service_pb2.MapFile(name=path.name.encode(errors="replace").decode(), content=content)
    if origin is not None:
        with naming("origin"):
            message.origin.latitude, message.origin.longitude = origin
    if path.is_dir():
        message.companions.update({name: _read(path / name) for name in _tiles(path)})
    projectors = (folder / _PROJECTOR_FILE for folder in (path, path.absolute().parent))
    if projector := next((each for each in projectors if each.is_file()), None):
        message.companions[_PROJECTOR_FILE] = _read(projector)
    if (name := _image_name(content)) is not None:
        message.companions[name] = _image(path, name)
    message.companions.update(_included(path.parent, content))
    return message


def _tiles(folder: Path) -> list[str]:
    """The files of a divided Lanelet2 map."""
    for inner in _TILE_FOLDERS:
        files = (file for file in (folder / inner).glob("*") if _TILE.fullmatch(file.name) and file.is_file())
        if names := [inner + file.name for file in files]:
            return names
    raise InvalidInputError(f"map: {folder} holds no .osm file: only a divided Lanelet2 map is read as a folder")


def _included(folder: Path, content: bytes) -> dict[str, bytes]:
    """The files that an OpenDRIVE file includes. Others are not sent, and the server warns of each that it misses."""
    found: dict[str, bytes] = {}
    waiting = [content] if _OPENDRIVE.search(content) else []
    while waiting:
        for _, written in _INCLUDE.findall(waiting.pop()):
            name = html.unescape(written.decode(errors="replace"))
            path = folder / name.replace("\\", "/")
            if name not in found and path.is_file() and _OPENDRIVE.search(part := _read(path)):
                found[name] = part
                waiting.append(part)
    return found


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InvalidInputError(f"map: cannot read {path}: {error.strerror}") from error


def _image_name(content: bytes) -> str | None:
    """The image of a ROS occupancy map. None for any other file, also a broken one: the server names its fault."""
    if len(content) > _LARGEST_GRID_YAML:
        return None
    try:
        document = yaml.load(_text(content), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError):
        return None
    name = document.get("image") if isinstance(document, dict) else None
    return name if isinstance(name, str) else None


def _text(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return re.sub("[\t\xa0]", " ", text)  # People type or paste these where PyYAML allows only spaces.


def _image(described_in: Path, name: str) -> bytes:
    # Files made on Windows, and maps that were moved after saving an absolute path.
    with_slashes = name.replace("\\", "/")
    places = [described_in.parent / each for each in (name, with_slashes, with_slashes.rpartition("/")[2])]
    path = next((place for place in places if place.is_file()), None)
    if path is None:
        raise InvalidInputError(f"{described_in}: image: there is no file {places[0]}")
    content = _read(path)
    # A map from elsewhere must not be able to send any file of this machine to the server.
    if not _IMAGE_START.match(content):
        raise InvalidInputError(f"{described_in}: image: {path} is not a PGM, PNG or BMP image")
    return content
