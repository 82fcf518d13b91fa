"""A live run's report: the frames are spooled as a recording, which `haltline check` turns into the page."""

from __future__ import annotations

import os
import struct
import subprocess
import tempfile
import threading
import weakref
from pathlib import Path
from typing import IO

from google.protobuf.message import Message

from ._errors import HaltlineError, InvalidInputError, naming
from ._program import find_program
from .v1 import config_pb2, decision_pb2, frame_pb2, map_pb2

# The few records of MCAP (https://mcap.dev/spec) that a plain list of messages needs.
_MAGIC = b"\x89MCAP0\r\n"
_HEADER, _FOOTER, _CHANNEL, _MESSAGE, _DATA_END = 0x01, 0x02, 0x04, 0x05, 0x0F
_PROFILE = "haltline.recording.v1"
_TOPICS = ("/map", "/config", "/frame", "/decision")
_CONNECTION_VARIABLES = ("HALTLINE_SERVER", "HALTLINE_TOKEN", "HALTLINE_TLS_")


class Report:
    """Writes the page at `finish`, or else when it is dropped or the program ends."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        with naming("report"):
            page = Path(path).expanduser().absolute()
        # Said now, and not after a long run.
        if page.suffix.lower() not in (".html", ".htm") or page.is_dir() or not os.access(page.parent, os.W_OK):
            raise InvalidInputError(f"report: must be an .html file in a folder that can be written, got {page}")
        program = find_program()
        self._frames = 0
        self._has_frames = threading.Event()
        # Unbuffered, or a forked child would write the buffer a second time.
        self._spool = open(Path(tempfile.mkdtemp(prefix="haltline-"), f"{page.stem}.mcap"), "wb", buffering=0)  # noqa: SIM115
        self._spool.write(_MAGIC + _record(_HEADER, _text(_PROFILE) + _text("haltline")))
        for channel, topic in enumerate(_TOPICS):
            described = struct.pack("<HH", channel, 0) + _text(topic) + _text("protobuf") + bytes(4)
            self._spool.write(_record(_CHANNEL, described))
        self.finish = weakref.finalize(self, _write_page, self._spool, self._has_frames, program, page, os.getpid())

    def set_up(self, config: config_pb2.Config, world: map_pb2.Map) -> None:
        self._add("/map", world)
        self._add("/config", config)

    def add(self, frame: frame_pb2.Frame, decision: decision_pb2.Decision) -> None:
        self._add("/frame", frame)
        self._add("/decision", decision)
        self._frames += 1
        self._has_frames.set()

    def _add(self, topic: str, message: Message) -> None:
        head = struct.pack("<HIQQ", _TOPICS.index(topic), self._frames, 0, 0)
        self._spool.write(_record(_MESSAGE, head + message.SerializeToString()))


def _record(opcode: int, content: bytes) -> bytes:
    return struct.pack("<BQ", opcode, len(content)) + content


def _text(text: str) -> bytes:
    return struct.pack("<I", len(text)) + text.encode()


def _write_page(spool: IO[bytes], has_frames: threading.Event, program: str, page: Path, owner: int) -> None:
    if os.getpid() != owner:
        return
    with spool:
        spool.write(_record(_DATA_END, bytes(4)) + _record(_FOOTER, bytes(20)) + _MAGIC)
    if has_frames.is_set():
        _replay(program, spool.name, page)
    os.remove(spool.name)
    os.rmdir(Path(spool.name).parent)


def _replay(program: str, recording: str, page: Path) -> None:
    # It runs in that process, whatever server the variables name.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(_CONNECTION_VARIABLES)}
    command = [program, "check", recording, f"--report={page}"]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment, check=False)
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip()
        raise HaltlineError(f"report: {cause} (the recording is kept in {recording})")
